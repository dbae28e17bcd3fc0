"""A model loaded into SCIP, with the settings that keep it from its known faults."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING
from pyscipopt.scip import Expr, ExprCons, Term

from orbitalshrink.base.arrays import Floats
from orbitalshrink.engines.scaling import rounding_slack
from orbitalshrink.engines.scip_trees import add_expression_row
from orbitalshrink.engines.work import WORK
from orbitalshrink.model.constraints import Constraint, ExpressionRow, Indicator, QuadraticRow, SemiContinuous, Sos
from orbitalshrink.model.epigraph import with_linear_objective
from orbitalshrink.model.model import Model
from orbitalshrink.model.terms import INFINITY
from orbitalshrink.search.pause import pause_if_due
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import loading_work, spend, spend_on_simplex

_MOST_NODES = 2**62
_SLOW_FOR_RANGED_ROWS = 1e5  # That propagator takes time in proportion to the entries, and cannot be interrupted.
_NEARLY_LATE = 0.1  # Seconds. The LP solver has a clock of its own.
_DIVING = {
    "constraints/linear/rangedrowpropagation": False,
    "branching/pscost/priority": 10**6,
    "nodeselection/dfs/stdpriority": 10**6,
    "nodeselection/childsel": "u",
}


class ScipModel:
    """A model loaded into SCIP, which minimises its score divided by `unit`. A score below `floor` counts as that."""

    def __init__(self, model: Model, settings: Settings, unit: float, floor: float = -math.inf) -> None:
        self.settings = settings
        self.unit = unit
        self.floor = floor
        self._size = model.rows, model.matrix.nnz
        self._longest_silence = math.inf
        self._pivots = self._lps = 0  # Those that have been counted as work.
        spend(loading_work(model.columns, model.rows, model.matrix.nnz))
        self.scip: Any = pyscipopt.Model()
        self._set_parameters(model)

        linearised = with_linear_objective(model)
        self._variables = self._add_columns(linearised)
        self.variables = self._variables[: model.columns]
        self._terms = [Term(variable) for variable in self._variables]
        self._add_rows(linearised)
        for constraint in linearised.constraints:
            self._add_constraint(constraint)
        if floor > -math.inf:
            score = self.scip.addVar(lb=floor / unit)
            self.scip.addCons(score >= self.scip.getObjective())
            self.scip.setObjective(score)

    def _set_parameters(self, model: Model) -> None:
        scip, settings = self.scip, self.settings
        scip.hideOutput()
        scip.setParams({"misc/catchctrlc": False, "randomization/randomseedshift": settings.seed})
        # Its estimate of the tree's size crashes in a split by subtrees once the objective limit has been lowered.
        scip.setParam("estimation/ssg/nmaxsubtrees", 1)
        if not model.linear:
            # SCIP's NLP code crashes in the 64th thread that runs it, and each solve has its own.
            scip.setParam("nlp/disable", True)
        if not all(isinstance(constraint, QuadraticRow | ExpressionRow) for constraint in model.constraints):
            # Each of these has cut off the optimum of small models: the first with indicators, the others with sets.
            scip.setParam("misc/allowstrongdualreds", False)
            scip.setParams({"constraints/SOS1/autocutsfromsos1": False, "constraints/SOS1/sepafreq": -1})
            scip.setParam("misc/usesymmetry", 0)
        if model.costs[~model.integer].any():
            # Its dual proofs from LPs beyond the cutoff have removed the optimum of such a model with six columns.
            scip.setParam("conflict/useboundlp", "c")
        if abs(model.matrix.data).max(initial=0) >= _SLOW_FOR_RANGED_ROWS:
            scip.setParam("constraints/linear/rangedrowpropagation", False)
        if settings.tactic == Tactic.DIVING:
            self.use_plain_branch_and_bound()
            scip.setParams(_DIVING)
        if math.isfinite(settings.effort):
            scip.setParam("limits/totalnodes", min(int(WORK.nodes_an_effort * settings.effort), _MOST_NODES))

    def use_plain_branch_and_bound(self) -> None:
        """No presolve, cuts, heuristics, symmetry handling or conflict analysis. A master's proof rests on that."""
        self.scip.setPresolve(SCIP_PARAMSETTING.OFF)
        self.scip.setSeparating(SCIP_PARAMSETTING.OFF)
        self.scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        self.scip.setParams({"misc/usesymmetry": 0, "conflict/enable": False})

    def _add_columns(self, model: Model) -> list[Any]:
        costs = model.sense * model.costs / self.unit
        return [
            self.scip.addVar(vtype=_kind(integer, low, high), lb=_finite(low), ub=_finite(high), obj=cost)
            for integer, low, high, cost in zip(model.integer, model.lower, model.upper, costs, strict=True)
        ]

    def _add_rows(self, model: Model) -> None:
        start, columns, values = model.matrix.indptr, model.matrix.indices.tolist(), model.matrix.data.tolist()
        for first, last, low, high in zip(start[:-1], start[1:], model.row_lower, model.row_upper, strict=True):
            self.add_row(dict(zip(columns[first:last], values[first:last], strict=True)), low, high)

    def add_row(self, coefficients: Mapping[Any, float], lower: float, upper: float) -> None:
        if math.isfinite(lower) or math.isfinite(upper):
            self.scip.addCons(self._row(coefficients, lower, upper))

    def _row(self, coefficients: Mapping[Any, float], lower: float, upper: float) -> Any:
        # SCIP's tolerances are absolute below 1, so a row of tiny coefficients would mean nothing to it.
        largest = max(map(abs, coefficients.values()), default=0.0)
        scale = largest if 0 < largest < 1 else 1.0
        terms = self._terms
        row = {
            terms[key[0]] * terms[key[1]] if type(key) is tuple else terms[key]: value / scale
            for key, value in coefficients.items()
        }
        return ExprCons(Expr(row), lhs=_finite(lower / scale), rhs=_finite(upper / scale))

    def _add_constraint(self, constraint: Constraint) -> None:
        match constraint:
            case QuadraticRow(terms, lower, upper):
                self.add_row(terms, lower, upper)
            case ExpressionRow():
                add_expression_row(self.scip, constraint, self._variables)
            case Indicator(column, value, terms, lower, upper):
                self._add_indicator(self._variables[column], value, terms, lower, upper)
            case Sos(kind, columns):
                add = self.scip.addConsSOS1 if kind == 1 else self.scip.addConsSOS2
                add([self._variables[column] for column in columns], list(range(len(columns))))
            case SemiContinuous(column, lower, upper):
                on = self.scip.addVar(vtype="B")
                self._add_indicator(on, 0, {column: 1}, 0, 0)
                self._add_indicator(on, 1, {column: 1}, lower, upper)

    def _add_indicator(self, switch: Any, value: int, terms: Mapping[Any, float], lower: float, upper: float) -> None:
        for low, high in ((lower, math.inf), (-math.inf, upper)):
            if math.isfinite(low) or math.isfinite(high):
                self.scip.addConsIndicator(self._row(terms, low, high), switch, activeone=bool(value))

    def values(self, solution: Any) -> Floats:
        """The values of a SCIP solution, or with None those at the current node."""
        return np.array([self.scip.getSolVal(solution, variable) for variable in self.variables])

    def start_from(self, values: Floats) -> None:
        solution = self.scip.createOrigSol()
        for column in np.flatnonzero(values).tolist():
            self.scip.setSolVal(solution, self.variables[column], values[column])
        self.scip.addSol(solution)

    def dual_bound(self) -> float:
        bound: float = self.scip.getDualbound()
        if bound * self.unit <= self.floor / 2:  # At the floor it says nothing of the scores below.
            return -math.inf
        return math.copysign(math.inf, bound) if self.scip.isInfinity(abs(bound)) else bound * self.unit

    def meets_bound(self, state: SearchState, bound: float) -> bool:
        """Whether the checked incumbent scores no more than SCIP's bound, but for the rounding of its columns."""
        slack = rounding_slack(max(self.unit, abs(bound)), state.step)
        return state.primal - bound <= slack < math.inf

    def on_progress(self, callback: Callable[[], object]) -> None:
        """Call back at moments when `dual_bound` is true.

        SCIP's own event for a better bound will not do: it also fires while an unfinished tree is torn down.
        """

        def count_and_call(*_: Any) -> None:
            self._count_work()
            callback()
            if self.settings.deadline.expired:
                self.interrupt()
            self.pause_if_due()

        self.scip.attachEventHandlerCallback(count_and_call, [SCIP_EVENTTYPE.NODESOLVED, SCIP_EVENTTYPE.FIRSTLPSOLVED])

    def watch_the_root(self, callback: Callable[[], object]) -> None:
        """Presolving and the rounds of cuts take long. Meanwhile the bound rises, and others need their turns."""

        def after_presolve_round(*_: Any) -> None:
            spend(WORK.scip_presolve_round_a_nonzero * self._size[1])
            self.pause_if_due()

        def after_cut(*_: Any) -> None:
            if self.scip.getNLPs() > self._lps:
                self._count_work()
                callback()
                self.pause_if_due()

        self.scip.attachEventHandlerCallback(after_presolve_round, [SCIP_EVENTTYPE.PRESOLVEROUND])
        self.scip.attachEventHandlerCallback(after_cut, [SCIP_EVENTTYPE.ROWADDEDLP])

    def _count_work(self) -> None:
        pivots = self.scip.getNLPIterations() + self.scip.getNStrongbranchLPIterations()
        lps = self.scip.getNLPs()
        at_root = self.scip.getNNodes() <= 1
        pivots_an_lp = WORK.scip_pivots_a_root_lp if at_root else WORK.scip_pivots_an_lp
        for_pivots = WORK.scip_pivot_weight * (pivots - self._pivots)
        for_lps = pivots_an_lp * (lps - self._lps + 1)
        spend_on_simplex(for_pivots + for_lps, *self._size)
        self._pivots, self._lps = pivots, lps

    def optimize(self, longest_silence: float = math.inf) -> str:
        """Solve until done or out of time, and return SCIP's status. It stops if it has not called back for so long.

        It must not go on after a time limit: its symmetry handling then cuts off nodes that hold solutions.
        """
        self._longest_silence = longest_silence
        self._renew_time_limit()
        with self.settings.deadline.interrupting(self.interrupt):
            self.scip.optimizeNogil()
        return str(self.scip.getStatus())

    def _renew_time_limit(self) -> None:
        seconds = min(self.settings.deadline.remaining, self._longest_silence)
        self.scip.setParam("limits/time", min(self.scip.getSolvingTime() + seconds, INFINITY))

    def pause_if_due(self) -> None:
        """A time limit that may have cut an LP short is never renewed, for SCIP would go on from there."""
        is_watched = self._longest_silence < math.inf
        if is_watched and self.scip.getSolvingTime() > self.scip.getParam("limits/time") - _NEARLY_LATE:
            self._longest_silence = math.inf
        pause_if_due()
        if self._longest_silence < math.inf:
            self._renew_time_limit()

    def interrupt(self) -> None:
        if self.scip.getStage() in (pyscipopt.SCIP_STAGE.PRESOLVING, pyscipopt.SCIP_STAGE.SOLVING):
            self.scip.interruptSolve()


def _kind(integer: bool, lower: float, upper: float) -> str:
    if not integer:
        return "C"
    return "B" if lower >= 0 and upper <= 1 else "I"


def _finite(limit: float) -> float | None:
    return float(limit) if math.isfinite(limit) else None
