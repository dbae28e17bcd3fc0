"""HiGHS on a plain model."""

import math

import highspy
import numpy as np
from highspy.highs import HighsCallbackEvent

from orbitalshrink.engines.highs import load, quiet_highs
from orbitalshrink.engines.outcome import BestKnown, Listener, Outcome, max_nodes
from orbitalshrink.engines.work import WORK
from orbitalshrink.model.model import Model
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.work import spend, spend_on_simplex

# A small model with a solution needs no neighbourhoods of its own.
_BRIEF = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}


def search(model: Model, settings: Settings, listen: Listener, best_known: BestKnown) -> Outcome:
    deadline = settings.deadline
    nonzeros = model.matrix.nnz
    highs = quiet_highs()
    load(highs, model, model.costs, 0.0, model.integer)
    spend(WORK.highs_start + WORK.highs_start_a_nonzero * nonzeros)
    options = {
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.0,
        "threads": settings.threads,
        "random_seed": settings.seed,
        "time_limit": deadline.remaining,
        "mip_max_nodes": max_nodes(settings),
    }
    for name, value in (options | (_BRIEF if settings.tactic == Tactic.BRIEF else {})).items():
        highs.setOptionValue(name, value)
    nodes = 0
    if (passed := best_known()) is not None:
        highs.setSolution(model.columns, np.arange(model.columns, dtype=np.int32), passed)

    def pass_solution(event: HighsCallbackEvent) -> None:
        nonlocal passed
        if (best := best_known()) is not None and best is not passed:
            passed = best
            if event.data_in is not None and model.costs @ best < event.data_out.mip_primal_bound:
                event.data_in.setSolution(best)

    def note_solution(event: HighsCallbackEvent) -> None:
        listen(Outcome(np.array(event.data_out.mip_solution)))

    def note_bound(event: HighsCallbackEvent) -> None:
        nonlocal nodes
        progress = event.data_out
        new_nodes = max(0, progress.mip_node_count - nodes)
        nodes = progress.mip_node_count
        if nodes:
            spend_on_simplex(WORK.highs_pivots_a_callback + WORK.highs_pivots_a_node * new_nodes, model.rows, nonzeros)
        else:
            spend(WORK.highs_root_callback + WORK.highs_root_callback_a_nonzero * nonzeros)
        # Only the final status proves the incumbent optimal, so a bound that has reached it does not count.
        bound = progress.mip_dual_bound if progress.mip_dual_bound < progress.mip_primal_bound else -math.inf
        if listen(Outcome(bound=bound)) or deadline.expired:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(note_solution)
    highs.cbMipInterrupt.subscribe(note_bound)
    highs.cbMipUserSolution.subscribe(pass_solution)
    highs.HandleUserInterrupt = True
    highs.resetGlobalScheduler(True)  # HiGHS refuses any other number of threads than that of its last run.
    with deadline.interrupting(highs.cancelSolve):
        highs.run()
    return _outcome(highs, mixed=bool(model.integer.any()))


def _outcome(highs: highspy.Highs, mixed: bool) -> Outcome:
    status = highs.getModelStatus()
    info = highs.getInfo()
    nodes = max(0, info.mip_node_count)
    if status == highspy.HighsModelStatus.kInfeasible:
        return Outcome(final=True, nodes=nodes)
    solution = highs.getSolution()
    values = np.array(solution.col_value) if solution.value_valid else None
    if status == highspy.HighsModelStatus.kOptimal and values is not None:
        return Outcome(values, info.objective_function_value, final=True, nodes=nodes)
    stopped = status.name in ("kTimeLimit", "kInterrupt", "kSolutionLimit")
    bound = info.mip_dual_bound if mixed and stopped else -math.inf
    return Outcome(values, bound, final=False, nodes=nodes)
