"""The order of the work on a fleet."""

from collections.abc import Callable, Iterator

from orbitalshrink import Context
from orbitalshrink.toolbox import Promise, Stepwise

from ._labels import MOST_NODES
from .branch_and_price import BranchAndPrice
from .fleet import Fleet
from .lifting import Lifter
from .progress import Progress

Heuristic = Callable[[Progress, Context], Stepwise]

_ROUND = 0.5  # Seconds of work.
_WHILE_LOOSE = 3.0  # Seconds of work that a fleet gets once it has proved to be a mere relaxation.
_FRUITLESS_RUNS = 12  # Where there is no tree, so many of the heuristic's runs without a gain end the search.


def by_pyvrp(progress: Progress, context: Context) -> Stepwise:
    from .heuristic import pyvrp_steps

    promise = Promise(0.25, head_start=0.002 * progress.fleet.nodes, fades_to=0.2, assists=True)
    return Stepwise("PyVRP", pyvrp_steps(progress, context), promise)


def search_routes(fleet: Fleet, lifter: Lifter, context: Context, heuristic: Heuristic = by_pyvrp) -> None:
    progress = Progress(fleet, lifter, context)
    if fleet.nodes <= MOST_NODES:
        leader = Stepwise(
            "branch-and-price", _unless_loose(BranchAndPrice(progress, context).steps(), progress, context)
        )
    else:
        leader = Stepwise("patience", _while_gaining(context), Promise(0.001))
    context.take_turns([heuristic(progress, context), leader], _ROUND)


def _unless_loose(steps: Iterator[None], progress: Progress, context: Context) -> Iterator[None]:
    """Then the searches of the whole model need the time more."""
    end = None
    for _ in steps:
        if progress.is_loose and (end := end or context.deadline.after_work(_WHILE_LOOSE)).expired:
            return
        yield


def _while_gaining(context: Context) -> Iterator[None]:
    best, fruitless = context.incumbent, 0
    while fruitless < _FRUITLESS_RUNS:
        best, fruitless = context.incumbent, fruitless + 1 if context.incumbent == best else 0
        yield
