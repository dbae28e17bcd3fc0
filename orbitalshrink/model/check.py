"""The check that every solution must pass. No route's code can make it accept one."""

import math
from collections.abc import Sequence

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.model.constraints import ExpressionRow, Indicator, QuadraticRow, SemiContinuous, Sos
from orbitalshrink.model.integers import integer_form
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import FEASIBILITY, INTEGRALITY, NEARLY_WHOLE, PRINTING, ROUNDING


def find_violation(model: Model, values: Floats) -> str | None:
    """Describe the first requirement of the model that `values` breaks; None if they are feasible."""
    values = np.asarray(values, dtype=float)
    if values.shape != (model.columns,):
        return f"{values.size} values were given for {model.columns} columns"
    if not np.isfinite(values).all():
        return f"column {model.column_names[np.isfinite(values).argmin()]!r} is not a finite number"
    fractional = model.integer & (np.abs(values - np.rint(values)) > INTEGRALITY)
    if fractional.any():
        column = fractional.argmax()
        return f"column {model.column_names[column]!r} is {values[column]:.12g}, which is not an integer"
    values = np.where(model.integer, np.rint(values), values)
    slack = np.where(model.integer, 0, FEASIBILITY * np.maximum(1, np.abs(values)))
    if fault := _outside("column", model.column_names, values, model.lower, model.upper, slack):
        return fault
    values = rounded(model, values)
    return _broken_row(model, values) or _broken_constraint(model, values, slack)


def rounded(model: Model, values: Floats) -> Floats:
    """`values`, with those of integer columns made exactly integer, and those of fixed columns exact."""
    continuous_values = np.where(model.lower == model.upper, model.lower, values)
    return np.where(model.integer, np.rint(values), continuous_values) + 0.0


def _broken_row(model: Model, values: Floats) -> str | None:
    activity = np.asarray(model.matrix @ values)
    rows = np.flatnonzero(~((activity >= model.row_lower) & (activity <= model.row_upper)))
    if not len(rows):  # Only rows that are outside their sides need the slack, which takes far longer.
        return None
    matrix, names = model.matrix[rows], [model.row_names[at] for at in rows.tolist()]
    row = np.repeat(np.arange(len(rows)), np.diff(matrix.indptr))
    terms = matrix.data * values[matrix.indices]
    continuous = (~model.integer & (model.lower < model.upper))[matrix.indices]  # A fixed column is a constant.
    lower, upper = model.row_lower[rows], model.row_upper[rows]
    activity, slack = _activity_and_slack(row, matrix.data, terms, continuous, lower, upper)
    return _outside("row", names, activity, lower, upper, slack)


def _broken_constraint(model: Model, values: Floats, slack: Floats) -> str | None:
    rows: list[QuadraticRow | Indicator] = []
    for constraint in model.constraints:
        match constraint:
            case Sos(kind, columns):
                places = np.flatnonzero(np.abs(values[list(columns)]) > FEASIBILITY)
                if len(places) and places[-1] - places[0] >= kind:
                    one, other = (model.column_names[columns[place]] for place in places[[0, -1]])
                    return f"columns {one!r} and {other!r} are both nonzero, which their SOS{kind} set forbids"
            case SemiContinuous(column, low, high):
                value = values[column]
                is_outside = max(low - value, value - high) > slack[column] + NEARLY_WHOLE
                if abs(value) > FEASIBILITY and is_outside:
                    name = model.column_names[column]
                    return f"column {name!r} is {value:.12g}, neither 0 nor between {low:.12g} and {high:.12g}"
            case ExpressionRow():
                if fault := _broken_expression(model, constraint, values):
                    return fault
            case Indicator(column, wanted) if values[column] != wanted:
                pass
            case _:
                rows.append(constraint)
    return _broken_terms(model, rows, values) if rows else None


def _broken_expression(model: Model, row: ExpressionRow, values: Floats) -> str | None:
    """An engine may leave a column just outside its bounds, where a root is undefined."""
    summands = row.expression.summands(np.clip(values, model.lower, model.upper))
    name, value = row.name or model.constraints.index(row), row.expression.constant + sum(summands)
    if not math.isfinite(value):
        return f"constraint {name!r} is undefined"
    is_rigid = model.integer[row.columns].all()
    slack = FEASIBILITY * (1 if is_rigid else max(1, abs(value))) + PRINTING * sum(map(abs, summands)) * (not is_rigid)
    return _outside("constraint", [name], *np.array([[value], [row.lower], [row.upper], [slack]]))


def _broken_terms(model: Model, rows: Sequence[QuadraticRow | Indicator], values: Floats) -> str | None:
    first, second = np.concatenate([(row.terms.first, row.terms.second) for row in rows], axis=1)
    coefficients = np.concatenate([row.terms.coefficients for row in rows])
    terms = coefficients * values[first] * np.where(second < 0, 1, values[second])
    continuous = ~model.integer[first] | ((second >= 0) & ~model.integer[second])
    owner = np.repeat(np.arange(len(rows)), [len(row.terms) for row in rows])
    lower, upper = np.array([(row.lower, row.upper) for row in rows]).T
    activity, slack = _activity_and_slack(owner, coefficients, terms, continuous, lower, upper)
    place = {id(constraint): at for at, constraint in enumerate(model.constraints)}
    return _outside("constraint", [row.name or place[id(row)] for row in rows], activity, lower, upper, slack)


def _activity_and_slack(
    row: Ints, coefficients: Floats, terms: Floats, continuous: Bools, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """Each row's value, and how far that may be outside its sides. The entries are sorted by their `row`."""

    def row_sums(terms: np.ndarray) -> np.ndarray:
        return np.bincount(row, terms, len(lower))

    activity = row_sums(terms)
    # Integer columns earn no relative slack: one unit too much in a bin of 10^9 is too much, and so it is beside a
    # big M that is switched on.
    continuous_size = np.minimum(np.abs(activity), row_sums(np.abs(terms) * continuous))
    entry_size = np.minimum(1, row_sums(np.abs(coefficients)))
    slack = FEASIBILITY * np.where(row_sums(continuous) > 0, np.maximum(1, continuous_size), entry_size)

    # Fractions are only as precise as they were printed. That may be ten digits, unless they are exact decimals.
    has_fractions = row_sums(terms != np.rint(terms)) > 0
    size = row_sums(np.abs(terms)) * has_fractions
    slack += 2 * ROUNDING * size
    printing = 2 * PRINTING * size
    excess = np.maximum(lower - activity, activity - upper) - slack
    for at in np.flatnonzero((excess > 0) & (excess <= printing)).tolist():
        first, last = row.searchsorted([at, at + 1])
        if not _have_all_digits(coefficients[first:last]):
            slack[at] += printing[at]
    return activity, slack


def _have_all_digits(coefficients: Floats) -> bool:
    """Whether they are all exact multiples of one unit, so that no digit was lost in printing them."""
    form = integer_form(coefficients)
    return form is not None and form.precise


def _outside(
    kind: str, names: Sequence[object], values: Floats, low: Floats, high: Floats, slack: Floats
) -> str | None:
    broken = ~((values >= low - slack) & (values <= high + slack))  # A product may overflow to NaN.
    if not broken.any():
        return None
    at = int(broken.argmax())
    side = f"below its limit {low[at]:.12g}" if values[at] < low[at] else f"above its limit {high[at]:.12g}"
    return f"{kind} {names[at]!r} is {values[at]:.12g}, {side}"
