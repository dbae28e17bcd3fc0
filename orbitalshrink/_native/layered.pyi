from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.search.deadline import Deadline

class Layers:
    """A graph with a layer for each column, whose paths take one of so many `values` in each.

    Labels number the values of all layers in turn. A rule has a use for each label, and a limit on a path's total.
    The `uses` of several rules follow each other in one array.
    """

    def __init__(self, values: Ints) -> None: ...
    def restricted(self, uses: Ints, limits: Ints, most_nodes: int, deadline: Deadline) -> Layers | None:
        """The smallest graph of the paths that also obey these rules. None if it takes too many nodes on the way."""

    def arcs(self) -> tuple[Ints, Ints, Ints, int]:
        """The arguments of an `AcyclicGraph`."""

class LimitedPaths:
    """The paths of the `layers` that obey some more rules."""

    def __init__(self, layers: Layers, uses: Ints, limits: Ints) -> None: ...
    def cheapest(self, costs: Floats, below: float, most_labels: int, deadline: Deadline) -> tuple[Ints | None, float]:
        """The labels of the cheapest, if it costs less than `below` and was found. And a cost that none is under."""
