"""One block's rows, as sums over its set. Columns that depend on two items at most are put in by their tables."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, owners
from orbitalshrink.model.tolerances import PRINTING
from orbitalshrink.splits.inequalities import Inequalities
from orbitalshrink.splits.polynomials import NO_ITEM, Polynomials
from orbitalshrink.splits.roles import Role, Roles
from orbitalshrink.structure.split import Split

_ROUNDS = 3  # Of columns that follow from tabulated ones.


@dataclass(frozen=True, eq=False)
class Tabulated:
    """Owned columns of the model, with their values on two items."""

    columns: Ints
    first: Ints
    second: Ints
    tables: Floats


class BlockRows:
    """Row r says `sums[r] + its entries <= 0`. A row that holds no column holds one of its own, which is fixed at 0.

    The block's `own` rows come first. The others are its parts of the linking rows, and at last of the objective.
    Only its `open` columns still have entries, which are positive. The `held` column of a row has the entry -1.
    """

    def __init__(self, rows: Inequalities, split: Split, roles: Roles, own: Ints, parts: "Parts") -> None:
        matrix = rows.matrix[own]
        self.own, self.count = len(own), len(own) + parts.count
        line = np.append(owners(matrix.indptr), len(own) + parts.line)
        column = np.append(matrix.indices, parts.column).astype(np.int64)
        value = np.append(matrix.data, parts.value)
        is_place, is_fixed = rows.is_place[column], roles.having(Role.APART)[column]
        holds = (value < 0) & ~is_place & ~is_fixed & (line < self.own)
        sizes = np.ones(self.count)
        sizes[line[holds]] = -value[holds]
        value = value / sizes[line]

        self.sums = Polynomials.linear(line[is_place], split.item_of_column[column[is_place]], value[is_place])
        self.sums += Polynomials.constant(np.arange(self.own), -rows.sides[own] / sizes[: self.own])
        self.sums += Polynomials.constant(line[is_fixed], value[is_fixed] * rows.lower[column[is_fixed]])

        is_other = ~is_place & ~is_fixed
        self.columns, local = np.unique(column[is_other], return_inverse=True)
        line, value, holds = line[is_other], value[is_other], holds[is_other]
        checks = np.setdiff1d(np.arange(self.own), line[holds])
        self.held = np.full(self.own, -1)
        self.held[line[holds]], self.held[checks] = local[holds], len(self.columns) + np.arange(len(checks))
        self.line, self.column, self.value = line[~holds], local[~holds], value[~holds]

        def with_checks(by_column: np.ndarray, filler: float) -> np.ndarray:
            return np.append(by_column[self.columns], np.full(len(checks), filler, dtype=by_column.dtype))

        self.lower, self.upper = with_checks(rows.lower, 0), with_checks(rows.upper, 0)
        self.integer, self.owner = with_checks(rows.integer, False), with_checks(roles.owner, -1)
        self.is_shared = with_checks(roles.having(Role.SHARED), False)
        self.open = np.ones(len(self.lower), dtype=bool)
        self.tolerance = np.zeros(len(self.lower))
        np.maximum.at(self.tolerance, self.held, rows.tolerances[own] / sizes[: self.own])

        self.violations = Polynomials.none()
        self.tabulated: list[Tabulated] = []

    def tabulate(self, is_kept: Bools) -> None:
        """Close each column whose rows are about one pair of items. The model's columns that are kept stay open."""
        may_close = self.open & ~self.is_shared
        may_close[: len(self.columns)] &= ~is_kept[self.columns]
        for _ in range(_ROUNDS):
            if not self._close_some(may_close & self.open):
                break
        self.sums = self.sums.merged()

    def require(self, items: Ints) -> None:
        """Each of these that a set lacks is a violation."""
        lines, ones = np.zeros(len(items), dtype=np.int64), np.ones(len(items))
        self.violations += Polynomials.constant(lines, ones) + Polynomials.linear(lines, items, -ones)

    def keep_links(self, is_kept: Bools) -> None:
        """The linking rows that stay get new numbers."""
        stays = np.concatenate([np.ones(self.own, dtype=bool), is_kept, [True]])
        numbers, self.count = np.cumsum(stays) - 1, int(stays.sum())
        self.sums = self.sums.on_lines(numbers[self.sums.line]).only(stays[self.sums.line])
        entries = stays[self.line]
        self.line, self.column, self.value = numbers[self.line[entries]], self.column[entries], self.value[entries]

    def has_entries(self) -> Bools:
        """For each own row, beside that of the column which it holds."""
        return np.bincount(self.line, minlength=self.count)[: self.own] > 0

    def _close_some(self, candidates: Bools) -> bool:
        width = len(self.open)
        own = self.sums.only(self.sums.line < self.own)
        # An owner counts as an item of its column, since the table must tell whether it is there.
        owned = np.flatnonzero(self.owner >= 0)
        of_owners = Polynomials.linear(owned, self.owner[owned], np.ones(len(owned)))
        by_column = own.on_lines(self.held[own.line]) + of_owners
        first, second, is_small = by_column.pairs(width)
        has_rows = np.bincount(self.held, minlength=width) > 0
        closing = candidates & is_small & (np.bincount(self.held, self.has_entries(), width) == 0)
        closing &= has_rows | np.isfinite(self.lower)
        if not closing.any():
            return False

        tables = self.lower[:, None].repeat(4, axis=1)
        np.maximum.at(tables, self.held, own.tables(first[self.held], second[self.held]))
        closed = np.flatnonzero(closing)
        first, second = first[closed], second[closed]
        tables = self.settled(closed, first, second, tables[closed])
        of_owner = np.where(_has_owner(self.owner[closed], first), tables, 0.0)
        self._put_in(closed, Polynomials.of_tables(closed, first, second, tables), self.line < self.own)
        self._put_in(closed, Polynomials.of_tables(closed, first, second, of_owner), self.line >= self.own)

        is_owned = self.owner[closed] >= 0
        owned = self.columns[closed[is_owned]]
        self.tabulated.append(Tabulated(owned, first[is_owned], second[is_owned], tables[is_owned]))
        self.open[closed] = False
        is_left = self.open[self.column]
        self.line, self.column, self.value = self.line[is_left], self.column[is_left], self.value[is_left]
        row_stays = np.append(self.open[self.held], np.ones(self.count - self.own, dtype=bool))
        self.sums = self.sums.only(row_stays[self.sums.line])
        return True

    def settled(self, columns: Ints, first: Ints, second: Ints, tables: Floats) -> Floats:
        """What the rows ask of these columns, rounded and within their bounds. What is beyond those is a violation."""
        tolerance, upper = self.tolerance[columns, None], self.upper[columns, None]
        is_beyond = tables > upper + tolerance
        self.violations += Polynomials.of_tables(np.zeros(len(columns), dtype=np.int64), first, second, 1.0 * is_beyond)
        return np.asarray(np.minimum(upper, np.where(self.integer[columns, None], np.ceil(tables - tolerance), tables)))

    def _put_in(self, closed: Ints, values: Polynomials, entries: Bools) -> None:
        entries = entries & np.isin(self.column, closed, kind="table")
        self.sums += values.copied(self.column[entries], self.line[entries], self.value[entries])


