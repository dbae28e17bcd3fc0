"""Branching on two pieces: on one sheet, or on two."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from orbitalshrink.toolbox import Floats, Ints, ItemPairs

from .parts import Parts, Sheet

_NOISE = 1e-9  # Two parts that meet less often than this in an LP's solution do not meet.
_LEAST_FRACTION = 1e-3  # So that a pair that meets a whole number of times can be chosen, if there is no other.


@dataclass(frozen=True, eq=False)
class Branch:
    """Its `pairs` are of types with one copy. So a copy may have been split off as a type of its own.

    `origins` has the instance's type for each.
    """

    parts: Parts
    origins: Ints
    pairs: ItemPairs = field(default_factory=ItemPairs)

    @classmethod
    def root(cls, parts: Parts) -> "Branch":
        return cls(parts, np.arange(len(parts)))

    @cached_property
    def groups(self) -> list[list[int]]:
        """For each type, those that must be on its sheet, itself among them."""
        groups = [[type_] for type_ in range(len(self.parts))]
        for one, other in self.pairs.together:
            joined = sorted({*groups[one], *groups[other]})
            for type_ in joined:
                groups[type_] = joined
        return groups

    @cached_property
    def conflicts(self) -> list[list[int]]:
        """For each type, those that must not be on its sheet."""
        conflicts: list[list[int]] = [[] for _ in range(len(self.parts))]
        for pair in self.pairs.apart:
            for one, other in (pair, pair[::-1]):
                for type_ in self.groups[one]:
                    conflicts[type_] += self.groups[other]
        return conflicts

    def allowed(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        entries = self.parts.entries(sheets)
        is_allowed = (entries <= self.parts.counts).all(axis=1) & self.pairs.allows(entries)
        return [sheets[at] for at in np.flatnonzero(is_allowed).tolist()]

    def original(self, sheet: Sheet) -> Sheet:
        """With the instance's types."""
        return np.column_stack([self.origins[sheet[:, 0]], sheet[:, 1:]])

    def children(self, sheets: Sequence[Sheet], amounts: Floats) -> list["Branch"]:
        """Together first. There are none if each of these sheets is one group."""
        scores = self._scores(ItemPairs.meetings(self.parts.entries(sheets), amounts))
        if not scores.any():
            return []
        one, other = divmod(int(scores.argmax()), len(self.parts))
        branch, one = self._with_single_copy(one)
        branch, other = branch._with_single_copy(other)
        return [replace(branch, pairs=pairs) for pairs in self.pairs.split(one, other)]

    def _scores(self, meetings: Floats) -> Floats:
        """Large parts whose meetings are fractional come first. Pairs that are decided, or never meet, score 0."""
        parts = self.parts
        is_open = meetings > _NOISE
        for type_, (group, conflicts) in enumerate(zip(self.groups, self.conflicts, strict=True)):
            is_open[type_, conflicts] = False
            if parts.counts[type_] == 1:
                is_open[type_, group] = False
        fractions = np.abs(meetings - np.rint(meetings)) + _LEAST_FRACTION
        areas = parts.heights / parts.height * parts.widths / parts.width
        # A branch on one of several copies gains little at first: the others can stand in for it.
        weights = np.sqrt(areas) / parts.counts
        return np.asarray(fractions * np.outer(weights, weights) * is_open)

    def _with_single_copy(self, type_: int) -> tuple["Branch", int]:
        """A branch in which one copy of this type is a type of its own, and that type. Copies are all alike."""
        parts = self.parts
        if parts.counts[type_] == 1:
            return self, type_
        sources = np.append(np.arange(len(parts)), type_)
        counts = np.append(parts.counts, 1)
        counts[type_] -= 1
        split = replace(parts, heights=parts.heights[sources], widths=parts.widths[sources], counts=counts)
        return replace(self, parts=split, origins=self.origins[sources]), len(parts)
