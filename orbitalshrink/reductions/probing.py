"""Stronger rows for blocks that switch continuous amounts on and off.

A sum over blocks forgets what one block knows: that a unit which has just started is at its least output, or that a
line with a set-up has less time left. Rows that say so survive the sum.
"""

from itertools import product

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.cuts import Cut, with_rows
from orbitalshrink.model.model import Model, free_binaries
from orbitalshrink.model.partition import Partition, part_of
from orbitalshrink.model.propagation import Propagator
from orbitalshrink.search.work import spend
from orbitalshrink.structure.blocks import Blocks, Kind

_MOST_CELLS, _MOST_COLUMNS = 1_000_000, 1000  # Of one block's matrix; of one block of each kind.
_ROUNDS = 6  # Of propagation, for each probe.
_DIGITS = 8
_WORTH = 1e-3  # Of a row's largest entry. A smaller gain is left out.
_WORK_A_PROBE, _WORK_A_CELL = 1e-3, 5e-9  # Seconds, for the work clock.


def are_on_off(model: Model, blocks: Blocks) -> bool:
    """Whether they are mostly like blocks with binaries, whose continuous columns meet a demand together."""
    is_linked = np.bincount(model.matrix[blocks.linking_rows()].indices, minlength=model.columns) > 0
    firsts = [(kind.rows[0], kind.columns[0]) for kind in blocks.kinds]
    if sum(len(columns) for _, columns in firsts) > _MOST_COLUMNS or 2 * len(firsts) > blocks.count:
        return False
    return all(
        model.integer[columns].any()
        and (is_linked & ~model.integer)[columns].any()
        and len(rows) * len(columns) <= _MOST_CELLS
        and np.isin(model.matrix[rows].indices, columns).all()
        for rows, columns in firsts
    )


def with_lifted_rows(model: Model, blocks: Blocks) -> tuple[Model, Blocks]:
    """The same solutions, and the blocks with their new rows. The blocks' rows must hold no shared column."""
    cuts, kinds, row_classes = list[Cut](), [], [blocks.partition.rows]
    for kind in blocks.kinds:
        table, limits = _lifted_rows(part_of(model, kind.rows[0], kind.columns[0]))
        added = model.rows + len(cuts) + np.arange(kind.count * len(table)).reshape(kind.count, -1)
        kinds.append(Kind(kind.columns, np.hstack([kind.rows, added])))
        row_classes.append(np.tile(added[0], kind.count))
        for columns, (line, limit) in product(kind.columns, zip(table, limits.tolist(), strict=True)):
            cuts.append(Cut(dict(zip(columns[line != 0].tolist(), line[line != 0].tolist(), strict=True)), upper=limit))
    factors = np.append(blocks.partition.row_factors, np.ones(len(cuts)))
    partition = Partition(blocks.partition.columns, np.concatenate(row_classes), factors)
    return with_rows(model, cuts), Blocks(tuple(kinds), partition)


def _lifted_rows(block: Model) -> tuple[Floats, Floats]:
    """Valid rows `table @ x <= limits`, each stronger than one of the block's with a continuous column.

    If a binary's value leaves a row some slack whatever the other columns do, the binary can take that slack.
    """
    dense = block.matrix.toarray()
    table, limits = np.vstack([dense, -dense]), np.append(block.row_upper, -block.row_lower)
    is_kept = np.isfinite(limits) & table[:, ~block.integer].any(axis=1)
    table, limits = table[is_kept], limits[is_kept]
    worth, is_lifted = _WORTH * np.abs(table).max(axis=1, initial=0), np.zeros(len(table), dtype=bool)
    propagator = Propagator(block.matrix, block.integer, is_sharp=True)
    binaries = np.flatnonzero(free_binaries(block)).tolist()
    for value, column in ((value, column) for value in (1, 0) for column in binaries):
        spend(_WORK_A_PROBE + _WORK_A_CELL * table.size)
        if (bounds := _probed(block, propagator, column, value)) is None:
            continue
        slack = limits - (table * np.select([table > 0, table < 0], bounds[::-1])).sum(axis=1)
        # The solution check allows for more than this rounding, which gives round data round entries.
        slack = slack.round(_DIGITS)
        gains = slack > worth
        table[gains, column] += slack[gains] * (1 if value else -1)
        limits[gains] -= slack[gains] * (1 - value)
        is_lifted |= gains
    return table[is_lifted], limits[is_lifted]


def _probed(block: Model, propagator: Propagator, column: int, value: int) -> tuple[Floats, Floats] | None:
    lower, upper = block.lower.copy(), block.upper.copy()
    lower[column] = upper[column] = value
    for _ in range(_ROUNDS):
        if (bounds := propagator.tighten(block.row_lower, block.row_upper, lower, upper)) is None:
            return None
        if np.allclose(bounds, (lower, upper), rtol=0, atol=10.0**-_DIGITS):
            break
        lower, upper = bounds
    return lower, upper
