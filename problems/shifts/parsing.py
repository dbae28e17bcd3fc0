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

Tally: TypeAlias = tuple[int, ...]  # The length of a piece of a shift, and then what it adds to each count.


class Derivation(NamedTuple):
    """Symbols, none of them empty, each with its tally; or else a run of one label."""

    parts: tuple[tuple[int, Tally], ...]
    label: int = -1


class TooLargeError(Exception):
    """For the time or for the memory."""


class Parser:
    """`derivations[symbol][tally]` lists the productions. Equal parts of the pattern share a symbol."""

    def __init__(self, shift_type: ShiftType, deadline: Deadline) -> None:
        self.derivations: list[dict[Tally, list[Derivation]]] = []
        self._counts, self._deadline, self._size = shift_type.counts, deadline, 0
        lengths = [count.limits.most for count in shift_type.counts if count.is_length]
        self._longest = int(min([len(shift_type.window), *lengths]))
        self._most = (self._longest, *(count.limits.most for count in shift_type.counts))
        self._empty = (0,) * len(self._most)
        self._symbols: dict[Pattern, int] = {}

    def symbol(self, pattern: Pattern) -> int:
        if pattern not in self._symbols:
            self._symbols[pattern] = self._new(self._productions(pattern))
        return self._symbols[pattern]

    def _new(self, productions: Iterator[tuple[Tally, Derivation]]) -> int:
        derivations = defaultdict(list)
        for tally, derivation in productions:
            if all(map(le, tally, self._most)):
                derivations[tally].append(derivation)
                self._size += 1
            if self._size > MAX_ARCS or self._deadline.expired:
                raise TooLargeError
        self.derivations.append(dict(derivations))
        return len(self.derivations) - 1

    def _productions(self, pattern: Pattern) -> Iterator[tuple[Tally, Derivation]]:
        match pattern:
            case Word(labels):
                yield from (self._run(label, 1) for label in labels)
            case Repeat(Word((label,)), least, most):
                longest = min(most or self._longest, self._longest)
                yield from (self._run(label, length) for length in range(least, longest + 1))
            case Choice(parts):
                for part in parts:
                    yield from self._productions(part)
            case Chain(parts) if len(parts) <= 3:
                yield from self._joined(*map(self.symbol, parts))
            case Chain(parts):  # Halved, as in the paper's F -> P B P, so that equal halves are built once.
                half = len(parts) // 2
                first, middle, last = Chain(parts[:half]), parts[half:-half], Chain(parts[-half:])
                yield from self._productions(Chain((first, *middle, last)))
            case Repeat(part, least, most):
                yield from self._repeated(self.symbol(part), least, most)

    def _repeated(self, symbol: int, least: int, most: int | None) -> Iterator[tuple[Tally, Derivation]]:
        """Past the `least`, empty copies add nothing, and each other one takes a period."""
        useful = self._longest + least
        copies = self._new(iter([(self._empty, Derivation(()))]))
        for count in range(min(most or useful, useful) + 1):
            if count >= least:
                yield from self._joined(copies)
            copies = self._new(self._joined(copies, symbol))

    def _run(self, label: int, length: int) -> tuple[Tally, Derivation]:
        counted = (length if label in count.labels else 0 for count in self._counts)
        return (length, *counted), Derivation((), label)

    def _joined(self, *symbols: int) -> Iterator[tuple[Tally, Derivation]]:
        for tallies in product(*(self.derivations[symbol] for symbol in symbols)):
            total = tuple(map(sum, zip(*tallies, strict=True)))
            not_empty = tuple((symbol, tally) for symbol, tally in zip(symbols, tallies, strict=True) if tally[0])
            yield total, Derivation(not_empty)
