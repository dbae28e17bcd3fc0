"""SCIP on many variants of one linear model, which differ only in costs and bounds."""

import math
import threading
import weakref
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING
from pyscipopt.scip import Expr

from orbitalshrink.base.arrays import Floats
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.engines.scaling import blurs_steps, needs_integer_arithmetic, solver_unit
from orbitalshrink.engines.scip_model import ScipModel
from orbitalshrink.engines.work import WORK
from orbitalshrink.model.check import rounded
from orbitalshrink.model.model import Model
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import spend

_MODELS_KEPT = 32  # In each thread. A loaded model takes some megabytes, however small it is.
_STOPPED = ("totalnodelimit", "timelimit", "userinterrupt")
_TRUSTED = ("optimal", "infeasible", *_STOPPED)  # With any other status, the model may be unbounded.


def solve_variant(base: Model, state: SearchState, settings: Settings, cutoff: float) -> list[Floats]:
    """Search the state's model, which is `base` with other costs and narrower bounds, for scores below `cutoff`.

    Returns all checked solutions that were met. Whatever is not a plain case for SCIP goes to `run_engine`.
    """
    if state.done or settings.deadline.expired:
        return []
    model = state.model
    solutions: list[Floats] = []
    # `needs_integer_arithmetic` holds for every model on which `run_engine` distrusts SCIP's proofs.
    well_scaled = not (needs_integer_arithmetic(model) or blurs_steps(model, state.step))
    if well_scaled:
        solutions, sound = _pool().loaded(base, settings).search(state, settings, cutoff)
        if sound:
            return solutions
    known = state.values
    run_engine("scip", state, settings)
    return solutions if state.values is None or state.values is known else [state.values, *solutions]


class _KeptModel(ScipModel):
    def __init__(self, base: Model, settings: Settings) -> None:
        super().__init__(base, settings, unit=1.0)
        self._base = base
        self._lower, self._upper = base.lower, base.upper
        # These searches are short and many, so what SCIP invests at the start of one does not pay.
        self.scip.setPresolve(SCIP_PARAMSETTING.FAST)
        self.scip.setHeuristics(SCIP_PARAMSETTING.FAST)
        self.scip.setSeparating(SCIP_PARAMSETTING.FAST)
        self.scip.setParam("misc/usesymmetry", 0)
        self.on_progress(lambda: None)  # It counts the work, and stops SCIP when that is used up.

    def search(self, state: SearchState, settings: Settings, cutoff: float) -> tuple[list[Floats], bool]:
        """The checked solutions, and whether SCIP's verdict could be taken."""
        try:
            self._change_to(state.model, settings, cutoff)
            status = self.optimize()
            if status not in _TRUSTED:
                return [], False
            wanted = [each for each in self.scip.getSols() if self.scip.getSolObjVal(each) * self.unit < cutoff]
            found = [self.values(solution) for solution in wanted]
            bound = min(self.dual_bound(), cutoff)
            state.nodes += self.scip.getNTotalNodes()
        finally:
            self.scip.freeTransform()  # The best solutions stay, and those that still fit start the next search.
        solutions = [rounded(state.model, values) for values in found if state.offer(values) is None]

        if status in _STOPPED:
            if bound < state.primal:  # Only SCIP's final status proves a solution optimal.
                state.raise_bound(bound)
            return solutions, True
        # With a cutoff, "infeasible" means that no solution beats it.
        proven = state.values is None if status == "infeasible" else self.meets_bound(state, bound)
        if proven:
            state.raise_bound(min(state.primal, cutoff))
        return solutions, proven

    def _change_to(self, model: Model, settings: Settings, cutoff: float) -> None:
        for_shape = WORK.scip_restart_a_column_or_row * (model.columns + model.rows)
        spend(WORK.scip_restart + for_shape + WORK.scip_restart_a_nonzero * model.matrix.nnz)
        scip = self.scip
        self.settings = settings
        self.unit = solver_unit(model)
        self._pivots = self._lps = 0  # SCIP's counters start again with each search.

        for column in np.flatnonzero((model.lower != self._lower) | (model.upper != self._upper)).tolist():
            variable = self.variables[column]
            scip.chgVarLb(variable, self._clipped(self._base.lower[column]))  # So that the bounds never cross.
            scip.chgVarUb(variable, self._clipped(model.upper[column]))
            scip.chgVarLb(variable, self._clipped(model.lower[column]))
        self._lower, self._upper = model.lower, model.upper

        costs = model.sense * model.costs / self.unit
        scip.setObjective(Expr({self._terms[column]: costs[column] for column in np.flatnonzero(costs).tolist()}))
        scip.setObjlimit(self._clipped(cutoff / self.unit))
        nodes = -1 if math.isinf(settings.effort) else math.ceil(WORK.nodes_an_effort * settings.effort)
        scip.setParams({"limits/totalnodes": nodes, "randomization/randomseedshift": settings.seed})

    def _clipped(self, number: float) -> float:
        infinity: float = self.scip.infinity()
        return max(-infinity, min(float(number), infinity))


class _Pool:
    """The models that one thread has loaded, the least recently used first. They are freed when the thread ends.

    No other thread sees them, so none needs a lock, and what a search finds does not depend on other threads.
    """

    def __init__(self) -> None:
        self._models: dict[Model, _KeptModel] = {}
        # At exit, a search may still be running in any thread but the main one. Left to Python's last collection of
        # garbage, the main thread's models would be freed after their event handlers, which crashes.
        is_main = threading.current_thread() is threading.main_thread()
        weakref.finalize(self, _free_all, self._models).atexit = is_main

    def loaded(self, base: Model, settings: Settings) -> _KeptModel:
        kept = self._models.pop(base) if base in self._models else _KeptModel(base, settings)
        self._models[base] = kept
        if len(self._models) > _MODELS_KEPT:
            oldest = next(iter(self._models))
            self._models.pop(oldest).scip.free()
        return kept


def _free_all(models: dict[Model, _KeptModel]) -> None:
    while models:
        models.popitem()[1].scip.free()


_this_thread: Any = threading.local()


def _pool() -> _Pool:
    if not hasattr(_this_thread, "pool"):
        _this_thread.pool = _Pool()
    pool: _Pool = _this_thread.pool
    return pool
