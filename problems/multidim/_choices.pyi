from orbitalshrink.toolbox import Deadline, Floats, Ints

from .knapsack import Knapsack

class Memetic:
    """For single copies. An order has the most efficient item first. First members take each item by its chance."""

    def __init__(self, knapsack: Knapsack, order: Ints, chances: Floats, seed: int, /) -> None: ...
    def reorder(self, order: Ints, /) -> None: ...
    def admit(self, taken: Ints, /) -> None: ...
    def advance(self, deadline: Deadline, /) -> Ints:
        """The best member."""

def tabu(
    knapsack: Knapsack, penalties: Floats, taken: Ints, floor: int, seed: int, deadline: Deadline, /
) -> Ints | None:
    """A choice of as many single copies as are `taken`, that earns more than the floor.

    Overfilling has `penalties`. It searches until the deadline, or until it has seen all neighbours.
    """

class Tree:
    def __init__(self, knapsack: Knapsack, /) -> None: ...
    def advance(self, floor: int, deadline: Deadline, /) -> Ints | None:
        """The next choice that earns more than the floor, which must never fall."""

    def duals(self) -> Floats:
        """Those of the node of the last choice."""

    @property
    def bound(self) -> float:
        """On the choices that are still to be searched: minus infinity at the end."""

    @property
    def nodes(self) -> int:
        """How many LPs it has solved."""

    @property
    def lost(self) -> bool:
        """Whether it has given up, for lack of memory."""
