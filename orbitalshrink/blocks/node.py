"""Parts of the search space: a node limits sums and counts, and a partial solution has some blocks decided."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.blocks.structure import Structure


@dataclass(frozen=True, eq=False)
class Region:
    """A kind's patterns within some bounds, and how many blocks take one. The leaves partition the patterns."""

    kind: int
    lower: Floats
    upper: Floats
    least: float = 0
    most: float = math.inf
    leaf: bool = True

    def holds(self, patterns: Floats) -> Bools:
        return np.asarray(((patterns >= self.lower) & (patterns <= self.upper)).all(axis=-1))

    def includes(self, other: "Region") -> bool:
        return self.kind == other.kind and bool((self.lower <= other.lower).all() and (other.upper <= self.upper).all())


@dataclass(frozen=True, eq=False)
class Node:
    """Bounds on the master's columns, and regions, of which the first are the whole kinds.

    No solution here scores less than `bound`, and only those up to `ceiling` are of interest.
    """

    lower: Floats
    upper: Floats
    regions: tuple[Region, ...]
    bound: float = -math.inf
    ceiling: float = math.inf

    @classmethod
    def root(cls, structure: Structure) -> "Node":
        endless = [np.full(len(columns), np.inf) for columns in structure.own]
        regions = (Region(k, -endless[k], endless[k], kind.count, kind.count) for k, kind in enumerate(structure.kinds))
        return cls(structure.master.lower, structure.master.upper, tuple(regions))

    def within(self, columns: Ints | int, lower: Floats | float, upper: Floats | float) -> "Node":
        narrowed = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        narrowed.lower[columns] = np.maximum(self.lower[columns], lower)
        narrowed.upper[columns] = np.minimum(self.upper[columns], upper)
        return narrowed


@dataclass(frozen=True, eq=False)
class Partial:
    """The `chosen` patterns, each with its kind and its number of copies, add up to `sums` and leave `left` blocks."""

    structure: Structure
    node: Node
    sums: Floats
    left: Ints
    chosen: tuple[tuple[int, Floats, int], ...] = ()

    @classmethod
    def empty(cls, structure: Structure, node: Node) -> "Partial":
        return cls(structure, node, np.zeros(structure.master.columns), structure.counts)

    @property
    def complete(self) -> bool:
        return not self.left[:-1].any()

    @cached_property
    def sides(self) -> tuple[Floats, Floats]:
        used = self.structure.linking @ self.sums
        return self.structure.row_lower - used, self.structure.row_upper - used

    @cached_property
    def rest(self) -> tuple[Floats, Floats] | None:
        """Bounds on what is still to be added to the sums. None if there is no way to go on."""
        structure, node, left = self.structure, self.node, self.left[self.structure.kind_of]
        lower = np.maximum(_times(left, structure.lower), node.lower - self.sums)
        upper = np.minimum(_times(left, structure.upper), node.upper - self.sums)
        return structure.propagator.tighten(*self.sides, lower - _slack(structure), upper + _slack(structure))

    @cached_property
    def each(self) -> tuple[Floats, Floats] | None:
        """Bounds on the next pattern of each kind."""
        if self.rest is None:
            return None
        structure, others = self.structure, np.maximum(self.left - 1, 0)[self.structure.kind_of]
        return (
            np.maximum(structure.lower, self.rest[0] - _times(others, structure.upper)),
            np.minimum(structure.upper, self.rest[1] - _times(others, structure.lower)),
        )

    def fitted(self, kind: int, patterns: Floats) -> tuple[Floats, Bools]:
        """The patterns without their surplus, and which of them may then come next."""
        own = self.structure.own[kind]
        if self.each is None or not self.left[kind]:
            return patterns, np.zeros(patterns.shape[:-1], dtype=bool)
        lower, upper = self.each[0][own], self.each[1][own]
        patterns = np.where(self.structure.removable[own], np.minimum(patterns, upper), patterns)
        return patterns, ((patterns >= lower - 1e-7) & (patterns <= upper + 1e-7)).all(axis=-1)

    def taking(self, kind: int, pattern: Floats, copies: int = 1) -> "Partial":
        """With as many of the copies as fit. If none does, this same object."""
        pattern, fits = self.fitted(kind, pattern)
        if not fits or self.rest is None:
            return self
        own, sums, left = self.structure.own[kind], self.sums.copy(), self.left.copy()
        if copies > 1 and (self.structure.lower[own] >= 0).all():
            copies = max(1, int((self.rest[1][own][pattern > 0] / pattern[pattern > 0]).min(initial=copies)))
        copies = min(copies, left[kind])
        sums[own] += copies * pattern
        left[kind] -= copies
        return Partial(self.structure, self.node, sums, left, (*self.chosen, (kind, pattern, copies)))

    def values(self) -> Floats:
        patterns: list[list[Floats]] = [[] for _ in self.structure.kinds]
        for kind, pattern, copies in self.chosen:
            patterns[kind] += [pattern] * copies
        return self.structure.values(patterns)


def _times(counts: Ints, limits: Floats) -> Floats:
    return np.asarray(counts * np.where(counts > 0, limits, 0), dtype=float)


def _slack(structure: Structure) -> Floats:
    """Continuous sums carry rounding error."""
    return np.where(structure.master.integer, 0.0, 1e-9)
