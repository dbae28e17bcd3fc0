"""Short tabu searches in random cores, each with a number of items for which the LP leaves hope."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink import Cut
from orbitalshrink.toolbox import Floats, Ints, LinearSolution, lp_optimum, with_rows

from . import _choices
from .knapsack import Core, core_around
from .progress import KnapsackContext
from .relaxation import MANY_ITEMS

_TINY = 1e-9  # Keeps a resource that no item uses from dividing by 0.


@dataclass(frozen=True)
class TabuSettings:
    """The numbers that steer the runs. Each run draws its own from the ranges, so that no two are alike."""

    count_reach: int = 4  # How far the number of items may be from the LP's.
    greed: int = 15  # How strongly the numbers with the best LP are favoured.

    core_items: float = 22  # The size of a core,
    core_items_a_resource: float = 1.5  # with so many more for each resource,
    core_factors: tuple[float, float] = (0.7, 1.3)  # times a factor from this range.
    cost_factors: tuple[float, float] = (1, 5)  # They blur the reduced costs, by which a core's items are chosen.
    start_noise: float = 0.3  # It blurs the LP's point, whose largest values are the first choice.

    dual_weight: float = 0.3  # Overfilling a resource costs this share of its dual value,
    stiffness: float = 4.5  # and so many times an equal share of an average item's dual value,
    profit_weight: float = 1e-3  # which counts this share of its profit too, in case all duals are 0.
    stiffness_spread: float = 0.2  # The standard deviation of the stiffness, in doublings.
    wild_spread: float = 2.0  # The same for a few runs, which try far stiffer or softer penalties:
    wild_period: int = 8  # one in so many.

    run_seconds: float = 0.02  # The work of a run,
    run_doublings: tuple[float, float] = (-1.5, 1.5)  # doubled so many times.
    seconds_an_item: float = 2e-7  # The work of choosing a core.


SETTINGS = TabuSettings()


def tabu_search(view: KnapsackContext) -> Iterator[None]:
    """Yields after each run. Ends when no number of items near the LP's can beat the best choice."""
    search = _TabuSearch(view)
    for run in itertools.count(view.context.seed << 32):
        if view.over or (count := search.draw_count()) is None:
            return
        search.run(count, run)
        yield


class _TabuSearch:
    def __init__(self, view: KnapsackContext) -> None:
        self._view, self._knapsack = view, view.knapsack
        self._random = np.random.default_rng(view.context.seed)
        self._optima = _optima_by_count(view)
        self._mean_weights = view.knapsack.weights.mean(axis=0) + _TINY

    def draw_count(self) -> int | None:
        """A number of items, by how far its LP lies above the next better profit."""
        wanted = self._view.progress.profit + 1
        hopes = np.array([max(0, optimum.objective - wanted) for optimum in self._optima.values()])
        if not hopes.any():
            return None
        odds = (hopes / hopes.max()) ** SETTINGS.greed
        return int(self._random.choice(list(self._optima), p=odds / odds.sum()))

    def run(self, count: int, number: int) -> None:
        view, knapsack, optimum = self._view, self._knapsack, self._optima[count]
        core = self._draw_core(optimum)
        start = self._draw_start(core, optimum.values, count)
        duals = optimum.duals[:-1].clip(0)
        penalties = self._draw_penalties(duals, is_wild=number % SETTINGS.wild_period == 0)
        to_beat = view.progress.profit - int(core.base @ knapsack.profits)
        seconds = SETTINGS.run_seconds * 2 ** self._random.uniform(*SETTINGS.run_doublings)
        deadline = view.context.deadline
        taken = _choices.tabu(core.knapsack, penalties, start, to_beat, number, deadline.after_work(seconds))
        if taken is not None:
            view.offer(knapsack.filled(core.outward(taken), knapsack.order("duals", duals)))
        deadline.spend(SETTINGS.seconds_an_item * len(knapsack))

    def _draw_core(self, optimum: LinearSolution) -> Core:
        """Mostly of the items whose reduced costs are nearest to 0."""
        knapsack = self._knapsack
        resource_duals, count_dual = optimum.duals[:-1], optimum.duals[-1]
        reduced_costs = knapsack.profits - knapsack.weights @ resource_duals - count_dual
        usual_size = SETTINGS.core_items + SETTINGS.core_items_a_resource * knapsack.resources
        size = int(usual_size * self._random.uniform(*SETTINGS.core_factors))
        blurred = np.abs(reduced_costs) * self._random.uniform(*SETTINGS.cost_factors, len(knapsack))
        return core_around(knapsack, optimum.values, np.argsort(blurred, kind="stable")[:size])

    def _draw_start(self, core: Core, point: Floats, count: int) -> Ints:
        """A choice of `count` items in all, near the point. It may overfill."""
        blurred = core.inward(point) + SETTINGS.start_noise * self._random.random(len(core.items))
        missing = max(0, count - core.base.sum())
        start = np.zeros(len(core.items), dtype=np.int64)
        start[np.argsort(-blurred)[:missing]] = 1
        return start

    def _draw_penalties(self, duals: Floats, is_wild: bool) -> Floats:
        """For a unit too much of each resource. Overfilling any of them by an average item is about as bad."""
        spread = SETTINGS.wild_spread if is_wild else SETTINGS.stiffness_spread
        stiffness = SETTINGS.stiffness * 2 ** (self._random.normal() * spread)
        item_value = duals @ self._mean_weights + SETTINGS.profit_weight * self._knapsack.profits.mean()
        even = stiffness * item_value / max(self._knapsack.resources, 1) / self._mean_weights
        return np.asarray(SETTINGS.dual_weight * duals + even)


def _optima_by_count(view: KnapsackContext) -> dict[int, LinearSolution]:
    """The LP for each number of items near its own. The row that fixes the number is the last."""
    if len(view.knapsack) > MANY_ITEMS:
        return {}
    model, middle = view.knapsack.model(), int(view.root.point.sum())
    every_item = dict.fromkeys(range(len(view.knapsack)), 1)
    optima = {}
    for count in range(max(1, middle - SETTINGS.count_reach), middle + SETTINGS.count_reach):
        with_count = with_rows(model, [Cut(every_item, count, count)])
        if (optimum := lp_optimum(with_count, view.context.deadline)) is not None:
            optima[count] = optimum
    return optima
