from typing import Literal

from orbitalshrink.toolbox import Deadline, Floats, Ints

def complete(
    weights: Ints, counts: Ints, capacities: Ints, nodes: int, deadline: Deadline, /
) -> Ints | Literal[False] | None:
    """Pack all items: the flattened bins-by-weights counts, False if impossible, None if the limits came first.

    Weights are positive, distinct and descending; capacities ascend.
    """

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

def search(
    weights: Ints, profits: Ints, counts: Ints, capacities: Ints, floor: int, pruning: int, deadline: Deadline, /
) -> tuple[Ints | None, bool]:
    """The best flattened packing that earns more than `floor`, and whether the search was complete.

    With `pruning` -1 it is bound-and-bound. From 0 to 3 it is bin completion with no nogoods, 2-swap symmetry,
    path symmetry and path dominance. Weights are positive and descending, profits positive, capacities ascending.
    """
