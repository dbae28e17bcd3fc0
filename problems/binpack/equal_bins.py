"""Whether all items fit into equal bins. Dominance fixes some bins; the packer and a tree take turns on the rest."""

import itertools
import math
from collections import Counter
from functools import cached_property

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Ints

from . import packer, pattern_pricer
from .checkers import by_completion
from .cut_and_price import CutAndPrice
from .heuristics import first_fit
from .instance import Answer, ByWeight, Knapsacks, NoPacking
from .packer import Packer
from .patterns import Patterns
from .remainder import Group, Remainder

_MOST_WEIGHTS = 1_000  # With more distinct weights, a node takes too long for a tree.
_MOST_ITEMS = 20_000  # A remainder's bins are lists of single items. With more, the packer works alone.
_TREE_SECONDS = 1.5  # Its work for an effort of 1: about as much as the packer's.


def is_nearly_perfect(spare: int, capacity: int) -> bool:
    """With so little room to spare, few patterns are of use, and column generation is slow to find them."""
    return 16 * spare <= capacity


class EqualBins:
    """It goes on from one call of `decide` to the next. A `salt` gives it other random choices."""

    def __init__(
        self, knapsacks: Knapsacks, context: Context, max_patterns: int, start: Patterns | None, salt: int = 0
    ) -> None:
        self._items = items = ByWeight.of(knapsacks, knapsacks.counts)
        self._context, self._max_patterns, self._start, self._salt = context, max_patterns, start, salt
        counts = Counter(dict(zip(items.weights.tolist(), items.counts.tolist(), strict=True)))
        self._whole = Remainder(counts, len(knapsacks.capacities), int(knapsacks.capacities.max(initial=0)))
        self._answer = by_completion(knapsacks, knapsacks.counts, packer.SETTINGS.quick_nodes, context.deadline)
        self._rest = self._whole
        if self._answer is NoPacking.UNKNOWN and counts.total() <= _MOST_ITEMS:
            self._answer = self._reduce()

    def decide(self, context: Context, effort: float) -> Answer:
        for each in [effort] if math.isfinite(effort) else (2.0**power for power in itertools.count(1)):
            if self._answer is not NoPacking.UNKNOWN or context.over:
                break
            self._answer = self._with_the_fixed_bins(self._packer.decide(context, each))
            if self._answer is NoPacking.UNKNOWN and self._suits_the_tree and not context.over:
                found = self._tree.search(context, _TREE_SECONDS * each)
                self._answer = found if isinstance(found, NoPacking) else self._packing(found)
        return self._answer

    def _reduce(self) -> Answer:
        if (rest := self._whole.reduced(self._context.deadline)) is None:
            return NoPacking.IMPOSSIBLE
        self._rest = rest
        return self._packing(rest) if rest.is_packed else NoPacking.UNKNOWN

    @property
    def _suits_the_tree(self) -> bool:
        types = len(self._rest.items)
        table_cells = (types + 1) * (self._rest.capacity + 1)
        is_small = types <= _MOST_WEIGHTS and self._rest.items.total() <= _MOST_ITEMS
        return is_small and table_cells <= pattern_pricer.SETTINGS.most_table_cells

    @cached_property
    def _packer(self) -> Packer:
        rest, start = self._rest, self._start
        if is_nearly_perfect(rest.spare, rest.capacity) and len(rest.items) <= _MOST_WEIGHTS:
            table = np.vstack([rest.table(rest.short_patterns()), first_fit(rest.weights, rest.counts, rest.capacity)])
            start = Patterns(rest.weights[::-1], table[:, ::-1])
        knapsacks = Knapsacks(rest.weights, rest.weights.astype(float), rest.counts, np.full(rest.bins, rest.capacity))
        return Packer(knapsacks, rest.counts, self._context, self._max_patterns, start, self._salt)

    @cached_property
    def _tree(self) -> CutAndPrice:
        random = np.random.default_rng([self._context.seed, self._salt])
        return CutAndPrice(self._rest, self._context.deadline, random)

    def _with_the_fixed_bins(self, answer: Answer) -> Answer:
        if isinstance(answer, NoPacking):
            return answer
        if not self._rest.steps:
            return self._items.packing(answer)
        return self._packing(self._rest.with_bins(self._rest.patterns(answer)))

    def _packing(self, packed: Remainder) -> Ints:
        empty_bins: list[Group] = [()] * packed.bins
        return self._items.packing(self._whole.table([*packed.whole_packing(), *empty_bins]))
