"""Branching on pairs of parts: on one sheet, or on two (Ryan and Foster, 1981)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orbitalshrink.toolbox import Floats, Ints

from .parts import Parts, Sheet

Pair = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Branch:
    """Pairs are of types with one copy. So a copy may have been split off as a type: `origins` has the instance's."""

    parts: Parts
    origins: Ints
    together: tuple[Pair, ...] = ()
    apart: tuple[Pair, ...] = ()

    @classmethod
    def root(cls, parts: Parts) -> "Branch":
        return cls(parts, np.arange(len(parts)))

    @cached_property
    def groups(self) -> list[list[int]]:
        groups = [[type_] for type_ in range(len(self.parts))]
        for one, other in self.together:
            for type_ in (joined := sorted({*groups[one], *groups[other]})):
                groups[type_] = joined
        return groups

    @cached_property
    def conflicts(self) -> list[list[int]]:
        conflicts: list[list[int]] = [[] for _ in range(len(self.parts))]
        for pair in self.apart:
            for one, other in (pair, pair[::-1]):
                for type_ in self.groups[one]:
                    conflicts[type_] += self.groups[other]
        return conflicts

    def allowed(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        entries = self.parts.entries(sheets)
        good = (entries <= self.parts.counts).all(axis=1)
        for one, other in self.together:
            good &= entries[:, one] == entries[:, other]
        for one, other in self.apart:
            good &= entries[:, one] * entries[:, other] == 0
        return [sheets[at] for at in np.flatnonzero(good).tolist()]

    def original(self, sheet: Sheet) -> Sheet:
        return np.column_stack([self.origins[sheet[:, 0]], sheet[:, 1:]])

    def children(self, sheets: Sequence[Sheet], shares: Floats) -> list["Branch"]:
        """Together first. None if every sheet of the mix is one group."""
        entries, counts = self.parts.entries(sheets), self.parts.counts
        together = (entries.T * shares) @ entries - np.diag(shares @ entries)
        for type_, (group, conflicts) in enumerate(zip(self.groups, self.conflicts, strict=True)):
            together[type_, [*conflicts, *group * bool(counts[type_] == 1)]] = 0
        # A branch on one of several copies gains little at first: the others can stand in for it.
        areas = self.parts.heights / self.parts.height * self.parts.widths / self.parts.width
        promise = (np.abs(together - np.rint(together)) + 1e-3) * np.outer(*[np.sqrt(areas) / counts] * 2)
        if not (promise := promise * (together > 1e-9)).any():
            return []
        one, other = divmod(int(promise.argmax()), len(counts))
        branch, one = self._single(one)
        branch, other = branch._single(other)
        return [
            replace(branch, together=(*self.together, (one, other))),
            replace(branch, apart=(*self.apart, (one, other))),
        ]

    def _single(self, type_: int) -> tuple["Branch", int]:
        parts = self.parts
        if parts.counts[type_] == 1:
            return self, type_
        source = np.append(np.arange(len(parts)), type_)
        counts = np.append(parts.counts - (np.arange(len(parts)) == type_), 1)
        parts = replace(parts, heights=parts.heights[source], widths=parts.widths[source], counts=counts)
        return replace(self, parts=parts, origins=self.origins[source]), len(parts) - 1
