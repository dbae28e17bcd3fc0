"""The rows, costs and bounds that keep a split's blocks from being interchangeable."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, first_members, owners, row_maxima
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import without_rows
from orbitalshrink.structure.split import OUTSIDE, Split
from orbitalshrink.symmetry.blocks import find_blocks

_DIGITS = 9  # Rows that agree to so many decimals look alike. A symmetry is verified before anything is reported.


@dataclass(frozen=True)
class Spoilers:
    """Without these `rows`, and with the usual `costs` and `bounds` on these columns, so many `blocks` are alike."""

    blocks: int
    rows: Ints
    costs: Ints
    bounds: Ints


def find_spoilers(model: Model, split: Split) -> Spoilers | None:
    """None if the blocks are alike already, or would not be without the odd rows."""
    if not model.linear or (alike := len(_largest_kind(model))) >= split.blocks:
        return None
    is_odd, is_place = _odd_rows(model, split), split.item_of_column >= 0
    lower, upper = np.where(is_place, 0, model.lower), np.where(is_place, 1, model.upper)
    relaxed = replace(without_rows(model, is_odd), lower=lower, upper=upper)
    tables = _largest_kind(relaxed), _largest_kind(replace(relaxed, costs=np.zeros(model.columns)))
    if len(table := max(tables, key=len)) <= max(1, alike):
        return None
    odd_bounds = np.union1d(_unusual(model.lower, table), _unusual(model.upper, table))
    return Spoilers(len(table), np.flatnonzero(is_odd), _unusual(model.costs, table), odd_bounds)


def _largest_kind(model: Model) -> Ints:
    """A line of columns for each of its blocks."""
    blocks = find_blocks(model)
    return np.zeros((0, 0), dtype=np.int64) if blocks is None else max((kind.columns for kind in blocks.kinds), key=len)


def _unusual(values: Floats, table: Ints) -> Ints:
    """The columns whose value is not the one that most of their like have."""
    by_block = values[table]
    usual = np.sort(by_block, axis=0)[(len(table) - 1) // 2]  # A majority's value is the median.
    return np.sort(table[by_block != usual])


def _odd_rows(model: Model, split: Split) -> Bools:
    """A block's rows that most blocks have nothing like, and linking rows that do not treat all blocks alike."""
    matrix, row = model.matrix, owners(model.matrix.indptr)
    sums = np.bincount(row, matrix.data, model.rows)
    scale = row_maxima(matrix.indptr, np.abs(matrix.data), 1.0) * np.where(sums < 0, -1, 1)
    sides = np.sort([model.row_lower / scale, model.row_upper / scale], axis=0).round(_DIGITS)
    look = classes(split.item_of_column[matrix.indices], (matrix.data / scale[row]).round(_DIGITS))
    weights = np.random.default_rng(0).integers(2**30, size=len(look))[look]

    like = classes(np.bincount(row, weights, model.rows), *sides)
    is_own = split.block_of_row != OUTSIDE
    once_a_block = first_members(classes(like, split.block_of_row))
    blocks_with_it = np.bincount(like[once_a_block], is_own[once_a_block])[like]
    is_odd: Bools = is_own & (2 * blocks_with_it <= split.blocks)

    block = split.block_of_column[matrix.indices]
    in_links = np.isin(row, split.linking_rows) & (block != OUTSIDE)
    shape = len(split.linking_rows), split.blocks
    cell = split.linking_rows.searchsorted(row[in_links]) * split.blocks + block[in_links]
    parts = np.bincount(cell, weights[in_links], shape[0] * shape[1]).reshape(shape)
    is_odd[split.linking_rows] = (parts != parts[:, :1]).any(axis=1)
    return is_odd
