"""A sheet is a flat array with the type, the stripe and the stack of each piece. Each stripe and stack is numbered
when its first piece comes. `groups` and `conflicts` list, for each type, those that must and must not be with it.
"""

from collections.abc import Sequence

from orbitalshrink.toolbox import Deadline, Floats, Ints

from .parts import Parts

_Lists = Sequence[Sequence[int]]

def first_fit(parts: Parts, orders: int, seed: int, deadline: Deadline, /) -> list[Ints]:
    """The fewest sheets from these many orders. The first is always tried."""

def one_fewer(parts: Parts, sheets: Sequence[Ints], steps: int, seed: int, deadline: Deadline, /) -> list[Ints]:
    """The same pieces on fewer sheets, or no sheets."""

def heuristic(
    parts: Parts,
    values: Floats,
    groups: _Lists,
    conflicts: _Lists,
    threshold: float,
    evolve: bool,
    seed: int,
    deadline: Deadline,
    /,
) -> list[Ints]:
    """Some sheets that are worth more than the threshold."""

def exact(
    parts: Parts, values: Floats, groups: _Lists, conflicts: _Lists, threshold: float, nodes: int, deadline: Deadline, /
) -> tuple[list[Ints], float, Floats]:
    """Sheets above the threshold, and a bound on all, which is infinite if the tables would be too large.

    With no nodes, also counts that are worth the bound but may fit no sheet.
    """
