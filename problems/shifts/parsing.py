"""A pattern as a grammar whose productions are limited in length: the CYK table of all shifts at once."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from operator import le
from typing import NamedTuple, TypeAlias

from orbitalshrink.toolbox import Deadline

from .language import Chain, Choice, Pattern, Repeat, Word
from .rules import ShiftType
from .staffing import MAX_ARCS

Tally: TypeAlias = tuple[int, ...]  # The length of a piece of a shift, and then its share of each count.


class Way(NamedTuple):
    """Symbols, none of them empty, each with its tally; or else a run of one label."""

    parts: tuple[tuple[int, Tally], ...]
    label: int = -1


class TooLargeError(Exception):
    """For the time or for the memory."""


class Parser:
    """`ways[symbol][tally]` lists the productions. Equal parts of the pattern share a symbol."""

    def __init__(self, kind: ShiftType, deadline: Deadline) -> None:
        self.ways: list[dict[Tally, list[Way]]] = []
        self._counts, self._deadline, self._size = kind.counts, deadline, 0
        lengths = [count.limits.most for count in kind.counts if count.is_length]
        self._longest = int(min([len(kind.window), *lengths]))
        self._most = (self._longest, *(count.limits.most for count in kind.counts))
        self._empty = (0,) * len(self._most)
        self._symbols: dict[Pattern, int] = {}

    def symbol(self, pattern: Pattern) -> int:
        if pattern not in self._symbols:
            self._symbols[pattern] = self._new(self._productions(pattern))
        return self._symbols[pattern]

    def _new(self, productions: Iterator[tuple[Tally, Way]]) -> int:
        ways = defaultdict(list)
        for tally, way in productions:
            if all(map(le, tally, self._most)):
                ways[tally].append(way)
                self._size += 1
            if self._size > MAX_ARCS or self._deadline.expired:
                raise TooLargeError
        self.ways.append(dict(ways))
        return len(self.ways) - 1

    def _productions(self, pattern: Pattern) -> Iterator[tuple[Tally, Way]]:
        match pattern:
            case Word(labels):
                yield from (self._run(label, 1) for label in labels)
            case Repeat(Word((label,)), least, most):
                yield from (self._run(label, n) for n in range(least, min(most or self._longest, self._longest) + 1))
            case Choice(parts):
                for part in parts:
                    yield from self._productions(part)
            case Chain(parts) if len(parts) <= 3:
                yield from self._joined(*map(self.symbol, parts))
            case Chain(parts):  # Halved, as in the paper's F -> P B P, so that equal halves are built once.
                half = len(parts) // 2
                yield from self._productions(Chain((Chain(parts[:half]), *parts[half:-half], Chain(parts[-half:]))))
            case Repeat(part, least, most):
                one, times = self.symbol(part), self._new(iter([(self._empty, Way(()))]))
                for count in range(min(most or self._longest + least, self._longest + least) + 1):
                    if count >= least:
                        yield from self._joined(times)
                    times = self._new(self._joined(times, one))

    def _run(self, label: int, length: int) -> tuple[Tally, Way]:
        return (length, *(length * (label in count.labels) for count in self._counts)), Way((), label)

    def _joined(self, *symbols: int) -> Iterator[tuple[Tally, Way]]:
        for tallies in product(*(self.ways[symbol] for symbol in symbols)):
            parts = tuple(part for part in zip(symbols, tallies, strict=True) if part[1][0])
            yield tuple(map(sum, zip(*tallies, strict=True))), Way(parts)
