"""Compiling a block's rows into the native function of its set."""

import numpy as np
from scipy import sparse

from orbitalshrink._native.sets import SetCost
from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.splits.block_rows import BlockRows
from orbitalshrink.splits.inequalities import MOST_DEPTH
from orbitalshrink.splits.polynomials import NO_ITEM, Polynomials

COST, VIOLATION = 0, 1
_MOST_SLOTS = 3000  # Each is looked at for each set.


class NoSetCostError(Exception):
    """The block's cost is no function of its set that is quick to compute. The message says why."""


def compiled(
    block: BlockRows,
    allowed: Bools,
    pair_costs: Polynomials,
    parabolas: Polynomials,
    squares: Floats,
    shared: Ints,
) -> SetCost:
    """`parabolas` has three lines for each. `squares` has the cost of the square of each of the model's columns."""
    raises, is_long = _raises(block)
    order = _in_order(block)
    long_rows, objective = np.flatnonzero(is_long), block.count - 1
    has_terms = np.isin(np.arange(block.count), np.append(block.sums.line, block.line))
    links = block.own + np.flatnonzero(has_terms[block.own : objective])
    owners = np.unique(block.owner[order][block.owner[order] >= 0])
    if (block.owner[block.column[(block.line >= block.own) & (block.line < objective)]] >= 0).any():
        raise NoSetCostError("a linking row holds a column that belongs to an item")

    # The slots: cost, violation, the sums of rows, whether each owner is there, the parabolas, and the columns.
    rows = np.append(long_rows, links)
    parabola_count = int(parabolas.line.max(initial=-1)) // 3 + 1
    counts = [2, len(rows), len(owners), 3 * parabola_count, len(order), len(links)]
    first_row, first_owner, first_parabola, first_column, first_link, width = np.cumsum(counts).tolist()
    if width > _MOST_SLOTS:
        raise NoSetCostError("a block has too many rows of more than two items")
    slot_of_row, slot_of_column = np.full(block.count, -1), np.full(len(block.open), -1)
    slot_of_row[rows], slot_of_row[objective] = first_row + np.arange(len(rows)), COST
    slot_of_column[order] = first_column + np.arange(len(order))
    link_slots = first_link + np.arange(len(links))

    sums = block.sums.on_lines(slot_of_row[block.sums.line])
    sums = sums.only(sums.line >= 0) + pair_costs.on_lines(np.full(len(pair_costs.line), COST))
    sums += block.violations.on_lines(np.full(len(block.violations.line), VIOLATION))
    sums += Polynomials.linear(first_owner + np.arange(len(owners)), owners, np.ones(len(owners)))
    sums += parabolas.on_lines(first_parabola + parabolas.line)
    effects = sums.merged() + raises.on_lines(slot_of_column[raises.line]).largest()
    is_constant = effects.first == NO_ITEM
    empty = np.concatenate([np.zeros(first_column), block.lower[order], np.full(len(links), -np.inf)])
    empty[effects.line[is_constant]] = effects.value[is_constant]
    effects = effects.only(~is_constant & allowed[effects.first] & allowed[effects.second])

    # A row asks its column for its sum plus its entries. A part of a linking row is a column without bounds.
    targets = np.append(slot_of_column[block.held[long_rows]], link_slots)
    entries = sparse.csr_array((block.value, (block.line, slot_of_column[block.column])), (block.count, width))
    own_sums = sparse.csr_array((np.ones(len(rows)), (np.arange(len(rows)), slot_of_row[rows])), (len(rows), width))
    asked = sparse.csr_array(entries[rows] + own_sums)[np.argsort(targets, kind="stable")]
    if (asked.data < 0).any():
        raise NoSetCostError("a linking row asks for more of a column than its block needs")

    columns = np.tile([np.inf, 0, 0, 0, 0, -1, 0], (len(order) + len(links), 1))
    columns[: len(order)] = np.column_stack(
        [
            block.upper[order],
            block.tolerance[order],
            _weights(block, is_long)[order],
            entries[[objective]].toarray()[0, first_column:first_link],
            np.pad(squares[block.columns], (0, len(block.open) - len(block.columns)))[order],
            np.where(block.owner[order] < 0, -1, first_owner + owners.searchsorted(block.owner[order])),
            block.integer[order],
        ]
    )
    slots = dict(zip(block.columns.tolist(), slot_of_column.tolist(), strict=False))
    return SetCost(
        allowed=allowed.astype(np.int64),
        empty=empty,
        effects=np.column_stack([effects.first, effects.second, effects.line]),
        values=effects.value,
        columns=columns,
        column_start=np.sort(targets).searchsorted(np.arange(first_column, width + 1)),
        row_start=asked.indptr.astype(np.int64),
        slots=asked.indices.astype(np.int64),
        factors=asked.data,
        parabolas=np.arange(first_parabola, first_column).reshape(-1, 3),
        levels=np.array([slots.get(column, -1) for column in shared.tolist()], dtype=np.int64),
        links=np.column_stack([links - block.own, link_slots]),
    )


