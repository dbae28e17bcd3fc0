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
from .instance import Answer, ByWeight, Knapsacks, NoPacking
from .packer import Packer
from .patterns import Patterns
from .remainder import Group, Remainder
from .remainder_lp import RemainderLp

_MOST_WEIGHTS = 1_000  # With more distinct weights, a node takes too long for a tree.
_TREE_SECONDS = 1.5  # Its work for an effort of 1: about as much as the packer's.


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
        self._root_patterns: list[Group] = []
        if self._answer is NoPacking.UNKNOWN:
            self._answer = self._reduce_and_relax()

    def decide(self, context: Context, effort: float) -> Answer:
        for each in [effort] if math.isfinite(effort) else (2.0**power for power in itertools.count(1)):
            if self._answer is not NoPacking.UNKNOWN or context.over:
                break
            self._answer = self._with_the_fixed_bins(self._packer.decide(context, each))
            if self._answer is NoPacking.UNKNOWN and self._suits_the_tree and not context.over:
                found = self._tree.search(context, _TREE_SECONDS * each)
                self._answer = found if isinstance(found, NoPacking) else self._packing(found)
        return self._answer

    def _reduce_and_relax(self) -> Answer:
        """Where less than a bin is to spare, the LP of full patterns is solved far sooner than the packer's."""
        deadline = self._context.deadline
        if (rest := self._whole.reduced(deadline)) is None:
            return NoPacking.IMPOSSIBLE
        if rest.is_packed:
            return self._packing(rest)
        self._rest = rest
        if self._suits_the_tree and rest.spare < rest.capacity:
            lp = RemainderLp(rest, [])
            solution = lp.solve(deadline)
            if lp.is_refuted:
                return NoPacking.IMPOSSIBLE
            self._root_patterns = [] if solution is None else lp.useful_patterns(solution)
        return NoPacking.UNKNOWN

    @property
    def _suits_the_tree(self) -> bool:
        types = len(self._rest.items)
        table_cells = (types + 1) * (self._rest.capacity + 1)
        return types <= _MOST_WEIGHTS and table_cells <= pattern_pricer.SETTINGS.most_table_cells

    @cached_property
    def _packer(self) -> Packer:
        rest, start = self._rest, self._start
        if self._root_patterns:
            start = Patterns(rest.weights[::-1], rest.table(self._root_patterns)[:, ::-1])
        knapsacks = Knapsacks(rest.weights, rest.weights.astype(float), rest.counts, np.full(rest.bins, rest.capacity))
        return Packer(knapsacks, rest.counts, self._context, self._max_patterns, start, self._salt)

    @cached_property
    def _tree(self) -> CutAndPrice:
        random = np.random.default_rng([self._context.seed, self._salt])
        return CutAndPrice(self._rest, self._root_patterns, self._context.deadline, random)

    def _with_the_fixed_bins(self, answer: Answer) -> Answer:
        if isinstance(answer, NoPacking):
            return answer
        return self._packing(self._rest.with_bins(self._rest.patterns(answer)))

    def _packing(self, packed: Remainder) -> Ints:
        empty_bins: list[Group] = [()] * packed.bins
        return self._items.packing(self._whole.table([*packed.whole_packing(), *empty_bins]))
