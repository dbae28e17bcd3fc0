"""The final judge of every solution. It shares no code with any route."""

import numpy as np

from orbitalshrink.arrays import Floats
from orbitalshrink.model.model import Model

TOLERANCE = 1e-6
PRINTED_PRECISION = 2e-9  # Relative error of fractional coefficients that were written with ten digits.


def find_violation(model: Model, values: Floats) -> str | None:
    """Describe the first requirement of the model that `values` breaks; None if they are feasible."""
    values = np.asarray(values, dtype=float)
    if values.shape != (model.columns,):
        return f"{values.size} values were given for {model.columns} columns"
    if not np.isfinite(values).all():
        return f"column {model.column_names[np.isfinite(values).argmin()]!r} is not a finite number"
    fractional = model.integer & (np.abs(values - np.rint(values)) > TOLERANCE)
    if fractional.any():
        column = fractional.argmax()
        return f"column {model.column_names[column]!r} is {values[column]:.12g}, which is not an integer"
    values = rounded(model, values)
    slack = np.where(model.integer, 0, TOLERANCE * np.maximum(1, np.abs(values)))
    return _outside("column", model.column_names, values, model.lower, model.upper, slack) or _broken_row(model, values)


def rounded(model: Model, values: Floats) -> Floats:
    """`values`, with those of integer columns made exactly integer."""
    return np.where(model.integer, np.rint(values), values) + 0.0


def _broken_row(model: Model, values: Floats) -> str | None:
    matrix = model.matrix
    row = np.repeat(np.arange(model.rows), np.diff(matrix.indptr))

    def row_sums(terms: np.ndarray) -> np.ndarray:
        return np.bincount(row, terms, model.rows)

    terms = matrix.data * values[matrix.indices]
    activity = row_sums(terms)
    # A row over integer columns gets no relative slack: one unit too much in a bin of 10^9 is too much.
    slack = TOLERANCE * np.where(
        row_sums(~model.integer[matrix.indices]) > 0,
        np.maximum(1, np.abs(activity)),
        np.minimum(1, row_sums(np.abs(matrix.data))),
    )
    slack += PRINTED_PRECISION * row_sums(np.abs(terms)) * (row_sums(terms != np.rint(terms)) > 0)
    return _outside("row", model.row_names, activity, model.row_lower, model.row_upper, slack)


def _outside(kind: str, names: tuple[str, ...], values: Floats, low: Floats, high: Floats, slack: Floats) -> str | None:
    broken = (values < low - slack) | (values > high + slack)
    if not broken.any():
        return None
    at = broken.argmax()
    side = f"below its limit {low[at]:.12g}" if values[at] < low[at] else f"above its limit {high[at]:.12g}"
    return f"{kind} {names[at]!r} is {values[at]:.12g}, {side}"
