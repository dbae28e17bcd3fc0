from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.search.deadline import Deadline

def refine(start: Ints, neighbour: Ints, label: Ints, colours: Ints, was_equitable: bool = False) -> Ints:
    """The cell of each vertex in the coarsest equitable partition that refines `colours`.

    Cells have canonical names: an isomorphism of inputs maps each cell to the cell of the same name.
    `was_equitable` promises that the colours were so until some vertices were given negative ones, which saves work.
    """

def base_cells(start: Ints, neighbour: Ints, label: Ints, colours: Ints, /) -> tuple[Ints, Ints]:
    """Names of equitable cells, small ones first, of which none is split by fixing all vertices of those before it.

    With each comes the work of refining after it is fixed, which tells how much of the graph it moves.
    """

def subgraph(start: Ints, neighbour: Ints, label: Ints, vertices: Ints, /) -> tuple[Ints, Ints, Ints]:
    """The same three arrays for the edges among these vertices, which are numbered anew."""

def keeps_edges(start: Ints, neighbour: Ints, label: Ints, moved: Ints, images: Ints, /) -> bool:
    """Whether a permutation of the vertices sends each edge to one with the same label."""

def knapsack(
    weights: Ints, values: Ints, counts: Ints, capacity: int, deadline: Deadline, max_states: int = 1_000_000
) -> tuple[Ints, int]:
    """How many of each item type to take, at most `counts`, and a bound on the value of any filling.

    The bound is the filling's value unless the deadline or `max_states` (about 100 bytes each) cut the search short.
    """

def topological_order(tails: Ints, heads: Ints, nodes: int, /) -> Ints | None:
    """The nodes in an order in which every arc leads forward. None if the graph has a cycle."""

class AcyclicGraph:
    """Arcs are sorted by tail and lead to higher nodes. Node 0 is the source, and the last node the sink.

    Costs and marks are given for each label, which several arcs may share. An infinite cost closes an arc.
    """

    def __init__(self, tails: Ints, heads: Ints, labels: Ints, nodes: int) -> None: ...
    def distances(self, costs: Floats) -> tuple[Floats, Floats]:
        """For each node, the cost of the cheapest way from the source, and of that to the sink."""
    def cheapest(self, costs: Floats, marks: Ints, below: float, limit: int) -> tuple[float, list[Ints]]:
        """The least cost of a path, and the labels of up to `limit` paths that cost less than `below`, cheapest first.

        Each path is the cheapest through a mark that no earlier one has.
        """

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

class _Columns:
    """What a reader has found. Infinity is 1e30, and a number that the file does not give is NaN."""

    def column_names(self) -> list[str]: ...
    def entries(self) -> tuple[Ints, Ints, Floats]:
        """Rows, columns and values, in the order of the file."""
    def lower(self) -> Floats: ...
    def upper(self) -> Floats: ...

def mps_number(word: str, /) -> float | None: ...

class MpsLines(_Columns):
    """Reads ROWS, LAZYCONS, USERCUTS, COLUMNS, RHS, RANGES and BOUNDS. The first three all list rows.

    A fault is a ValueError, and it is on the current `line`. In its message, and in the warnings of `readings`,
    a word of the file stands between two line breaks.
    """

    objective: str
    def __init__(self, text: str, fixed: bool, /) -> None: ...
    def advance(self, section: str, /) -> str | None:
        """The next line that is a comment, may be a header, or is in another kind of section. None at the end."""
    def take(self, section: str, /) -> bool:
        """Read that line as an entry after all. False in another kind of section."""
    def fields(self) -> list[str]: ...
    @property
    def line(self) -> int: ...
    @property
    def readings(self) -> dict[str, str]: ...
    def has_column(self, name: str, /) -> bool: ...
    def has_row(self, name: str, /) -> bool: ...
    def row_names(self) -> list[str]: ...
    def row_types(self) -> Ints:
        """The code of the letter N, L, G or E."""
    def sides(self) -> Floats: ...
    def ranges(self) -> Floats: ...
    def integer(self) -> Ints: ...
    def semi(self) -> Ints:
        """For each column, the code of the letter C or I if it has an SC or SI bound, or 0."""

def plain_lp(text: str, /) -> PlainLp | None:
    """None unless this is a faultless linear LP file in one of the usual spellings."""

class PlainLp(_Columns):
    """Among the entries, the objective is row 0. `general` and `binary` list columns."""

    @property
    def maximize(self) -> bool: ...
    @property
    def offset(self) -> float: ...
    def labels(self) -> list[str]: ...
    def row_lower(self) -> Floats: ...
    def row_upper(self) -> Floats: ...
    def general(self) -> Ints: ...
    def binary(self) -> Ints: ...
