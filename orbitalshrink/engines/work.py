"""How much work each engine is taken to do, in the seconds of `search.work`.

These estimates decide when searches take turns, and so the speed of a solve. No bound or proof depends on them.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class WorkEstimates:
    nodes_an_effort: int = 1000  # What an effort of 1 allows SCIP, HiGHS and CBC.

    # Each solve of an LP, with what the caller does between two.
    lp_solve: float = 2e-3
    lp_solve_a_nonzero: float = 5e-8

    # HiGHS on a MIP. It tells its callbacks no count of pivots, so those are guesses.
    highs_start: float = 0.01
    highs_start_a_nonzero: float = 1e-5
    highs_pivots_a_callback: int = 200
    highs_pivots_a_node: int = 50

    # SCIP's separators and heuristics count no work of their own, so its pivots and LPs stand for that too.
    scip_pivot_weight: int = 2
    scip_pivots_an_lp: int = 15
    scip_pivots_a_root_lp: int = 400

    # SCIP presolving a model that it has loaded already.
    scip_restart: float = 1e-3
    scip_restart_a_column_or_row: float = 1e-5
    scip_restart_a_nonzero: float = 2e-6

    cpsat_start: float = 0.005
    cpsat_start_a_nonzero: float = 5e-6
    cpsat_time_unit: float = 2.0  # One unit of its deterministic time.


WORK = WorkEstimates()
