"""The native tree and memetic algorithm, each as steps of about the same work."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from . import _choices
from .knapsack import core_around
from .progress import KnapsackContext


@dataclass(frozen=True)
class NativeSettings:
    """The numbers that steer both searches."""

    step_seconds: float = 0.05  # The work between two exchanges with the other searches.
    memetic_items: int = 2000  # The memetic algorithm varies so many items, those with reduced costs nearest to 0.


SETTINGS = NativeSettings()


def branch_and_bound(view: KnapsackContext) -> Iterator[None]:
    """Ends with a proof, or when the tree is too large for the memory."""
    tree, progress = _choices.Tree(view.knapsack), view.progress
    while not (view.over or tree.lost):
        step = view.context.deadline.after_work(SETTINGS.step_seconds)
        nodes_before = tree.nodes
        taken = tree.advance(progress.profit, step)
        view.context.count_nodes(tree.nodes - nodes_before)
        if taken is not None:
            progress.duals = tree.duals()
            view.offer(taken)
        view.offer_bound(tree.bound)
        yield


def memetic_algorithm(view: KnapsackContext, measure: str) -> Iterator[None]:
    """It takes in the best choice of any search, and sorts its items again when the duals change."""
    root, progress = view.root, view.progress
    by_doubt = np.argsort(np.abs(root.reduced_costs), kind="stable")
    core = core_around(view.knapsack, root.point, by_doubt[: SETTINGS.memetic_items])
    duals, admitted = view.duals, None
    order = core.knapsack.order(measure, duals)
    population = _choices.Memetic(core.knapsack, order, core.inward(root.point), view.context.seed)
    while not view.over:
        if duals is not view.duals:
            duals = view.duals
            population.reorder(core.knapsack.order(measure, duals))
        if admitted is not progress.best:
            admitted = progress.best
            population.admit(core.inward(admitted).astype(np.int64))
        fittest = population.advance(view.context.deadline.after_work(SETTINGS.step_seconds))
        view.offer(core.outward(fittest))
        yield
