"""Recognising a multiple knapsack model from its matrix. Every row, bound and cost is accounted for."""

import numpy as np

from orbitalshrink import Model, Partition
from orbitalshrink.toolbox import Floats, IntegerForm, Ints, classes, integer_form, members, tolerances

from .instance import Knapsacks
from .layout import Layout

_ROUNDING = 1.5 * tolerances.ROUNDING  # Of a quotient of two numbers, one of which was scaled before printing.
_PRINTING = tolerances.PRINTING
_MAX_PLACES = 50_000_000  # Items times bins.
_MOST_ROUNDED_UNITS = 1e15  # The total of weights that were rounded to nine digits. Its sums are exact as floats.
_MOST_WHOLE_UNITS = 1e13  # The total of whole weights. The rounding that is allowed for stays below one unit.
_SMALL_WEIGHT = 1e6  # Up to here, a printing error cannot turn one whole weight into another.
_REFERENCE_ROWS = 10  # So many of the longest capacity rows are tried for whole weights.


class Misfit(Exception):
    """The model is no multiple knapsack model; the message says why."""


def recognise(model: Model) -> Layout:
    matrix = _Matrix(model)
    # The row that most looks like a capacity row. Where all items are alike, it may be an item row all the same.
    seed = int(np.lexsort((matrix.length, ~matrix.uniform))[-1])
    try:
        return _Reading(matrix, seed).layout()
    except Misfit as misfit:
        crossing = matrix.crossing(np.arange(model.rows) == seed)
        try:
            return _Reading(matrix, int(np.argmax(matrix.length * crossing))).layout()
        except Misfit:
            raise misfit from None


def _nine_digits(weights: Floats) -> IntegerForm | None:
    """Weights without a common unit, rounded no more than the solution check allows for fractional rows."""
    unit = float(weights.min()) * _PRINTING
    if weights.max() > _MOST_ROUNDED_UNITS * unit:
        return None
    return IntegerForm(np.rint(weights / unit).astype(np.int64), unit, _PRINTING)


