"""Slaves for any model: they give the restriction R(y*) to an engine."""

from orbitalshrink.arrays import Floats
from orbitalshrink.decomposition.slave import Context, Verdict
from orbitalshrink.engines.choice import run_engine
from orbitalshrink.model.model import Model
from orbitalshrink.model.standing import Standing

_PATIENCE = 5  # The point at which, if there is no solution yet, the engine's heuristics get a try.
_ROOT_NODE_EFFORT = 0.001


class MipSlave:
    """SCIP, which also optimises over any continuous columns."""

    nonlinear = True
    _engine = "scip"
    _points = 0

    def declines(self, model: Model) -> str | None:
        return None

    def lift(self, point: Floats, context: Context) -> Verdict:
        self._points += 1
        # The master's best points come first, so a run that is stopped early might have no solution at all.
        if self._points == _PATIENCE and context.incumbent is None:
            attempt = Standing(context.shrinking.model)
            run_engine("scip", attempt, context._with_effort(_ROOT_NODE_EFFORT)._settings)
            if attempt.values is not None:
                context.offer(attempt.values)
        return context.decide(context.shrinking.restriction(point), self._engine)


class CpSatSlave(MipSlave):
    """CP-SAT, for models whose columns are all integer."""

    nonlinear = False
    _engine = "cpsat"

    def declines(self, model: Model) -> str | None:
        if model.integer.all():
            return None
        return f"column {model.column_names[model.integer.argmin()]!r} is continuous"
