"""Blocks that differ only in their prices and in the items that they ban: ranked rolls, priced trucks, rising slots.

Without prices and bans they are alike, and the fewest blocks can be found by all that works on like blocks. Any
solution uses at least so many, and so pays at least the total of so many of the lowest prices.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, owners, row_maxima
from orbitalshrink.model.model import Model, free_binaries
from orbitalshrink.model.partition import without_rows
from orbitalshrink.model.propagation import binding_sides
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.tolerances import safe_sum
from orbitalshrink.reductions.named_sums import without_named_sums
from orbitalshrink.reductions.ordering import without_ordering
from orbitalshrink.reductions.presolve import without_duplicate_rows
from orbitalshrink.structure.assignment import item_rows
from orbitalshrink.symmetry.blocks import find_blocks


@dataclass(frozen=True, eq=False)
class Alike:
    """Its `model` minimises the number of blocks in use. `restore` gives the patterns to the blocks that suit them."""

    model: Model
    restore: Callable[[Floats], Floats]
    prices: Floats  # In rising order.
    constants: Floats  # They add up to what the other model scores beside its prices.
    has_bans: bool

    @property
    def were_unlike(self) -> bool:
        return self.has_bans or bool(self.prices[0] != self.prices[-1])

    def least_score(self, blocks: int) -> float:
        return safe_sum(np.append(self.prices[:blocks], self.constants))


def made_alike(model: Model) -> Alike | None:
    """None unless the only costs are one price for each block, and there is something to leave out."""
    if not model.linear or 2 * np.count_nonzero(model.costs) > model.columns:
        return None
    plain = without_named_sums(model)
    if plain.model is not model:
        plain = plain.then(without_duplicate_rows)
    priced = plain.model
    prices = priced.sense * priced.costs
    is_switch = prices != 0
    is_binary = free_binaries(priced)
    if is_switch.sum() < 2 or not (is_binary & (prices > 0))[is_switch].all():
        return None

    is_ban, is_banned = _bans(priced, is_switch)
    is_dropped = is_ban | _counts_switches(priced, is_switch)
    relaxed = replace(without_rows(priced, is_dropped), costs=1.0 * is_switch, maximize=False, offset=0)
    if is_banned.any():
        relaxed = replace(relaxed, upper=np.where(is_banned, _upper_of_items(relaxed), relaxed.upper))
    if priced is not model:
        row_lower, row_upper = _sides_that_matter(relaxed, is_switch)
        relaxed = replace(relaxed, row_lower=row_lower, row_upper=row_upper)
    is_changed = priced is not model or is_dropped.any() or is_banned.any() or np.ptp(prices[is_switch]) > 0

    unordered, blocks = without_ordering(relaxed) or (Reduction(relaxed), find_blocks(relaxed) if is_changed else None)
    if blocks is None or len(blocks.kinds) > 1 or blocks.count != is_switch.sum():
        return None
    table = blocks.kinds[0].columns
    if (is_switch[table].sum(axis=1) != 1).any():
        return None

    def restore(values: Floats) -> Floats:
        return plain.restore(unordered.restore(_given_out(values, table, prices, is_banned)))

    constants = model.sense * np.array([priced.offset, -model.offset])
    return Alike(unordered.model, restore, np.sort(prices[is_switch]), constants, bool(is_banned.any()))


def _bans(model: Model, is_switch: Bools) -> tuple[Bools, Bools]:
    """The rows that keep a sum of columns at 0, and the columns that they or their bounds keep there."""
    matrix, row = model.matrix, owners(model.matrix.indptr)
    may_be_banned = model.integer & (model.lower == 0) & ~is_switch

    def all_entries(entries: Bools) -> Bools:
        return np.asarray(np.bincount(row, ~(entries & may_be_banned[matrix.indices]), model.rows) == 0)

    bans_from_above = all_entries(matrix.data > 0) & (model.row_upper == 0)
    bans_from_below = all_entries(matrix.data < 0) & (model.row_lower == 0)
    is_ban = bans_from_above | bans_from_below
    is_in_a_ban = np.bincount(matrix.indices, is_ban[row], model.columns) > 0
    return is_ban, is_in_a_ban | (may_be_banned & (model.upper == 0))


def _counts_switches(model: Model, is_switch: Bools) -> Bools:
    """Such as a limit on the blocks in use. The fewest blocks meet it if any do."""
    matrix = model.matrix
    is_uniform = row_maxima(matrix.indptr, matrix.data) == -row_maxima(matrix.indptr, -matrix.data)
    counts: Bools = is_uniform & (np.diff(matrix.indptr) == is_switch.sum()) & (abs(matrix) @ ~is_switch == 0)
    return counts


def _upper_of_items(model: Model) -> Floats:
    """For each place of an item, the largest upper bound of any."""
    items, upper = model.matrix[np.flatnonzero(item_rows(model))], model.upper.copy()
    upper[items.indices] = row_maxima(items.indptr, upper[items.indices])[owners(items.indptr)]
    return upper


def _sides_that_matter(model: Model, is_switch: Bools) -> tuple[Floats, Floats]:
    """A waste's upper bound leaves a side on its block's row that the columns' bounds ensure."""
    has_a_switch = abs(model.matrix) @ is_switch > 0
    lower, upper = binding_sides(model)
    return np.where(has_a_switch, lower, model.row_lower), np.where(has_a_switch, upper, model.row_upper)


def _given_out(values: Floats, table: Ints, prices: Floats, is_banned: Bools) -> Floats:
    """Each block gets a pattern, at the least total price and with as few bans broken as can be."""
    patterns, by_block = values[table], prices[table]
    is_used, block_prices = patterns @ (by_block[0] != 0), by_block.sum(axis=1)
    if is_banned.any():
        from scipy.optimize import linear_sum_assignment  # It is slow to load.

        breaks_a_ban = patterns @ is_banned[table].T > 0
        penalties = breaks_a_ban * 2 * block_prices.sum()
        sources, targets = linear_sum_assignment(np.outer(is_used, block_prices) + penalties)
    else:
        sources, targets = np.argsort(-is_used, kind="stable"), np.argsort(block_prices, kind="stable")
    given = values.copy()
    given[table[targets]] = patterns[sources]
    return given
