"""Slaves for any model: they give the restriction R(y*) to an engine."""

from orbitalshrink.arrays import Floats
from orbitalshrink.decomposition.slave import Context, Verdict
from orbitalshrink.model.model import Model


class MipSlave:
    """SCIP, which also optimises over any continuous columns."""

    def declines(self, model: Model) -> str | None:
        return None

    def lift(self, point: Floats, context: Context) -> Verdict:
        return context.decide(context.shrinking.restriction(point), "scip")


class CpSatSlave:
    """CP-SAT, for models whose columns are all integer."""

    def declines(self, model: Model) -> str | None:
        return None if model.integer.all() else f"column {model.column_names[model.integer.argmin()]!r} is continuous"

    def lift(self, point: Floats, context: Context) -> Verdict:
        return context.decide(context.shrinking.restriction(point), "cpsat")
