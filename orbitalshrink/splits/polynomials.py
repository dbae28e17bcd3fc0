"""Sums over a set's items and pairs of items."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, entries

NO_ITEM = -1
_CANCELLED = 1e-14  # A sum this small beside its terms is their rounding error.


@dataclass(frozen=True, eq=False)
class Polynomials:
    """Each term adds its value to polynomial `line` if the set holds both its items, `first <= second`.

    A linear term has one item twice, and a constant `NO_ITEM`.
    """

    line: Ints
    first: Ints
    second: Ints
    value: Floats

    @classmethod
    def linear(cls, line: Ints, item: Ints, value: Floats) -> "Polynomials":
        return cls(line, item, item, value)

    @classmethod
    def constant(cls, line: Ints, value: Floats) -> "Polynomials":
        return cls.linear(line, np.full(len(line), NO_ITEM), value)

    @classmethod
    def none(cls) -> "Polynomials":
        return cls.constant(np.zeros(0, dtype=np.int64), np.zeros(0))

    @classmethod
    def of_tables(cls, line: Ints, first: Ints, second: Ints, tables: Floats) -> "Polynomials":
        """A table has four values: with neither item, the first alone, the second alone, and both."""
        neither, one, other, both = tables.T
        values = np.column_stack([neither, one - neither, other - neither, (both - one) - (other - neither)])
        return cls.at_corners(line, first, second, values).only(values.ravel() != 0)

    @classmethod
    def at_corners(cls, line: Ints, first: Ints, second: Ints, values: Floats) -> "Polynomials":
        """Four terms for each line: a constant, one for each item, and one for the pair."""
        none = np.full(len(line), NO_ITEM)
        firsts, seconds = np.column_stack([none, first, second, first]), np.column_stack([none, first, second, second])
        return cls(line.repeat(4), firsts.ravel(), seconds.ravel(), values.ravel())

    @classmethod
    def joined(cls, parts: Sequence["Polynomials"]) -> "Polynomials":
        return cls(*map(np.concatenate, zip(*(vars(each).values() for each in parts), strict=True)))

    def __add__(self, other: "Polynomials") -> "Polynomials":
        return Polynomials.joined([self, other])

    def only(self, terms: Bools | Ints) -> "Polynomials":
        return Polynomials(self.line[terms], self.first[terms], self.second[terms], self.value[terms])

    def on_lines(self, line: Ints) -> "Polynomials":
        return Polynomials(line, self.first, self.second, self.value)

    def copied(self, sources: Ints, targets: Ints, factors: Floats) -> "Polynomials":
        """Each source's polynomial, times a factor, on a target's line. The terms must be sorted by their lines."""
        start = self.line.searchsorted(np.arange(sources.max(initial=0) + 2))
        terms, sizes = self.only(entries(start, sources)), np.diff(start)[sources]
        return Polynomials(targets.repeat(sizes), terms.first, terms.second, terms.value * factors.repeat(sizes))

    def merged(self) -> "Polynomials":
        """Sorted, with like terms added up. They are added by size, so like blocks get the same rounding errors."""
        terms, starts = self._sorted()
        if not len(starts):
            return terms
        sums, sizes = np.add.reduceat(terms.value, starts), np.add.reduceat(np.abs(terms.value), starts)
        heads = terms.only(starts)
        return Polynomials(heads.line, heads.first, heads.second, sums).only(np.abs(sums) > _CANCELLED * sizes)

    def largest(self) -> "Polynomials":
        """Of like terms, only the largest."""
        terms, starts = self._sorted()
        return terms.only(np.append(starts[1:], len(terms.line))[: len(starts)] - 1)

    def counts(self) -> Ints:
        """How many like terms each of the `largest` stands for."""
        return np.diff(self._sorted()[1], append=len(self.line))

    def _sorted(self) -> tuple["Polynomials", Ints]:
        """And where each run of like terms starts."""
        span = int(self.second.max(initial=0)) + 2
        keys = (self.line * span + self.first + 1) * span + self.second + 1
        order = np.lexsort((self.value, keys))
        return self.only(order), np.flatnonzero(np.diff(keys[order], prepend=-1))

    def pairs(self, lines: int) -> tuple[Ints, Ints, Bools]:
        """Each line's least and greatest item, and whether it has no others."""
        terms = self.only(self.first != NO_ITEM)
        least, greatest = np.full(lines, np.iinfo(np.int64).max), np.full(lines, NO_ITEM)
        np.minimum.at(least, terms.line, terms.first)
        np.maximum.at(greatest, terms.line, terms.second)
        least = np.minimum(least, greatest)
        items = np.array([terms.first, terms.second])
        is_between = ((least[terms.line] < items) & (items < greatest[terms.line])).any(axis=0)
        return least, greatest, np.bincount(terms.line, is_between, lines) == 0

    def tables(self, first: Ints, second: Ints) -> Floats:
        """For each line, its four values on these two items. Where they are one item, only the first counts."""
        is_constant = self.first == NO_ITEM
        is_of_first = (self.second == first[self.line]) | is_constant
        is_of_second = ((self.first == second[self.line]) & ~is_of_first) | is_constant
        cases = is_constant, is_of_first, is_of_second, True
        return np.column_stack([np.bincount(self.line, self.value * case, len(first)) for case in cases]).astype(float)
