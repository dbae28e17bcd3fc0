from orbitalshrink.arrays import Floats, Ints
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

def longest_paths(tails: Ints, heads: Ints, values: Floats, nodes: int, source: int, /) -> Ints | None:
    """For each node, the last arc of a most valuable path from `source`, or -1. None if the graph has a cycle."""

class Program:
    """An integer program with compressed rows `coefficients @ x <= sides`. No activity may reach 2^62."""

    def __init__(
        self, start: Ints, columns: Ints, coefficients: Ints, sides: Ints, lower: Ints, upper: Ints, /
    ) -> None: ...

class Orbital:
    """A complete search with orbital branching. The program's first row is its objective.

    `demands[i]` and `limits[i]` are the lower and the upper half of an equation to branch on. Blocks are compressed
    lists of columns; those of a kind stand together, and exchanging two of them must be a symmetry of the rows.
    """

    def __init__(
        self, program: Program, demands: Ints, limits: Ints, start: Ints, columns: Ints, kinds: Ints, /
    ) -> None: ...
    def advance(self, most: int, deadline: Deadline, /) -> Ints | None:
        """The next solution with an objective of at most `most`. None at the deadline, or if there is none left."""
    @property
    def finished(self) -> bool: ...

class Exchange:
    """A local search. The program's first row is its objective.

    `table` has a line for each item, with its column in each block or -1. These columns must add up to the item's
    demand, which the program does not say.
    """

    def __init__(self, program: Program, table: Ints, demands: Ints, seed: int, /) -> None: ...
    def start_from(self, values: Ints, /) -> None: ...
    def advance(self, most: int, work: int, deadline: Deadline, /) -> Ints | None:
        """The best solution with an objective of at most `most` that is found by visiting about `work` entries."""

class Block:
    def __init__(self, program: Program, /) -> None: ...
    def best(
        self,
        values: Floats,
        lower: Ints,
        upper: Ints,
        threshold: float,
        patience: int,
        steps: int,
        deadline: Deadline,
        /,
    ) -> tuple[Ints | None, float, bool]:
        """A solution worth more than `threshold`, a bound on all solutions, and whether the search was complete.

        The search stops after `patience` steps if it has such a solution, and after `steps` in any case.
        """