class _Matrix:
    """The model's entries, with every row turned into `positive coefficients <= limit`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.length = np.diff(model.matrix.indptr)
        self.row, self.column = np.repeat(np.arange(model.rows), self.length), model.matrix.indices
        self.refuse_column(~model.integer, "is continuous")
        self.refuse_column(model.lower != 0, "has a lower bound other than 0")
        self.refuse_column(model.upper < 0, "has a negative upper bound")
        if not model.matrix.nnz:
            raise Misfit("there is no capacity row")
        negative = self.row_sums(model.matrix.data < 0)
        self.refuse_row((negative > 0) & (negative < self.length), "has coefficients of both signs")
        self.sign = np.where(negative > 0, -1.0, 1.0)
        self.value = np.abs(model.matrix.data)
        self.limit = np.where(negative > 0, -model.row_lower, model.row_upper)
        floor = np.where(negative > 0, -model.row_upper, model.row_lower)
        self.refuse_row((floor > 0) | (self.limit < 0), "is not satisfied by empty knapsacks")
        self.refuse_row(np.isinf(self.limit) & (self.length > 0), "limits nothing")
        self.first = np.minimum(model.matrix.indptr[:-1], model.matrix.nnz - 1)
        self.uniform = self.row_sums(self.value != self.value[self.first][self.row]) == 0

    def row_sums(self, terms: np.ndarray) -> np.ndarray:
        return np.bincount(self.row, terms, self.model.rows)

    def crossing(self, rows: np.ndarray) -> np.ndarray:
        """The other rows that share a column with these."""
        columns = np.bincount(self.column, rows[self.row], self.model.columns) > 0
        crossed: np.ndarray = (self.row_sums(columns[self.column]) > 0) & ~rows
        return crossed

    def refuse_column(self, where: np.ndarray, reason: str) -> None:
        if where.any():
            raise Misfit(f"column {self.model.column_names[where.argmax()]!r} {reason}")

    def refuse_row(self, where: np.ndarray, reason: str) -> None:
        if where.any():
            raise Misfit(f"row {self.model.row_names[where.argmax()]!r} {reason}")


class _Reading:
    """The model, read with row `seed` as a capacity row. Rows that cross it are item rows."""

    def __init__(self, matrix: _Matrix, seed: int) -> None:
        self.matrix, self.model = matrix, matrix.model
        self._refuse_third_rows()
        is_seed = np.arange(self.model.rows) == seed
        self.is_bin = matrix.crossing(matrix.crossing(is_seed)) | is_seed
        self.bin_rows = np.flatnonzero(self.is_bin)
        matrix.refuse_row(~self.is_bin & ~matrix.uniform, "is an item row, but its coefficients differ")
        self.bin_row, self.item_row = self._row_of_columns(self.is_bin), self._row_of_columns(~self.is_bin)
        # A column without an item row is an item of its own.
        self.item = classes(np.where(self.item_row < 0, -1 - np.arange(self.model.columns), self.item_row))
        self.first_column = np.unique(self.item, return_index=True)[1]
        if len(self.first_column) * len(self.bin_rows) > _MAX_PLACES:
            matrix.refuse_row(is_seed, "is one of too many capacity rows for so few columns")

    def layout(self) -> Layout:
        model, item = self.model, self.item
        profits = -model.sense * model.costs
        self._refuse_unlike(profits, "has another profit")
        self._refuse_unlike(self.bin_row < 0, "is not in the same number of rows")
        weights, forms = self._weights()
        capacities = np.array(
            [form.at_most(self.matrix.limit[row]) for row, form in zip(self.bin_rows, forms, strict=True)]
        )
        counts, column = self._places(weights, capacities)
        most_units = _MOST_ROUNDED_UNITS if forms[0].error == _PRINTING else _MOST_WHOLE_UNITS
        if max(float(weights @ counts), counts.sum()) > most_units:
            raise Misfit(f"row {model.row_names[self.bin_rows[0]]!r} has weights that add up to too many units")
        capacities = np.minimum(capacities, weights @ counts)

        item_type = classes(weights, profits[self.first_column], self.item_row[self.first_column] < 0)
        first_item, order = np.unique(item_type, return_index=True)[1], np.argsort(capacities, kind="stable")
        knapsacks = Knapsacks(
            weights=weights[first_item],
            profits=profits[self.first_column][first_item],
            counts=np.bincount(item_type, counts).astype(np.int64),
            capacities=capacities[order].astype(np.int64),
        )
        partition = self._partition(item_type[item], np.array([form.unit for form in forms]))
        return Layout(knapsacks, partition, item_type, counts.astype(np.int64), column[:, order])

    def _refuse_third_rows(self) -> None:
        matrix, model = self.matrix, self.model
        crowded = (np.bincount(matrix.column) > 2)[matrix.column]
        if crowded.any():
            # The likeliest row to be one too many has most of these columns, and fewest others.
            row = np.lexsort((-matrix.length, matrix.row_sums(crowded)))[-1]
            column = model.column_names[matrix.column[crowded & (matrix.row == row)][0]]
            raise Misfit(f"row {model.row_names[row]!r} is a third row for column {column!r}, which may have two")

    def _row_of_columns(self, rows: np.ndarray) -> Ints:
        matrix, chosen = self.matrix, rows[self.matrix.row]
        twice = np.bincount(matrix.column[chosen], minlength=self.model.columns) > 1
        matrix.refuse_column(twice, "is in two item rows or in two capacity rows")
        row = np.full(self.model.columns, -1)
        row[matrix.column[chosen]] = matrix.row[chosen]
        return row

    def _refuse_unlike(self, by_column: np.ndarray, reason: str) -> None:
        differs = by_column != by_column[self.first_column][self.item]
        other = self.model.column_names[self.first_column[self.item[differs.argmax()]]]
        self.matrix.refuse_column(differs, f"and column {other!r} place the same item, but one {reason}")

    def _weights(self) -> tuple[Ints, list[IntegerForm]]:
        """Integer weights from the longest capacity row, and every capacity row as a multiple of them."""
        matrix, entries = self.matrix, members(self.matrix.row)
        longest = self.bin_rows[matrix.length[self.bin_rows] == matrix.length[self.bin_rows].max()]
        with_whole_weights = (row for row in longest[:_REFERENCE_ROWS] if integer_form(matrix.value[entries[row]]))
        reference = next(with_whole_weights, longest[0])
        values = matrix.value[entries[reference]]
        if (form := integer_form(values) or _nine_digits(values)) is None:
            raise Misfit(f"row {self.model.row_names[reference]!r} has weights that are too far apart")
        weights = np.zeros(len(self.first_column), dtype=np.int64)
        weights[self.item[matrix.column[entries[reference]]]] = form.integers
        # Rows that were printed with few digits agree less closely. Large whole weights must agree to the unit.
        tolerance = _PRINTING if weights.max() <= _SMALL_WEIGHT or form.error > _ROUNDING else _ROUNDING
        forms = []
        for row in self.bin_rows:
            columns, values = matrix.column[entries[row]], matrix.value[entries[row]]
            expected = weights[self.item[columns]]
            unit = float(np.median(values / np.maximum(expected, 1)))
            deviation = np.abs(values - unit * expected) / values
            if deviation.max() > tolerance:
                column, names = self.model.column_names[columns[deviation.argmax()]], self.model.row_names
                raise Misfit(f"column {column!r} weighs another amount in {names[row]!r} than in {names[reference]!r}")
            error = _PRINTING if max(form.error, deviation.max()) > _ROUNDING else _ROUNDING
            forms.append(IntegerForm(expected, unit, error))
        return weights, forms

    def _places(self, weights: Ints, capacities: Floats) -> tuple[Floats, Ints]:
        """How many there are of each item, and its column for each bin. Every bin must be open to all that fit."""
        matrix, model, item = self.matrix, self.model, self.item
        size = matrix.value[matrix.first]
        generous_limit = matrix.limit * (1 + _ROUNDING) + tolerances.NEARLY_WHOLE * np.minimum(1, size)
        by_row = np.floor(generous_limit / size)
        counts = np.where(self.item_row < 0, model.upper, by_row[self.item_row])[self.first_column]
        fitting = np.where(weights[:, None] > 0, capacities // np.maximum(weights, 1)[:, None], np.inf)
        counts = np.minimum(counts, fitting.sum(axis=1))
        matrix.refuse_column(np.isinf(counts)[item], "has neither a weight nor a limit")

        weighed, column = np.flatnonzero(self.bin_row >= 0), np.full(fitting.shape, -1)
        place = item[weighed], np.searchsorted(self.bin_rows, self.bin_row[weighed])
        column[place] = weighed
        column[weights == 0] = self.first_column[weights == 0, None]
        repeated = np.isin(np.arange(model.columns), weighed[column[place] != weighed])
        matrix.refuse_column(repeated, "places the same item in the same knapsack as another column")
        allowed = np.where(column < 0, 0, model.upper[column])
        barred = allowed < np.minimum(counts[:, None], fitting)
        if barred.any():
            at, bin_ = np.unravel_index(barred.argmax(), barred.shape)
            if column[at, bin_] >= 0:
                raise Misfit(f"column {model.column_names[column[at, bin_]]!r} has an upper bound below what fits")
            raise Misfit(
                f"row {model.row_names[self.bin_rows[bin_]]!r} has no column for the item of "
                f"column {model.column_names[self.first_column[at]]!r}, which would fit"
            )
        return counts, column

    def _partition(self, column_type: Ints, units: Floats) -> Partition:
        """All capacity rows add up to one. So do the item rows of each type."""
        matrix = self.matrix
        row_class = np.where(self.is_bin, -1, column_type[matrix.column[matrix.first]])
        row_class[matrix.length == 0] = -2
        factors = matrix.sign / matrix.value[matrix.first]
        factors[self.bin_rows] = matrix.sign[self.bin_rows] * units[0] / units
        return Partition(column_type, row_class, factors)
