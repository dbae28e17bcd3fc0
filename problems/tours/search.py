"""The order of the work on a fleet."""

from collections.abc import Iterator

from orbitalshrink import Context
from orbitalshrink.toolbox import Promise, Stepwise

from ._labels import MOST_NODES
from .branch_and_price import BranchAndPrice
from .heuristic import pyvrp_steps
from .progress import Progress

_ROUND = 0.5  # Seconds of work.
_HEAD_START_A_CUSTOMER = 0.002
_WHILE_LOOSE = 3.0  # Seconds of work that a fleet gets once it has proved to be a mere relaxation.
_FRUITLESS_RUNS = 12  # Where there is no tree, so many of PyVRP's runs without a gain end the search.


def search_routes(progress: Progress, context: Context) -> None:
    nodes, runs = progress.fleet.nodes, pyvrp_steps(progress, context)
    if nodes > MOST_NODES:
        context.take_turns([Stepwise("PyVRP", _while_gaining(runs, context))], _ROUND)
        return
    promise = Promise(0.25, head_start=_HEAD_START_A_CUSTOMER * nodes, fades_to=0.2, assists=True)
    tree = _unless_loose(BranchAndPrice(progress, context).steps(), progress, context)
    context.take_turns([Stepwise("PyVRP", runs, promise), Stepwise("branch-and-price", tree)], _ROUND)


def _unless_loose(steps: Iterator[None], progress: Progress, context: Context) -> Iterator[None]:
    """Then the searches of the whole model need the time more."""
    end = None
    for _ in steps:
        if progress.is_loose and (end := end or context.deadline.after_work(_WHILE_LOOSE)).expired:
            return
        yield


def _while_gaining(runs: Iterator[None], context: Context) -> Iterator[None]:
    best, fruitless = context.incumbent, 0
    for _ in runs:
        before, best = best, context.incumbent
        fruitless = fruitless + 1 if best == before else 0
        if fruitless >= _FRUITLESS_RUNS:
            return
        yield
