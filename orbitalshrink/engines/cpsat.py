"""CP-SAT on a linear, pure integer model."""

import math
from collections.abc import Callable

import numpy as np
from ortools.sat.python import cp_model_helper as sat  # `cp_model` would import pandas, which takes half a second.

from orbitalshrink.base.arrays import Floats, Matrix
from orbitalshrink.engines.work import WORK
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model, reach_of
from orbitalshrink.model.propagation import tightened
from orbitalshrink.model.tasks import Tasks
from orbitalshrink.model.tolerances import EXACT_BELOW
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState

_SAFE_FOR_PRESOLVE = 10**8  # With weights near 10^10, presolve has removed the optimum of an 8-item knapsack.

_LIGHT = "max_presolve_iterations:1 cp_model_probing_level:0 symmetry_level:0 find_big_linear_overlap:false"
# One of several runs cannot afford to spend a second on probing.
_HASTY = "probing_deterministic_time_limit:0.05 presolve_probing_deterministic_time_limit:0.05"
_QUICK_RESTARTS = "search_branching:PORTFOLIO_WITH_QUICK_RESTART_SEARCH"
_RANDOM = "search_branching:RANDOMIZED_SEARCH search_random_variable_pool_size:5"
_PARAMETERS = {
    Tactic.BRIEF: _LIGHT,
    Tactic.DIVING: f"{_LIGHT} cp_model_presolve:false linearization_level:2 cut_level:0 search_branching:LP_SEARCH",
    Tactic.JUMP: f"{_LIGHT} use_ls_only:true cp_model_presolve:false",
    Tactic.RANDOM: f"{_HASTY} linearization_level:0 {_RANDOM} stop_after_first_solution:true",
    Tactic.CLAUSES: f"{_HASTY} linearization_level:0",
    Tactic.RESTARTS: f"{_HASTY} linearization_level:0 {_QUICK_RESTARTS}",
    Tactic.CORES: f"{_HASTY} linearization_level:0 optimize_with_core:true",
    Tactic.LAZY_LP: _HASTY,
    Tactic.FULL_LP: f"{_HASTY} linearization_level:2 add_lp_constraints_lazily:false",
}


def solve(state: SearchState, settings: Settings, tasks: Tasks | None = None) -> bool:
    """Search the state's model. False unless it is linear and can be stated exactly in bounded 64-bit integers."""
    if state.done or settings.deadline.expired:
        return True
    model = state.model
    if np.isinf(model.upper - model.lower).any():
        model = tightened(model) or model
    stated = _translate(model, state.step)
    if stated is None:
        return False
    translated, largest_coefficient = stated
    if tasks is not None:
        _add_tasks(translated, tasks)
    if (start := state.best_known) is not None:
        translated.solution_hint.vars.extend(range(model.columns))
        translated.solution_hint.values.extend(np.clip(start, model.lower, model.upper).astype(np.int64).tolist())

    solver = sat.SolveWrapper()
    solver.set_parameters(parameters_for(settings, presolve=bool(largest_coefficient < _SAFE_FOR_PRESOLVE)))
    listener = Listener(state, state.offer)
    solver.add_solution_callback(listener)
    if settings.tactic != Tactic.BRIEF:
        solver.add_best_bound_callback(lambda steps: raise_open_bound(state, steps * state.step))
    with settings.deadline.interrupting(solver.stop_search):
        response = solver.solve(translated)
    settings.deadline.spend(_work(model, settings.tactic, response))
    state.nodes += response.num_branches

    status = response.status
    if status == sat.INFEASIBLE:
        if start is None:  # It is not believed if a solution is known.
            state.raise_bound(math.inf)
    elif status in (sat.OPTIMAL, sat.FEASIBLE):
        holds = state.offer(np.array(response.solution, dtype=float)) is None
        proven = holds and status == sat.OPTIMAL
        state.raise_bound(math.inf if proven else response.best_objective_bound * state.step)
    return bool(status != sat.MODEL_INVALID)


def raise_open_bound(state: SearchState, score: float) -> None:
    """For a bound of a search that is still running. Only its final status proves the incumbent optimal."""
    if score < state.cutoff:
        state.raise_bound(score)


def _work(model: Model, tactic: Tactic, response: sat.CpSolverResponse) -> float:
    start = WORK.cpsat_start_a_column_or_row * (model.columns + model.rows)
    start += WORK.cpsat_start_a_nonzero * model.matrix.nnz
    if tactic not in (Tactic.BRIEF, Tactic.DIVING, Tactic.JUMP):
        start *= WORK.cpsat_full_presolve
    search = WORK.cpsat_time_unit * response.deterministic_time
    return WORK.cpsat_start + start + max(search, WORK.cpsat_propagation * response.num_integer_propagations)


