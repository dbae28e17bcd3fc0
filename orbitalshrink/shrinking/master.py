"""Building the master: one column for each class of columns, one summed row for each class of rows.

A sum of rows holds for every solution. If it gives all columns of a class one coefficient, it is a row in their sum.
So the sums of every solution solve the master at the same cost, and the master's bounds hold for the model.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats, Ints, classes, first_members, members, scaled
from orbitalshrink.base.errors import InputError
from orbitalshrink.model.constraints import Constraint
from orbitalshrink.model.epigraph import epigraph
from orbitalshrink.model.model import Model, reach_of
from orbitalshrink.model.partition import Partition, summing_matrix
from orbitalshrink.model.tolerances import PRINTING, ROUNDING, split_for_sums
from orbitalshrink.shrinking.quadratic import shrunk_products, shrunk_rows
from orbitalshrink.shrinking.trees import shrunk_expression_rows

_SAME = 10 * PRINTING  # Scaled rows of a file agree only as far as they were printed.
_NOISE = 5 * ROUNDING  # What scaling a row and adding it to others leaves behind.


@dataclass(frozen=True, eq=False)
class Shrinking:
    """A model, its master, and the ways between them. Master columns and rows are named after their first member.

    The master's objective is always linear. For the products in the model's, it has one more column, its last.
    """

    model: Model
    partition: Partition
    master: Model

    @cached_property
    def members(self) -> list[Ints]:
        """The model's columns that each master column adds up."""
        return members(self.partition.columns)

    def aggregate(self, values: Floats) -> Floats:
        """The master point of the model's solution `values`."""
        sums = self._sums(values)
        if not self.model.products:
            return sums
        return np.append(sums, self.model.products.at(values) / self.master.costs[-1])

    def restriction(self, point: Floats) -> Model:
        """The papers' R(y*): the model, with each class of integer columns held to its sum in `point`."""
        model, column_class = self.model, self.partition.columns
        own = slice(self.partition.column_classes)
        point = np.asarray(point)[own]
        held = self.master.integer[own]
        sums = point[held]
        summing = summing_matrix(column_class)
        # A column has to make up what the others of its class cannot, and can take only what they leave.
        lower = np.maximum(model.lower, self._left_by_others(point, model.upper))
        upper = np.minimum(model.upper, self._left_by_others(point, model.lower))
        return Model(
            sparse.vstack([model.matrix, summing[held]]),
            model.costs * ~model.integer,
            row_lower=np.append(model.row_lower, sums),
            row_upper=np.append(model.row_upper, sums),
            lower=np.where(model.integer, lower, model.lower),
            upper=np.where(model.integer, upper, model.upper),
            integer=model.integer,
            maximize=model.maximize,
            offset=model.offset + float(self.master.costs[own][held] @ sums),
            products=model.products,
            constraints=model.constraints,
        )

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.partition.columns, values).astype(np.float64)

    def _left_by_others(self, point: Floats, limits: Floats) -> Floats:
        """What remains of its class's sum for each column when the others are at these limits."""
        column_class = self.partition.columns
        infinite = np.isinf(limits)
        finite = np.where(infinite, 0.0, limits)
        left = (point - self._sums(finite))[column_class] + finite
        others_infinite = self._sums(infinite.astype(float))[column_class] > infinite
        infinity = limits[infinite][0] if infinite.any() else 0.0  # All infinite limits have one sign.
        return np.where(others_infinite, -infinity, left)


def shrink_by(model: Model, partition: Partition) -> Shrinking:
    """The master, if in the objective and in each summed row all columns of a class have one coefficient."""
    if (len(partition.columns), len(partition.rows)) != (model.columns, model.rows):
        raise InputError("the partition must give a class to every column and every row of the model")
    column_class, row_class = partition.columns, partition.rows
    first_column, first_row = first_members(column_class), first_members(row_class)
    for what, vector in (("cost", model.costs), ("type", model.integer)):
        _require_like_first(model, column_class, vector != vector[first_column][column_class], what)
    sides = scaled_sides(model, partition.row_factors)
    matrix, deviations, entry_errors = _master_matrix(model, partition)
    row_lower, row_upper = (_snapped(_class_sums(row_class, side)) for side in sides)
    master = Model(
        matrix,
        model.costs[first_column],
        row_lower=_lowered(row_lower, deviations),
        row_upper=-_lowered(-row_upper, deviations),
        lower=_class_sums(column_class, model.lower),
        upper=_class_sums(column_class, model.upper),
        integer=model.integer[first_column],
        maximize=model.maximize,
        offset=model.offset,
        column_names=[model.column_names[column] for column in first_column],
        row_names=[model.row_names[row] for row in first_row],
    )
    lower_errors = _cancelled_error(row_lower, np.bincount(row_class, np.abs(sides[0])))
    upper_errors = _cancelled_error(row_upper, np.bincount(row_class, np.abs(sides[1])))
    if entry_errors.any() or lower_errors.any() or upper_errors.any():
        row_lower = master.row_lower - _room_for_errors(master, matrix, entry_errors, row_lower, lower_errors)
        row_upper = master.row_upper + _room_for_errors(master, matrix, entry_errors, row_upper, upper_errors)
        master = replace(master, row_lower=row_lower, row_upper=row_upper)
    if not model.linear:
        products = shrunk_products(model, column_class)
        rows: tuple[Constraint, ...] = *shrunk_rows(model, column_class), *shrunk_expression_rows(model, column_class)
        master = replace(master, products=products, constraints=rows)
    # Even where the shrunk products vanish, the column tells the loop that a lifted point may cost more.
    return Shrinking(model, partition, epigraph(master) if model.products else master)


