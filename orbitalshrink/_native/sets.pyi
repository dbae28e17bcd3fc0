from collections.abc import Sequence

from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.search.deadline import Deadline

MOST_LISTED_ITEMS: int

class SetCost:
    """What a block costs as a function of its set of `allowed` items.

    A set's state is a vector of slots, which starts as `empty`. Slot 0 is the cost and slot 1 the violation. Further
    sums follow, and then a slot for each line of `columns`. A line of `effects` is two items and a slot. If the set
    holds both, which may be the same, the effect's value is added to that sum, or raises that column.

    Then each column in turn is raised to each of its rows, which begin at `column_start`. A row is a sum of earlier
    `slots` with positive `factors`, and begins at `row_start`. A column's line holds its upper bound, the tolerance of
    that and of rounding, the violation for each unit above it, its cost, the cost of its square, the sum by which
    both are multiplied or -1, and whether it is whole.

    A line of `parabolas` names the sums a, b and c. The least of `a y^2 + b y + c` is added to the cost, and no item's
    own may be negative. `levels` has the slot of each shared column, or -1. A line of `links` is a linking row and the
    slot with this block's part of it.
    """

    smallest: int
    @property
    def largest(self) -> int:
        """No feasible set has more items, or fewer than `smallest`, which the caller may raise."""

    def __init__(
        self,
        allowed: Ints,
        empty: Floats,
        effects: Ints,
        values: Floats,
        columns: Floats,
        column_start: Ints,
        row_start: Ints,
        slots: Ints,
        factors: Floats,
        parabolas: Ints,
        levels: Ints,
        links: Ints,
    ) -> None: ...
    def fingerprint(self) -> int:
        """Blocks with the same one have the same function."""

    def evaluate(self, members: Ints) -> tuple[float, bool, Floats]:
        """The set's cost, whether it is feasible, and its levels."""

    def best_case(self) -> tuple[float, bool, Floats]:
        """The same, but no worse than for any set, once the `item_floors` of its items are added to the cost."""

    def item_floors(self) -> Floats: ...
    def list(
        self,
        duals: Floats,
        threshold: float,
        limit: int,
        largest: int,
        level_costs: Floats,
        level_floors: Floats,
        most_excess: float,
        excess_weight: float,
        deadline: Deadline,
    ) -> tuple[Ints, Floats, Floats, float, bool]:
        """The `limit` feasible sets of least rank below the `threshold`, among those with less than `most_excess`.

        A set's excess is what its levels cost above their floors. Its rank is its cost, less its items' duals, plus
        its weighted excess. The answer has two words of bits for each set, their costs, the excess of each level for
        each, a threshold below which no set is missing, and whether the search got to its end, so that this holds.
        """

def cover(
    items: int,
    masks: Ints,
    reduced_costs: Floats,
    excesses: Floats,
    kinds: Ints,
    counts: Ints,
    budget: float,
    least_gain: float,
    deadline: Deadline,
) -> tuple[Ints | None, bool]:
    """The best choice of `counts` sets of each kind that holds each item once, and whether the search got to its end.

    A choice pays its sets' reduced costs, and the largest excess of each level. It must pay less than the `budget`,
    and `least_gain` less than the last. Only an empty set may be chosen twice.
    """

class Annealing:
    """Minimises the blocks' costs, and those of the highest levels. The blocks' parts of a link must fit its side."""

    def __init__(
        self, blocks: Sequence[SetCost], level_costs: Floats, level_floors: Floats, link_sides: Floats, seed: int
    ) -> None: ...
    def start_from(self, blocks: Ints) -> None:
        """Take note of a solution: the block of each item."""

    def advance(self, seconds: float, deadline: Deadline) -> Ints | None:
        """The block of each item, if this much work has found a better solution."""

    @property
    def best_score(self) -> float: ...
