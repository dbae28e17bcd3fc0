"""A node of the search over patterns, and the solution of its master."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.branchprice.ryan_foster import ItemPairs
from orbitalshrink.structure.roles import Structure


class Pattern(NamedTuple):
    """The `values` of one block of a `kind`."""

    kind: int
    values: Floats


@dataclass(frozen=True, eq=False)
class Region:
    """A kind's patterns within some bounds, and how many blocks take one. The leaves partition the patterns."""

    kind: int
    lower: Floats
    upper: Floats
    least: float = 0
    most: float = math.inf
    leaf: bool = True

    def holds(self, table: Floats) -> Bools:
        return np.asarray(((table >= self.lower) & (table <= self.upper)).all(axis=-1))

    def includes(self, other: "Region") -> bool:
        return self.kind == other.kind and bool((self.lower <= other.lower).all() and (other.upper <= self.upper).all())


@dataclass(frozen=True, eq=False)
class NodeSolution:
    """`amounts` of `patterns`, which with the outer columns make the master's `point` for the blocks that are left.

    It is `feasible` if it needs no artificial column. No solution scores less than `bound`.
    """

    patterns: list[Pattern]
    amounts: Floats
    point: Floats
    score: float
    bound: float
    feasible: bool


@dataclass(frozen=True, eq=False)
class Node:
    """Bounds on the master's columns; regions, of which the first are the whole kinds; and pairs of items.

    No solution here scores less than `bound`, and only those up to `ceiling` are of interest.
    In a tree, a node also has the patterns that its master will `start` from, and once that is solved its `solution`.
    """

    lower: Floats
    upper: Floats
    regions: tuple[Region, ...]
    pairs: ItemPairs = field(default_factory=ItemPairs)
    bound: float = -math.inf
    ceiling: float = math.inf
    start: Sequence[Pattern] = ()
    solution: NodeSolution | None = None

    @classmethod
    def root(cls, structure: Structure) -> "Node":
        regions = []
        for number, (kind, columns) in enumerate(zip(structure.kinds, structure.own, strict=True)):
            endless = np.full(len(columns), np.inf)
            regions.append(Region(number, -endless, endless, kind.count, kind.count))
        return cls(structure.master.lower, structure.master.upper, tuple(regions))

    @property
    def feasible_solution(self) -> NodeSolution | None:
        return self.solution if self.solution is not None and self.solution.feasible else None

    def limited_columns(self, structure: Structure) -> Bools:
        """Those whose bounds are tighter here than in the master."""
        return (self.lower > structure.master.lower) | (self.upper < structure.master.upper)

    def within(self, columns: Ints | int, lower: Floats | float, upper: Floats | float) -> "Node":
        narrowed = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        narrowed.lower[columns] = np.maximum(self.lower[columns], lower)
        narrowed.upper[columns] = np.minimum(self.upper[columns], upper)
        return narrowed


def patterns_of(structure: Structure, values: Floats) -> list[Pattern]:
    """That of each block, in a solution of the model."""
    return [Pattern(number, own) for number, kind in enumerate(structure.kinds) for own in values[kind.columns]]


def tables_by_kind(patterns: Sequence[Pattern]) -> list[tuple[int, Floats]]:
    """Each kind that has patterns, with a line for each of them."""
    by_kind: dict[int, list[Floats]] = {}
    for kind, values in patterns:
        by_kind.setdefault(kind, []).append(values)
    return [(kind, np.array(lines)) for kind, lines in by_kind.items()]
