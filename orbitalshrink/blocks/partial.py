"""A solution in which some blocks have their patterns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.blocks.node import Node, Pattern
from orbitalshrink.model.tolerances import INTEGRALITY, NEARLY_WHOLE
from orbitalshrink.structure.roles import Structure

_FITTING = 1e-7  # How far a continuous column of a pattern may be outside what is left for it.


@dataclass(frozen=True, eq=False)
class PartialSolution:
    """The `chosen` patterns and their copies add up to `sums`. So many blocks of each kind are `left`."""

    structure: Structure
    node: Node
    sums: Floats
    left: Ints
    chosen: tuple[tuple[Pattern, int], ...] = ()

    @classmethod
    def empty(cls, structure: Structure, node: Node) -> "PartialSolution":
        return cls(structure, node, np.zeros(structure.master.columns), structure.counts)

    @property
    def complete(self) -> bool:
        return not self.left[:-1].any()

    @cached_property
    def sides(self) -> tuple[Floats, Floats]:
        """What the linking rows still ask for."""
        used = self.structure.linking @ self.sums
        return self.structure.row_lower - used, self.structure.row_upper - used

    @cached_property
    def remaining_sums(self) -> tuple[Floats, Floats] | None:
        """Bounds on what is still to be added to the sums. None if there is no way to go on."""
        structure, node = self.structure, self.node
        left = self.left[structure.kind_of]
        lower = np.maximum(_times(left, structure.lower), node.lower - self.sums)
        upper = np.minimum(_times(left, structure.upper), node.upper - self.sums)
        slack = np.where(structure.master.integer, 0.0, NEARLY_WHOLE)  # Continuous sums carry rounding error.
        return structure.propagator.tighten(*self.sides, lower - slack, upper + slack)

    @cached_property
    def next_bounds(self) -> tuple[Floats, Floats] | None:
        """Bounds on the next pattern of each kind: what the blocks after it cannot make up for."""
        if self.remaining_sums is None:
            return None
        structure, (least, most) = self.structure, self.remaining_sums
        others = np.maximum(self.left - 1, 0)[structure.kind_of]
        lower = np.maximum(structure.lower, least - _times(others, structure.upper))
        upper = np.minimum(structure.upper, most - _times(others, structure.lower))
        return lower, upper

    def fitted(self, kind: int, table: Floats) -> tuple[Floats, Bools]:
        """Patterns without their surplus, and which of them may then come next."""
        if self.next_bounds is None or not self.left[kind]:
            return table, np.zeros(table.shape[:-1], dtype=bool)
        own = self.structure.own[kind]
        lower, upper = self.next_bounds[0][own], self.next_bounds[1][own]
        table = np.where(self.structure.removable[own], np.minimum(table, upper), table)
        return table, ((table >= lower - _FITTING) & (table <= upper + _FITTING)).all(axis=-1)

    def taking(self, pattern: Pattern, copies: int = 1) -> "PartialSolution":
        """With as many of the copies as fit. If none does, this same object."""
        kind = pattern.kind
        values, fits = self.fitted(kind, pattern.values)
        if not fits or self.remaining_sums is None:
            return self
        own = self.structure.own[kind]
        if copies > 1 and (self.structure.lower[own] >= 0).all():
            room, used = self.remaining_sums[1][own], values > 0
            copies = max(1, int((room[used] / values[used]).min(initial=copies)))
        copies = min(copies, self.left[kind])
        sums, left = self.sums.copy(), self.left.copy()
        sums[own] += copies * values
        left[kind] -= copies
        return PartialSolution(self.structure, self.node, sums, left, (*self.chosen, (Pattern(kind, values), copies)))

    def taking_whole_amounts(self, patterns: Sequence[Pattern], amounts: Floats) -> "PartialSolution":
        """With each amount rounded down."""
        partial = self
        for pattern, amount in zip(patterns, amounts, strict=True):
            left_after = partial.left[pattern.kind] - int(amount + INTEGRALITY)
            # Copies that would exceed a demand come back with less in them.
            while (missing := partial.left[pattern.kind] - left_after) > 0:
                before, partial = partial, partial.taking(pattern, missing)
                if partial is before:
                    break
        return partial

    def values(self) -> Floats:
        """The model's columns, with the outer ones at 0."""
        by_kind: list[list[Floats]] = [[] for _ in self.structure.kinds]
        for pattern, copies in self.chosen:
            by_kind[pattern.kind] += [pattern.values] * copies
        return self.structure.values(by_kind)


def _times(counts: Ints, limits: Floats) -> Floats:
    """No block at all adds 0, even towards an infinite limit."""
    return np.asarray(counts * np.where(counts > 0, limits, 0), dtype=float)