def scaled_sides(model: Model, factors: Floats) -> Floats:
    """A line of lower sides and one of upper sides. A negative factor exchanges the two."""
    sides = np.array([model.row_lower * factors, model.row_upper * factors])
    return np.where(factors > 0, sides, sides[::-1])


def _class_sums(numbers: Ints, terms: Floats) -> Floats:
    leading, rest = split_for_sums(terms)
    return np.bincount(numbers, leading).astype(np.float64) + np.bincount(numbers, rest)


def _lowered(sides: Floats, deviations: Floats) -> Floats:
    """A class has one coefficient in the master. If its members' differ by some share, the row's value does too."""
    return sides - 2 * deviations * np.where(np.isfinite(sides), np.abs(sides), 0.0)


def _cancelled_error(sums: np.ndarray, sizes: np.ndarray) -> Floats:
    """How far each sum may be off because its terms, whose sizes add up to `sizes`, cancel. Whole sums are as meant."""
    fractional = sums != np.rint(sums)
    cancelled = np.subtract(sizes, np.abs(sums), out=np.zeros(len(sums)), where=fractional)
    errors = ROUNDING * cancelled
    return np.where(errors > _NOISE * np.abs(sums), errors, 0.0)


def _room_for_errors(
    master: Model, entries: "sparse.coo_array[np.float64]", entry_errors: Floats, sides: Floats, side_errors: Floats
) -> Floats:
    """How far each side must move so that rounding its row loses no point. Only rows of integer columns are rounded."""
    row, column = entries.row, entries.col
    reach = reach_of(master)[column]
    # An unbounded column is taken to go as far as it takes to fill the row alone.
    filling = np.abs(np.where(np.isfinite(sides), sides, 0.0)[row] / entries.data)
    by_entries = np.bincount(row, entry_errors * np.where(np.isfinite(reach), reach, filling), master.rows)
    has_continuous = np.bincount(row, ~master.integer[column], master.rows) > 0
    return np.where(has_continuous, 0.0, side_errors + by_entries)


def _summed_rows(model: Model, partition: Partition) -> Any:
    """Complex entries: the real parts are the sums, and the imaginary ones add up the terms' sizes."""
    terms = scaled(model.matrix, rows=partition.row_factors)
    summing = summing_matrix(partition.rows)

    def summed(entries: np.ndarray) -> Any:
        return summing @ sparse.csr_array((entries, terms.indices, terms.indptr), shape=terms.shape)

    leading, rest = split_for_sums(terms.data)
    sums = summed(leading + 1j * np.abs(terms.data))
    return (sums + summed(rest) if rest.any() else sums).tocoo()


def _master_matrix(model: Model, partition: Partition) -> tuple["sparse.coo_array[np.float64]", Floats, Floats]:
    """With each row's deviation, and each entry's error from terms that cancel.

    A deviation is the largest relative difference between the coefficients of one class.
    """
    sums = _summed_rows(model, partition)
    values = _snapped(sums.data.real)
    kept = np.abs(values) > _NOISE * sums.data.imag  # What is left when terms cancel is no coefficient.
    row, column, values = sums.row[kept], sums.col[kept], values[kept]

    column_class = partition.columns[column]
    cell = classes(row, column_class)
    first = first_members(cell)
    expected = values[first][cell]
    whole = (values == np.rint(values)) & (expected == np.rint(expected))
    deviation = np.abs(values / expected - 1)
    differs = np.where(whole, values != expected, deviation > _SAME)
    lacks_a_member = np.bincount(cell)[cell] != np.bincount(partition.columns)[column_class]
    differs |= lacks_a_member
    if differs.any():
        at = differs.argmax()
        summed_row = model.row_names[first_members(partition.rows)[row[at]]]
        raise InputError(
            f"the partition is not valid: the columns in the class of {model.column_names[column[at]]!r} "
            f"have different coefficients in the sum of the class of row {summed_row!r}"
        )
    shape = (partition.row_classes, partition.column_classes)
    matrix = sparse.coo_array((values[first], (row[first], column_class[first])), shape=shape, dtype=np.float64)
    deviations = np.zeros(partition.row_classes)
    beyond_noise = deviation > _NOISE
    np.maximum.at(deviations, row[beyond_noise], deviation[beyond_noise])
    return matrix, deviations, _cancelled_error(values[first], sums.data.imag[kept][first])


def _require_like_first(model: Model, column_class: Ints, differs: np.ndarray, what: str) -> None:
    if differs.any():
        column = differs.argmax()
        first = first_members(column_class)[column_class[column]]
        names = f"{model.column_names[first]!r} and {model.column_names[column]!r}"
        raise InputError(f"the partition is not valid: columns {names} share a class but not their {what}")


def _snapped(numbers: np.ndarray) -> Floats:
    """Undo the rounding error of scaling a row there and back."""
    nearest = np.rint(numbers)
    return np.where(np.isclose(numbers, nearest, rtol=_NOISE, atol=0), nearest, numbers)
