"""Several identical knapsacks. Their master is one with the capacity of all, whose best choice is dealt out."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Floats, Ints

from . import native
from .knapsack import Knapsack
from .progress import KnapsackContext, Progress
from .recognise import Layout


@dataclass(frozen=True)
class DealingSettings:
    """The numbers that keep this start short."""

    master_steps: int = 10  # Of the tree, and of the memetic algorithm.
    seconds: float = 2.0  # The work of dealing out,
    pass_share: float = 0.25  # of which one pass over the knapsacks has at most this share.
    refills: int = 3  # The passes that fill each knapsack again from all that the others leave.
    fullness_scale: float = 1e6  # Dual values become whole profits, on which the largest profit is about this.
    least_dual: float = 1e-9  # So that a resource with room to spare counts too.


SETTINGS = DealingSettings()


def prepare(layout: Layout, context: Context) -> None:
    """Offer a bound and a solution. The knapsacks' choices add up to one of the master, so its bound holds for them."""
    one = layout.knapsack
    summed = replace(one, capacities=layout.copies * one.capacities, counts=layout.totals)
    with context.working_as("master knapsack"):
        master = _searched(summed, SETTINGS.master_steps, context)
        layout.offer_bound(master.progress.bound, context)
    with context.working_as("dealing out"):
        _deal_out(layout, master, context.until(context.deadline.after_work(SETTINGS.seconds)))


def _deal_out(layout: Layout, master: KnapsackContext, context: Context) -> None:
    """All knapsacks but the last are filled as fully as possible from the master's choice. Then profit counts."""
    one, last = layout.knapsack, layout.copies - 1
    seconds_each = SETTINGS.pass_share * SETTINGS.seconds / layout.copies

    def best_choice(knapsack: Knapsack, left: Ints) -> Ints:
        limited = replace(knapsack, counts=np.minimum(knapsack.counts, left))
        return _searched(limited, 1, context.until(context.deadline.after_work(seconds_each))).progress.best

    by_fullness = replace(one, profits=_fullness(one, master.root.duals))
    taken = np.zeros((layout.copies, len(one)), dtype=np.int64)
    for at in range(last):
        taken[at] = best_choice(by_fullness, master.progress.best - taken.sum(axis=0))
    for at in [last, *list(range(layout.copies)) * SETTINGS.refills]:
        in_the_others = taken.sum(axis=0) - taken[at]
        choice = best_choice(one, layout.totals - in_the_others)
        if choice @ one.profits > taken[at] @ one.profits:
            taken[at] = choice
        context.offer(layout.values(taken))
        if context.over:
            break


def _fullness(knapsack: Knapsack, duals: Floats) -> Ints:
    """The dual value of what each item uses up, as a whole number from 1."""
    dual_values = knapsack.weights @ (duals + SETTINGS.least_dual)
    scaled = dual_values * SETTINGS.fullness_scale / (1 + knapsack.profits.max(initial=0))
    return np.asarray(np.maximum(1, np.rint(scaled)), dtype=np.int64)


def _searched(knapsack: Knapsack, steps: int, context: Context) -> KnapsackContext:
    view = KnapsackContext.started(Progress(knapsack), context)
    for search in (native.branch_and_bound(view), native.memetic_algorithm(view, "duals")):
        for _ in islice(search, steps):
            pass
    return view
