"""Slaves for any model: they give the restriction R(y*) to an engine, part by part, and learn cuts from it."""

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition import benders
from orbitalshrink.decomposition.components import Part, split
from orbitalshrink.decomposition.slave import Context, Lifted, Refuted, Undecided, Verdict
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.model.check import find_violation
from orbitalshrink.model.cuts import Cut, Strengthening, rows_of
from orbitalshrink.model.faces import Faces
from orbitalshrink.model.model import Model
from orbitalshrink.search.state import SearchState

_PATIENCE = 5  # The point at which, if there is no solution yet, the engine's heuristics get a try.
_ROOT_NODE_EFFORT = 0.001
_MAX_BINARIES = 500  # What the master may gain so that L-shaped cuts can speak of general integers.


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
        # Parts, locks and duals are read from the matrix, so cuts need the rows to be the model's only constraints.
        if not (self._cuts and context.shrinking.model.linear):
            return Strengthening()
        self._learner = _Learner(context, self._engine)
        return self._learner.faces.strengthening

    def lift(self, point: Floats, context: Context) -> Verdict:
        self._points += 1
        # The master's best points come first, so a run that is stopped early might have no solution at all.
        if self._points == _PATIENCE and context.incumbent is None:
            attempt = SearchState(context.shrinking.model)
            run_engine("scip", attempt, context.with_effort(_ROOT_NODE_EFFORT)._settings)
            if attempt.values is not None:
                context.offer(attempt.values)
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


class _Learner:
    """Solves each part once for each of its own points."""

    def __init__(self, context: Context, engine: str) -> None:
        master = context.shrinking.master
        self._engine = engine
        self._settled, self._parts = split(context.shrinking)
        self._least = {
            part: benders.least_cost(part, master, context.deadline) for part in self._parts if part.costs.any()
        }
        self._optima: dict[tuple[Part, bytes], Floats] = {}
        self._pending: list[Cut] = []
        self.faces = Faces(master)
        boxes = [part.no_easier_than(master.lower) for part, least in self._least.items() if least > -np.inf]
        widths, spent = master.upper - master.lower, 0.0
        for column in sorted({column for box in boxes for column in box.columns}, key=lambda column: widths[column]):
            if widths[column] > 1 and (spent := spent + widths[column]) <= _MAX_BINARIES:
                self.faces.add_all(column)

    def lift(self, point: Floats, context: Context) -> Verdict:
        if find_violation(self._settled, point):
            return Refuted([row for row in rows_of(self._settled) if row.excludes(point)])
        values, complete = np.zeros(context.shrinking.model.columns), True
        for part in self._parts:
            verdict = self._lift_part(part, point, context)
            if isinstance(verdict, Refuted):
                box = part.no_easier_than(point)
                wider = len(box.columns) < 2 * context.shrinking.master.integer.sum()
                return Refuted(self._take_cuts(), box if wider else None)
            if isinstance(verdict, Lifted):
                values[part.columns] = verdict.values
            else:
                complete = False
        return Lifted(values, self._take_cuts()) if complete else Undecided()

    def _lift_part(self, part: Part, point: Floats, context: Context) -> Verdict:
        key = part, point[part.integer_sums].tobytes()
        if key in self._optima:
            return Lifted(self._optima[key])
        # The master already has the value of the LP of its own rows, by symmetry. Only dropped rows can add to that.
        if part.has_dropped_rows and (cut := benders.dual_cut(part, point, context.deadline)):
            self._pending.append(cut)
        verdict = context.decide(part.own.restriction(point[part.sums]), self._engine)
        if isinstance(verdict, Lifted):
            values = self._optima[key] = np.asarray(verdict.values)
            if part in self._least and (
                cut := benders.l_shaped_cut(part, point, values, self._least[part], self.faces)
            ):
                self._pending.append(cut)
        return verdict

    def _take_cuts(self) -> list[Cut]:
        cuts, self._pending = self._pending, []
        return cuts