@dataclass(frozen=True, eq=False)
class Parts:
    """The entries that a block adds to `count` sums over all blocks."""

    count: int
    line: Ints
    column: Ints
    value: Floats


def always_met(blocks: list[BlockRows], sides: Floats, places: Floats) -> Bools:
    """The linking rows that hold for any sets, since an item or a pair is in one block at most.

    `places` says in how many blocks each item could be, if it must be in one.
    """
    links = len(sides)
    has_entries = np.zeros(links + 1, dtype=bool)
    parts = []
    for block in blocks:
        has_entries[block.line[block.line >= block.own] - block.own] = True
        is_link = (block.sums.line >= block.own) & (block.sums.line < block.own + links)
        parts.append(block.sums.on_lines(block.sums.line - block.own).only(is_link))
    terms = Polynomials.joined(parts)
    constants, terms = terms.only(terms.first == NO_ITEM), terms.only(terms.first != NO_ITEM)
    largest, counts = terms.largest(), terms.counts()
    is_certain = (largest.first == largest.second) & (counts >= places[largest.first])
    most = np.bincount(largest.line, np.where(is_certain, largest.value, np.maximum(0, largest.value)), links)
    most = most + np.bincount(constants.line, constants.value, links)
    return np.asarray(~has_entries[:links] & (most <= sides + PRINTING * np.abs(sides)))


def _has_owner(owner: Ints, first: Ints) -> Bools:
    """For each value of each table. A column without an owner is always paid for."""
    cases = np.where((owner == first)[:, None], [False, True, False, True], [False, False, True, True])
    return np.asarray(cases | (owner == NO_ITEM)[:, None])
