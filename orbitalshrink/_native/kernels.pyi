from orbitalshrink.arrays import Ints
from orbitalshrink.deadline import Deadline

def refine(start: Ints, neighbour: Ints, label: Ints, colours: Ints, /) -> Ints:
    """The cell of each vertex in the coarsest equitable partition that refines `colours`.

    Cells have canonical names: an isomorphism of inputs maps each cell to the cell of the same name.
    """

def base_cells(start: Ints, neighbour: Ints, label: Ints, colours: Ints, /) -> Ints:
    """Names of cells, small ones first, of which none is split by fixing all vertices of those before it."""

def knapsack(
    weights: Ints, values: Ints, counts: Ints, capacity: int, deadline: Deadline, max_states: int = 1_000_000
) -> tuple[Ints, int]:
    """How many of each item type to take, at most `counts`, and a bound on the value of any filling.

    The bound is the filling's value unless the deadline or `max_states` (about 100 bytes each) cut the search short.
    """
