from orbitalshrink.toolbox import Bools, Deadline, Floats

MOST_NODES: int
MOST_CUTS: int
MOST_RESOURCES: int

class Routes:
    """The `customers` of each. If the search was exact, no route costs less than `least`, which is at most 0."""

    customers: list[list[int]]
    least: float
    forward_labels: int
    backward_labels: int

class Network:
    """The routes of one kind of vehicle, from node 0 back to it. `costs` has a line for each tail.

    `uses`, `earliest` and `latest` have a table for each resource, as `fleet.Resource` describes them. The first
    resource must rise on every arc between customers. `due` and `weights` have a line of nodes for each due date.
    """

    def __init__(
        self, costs: Floats, uses: Floats, earliest: Floats, latest: Floats, due: Floats, weights: Floats
    ) -> None: ...
    def set_memory(self, memory: Bools) -> None:
        """A line for each node. A route may return to a customer after a node that does not have it there."""

    def set_cuts(self, members: Bools, memories: Bools) -> None:
        """A line of nodes for each subset-row cut. Its memory includes its members."""

    def cheapest(
        self, costs: Floats, penalties: Floats, middle: float, wanted: int, is_quick: bool, deadline: Deadline, /
    ) -> Routes | None:
        """The routes that cost less than 0 by these costs. None if time or memory ran out.

        Labels from both ends meet where the first resource is `middle`.
        """

    def listed(
        self, costs: Floats, penalties: Floats, below: float, most_labels: int, deadline: Deadline, /
    ) -> list[list[int]] | None:
        """Routes without a repeated customer that cost less than `below`. None if that takes too much.

        One is left out only if a part of it can be put in an order that costs no more by the network's own costs.
        """

    def has_a_path(self, customers: list[int]) -> bool:
        """Whether the first resource allows some path through just these, of which there may be 16."""
