"""What is left of a model when some of its columns are fixed."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import part_of
from orbitalshrink.model.propagation import binding_sides, tightened
from orbitalshrink.model.substitution import substituted


@dataclass(frozen=True, eq=False)
class Restriction:
    """Its `model` has these `columns` of a larger one. The others stay at their `values`."""

    model: Model
    columns: Ints
    values: Floats

    def restore(self, free_values: Floats) -> Floats:
        values = self.values.copy()
        values[self.columns] = free_values
        return values


def with_columns_fixed(model: Model, fixed: Bools, values: Floats, rows: Bools | None = None) -> Restriction:
    """It has those of the `rows` that hold a free column. Whether the others are met is not looked at."""
    if not model.linear:  # Its constraints name columns by their numbers, so all columns stay.
        lower, upper = np.where(fixed, values, model.lower), np.where(fixed, values, model.upper)
        return Restriction(replace(model, lower=lower, upper=upper), np.arange(model.columns), values)
    columns = np.flatnonzero(~fixed)
    has_free_column = np.diff(model.matrix[:, columns].indptr) > 0
    kept = np.flatnonzero(has_free_column if rows is None else has_free_column & rows)
    rest = substituted(part_of(model, kept, columns), model.matrix[kept], np.where(fixed, values, 0.0))
    return Restriction(rest, columns, values)


def without_slack(restriction: Restriction) -> Restriction:
    """Also without the columns that propagation fixes, and the rows that the bounds ensure."""
    if not restriction.model.linear or (model := tightened(restriction.model)) is None:
        return restriction
    row_lower, row_upper = binding_sides(model)
    can_bind = np.isfinite(row_lower) | np.isfinite(row_upper)
    rest = with_columns_fixed(model, model.lower == model.upper, model.lower, can_bind)
    values = restriction.restore(np.where(model.lower == model.upper, model.lower, 0.0))
    return Restriction(rest.model, restriction.columns[rest.columns], values)
