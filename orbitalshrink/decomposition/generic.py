"""Slaves for any model: they give each component of the restriction R(y*) to an engine, and learn cuts from it."""

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition import benders
from orbitalshrink.decomposition.components import Component, split
from orbitalshrink.decomposition.settings import GENERIC_SLAVE
from orbitalshrink.decomposition.slave import Context, Lifted, Refuted, Undecided, Verdict
from orbitalshrink.model.check import find_violation
from orbitalshrink.model.cuts import Cut, Strengthening, rows_of
from orbitalshrink.model.faces import Faces
from orbitalshrink.model.model import Model


class MipSlave:
    """SCIP on any model, with its orbit sums fixed.

    It also optimises over any continuous columns. With `cuts` off, it solves R(y*) whole.
    """

    nonlinear = True
    _engine = "scip"
    _points = 0
    _cuts = True
    _learner: "_Learner | None" = None

    def __init__(self, cuts: bool | str = True) -> None:
        if str(cuts).lower() not in ("on", "true", "off", "false"):
            raise ValueError(f"cuts must be on or off, not {cuts!r}")
        self._cuts = str(cuts).lower() in ("on", "true")

    def declines(self, model: Model) -> str | None:
        return None

    def strengthen(self, context: Context) -> Strengthening:
        # Components, locks and duals are read from the matrix, so cuts need the rows to be the only constraints.
        if not (self._cuts and context.shrinking.model.linear):
            return Strengthening()
        self._learner = _Learner(context, self._engine)
        return self._learner.faces.strengthening

    def lift(self, point: Floats, context: Context) -> Verdict:
        self._points += 1
        # The master's best points come first, so a run that is stopped early might have no solution at all.
        if self._points == GENERIC_SLAVE.heuristics_at_point and context.incumbent is None:
            _try_heuristics(context)
        if self._learner is None:
            return context.decide(context.shrinking.restriction(point), self._engine)
        return self._learner.lift(point, context)


class CpSatSlave(MipSlave):
    """CP-SAT, for models whose columns are all integer."""

    nonlinear = False
    _engine = "cpsat"

    def declines(self, model: Model) -> str | None:
        if model.integer.all():
            return None
        return f"column {model.column_names[model.integer.argmin()]!r} is continuous"


def _try_heuristics(context: Context) -> None:
    values = context.with_effort(GENERIC_SLAVE.heuristics_effort).attempt(context.shrinking.model)
    if values is not None:
        context.offer(values)


class _Learner:
    """Solves each component once for each of its own points."""

    def __init__(self, context: Context, engine: str) -> None:
        master = context.shrinking.master
        self._engine = engine
        self._settled, self._components = split(context.shrinking)
        self._least_cost = {
            component: benders.least_cost(component, master, context.deadline)
            for component in self._components
            if component.costs.any()
        }
        self._optima: dict[tuple[Component, bytes], Floats] = {}
        self._pending: list[Cut] = []
        self.faces = Faces(master)
        self._add_faces(master)

    def _add_faces(self, master: Model) -> None:
        """An L-shaped cut needs a binary for each value of a general integer sum. The narrowest sums come first."""
        bounded = [component for component, least in self._least_cost.items() if least > -np.inf]
        locked = {column for component in bounded for column in component.no_easier_than(master.lower).columns}
        widths = master.upper - master.lower
        binaries = 0.0
        for column in sorted(locked, key=lambda column: widths[column]):
            if widths[column] > 1:
                binaries += widths[column]
                if binaries <= GENERIC_SLAVE.most_binaries:
                    self.faces.add_all(column)

    def lift(self, point: Floats, context: Context) -> Verdict:
        if find_violation(self._settled, point):
            # These are the model's own rows, written in its sums, so they are valid cuts.
            return Refuted([row for row in rows_of(self._settled) if row.excludes(point)])
        values = np.zeros(context.shrinking.model.columns)
        complete = True
        for component in self._components:
            verdict = self._lift_component(component, point, context)
            if isinstance(verdict, Refuted):
                # A solution anywhere in this box would lead to one at the point, so there is none.
                box = component.no_easier_than(point)
                faces_of_a_point = 2 * context.shrinking.master.integer.sum()
                return Refuted(self._take_cuts(), box if len(box.columns) < faces_of_a_point else None)
            if isinstance(verdict, Lifted):
                values[component.columns] = verdict.values
            else:
                complete = False
        return Lifted(values, self._take_cuts()) if complete else Undecided()

    def _lift_component(self, component: Component, point: Floats, context: Context) -> Verdict:
        key = component, point[component.integer_sums].tobytes()
        if key in self._optima:
            return Lifted(self._optima[key])
        # The master already has the value of the LP of its own rows, by symmetry. Only dropped rows can add to that.
        if component.has_dropped_rows:
            self._keep(benders.dual_cut(component, point, context.deadline))
        verdict = context.decide(component.own.restriction(point[component.sums]), self._engine)
        if isinstance(verdict, Lifted):
            values = np.asarray(verdict.values)
            self._optima[key] = values
            if component in self._least_cost:
                self._keep(benders.l_shaped_cut(component, point, values, self._least_cost[component], self.faces))
        return verdict

    def _keep(self, cut: Cut | None) -> None:
        if cut is not None:
            self._pending.append(cut)

    def _take_cuts(self) -> list[Cut]:
        cuts, self._pending = self._pending, []
        return cuts
