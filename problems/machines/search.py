"""The order of the work on a shop."""

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Promise, Stepwise

from ..tours.branch_and_price import BranchAndPrice
from ..tours.progress import Progress
from .intervals import by_cpsat
from .lifting import SequenceLifter
from .local_search import local_search
from .sequences import as_a_fleet
from .shop import Shop
from .slots import Slots

_ROUND = 0.5  # Seconds of work.


def search_schedules(shop: Shop, context: Context) -> None:
    first = Promise(0.4, head_start=0.005 * shop.jobs, fades_to=0.25, assists=True)
    searches = [Stepwise("moving jobs", local_search(shop, context), first)]
    is_tied = np.isfinite(shop.precedences).any() or not shop.charges.is_own.all()
    if is_tied and (slots := Slots.of(shop)) is not None:
        searches.append(Stepwise("master in slots", slots.steps(context), Promise(head_start=-_ROUND)))
    elif (fleet := as_a_fleet(shop)) is not None:
        progress = Progress(fleet, SequenceLifter(shop), context)
        searches.append(Stepwise("branch-and-price", BranchAndPrice(progress, context).steps(), Promise(fades_to=0.4)))
    searches.append(Stepwise("CP-SAT on intervals", by_cpsat(shop, context), Promise(0.6, fades_to=0.5)))
    context.take_turns(searches, _ROUND)