class Listener(sat.SolutionCallback):
    """Other searches get each solution at once."""

    def __init__(self, state: SearchState, offer: Callable[[Floats], object]) -> None:
        super().__init__()
        self._state, self._offer = state, offer

    def OnSolutionCallback(self) -> None:
        solution = self.Response().solution  # type: ignore[no-untyped-call]
        self._offer(np.array(solution, dtype=np.float64))
        with unpaused():
            if self._state.done:
                self.StopSearch()


def parameters_for(settings: Settings, presolve: bool) -> sat.SatParameters:
    parameters = sat.SatParameters()
    parameters.max_time_in_seconds = settings.deadline.remaining
    parameters.max_deterministic_time = min(settings.effort, settings.deadline.work_left / WORK.cpsat_time_unit)
    parameters.num_workers = settings.threads
    parameters.random_seed = settings.seed
    parameters.catch_sigint_signal = False
    parameters.cp_model_presolve = presolve
    parameters.merge_text_format(_PARAMETERS.get(settings.tactic, ""))
    return parameters


def _translate(model: Model, step: float) -> tuple[sat.CpModelProto, float] | None:
    """The model, with its score counted in steps, and its largest coefficient.

    All sums must stay below `EXACT_BELOW`: they are then exact as floats, and far from overflowing in CP-SAT.
    """
    reach = reach_of(model)
    if not (model.linear and model.integer.all() and step and reach.sum() < EXACT_BELOW):
        return None
    translated = sat.CpModelProto()
    for low, high in zip(model.lower.tolist(), model.upper.tolist(), strict=True):
        translated.variables.add().domain.extend([int(low), int(high)])

    rows = integer_rows(model)
    row_reach = np.asarray(abs(rows.matrix) @ reach)
    if not rows.exact.all() or row_reach.max(initial=0) >= EXACT_BELOW:
        return None
    # No row gets beyond its reach, so that can stand for an infinite side.
    lower = np.maximum(rows.lower, -row_reach)
    upper = np.minimum(rows.upper, row_reach)
    if (lower > upper).any():
        translated.constraints.add().linear.domain.extend([1, 1])  # An empty sum that must be 1: infeasible.
        return translated, 0
    _add_rows(translated, rows.matrix, lower, upper)

    costs = np.rint(model.sense * model.costs / step)
    if np.abs(costs) @ reach >= EXACT_BELOW:
        return None
    if costs.any():
        translated.objective.vars.extend(np.flatnonzero(costs).tolist())
        translated.objective.coeffs.extend(costs[costs != 0].astype(np.int64).tolist())
    return translated, max(np.abs(costs).max(initial=0), np.abs(rows.matrix.data).max(initial=0))


def _add_rows(translated: sat.CpModelProto, matrix: Matrix, lower: Floats, upper: Floats) -> None:
    constraints = translated.constraints
    start, columns = matrix.indptr.tolist(), matrix.indices.tolist()
    values = matrix.data.astype(np.int64).tolist()
    domains = np.column_stack([lower, upper]).astype(np.int64).tolist()
    for first, last, domain in zip(start[:-1], start[1:], domains, strict=True):
        linear = constraints.add().linear
        linear.vars.extend(columns[first:last])
        linear.coeffs.extend(values[first:last])
        linear.domain.extend(domain)


def _add_tasks(translated: sat.CpModelProto, tasks: Tasks) -> None:
    constraints = translated.constraints

    def interval(task: int, place: int | None = None) -> int:
        constraint = constraints.add()
        if place is not None:
            constraint.enforcement_literal.append(place)
        for end, offset in (constraint.interval.start, 0), (constraint.interval.end, tasks.durations[task]):
            end.vars.append(int(tasks.times[task]))
            end.coeffs.append(1)
            end.offset = int(tasks.offsets[task] + offset)
        constraint.interval.size.offset = int(tasks.durations[task])
        return len(constraints) - 1

    intervals = [interval(task) for task in range(len(tasks.times))]
    cumulative = constraints.add().cumulative
    cumulative.intervals.extend(intervals)
    cumulative.capacity.offset = tasks.machines
    for _ in intervals:
        cumulative.demands.add().offset = 1
    for places in [] if tasks.places is None else tasks.places.tolist():
        intervals = [interval(task, place) for task, place in enumerate(places)]
        constraints.add().no_overlap.intervals.extend(intervals)
