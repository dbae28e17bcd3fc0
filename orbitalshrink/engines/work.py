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
    highs_start: float = 2e-3
    highs_start_a_nonzero: float = 2e-6
    highs_root_callback: float = 3e-4  # Mostly a round of cuts.
    highs_root_callback_a_nonzero: float = 1.3e-6
    highs_pivots_a_callback: int = 20
    highs_pivots_a_node: int = 50

    # SCIP's separators and heuristics count no work of their own, so its pivots and LPs stand for that too.
    scip_pivot_weight: int = 2
    scip_pivots_an_lp: int = 15
    scip_pivots_a_root_lp: int = 400
    scip_presolve_round_a_nonzero: float = 1e-6

    # SCIP presolving a model that it has loaded already.
    scip_restart: float = 1e-3
    scip_restart_a_column_or_row: float = 1e-5
    scip_restart_a_nonzero: float = 2e-6

    # CP-SAT's deterministic time leaves out most of its presolve, and some of its propagation.
    cpsat_start: float = 3e-3
    cpsat_start_a_column_or_row: float = 1.2e-5
    cpsat_start_a_nonzero: float = 1.3e-6
    cpsat_full_presolve: float = 4.0  # As a multiple of the start.
    cpsat_time_unit: float = 1.8
    cpsat_propagation: float = 1e-7


WORK = WorkEstimates()
