"""The implicit grammar model of Côté, Gendron and Rousseau: a flow through the and-or graph of all parse trees."""

from collections import Counter, defaultdict
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Deadline, Floats

from .automata import Compiled, hiring, priced
from .layouts import Part, joined
from .parsing import Parser, Tally, TooLargeError
from .rules import ShiftType
from .staffing import MAX_ARCS, Roster


class Piece(NamedTuple):
    """An or-node: a part of the pattern that covers the periods from `start` on."""

    symbol: int
    start: int
    tally: Tally


class Production(NamedTuple):
    """An and-node: a way to make a piece, from others or as a run of one label. A whole shift has no `piece`."""

    piece: Piece | None
    parts: tuple[Piece, ...]
    label: int = -1


class Grammar:
    def __init__(self, source: Compiled, deadline: Deadline) -> None:
        self._source, self._deadline = source, deadline
        self._productions = [self._graph(kind) for kind in source.rules.types]

    def model(self) -> Model:
        parts = [self._part(number, productions) for number, productions in enumerate(self._productions)]
        return joined(self._source.staffing.outer, parts)

    def solution(self, values: Floats) -> tuple[Roster, Floats]:
        """Any production of a piece fits wherever that piece is wanted."""
        rules, roster = self._source.rules, []
        first = outer = self._source.staffing.outer.columns
        for number, productions in enumerate(self._productions):
            supply: defaultdict[Piece | None, list[Production]] = defaultdict(list)
            for at in np.flatnonzero(values[first : first + len(productions)] > 0.5):
                supply[productions[at].piece] += [productions[at]] * round(values[first + at])
            for root in supply[None]:
                day, wanted = np.full(rules.periods, rules.rest), list(root.parts)
                while wanted:
                    production = supply[piece := wanted.pop()].pop()
                    wanted += production.parts
                    if production.label >= 0:
                        day[piece.start : piece.start + piece.tally[0]] = production.label
                roster.append(self._source.shift(number, day))
            first += len(productions)
        return roster, values[:outer]

    def _graph(self, kind: ShiftType) -> list[Production]:
        parser = Parser(kind, self._deadline)
        whole = parser.symbol(kind.pattern)
        productions = [
            Production(None, (Piece(whole, start, tally),))
            for tally in sorted(parser.ways[whole])
            if all(value in count.limits for value, count in zip(tally[1:], kind.counts, strict=True))
            for start in range(kind.window.start, kind.window.stop - tally[0] + 1)
        ]
        seen = set()
        for production in productions:
            for piece in production.parts:
                if piece not in seen:
                    seen.add(piece)
                    for parts, label in parser.ways[piece.symbol][piece.tally]:
                        starts = accumulate((tally[0] for _, tally in parts), initial=piece.start)
                        pieces = (Piece(part, at, tally) for (part, tally), at in zip(parts, starts, strict=False))
                        productions.append(Production(piece, tuple(pieces), label))
            if len(productions) > MAX_ARCS or self._deadline.expired:
                raise TooLargeError
        return productions

    def _part(self, number: int, productions: list[Production]) -> Part:
        """A column for each production, and a row for each piece: it is made as often as it is used."""
        rules, cells = self._source.rules, self._source.cells
        row: dict[Piece, int] = {}
        terms: Counter[tuple[int, int]] = Counter()
        runs = []
        for column, (piece, parts, label) in enumerate(productions):
            for each, sign in [*((part, -1) for part in parts), *([(piece, 1)] if piece else [])]:
                terms[row.setdefault(each, len(row)), column] += sign
            if piece and label >= 0:
                runs += [(column, period, label) for period in range(piece.start, piece.start + piece.tally[0])]
        columns, periods, labels = np.array(runs).T
        costs, entries = priced(rules, cells, periods, labels)
        summing = sparse.csr_array((np.ones(len(runs)), (columns, range(len(runs)))), (len(productions), len(runs)))
        roots, sides = np.array([1.0 * (production.piece is None) for production in productions]), np.zeros(len(row))
        return Part(
            sparse.csr_array((list(map(float, terms.values())), tuple(np.array(list(terms)).T))),
            *(sides, sides, summing @ costs + rules.types[number].cost * roots),
            summing @ entries + hiring(rules, cells, number, roots),
            self._source.staffing.crews[number].size,
        )
