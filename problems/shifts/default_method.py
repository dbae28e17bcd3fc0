"""The default method: annealing for rosters, beside branch-and-price for the bound."""

from collections.abc import Sequence

from orbitalshrink.toolbox import Tree

from .annealing import Annealing
from .branch_and_price import NodeSolver
from .relaxation import Relaxation, ShiftMaster
from .reporter import Reporter
from .shift_graph import ShiftGraph
from .staffing import Roster
from .strong_branching import StrongBranching

ANNEALING, BRANCH_AND_PRICE = "annealing", "branch-and-price"

_RUNS_BEFORE_BRANCHING = 3  # Of the annealing. The root's bound is often tight, and a better roster drops more arcs.


def prove(reporter: Reporter, graphs: Sequence[ShiftGraph], engine: str) -> None:
    context = reporter.context
    with context.working_as(ANNEALING):
        annealing = Annealing(reporter.staffing, graphs, context.seed)
        roster = annealing.run(context.deadline)
        reporter.offer(roster)
    with context.working_as(BRANCH_AND_PRICE):
        root = _solve_root(reporter, graphs, roster)
    with context.working_as(ANNEALING):
        for _ in range(_RUNS_BEFORE_BRANCHING):
            if not reporter.over:
                reporter.offer(annealing.run(context.deadline))
    if not reporter.over:
        with context.working_as(BRANCH_AND_PRICE):
            _branch(reporter, graphs, root, engine)


def keep_annealing(reporter: Reporter, graphs: Sequence[ShiftGraph]) -> None:
    """The companion of `prove`, with other random choices."""
    context = reporter.context
    with context.working_as(ANNEALING):
        annealing = Annealing(reporter.staffing, graphs, context.seed + 1)
        while not reporter.over:
            reporter.offer(annealing.run(context.deadline))


def _solve_root(reporter: Reporter, graphs: Sequence[ShiftGraph], roster: Roster) -> Relaxation:
    def enough(bound: float) -> bool:
        reporter.offer_bound(bound)
        return reporter.over

    root = ShiftMaster(reporter.staffing, graphs, roster).solve(reporter.context.deadline, enough)
    reporter.offer_bound(root.bound)
    return root


def _branch(reporter: Reporter, graphs: Sequence[ShiftGraph], root: Relaxation, engine: str) -> None:
    solver = NodeSolver(reporter, graphs, root, engine)
    tree = Tree(solver, [StrongBranching(solver, reporter)], solver.root(), best_first=True)

    def offer_bound() -> None:
        """The tree bounds only the rosters that beat the incumbent."""
        reporter.offer_bound(min(tree.bound, reporter.incumbent_cost))

    for _ in tree.steps():
        offer_bound()
        if reporter.over:
            return
    offer_bound()