def for_free(allowed: Bools, levels: int) -> SetCost:
    """Any set of these items costs nothing."""
    none, start = np.zeros(0, dtype=np.int64), np.zeros(1, dtype=np.int64)
    return SetCost(
        allowed=allowed.astype(np.int64),
        empty=np.zeros(2),
        effects=none.reshape(0, 3),
        values=np.zeros(0),
        columns=np.zeros((0, 7)),
        column_start=start,
        row_start=start,
        slots=none,
        factors=np.zeros(0),
        parabolas=none.reshape(0, 3),
        levels=np.full(levels, -1),
        links=none.reshape(0, 2),
    )


def _raises(block: BlockRows) -> tuple[Polynomials, Bools]:
    """What items and pairs raise the open columns to, and which rows cannot be put that way.

    A row can if it is about two items, and asks no less with either than without it.
    """
    own = block.sums.only(block.sums.line < block.own)
    first, second, is_small = own.pairs(block.own)
    tables = np.maximum(own.tables(first, second), block.lower[block.held, None])
    grows = (tables[:, :1] <= tables).all(axis=1) & (tables <= tables[:, 3:]).all(axis=1)
    is_open = block.open[block.held]
    rows = np.flatnonzero(is_open & is_small & grows & ~block.has_entries())
    held, first, second = block.held[rows], first[rows], second[rows]
    tables = block.settled(held, first, second, tables[rows])

    floors = block.lower.copy()
    np.maximum.at(floors, held, tables[:, 0])
    matters = tables > np.maximum(floors[held, None], tables[:, [0, 0, 0, 1]])
    matters[:, 0] = True
    matters[:, 2] &= first != second
    matters[:, 3] &= tables[:, 3] > tables[:, 2]
    is_open[rows] = False
    return Polynomials.at_corners(held, first, second, tables).only(matters.ravel()), is_open


def _in_order(block: BlockRows) -> Ints:
    """The open columns, each after those that it follows from."""
    is_own = block.line < block.own
    later, earlier = block.held[block.line[is_own]], block.column[is_own]
    depths = np.zeros(len(block.open), dtype=np.int64)
    for _ in range(MOST_DEPTH):
        np.maximum.at(depths, later, depths[earlier] + 1)
    if (depths[later] <= depths[earlier]).any():
        raise NoSetCostError("columns of a block raise each other in a circle")
    is_endless = np.isinf(block.lower) & (np.bincount(block.held, minlength=len(depths)) == 0)
    if (is_endless & block.open).any():
        raise NoSetCostError("a column of a block can fall without end")
    columns = np.flatnonzero(block.open)
    return columns[np.argsort(depths[columns], kind="stable")]


def _weights(block: BlockRows, is_long: Bools) -> Floats:
    """For each column, the violation for each unit above its bound. One usual item too many counts as about 1."""
    terms = block.sums.only((block.sums.line < block.own) & (block.sums.first != NO_ITEM))
    line = np.append(terms.line, block.line[block.line < block.own])
    sizes = np.abs(np.append(terms.value, block.value[block.line < block.own])) * is_long[line]
    totals = np.bincount(block.held[line], sizes, len(block.open))
    counts = np.bincount(block.held[line], sizes > 0, len(block.open))
    return np.asarray(np.where(totals > 0, counts / np.where(totals > 0, totals, 1), 1.0))
