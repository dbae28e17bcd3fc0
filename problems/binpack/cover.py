"""Packings as exact covers of the items by enumerated patterns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Deadline, Floats, Ints, knapsack

from . import _packing
from .instance import ByWeight, Knapsacks, NoPacking, as_integers, native_answer

_MAX_PATTERN_ENTRIES = 10_000_000  # Patterns times types: 80 MB.
_MAX_NEEDS = 2_000  # Items and bins, for the native search.


@dataclass(frozen=True)
class Cover:
    """`patterns` for the sizes of bin at their places in `size_of`. `needs` are the types' counts, then the sizes'.

    A pattern's loss is how far its value is below the best of its size. In a cover they add up to `slack` at most.
    """

    patterns: Ints
    size_of: Ints
    needs: Ints
    losses: Floats
    slack: float

    @classmethod
    def of_all(cls, items: ByWeight, limit: int, deadline: Deadline, duals: Floats | None = None) -> "Cover | None":
        """No bin can waste more room than all have to spare. The same holds for any `duals` of the weights."""
        values = as_integers(np.zeros(len(items.weights)) if duals is None else duals, items.counts)
        values //= max(1, len(items.knapsacks.capacities))  # Their sums over all bins stay exact.
        return cls.of_value(int(values @ items.counts), values, items.alone(), items.spare, limit, deadline)

    @classmethod
    def of_value(
        cls, least_value: int, values: Ints, items: Knapsacks, most_waste: int, limit: int, deadline: Deadline
    ) -> "Cover | None":
        """For the packings with this much of the items' `values`, and no more waste in a bin. The weights descend.

        None above `limit` patterns. One that loses more than the slack is not needed: the other bins cannot make up
        for it, even with their best patterns.
        """
        weights, counts = items.weights, items.counts
        sizes, bins = np.unique(items.capacities, return_counts=True)
        gains = np.maximum(values, 0)
        best = np.array([knapsack(weights, gains, counts, size, deadline)[1] for size in sizes.tolist()])
        slack = int(best @ bins) - least_value
        limit = min(limit, _MAX_PATTERN_ENTRIES // len(weights))
        tables = []
        for size, best_value in zip(sizes.tolist(), best.tolist(), strict=True):
            least_load, least = size - most_waste, best_value - slack
            found = _packing.patterns(weights, counts, values.astype(float), size, least_load, least, limit, deadline)
            if found is None:
                return None
            tables.append(found.reshape(-1, len(weights)))
            limit -= len(tables[-1])
            if not len(found):
                break  # There is no cover, whatever the other sizes have.
        patterns = np.vstack([np.zeros((0, len(weights)), dtype=np.int64), *tables])
        size_of = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        losses = best[size_of] - (patterns @ values).astype(float)
        return cls(patterns, size_of, np.append(counts, bins), losses, slack)

    def leaving_out(self, number: int, losses: Floats) -> "Cover":
        """With `number` more bins, each of which stands for leaving out one item, at its type's loss."""
        types = np.flatnonzero(losses <= self.slack) if number else np.zeros(0, dtype=np.int64)
        single_items = (types[:, None] == np.arange(len(losses))).astype(np.int64)
        new_size = len(self.needs) - len(losses)
        return replace(
            self,
            patterns=np.vstack([self.patterns, single_items]),
            size_of=np.append(self.size_of, np.full(len(types), new_size)),
            needs=np.append(self.needs, number),
            losses=np.append(self.losses, losses[types]),
        )

    @property
    def lacks_patterns(self) -> bool:
        bins = self.needs[self.patterns.shape[1] :]
        patterns_by_size = np.bincount(self.size_of, minlength=len(bins))
        return bool(((patterns_by_size == 0) & (bins > 0)).any())

    def search(self, deadline: Deadline) -> Ints | NoPacking:
        """Natively, from where the last call stopped: the pattern of each bin."""
        if self.lacks_patterns:
            return NoPacking.IMPOSSIBLE
        if self.needs.sum() > _MAX_NEEDS:
            return NoPacking.UNKNOWN
        return self.bins(native_answer(self._search.advance(deadline)))

    @cached_property
    def _search(self) -> _packing.CoverSearch:
        return _packing.CoverSearch(self.patterns.ravel(), self.size_of, self.needs, self.losses / max(self.slack, 1))

    def model(self) -> Model:
        """How many bins take each pattern."""
        types, count = self.patterns.shape[1], len(self.patterns)
        by_size = sparse.csr_array((np.ones(count), (self.size_of, np.arange(count))))
        matrix = sparse.vstack([sparse.csr_array(self.patterns.T), by_size])
        return Model(
            matrix, row_lower=self.needs, row_upper=self.needs, upper=self.needs[types + self.size_of], integer=True
        )

    def bins(self, amounts: Ints | NoPacking) -> Ints | NoPacking:
        return amounts if isinstance(amounts, NoPacking) else np.repeat(self.patterns, amounts, axis=0)
