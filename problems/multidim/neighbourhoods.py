"""The methods of Puchinger's thesis that give parts of the knapsack to an engine."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink import Context, Cut, Model
from orbitalshrink.toolbox import Ints, lp_optimum, with_rows

from .knapsack import Core, core_around
from .record import Record

_LOCAL_DISTANCE = 25
_MOST_CHANGES, _MOST_TRIED, _SECONDS_EACH = 10, 10, 2.0
_GREEDY_TRIES = 200


@dataclass(frozen=True)
class Neighbourhoods:
    record: Record
    measure: str
    engine: str
    context: Context

    def in_the_core(self) -> None:
        """A fifth of the items on each side of the middle of those that the LP splits."""
        record, knapsack = self.record, self.record.knapsack
        order = knapsack.order(self.measure, record.root_duals)
        split = np.flatnonzero((record.point[order] > 1e-6) & (record.point[order] < knapsack.counts[order] - 1e-6))
        middle = (split[0] + split[-1]) // 2 if len(split) else np.count_nonzero(record.point)
        reach = max(10, len(knapsack) // 5)
        point, before = np.zeros(len(knapsack)), order[: max(0, middle - reach)]
        point[before] = knapsack.counts[before]
        free = order[len(before) : middle + reach + 1]
        core = core_around(knapsack, point if knapsack.fits(point.astype(np.int64)) else record.point, free, 100)
        self._search(core, core.knapsack.model(), math.inf)

    def near_the_lp(self) -> None:
        """Local branching: first within a Hamming distance of the rounded LP point, and then everywhere."""
        core = self._whole()
        rounded = core.inward(self.record.point) > 0.5
        distance = Cut(dict(enumerate(1.0 - 2 * rounded)), upper=_LOCAL_DISTANCE - rounded.sum())
        self._search(core, with_rows(core.knapsack.model(), [distance]), math.inf)

    def shaking(self) -> Iterator[None]:
        """Relaxation-guided variable neighbourhood search. It starts again from any better choice of the record."""
        record, core, rng = self.record, self._whole(), np.random.default_rng(self.context.seed)
        changes = 0
        while not record.over(self.context):
            profit, taken = record.profit, core.inward(record.best).astype(np.int64)
            taken[rng.permutation(len(taken))[:changes]] ^= 1
            yield from self._descend(core, self._repaired(core, taken, -1))
            changes = 0 if record.profit > profit else changes % len(taken) + 1

    def _whole(self) -> Core:
        return core_around(self.record.knapsack, self.record.point, np.arange(len(self.record.knapsack)))

    def _descend(self, core: Core, taken: Ints | None) -> Iterator[None]:
        while taken is not None and not self.record.over(self.context):
            self.record.offer(core.outward(taken))
            yield
            better = (
                each
                for each in self._neighbours(core, taken)
                if each @ core.knapsack.profits > taken @ core.knapsack.profits
            )
            taken = next(better, None)

    def _neighbours(self, core: Core, taken: Ints) -> Iterator[Ints]:
        """Swaps and greedy changes first; then integer models, in the order of their LPs."""
        knapsack, order = core.knapsack, core.knapsack.order(self.measure, self.record.duals)
        inside, outside = order[taken[order] == 1][::-1][:_GREEDY_TRIES], order[taken[order] == 0][:_GREEDY_TRIES]
        room, single = knapsack.capacities - taken @ knapsack.weights, np.arange(len(taken))
        self.context.deadline.spend(0.02)
        for item in inside:
            fitting = outside[(knapsack.weights[outside] <= room + knapsack.weights[item]).all(axis=1)]
            if len(fitting):
                yield taken - (single == item) + (single == fitting[knapsack.profits[fitting].argmax()])
        yield from (knapsack.filled(taken - (single == item), order[order != item]) for item in inside)
        yield from (self._repaired(core, taken + (single == item), item) for item in outside)
        for model in self._by_promise(core, taken)[:_MOST_TRIED]:
            if not self.record.over(self.context) and (found := self._search(core, model, _SECONDS_EACH)) is not None:
                yield found

    def _by_promise(self, core: Core, taken: Ints) -> list[Model]:
        """Exactly so many items leave, or exactly so many come in."""
        model, promising, profit = (
            core.knapsack.model(),
            list[tuple[float, int, Model]](),
            int(taken @ core.knapsack.profits),
        )
        better = Cut(dict(enumerate(core.knapsack.profits)), lower=profit + 1)
        for changes, value in itertools.product(range(1, _MOST_CHANGES + 1), (1, 0)):
            count = taken.sum() - changes if value else changes
            near = with_rows(
                model, [Cut(dict.fromkeys(np.flatnonzero(taken == value).tolist(), 1), count, count), better]
            )
            if (relaxed := lp_optimum(near, self.context.deadline)) is not None:
                promising.append((-relaxed.objective, len(promising), near))
        return [near for *_, near in sorted(promising)]

    def _repaired(self, core: Core, taken: Ints, kept: int) -> Ints:
        """Without the least efficient items until it fits, and then filled up."""
        knapsack, order = core.knapsack, core.knapsack.order(self.measure, self.record.duals)
        ranked = np.append(order[(order == kept)], order[(taken[order] == 1) & (order != kept)])
        fitting = ranked[(knapsack.weights[ranked].cumsum(axis=0) <= knapsack.capacities).all(axis=1)]
        return knapsack.filled(np.bincount(fitting, minlength=len(taken)), order)

    def _search(self, core: Core, model: Model, seconds: float) -> Ints | None:
        context = self.context.until(self.context.deadline.after_work(seconds)).with_effort(math.inf)
        if not model.columns or (values := context.attempt(model, self.engine)) is None:
            return None
        self.record.offer(core.outward(taken := values.astype(np.int64)))
        return taken
