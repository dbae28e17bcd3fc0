from typing import Literal

from orbitalshrink.toolbox import Deadline, Ints

def complete(
    weights: Ints, counts: Ints, capacities: Ints, nodes: int, deadline: Deadline, /
) -> Ints | Literal[False] | None:
    """Pack all items: the flattened bins-by-weights counts, False if impossible, None if the limits came first.

    Weights are positive, distinct and descending; capacities ascend.
    """

def patterns(
    weights: Ints, counts: Ints, least_load: int, capacity: int, limit: int, deadline: Deadline, /
) -> Ints | None:
    """The flattened patterns-by-weights counts of all fillings in the range of loads; None if there are too many.

    Weights are positive and descending.
    """
