"""A model's rows as inequalities, turned so that each column but the items' places is best when it is least.

A row then *holds* a column with a negative entry: it keeps that from falling. If no row holds two, the other columns
have least values for any choice of places, and those are best. They follow from the places, row by row.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, Matrix, owners, scaled
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import binding_sides
from orbitalshrink.model.tolerances import PRINTING
from orbitalshrink.structure.split import OUTSIDE, Split

_ROUNDS = 3  # Of passing on directions from columns with a cost.
MOST_DEPTH = 8  # Of columns that follow from each other.


@dataclass(frozen=True, eq=False)
class Inequalities:
    """Minimise `costs @ y + constant` over `matrix @ y <= sides`. The model's columns are `signs * y`.

    Each row is one side of the model's row `origins`. The item rows are left out.
    """

    matrix: Matrix
    sides: Floats
    origins: Ints
    signs: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    is_place: Bools
    costs: Floats
    constant: float = 0.0

    @classmethod
    def of(cls, model: Model, split: Split) -> "Inequalities":
        """With the model's own directions."""
        lower, upper = binding_sides(model)
        lower[split.item_rows], upper[split.item_rows] = -np.inf, np.inf
        sides, origins = np.append(upper, -lower), np.tile(np.arange(model.rows), 2)
        kept = np.flatnonzero(np.isfinite(sides))
        matrix = scaled(model.matrix[origins[kept]], rows=np.where(kept < model.rows, 1.0, -1.0))
        limits = model.lower, model.upper, model.integer
        signs, costs = np.ones(model.columns), model.sense * model.costs
        return cls(matrix, sides[kept], origins[kept], signs, *limits, split.item_of_column >= 0, costs)

    @cached_property
    def row_of_entry(self) -> Ints:
        return owners(self.matrix.indptr)

    @cached_property
    def holds(self) -> Bools:
        """For each entry."""
        is_free = ~self.is_place & (self.lower < self.upper)
        return np.asarray((self.matrix.data < 0) & is_free[self.matrix.indices])

    @cached_property
    def held_counts(self) -> Ints:
        return np.bincount(self.row_of_entry[self.holds], minlength=len(self.sides))

    @cached_property
    def tolerances(self) -> Floats:
        """What each row may be off by, if its numbers were printed with ten digits."""
        return np.asarray(PRINTING * (np.abs(self.sides) + abs(self.matrix).sum(axis=1)))

    def without_rows(self, dropped: Bools) -> "Inequalities":
        kept = np.flatnonzero(~dropped)
        return replace(self, matrix=self.matrix[kept], sides=self.sides[kept], origins=self.origins[kept])

    def turned(self, signs: Floats) -> "Inequalities":
        return replace(
            self,
            matrix=scaled(self.matrix, columns=signs),
            signs=self.signs * signs,
            lower=np.where(signs > 0, self.lower, -self.upper),
            upper=np.where(signs > 0, self.upper, -self.lower),
            costs=self.costs * signs,
        )

    def least_values(self, places: Floats) -> Floats:
        """The model's columns, given its places. Rows that hold several columns are not looked at."""
        matrix, holds = self.matrix, self.holds & (self.held_counts == 1)[self.row_of_entry]
        row, column, size = self.row_of_entry[holds], matrix.indices[holds], -matrix.data[holds]
        others = sparse.csr_array((matrix.data * ~holds, matrix.indices, matrix.indptr), matrix.shape, copy=True)
        others.eliminate_zeros()
        values = np.where(self.is_place, places, self.lower)
        for _ in range(MOST_DEPTH):
            needed = (others @ values - self.sides)[row] / size
            needed = np.where(self.integer[column], np.ceil(needed - self.tolerances[row] / size), needed)
            if not (needed > values[column]).any():
                break
            np.fmax.at(values, column, needed)
        return self.signs * np.where(np.isfinite(values), values, np.minimum(0, self.upper))


def priced_out(rows: Inequalities, split: Split) -> Inequalities:
    """Without the linking rows that only charge for something, such as `cut >= 1 - together in any block`.

    Such a row's own column costs at least what the row asks of it, so this is a relaxation.
    """
    matrix, row, column = rows.matrix, rows.row_of_entry, rows.matrix.indices
    is_lone = (np.bincount(column, minlength=len(rows.costs)) == 1) & (split.block_of_column == OUTSIDE)
    prices = -rows.costs[column] / matrix.data
    charges = is_lone[column] & (prices > 0) & (split.block_of_row[rows.origins] == OUTSIDE)[row]
    charges &= (np.bincount(row, charges, len(rows.sides)) == 1)[row]
    # A row that allows something for free, such as a first meeting, would pay for leaving that unused.
    cheapest = np.where(rows.costs > 0, rows.lower, rows.upper)[column]
    charges &= matrix.data * cheapest >= rows.sides[row]
    if not charges.any():
        return rows
    duals = np.bincount(row[charges], prices[charges], len(rows.sides))
    costs = rows.costs + duals @ matrix
    costs[column[charges]] = 0
    return replace(rows.without_rows(duals > 0), costs=costs, constant=rows.constant - float(duals @ rows.sides))


def directions(rows: Inequalities, is_looked_at: Bools) -> Floats:
    """The signs that make each column best when it is least. One without a cost takes the way that few rows contest."""
    matrix, row, column = rows.matrix, rows.row_of_entry, rows.matrix.indices
    is_free = ~rows.is_place & (rows.lower < rows.upper)
    counts = is_free[column] & is_looked_at[row]
    signs = np.sign(rows.costs) * is_free

    def contested(would_hold: Bools, other_holds: Bools) -> Floats:
        others = np.bincount(row, counts & other_holds, len(rows.sides))[row] - other_holds
        return np.bincount(column, counts & would_hold & (others > 0), len(signs)).astype(float)

    for number in range(_ROUNDS):
        holds = matrix.data * signs[column] < 0
        # At last, columns that are still open are taken to go the same way as their like.
        is_open = (signs[column] == 0) & (number == _ROUNDS - 1)
        falling, rising = (contested(way, holds | (way & is_open)) for way in (matrix.data < 0, matrix.data > 0))
        signs = np.where((signs == 0) & is_free, np.sign(rising - falling), signs)
    return np.where(signs < 0, -1.0, 1.0)
