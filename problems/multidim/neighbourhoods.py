"""The methods of Puchinger's thesis that give restrictions of the knapsack to an engine. None of them gives a bound."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink import Cut, Model
from orbitalshrink.toolbox import Ints, lp_optimum, tolerances, with_rows

from .knapsack import Core, core_around
from .progress import KnapsackContext


@dataclass(frozen=True)
class NeighbourhoodSettings:
    """The sizes of the neighbourhoods."""

    core_divisor: int = 5  # The core reaches over the items divided by this, on each side of its middle,
    least_core_reach: int = 10  # but over so many at least.
    core_copies: int = 100  # How many copies of an item it may add or drop.
    local_distance: int = 25  # The Hamming distance of local branching.
    greedy_items: int = 200  # So many items are tried for leaving, and so many for coming in,
    greedy_seconds: float = 0.02  # which counts as this much work.
    most_changes: int = 10  # In an integer model, at most so many items leave or come in.
    most_models: int = 10  # So many of the models are solved,
    model_seconds: float = 2.0  # each with this much work.


SETTINGS = NeighbourhoodSettings()


@dataclass(frozen=True)
class Neighbourhoods:
    view: KnapsackContext
    measure: str
    engine: str

    def in_the_core(self) -> None:
        """The items before the core are taken, and those after it are left."""
        knapsack, root = self.view.knapsack, self.view.root
        order = knapsack.order(self.measure, root.duals)
        middle = self._middle_of_split_items(order)
        reach = max(SETTINGS.least_core_reach, len(knapsack) // SETTINGS.core_divisor)
        first = max(0, middle - reach)
        before, free = order[:first], order[first : middle + reach + 1]
        point = np.zeros(len(knapsack))
        point[before] = knapsack.counts[before]
        if not knapsack.fits(point.astype(np.int64)):
            point = root.point
        core = core_around(knapsack, point, free, SETTINGS.core_copies)
        self._solve(core, core.knapsack.model(), math.inf)

    def near_the_lp(self) -> None:
        """The first step of local branching: within a Hamming distance of the rounded LP point."""
        core = self._core_of_all_items()
        is_taken = core.inward(self.view.root.point) > 0.5
        signs = np.where(is_taken, -1.0, 1.0)
        distance = Cut(dict(enumerate(signs)), upper=SETTINGS.local_distance - is_taken.sum())
        self._solve(core, with_rows(core.knapsack.model(), [distance]), math.inf)

    def variable_search(self) -> Iterator[None]:
        """Relaxation-guided variable neighbourhood search. Each failure shakes the best choice by one more flip."""
        progress, core = self.view.progress, self._core_of_all_items()
        random = np.random.default_rng(self.view.context.seed)
        flips = 0
        while not self.view.over:
            profit_before = progress.profit
            taken = core.inward(progress.best).astype(np.int64)
            taken[random.permutation(len(taken))[:flips]] ^= 1
            yield from self._descend(core, self._repaired(core, taken))
            flips = 0 if progress.profit > profit_before else flips % len(taken) + 1

    def _middle_of_split_items(self, order: Ints) -> int:
        """As a place in the order."""
        point, counts = self.view.root.point[order], self.view.knapsack.counts[order]
        split = np.flatnonzero((point > tolerances.INTEGRALITY) & (point < counts - tolerances.INTEGRALITY))
        return int((split[0] + split[-1]) // 2 if len(split) else np.count_nonzero(point))

    def _core_of_all_items(self) -> Core:
        knapsack = self.view.knapsack
        return core_around(knapsack, self.view.root.point, np.arange(len(knapsack)))

    def _descend(self, core: Core, taken: Ints | None) -> Iterator[None]:
        while taken is not None and not self.view.over:
            self.view.offer(core.outward(taken))
            yield
            taken = self._better_neighbour(core, taken)

    def _better_neighbour(self, core: Core, taken: Ints) -> Ints | None:
        profits = core.knapsack.profits
        neighbours = itertools.chain(self._greedy_neighbours(core, taken), self._neighbours_by_engine(core, taken))
        return next((each for each in neighbours if each @ profits > taken @ profits), None)

    def _greedy_neighbours(self, core: Core, taken: Ints) -> Iterator[Ints]:
        """Swaps; then an item leaves and others fill up; then an item comes in and others make room."""
        knapsack = core.knapsack
        order = knapsack.order(self.measure, self.view.duals)
        worst_inside = order[taken[order] == 1][::-1][: SETTINGS.greedy_items]
        best_outside = order[taken[order] == 0][: SETTINGS.greedy_items]
        room = knapsack.room(taken)
        self.view.context.deadline.spend(SETTINGS.greedy_seconds)
        for item in worst_inside:
            fits_instead = (knapsack.weights[best_outside] <= room + knapsack.weights[item]).all(axis=1)
            if len(fitting := best_outside[fits_instead]):
                yield _flipped(taken, item, fitting[knapsack.profits[fitting].argmax()])
        for item in worst_inside:
            yield knapsack.filled(_flipped(taken, item), order[order != item])
        for item in best_outside:
            yield self._repaired(core, _flipped(taken, item), kept=item)

    def _neighbours_by_engine(self, core: Core, taken: Ints) -> Iterator[Ints]:
        for model in self._models_by_bound(core, taken)[: SETTINGS.most_models]:
            if not self.view.over and (found := self._solve(core, model, SETTINGS.model_seconds)) is not None:
                yield found

    def _models_by_bound(self, core: Core, taken: Ints) -> list[Model]:
        """Of better choices where exactly so many items leave, or exactly so many come in. The best LP is first."""
        model, profits = core.knapsack.model(), core.knapsack.profits
        better = Cut(dict(enumerate(profits)), lower=int(taken @ profits) + 1)
        inside = dict.fromkeys(np.flatnonzero(taken == 1).tolist(), 1)
        outside = dict.fromkeys(np.flatnonzero(taken == 0).tolist(), 1)
        bounds_and_models = []
        for changes in range(1, SETTINGS.most_changes + 1):
            staying = len(inside) - changes
            for change in (Cut(inside, staying, staying), Cut(outside, changes, changes)):
                neighbourhood = with_rows(model, [change, better])
                if (optimum := lp_optimum(neighbourhood, self.view.context.deadline)) is not None:
                    bounds_and_models.append((optimum.objective, neighbourhood))
        bounds_and_models.sort(key=lambda pair: -pair[0])
        return [neighbourhood for _, neighbourhood in bounds_and_models]

    def _repaired(self, core: Core, taken: Ints, kept: int = -1) -> Ints:
        """Without the least efficient items until it fits, and then filled up. The `kept` item is the last to go."""
        knapsack = core.knapsack
        order = knapsack.order(self.measure, self.view.duals)
        others = order[(taken[order] == 1) & (order != kept)]
        ranked = np.append(order[order == kept], others)
        loads = knapsack.weights[ranked].cumsum(axis=0)
        fitting = ranked[(loads <= knapsack.capacities).all(axis=1)]
        return knapsack.filled(np.bincount(fitting, minlength=len(taken)), order)

    def _solve(self, core: Core, model: Model, seconds: float) -> Ints | None:
        context = self.view.for_work(seconds).context.with_effort(math.inf)
        if not model.columns or (values := context.attempt(model, self.engine)) is None:
            return None
        taken = values.astype(np.int64)
        self.view.offer(core.outward(taken))
        return taken


def _flipped(taken: Ints, *items: int) -> Ints:
    flipped = taken.copy()
    flipped[list(items)] ^= 1
    return flipped
