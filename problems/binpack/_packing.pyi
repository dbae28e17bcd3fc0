from typing import Literal

from orbitalshrink.toolbox import Deadline, Floats, Ints

def complete(
    weights: Ints, counts: Ints, capacities: Ints, nodes: int, deadline: Deadline, /
) -> Ints | Literal[False] | None:
    """Pack all items: the flattened bins-by-weights counts, False if impossible, None if the limits came first.

    Weights are positive, distinct and descending; capacities ascend.
    """

class CoverSearch:
    """For how many bins take each pattern, so that all `needs` are met exactly.

    `table` has the flattened patterns-by-types counts, and `sizes` the place of each pattern's size. `needs` are for
    the types and then the sizes; no pattern exceeds them, and they add up to 2,000 at most. The `losses` of the
    patterns taken may add up to 1. Each is from 0 to 1, and is rounded down to a multiple of 2^-16.
    """

    def __init__(self, table: Ints, sizes: Ints, needs: Ints, losses: Floats, /) -> None: ...
    def advance(self, deadline: Deadline, /) -> Ints | Literal[False] | None:
        """False if there is no cover, and None at the deadline."""

def patterns(
    weights: Ints,
    counts: Ints,
    prices: Floats,
    capacity: int,
    least_load: int,
    least_price: float,
    limit: int,
    deadline: Deadline,
    /,
) -> Ints | None:
    """The flattened patterns-by-weights counts of all fillings with this load and price; None if there are too many.

    Weights are positive and descending, and prices not negative.
    """

def price(
    weights: Ints, prices: Floats, counts: Ints, sizes: Ints, thresholds: Floats, limit: int, /
) -> tuple[Floats, Ints]:
    """The highest price in a bin of each size, and flattened patterns that beat the threshold of some size.

    Weights and sizes ascend. It fills a table of eight bytes for each weight and each unit of the largest size.
    """

def forced(weights: Ints, counts: Ints, capacity: int, spare: int, deadline: Deadline, /) -> Ints | None:
    """Bins that some packing has, if there is any; None if there is none. Each is a list of types that ends in -1.

    The bins are equal, and have `spare` more room than the items need. Weights are distinct and descending.
    """

class PricedFit:
    """The patterns that waste `spare` at most and hold no conflict. They are listed as by `forced`.

    A pattern earns its items' `prices`, and pays a cut's penalty, which is not negative, for each two of its members.
    `members` has flattened pairs of a type and a cut; `conflicts` has pairs of types, in both orders.
    """

    def __init__(
        self,
        weights: Ints,
        counts: Ints,
        capacity: int,
        spare: int,
        prices: Floats,
        penalties: Floats,
        members: Ints,
        conflicts: Ints,
        /,
    ) -> None: ...
    def dearest(self, threshold: float, deadline: Deadline, /) -> tuple[float, Ints]:
        """A bound on all prices, of at least `threshold`; and for each heaviest type, the best pattern above that."""

    def above(self, threshold: float, limit: int, deadline: Deadline, /) -> Ints | None:
        """All patterns with a higher price. None if there are more than `limit`, or if they take too long to find."""

def search(
    weights: Ints, profits: Ints, counts: Ints, capacities: Ints, floor: int, pruning: int, deadline: Deadline, /
) -> tuple[Ints | None, bool]:
    """The best flattened packing that earns more than `floor`, and whether the search was complete.

    With `pruning` -1 it is bound-and-bound. From 0 to 3 it is bin completion with no nogoods, 2-swap symmetry,
    path symmetry and path dominance. Weights are positive and descending, profits positive, capacities ascending.
    """
