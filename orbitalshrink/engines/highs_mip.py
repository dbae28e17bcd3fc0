"""HiGHS on a plain model."""

import math

import highspy
import numpy as np
from highspy.highs import HighsCallbackEvent

from orbitalshrink.engines.highs import load, quiet_highs
from orbitalshrink.engines.outcome import Listener, Outcome, max_nodes
from orbitalshrink.model.model import Model
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.work import spend, spend_on_simplex

_PIVOTS_A_CALL, _PIVOTS_A_NODE = 200, 50  # Guesses: HiGHS tells its callbacks no count of pivots.


def search(model: Model, settings: Settings, listen: Listener) -> Outcome:
    highs, deadline = quiet_highs(), settings.deadline
    load(highs, model, model.costs, 0.0, model.integer)
    nodes, nonzeros = 0, model.matrix.nnz
    spend(0.01 + 1e-5 * nonzeros)
    options = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "threads": settings.threads, "random_seed": settings.seed}
    for name, value in {**options, "time_limit": deadline.remaining, "mip_max_nodes": max_nodes(settings)}.items():
        highs.setOptionValue(name, value)

    def note_solution(event: HighsCallbackEvent) -> None:
        listen(Outcome(np.array(event.data_out.mip_solution)))

    def note_bound(event: HighsCallbackEvent) -> None:
        nonlocal nodes
        pivots = _PIVOTS_A_CALL + _PIVOTS_A_NODE * max(0, event.data_out.mip_node_count - nodes)
        spend_on_simplex(pivots, model.rows, nonzeros)
        nodes, bound = event.data_out.mip_node_count, event.data_out.mip_dual_bound
        if listen(Outcome(bound=bound if bound < event.data_out.mip_primal_bound else -math.inf)) or deadline.expired:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(note_solution)
    highs.cbMipInterrupt.subscribe(note_bound)
    highs.HandleUserInterrupt = True
    highs.resetGlobalScheduler(True)  # HiGHS refuses any other number of threads than that of its last run.
    with deadline.interrupting(highs.cancelSolve):
        highs.run()
    return _outcome(highs, mixed=bool(model.integer.any()))


def _outcome(highs: highspy.Highs, mixed: bool) -> Outcome:
    status, info = highs.getModelStatus(), highs.getInfo()
    nodes = max(0, info.mip_node_count)
    if status == highspy.HighsModelStatus.kInfeasible:
        return Outcome(final=True, nodes=nodes)
    solution = highs.getSolution()
    values = np.array(solution.col_value) if solution.value_valid else None
    if status == highspy.HighsModelStatus.kOptimal and values is not None:
        return Outcome(values, info.objective_function_value, True, nodes)
    stopped = status.name in ("kTimeLimit", "kInterrupt", "kSolutionLimit")
    return Outcome(values, info.mip_dual_bound if mixed and stopped else -math.inf, False, nodes)
