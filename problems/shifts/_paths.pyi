from orbitalshrink.toolbox import Deadline, Floats, Ints

def product(
    tails: Ints, heads: Ints, usage: Ints, lower: Ints, upper: Ints, least_to_go: Ints, most_to_go: Ints, limit: int, /
) -> Ints | None:
    """The graph of the paths whose counters end within their limits: tail, head and origin of each arc, flattened.

    `usage` is a flattened table of arcs by counters, and the other two of nodes by counters. None past `limit` arcs.
    """

def anneal(
    tails: Ints,
    heads: Ints,
    kinds: Ints,
    costs: Floats,
    start: Ints,
    rows: Ints,
    entries: Floats,
    limits: Floats,
    prices: Floats,
    soft: float,
    stiff: float,
    sweeps: int,
    seed: int,
    deadline: Deadline,
    /,
) -> tuple[Ints, Ints, Floats]:
    """Local search for a set of paths: the arcs of the best, where each of its paths ends, and the rows' last prices.

    Arcs of one kind have one of the `costs`, and one list of `rows` and `entries`, which begins at `start`. `limits`
    has four numbers for each row: its lower and upper side, and the cost of a unit below and above them.
    """
