"""The implicit grammar model of Côté, Gendron and Rousseau: a flow through the and-or graph of all parse trees."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Deadline, Floats, Ints, Matrix

from .automata import Compiled, costs_and_entries, staff_entries
from .layouts import Block, joined
from .parsing import Derivation, Parser, Tally, TooLargeError
from .rules import ShiftType
from .staffing import MAX_ARCS, Roster


class Piece(NamedTuple):
    """An or-node: a part of the pattern that covers the periods from `start` on."""

    symbol: int
    start: int
    tally: Tally

    @property
    def stop(self) -> int:
        return self.start + self.tally[0]


class Production(NamedTuple):
    """An and-node: a way to make a piece, from others or as a run of one label. A whole shift has no `piece`."""

    piece: Piece | None
    parts: tuple[Piece, ...]
    label: int = -1


class Grammar:
    def __init__(self, source: Compiled, deadline: Deadline) -> None:
        self._source, self._deadline = source, deadline
        self._productions = [self._graph(shift_type) for shift_type in source.rules.types]

    def model(self) -> Model:
        blocks = [self._block(number, productions) for number, productions in enumerate(self._productions)]
        return joined(self._source.staffing.outer, blocks)

    def solution(self, values: Floats) -> tuple[Roster, Floats]:
        """Any production of a piece fits wherever that piece is wanted."""
        roster = []
        first = outer_columns = self._source.staffing.outer.columns
        for number, productions in enumerate(self._productions):
            amounts = values[first : first + len(productions)]
            supply: defaultdict[Piece | None, list[Production]] = defaultdict(list)
            for at in np.flatnonzero(amounts > 0.5):
                supply[productions[at].piece] += [productions[at]] * round(amounts[at])
            roster += [self._source.shift(number, self._day(root, supply)) for root in supply[None]]
            first += len(productions)
        return roster, values[:outer_columns]

    def _day(self, root: Production, supply: dict[Piece | None, list[Production]]) -> Ints:
        """The labels of one parse tree, whose productions are taken out of the `supply`."""
        rules = self._source.rules
        day = np.full(rules.periods, rules.rest)
        wanted = list(root.parts)
        while wanted:
            piece = wanted.pop()
            production = supply[piece].pop()
            wanted += production.parts
            if production.label >= 0:
                day[piece.start : piece.stop] = production.label
        return day

    def _graph(self, shift_type: ShiftType) -> list[Production]:
        """The whole shifts that meet the counts, and then all productions that those lead to."""
        parser = Parser(shift_type, self._deadline)
        whole = parser.symbol(shift_type.pattern)
        productions = [
            Production(None, (Piece(whole, start, tally),))
            for tally in sorted(parser.derivations[whole])
            if all(value in count.limits for value, count in zip(tally[1:], shift_type.counts, strict=True))
            for start in range(shift_type.window.start, shift_type.window.stop - tally[0] + 1)
        ]
        seen = set()
        for production in productions:
            for piece in production.parts:
                if piece not in seen:
                    seen.add(piece)
                    productions += [_placed(piece, each) for each in parser.derivations[piece.symbol][piece.tally]]
            if len(productions) > MAX_ARCS or self._deadline.expired:
                raise TooLargeError
        return productions

    def _block(self, number: int, productions: list[Production]) -> Block:
        """A column for each production, and a row for each piece: it is made as often as it is used."""
        rules, cells = self._source.rules, self._source.cells
        balance = _balance(productions)
        sides = np.zeros(balance.shape[0])

        # A run of one label has the costs and entries of all its periods together.
        covered = [
            (column, period, label)
            for column, (piece, _, label) in enumerate(productions)
            if piece and label >= 0
            for period in range(piece.start, piece.stop)
        ]
        columns, periods, labels = np.array(covered).T
        period_costs, period_entries = costs_and_entries(rules, cells, periods, labels)
        places = columns, np.arange(len(covered))
        summing = sparse.csr_array((np.ones(len(covered)), places), shape=(len(productions), len(covered)))

        is_root = np.array([float(production.piece is None) for production in productions])
        costs = summing @ period_costs + rules.types[number].cost * is_root
        entries = summing @ period_entries + staff_entries(rules, cells, number, is_root)
        return Block(balance, sides, sides, costs, entries, self._source.staffing.crews[number].size)


def _placed(piece: Piece, derivation: Derivation) -> Production:
    """The derivation's parts, one after the other from the piece's start."""
    parts, start = [], piece.start
    for symbol, tally in derivation.parts:
        parts.append(Piece(symbol, start, tally))
        start += tally[0]
    return Production(piece, tuple(parts), derivation.label)


def _balance(productions: list[Production]) -> Matrix:
    """For each piece, how often each production makes it, less how often it uses it."""
    row_of: dict[Piece, int] = {}
    terms: Counter[tuple[int, int]] = Counter()
    for column, production in enumerate(productions):
        for part in production.parts:
            terms[row_of.setdefault(part, len(row_of)), column] -= 1
        if production.piece is not None:
            terms[row_of.setdefault(production.piece, len(row_of)), column] += 1
    rows, columns = np.array(list(terms)).T
    return sparse.csr_array((np.array(list(terms.values()), dtype=np.float64), (rows, columns)))
