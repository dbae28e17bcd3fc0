"""Ways to write a linear model that keep its optimum. On whole numbers they are exact. Rows keep their places."""

import numpy as np

from benchmarks.instances.changes import changed, with_columns, with_row, with_sides_moved
from benchmarks.instances.draft import Random, one_of
from orbitalshrink import Model
from orbitalshrink.toolbox import Bools


def _some_columns(model: Model, random: Random) -> Bools:
    """All, or those of one cost, which keeps the symmetry; or any."""
    options = [np.full(model.columns, True), model.costs == random.choice(model.costs)]
    return one_of(random, [*options, *options, random.random(model.columns) < 0.2])


def _some_rows(model: Model, random: Random) -> Bools:
    """All, or those with the sides of one row, which keeps the symmetry; or one."""
    row = random.integers(model.rows)
    alike = (model.row_lower == model.row_lower[row]) & (model.row_upper == model.row_upper[row])
    return one_of(random, [np.full(model.rows, True), alike, alike, np.arange(model.rows) == row])


def with_fixed_column(model: Model, random: Random) -> Model:
    """Its term is up to 10^9, through its value or its coefficient. The sides and the offset make up for it."""
    pairs = [(0, 10**9), (1, 1), (-2, 7), (1, 10**6), (1, 10**9), (1000, 1000), (10**6, 1), (10**6, 999), (-(10**9), 1)]
    value, coefficient = one_of(random, pairs)
    entries = one_of(random, [1, -1]) * coefficient * _some_rows(model, random)
    cost = one_of(random, [0, 0, 1, -3]) if abs(value) <= 1000 else 0
    moved = changed(with_sides_moved(model, value * entries), offset=model.offset - cost * value)
    return with_columns(moved, entries[:, None], cost, lower=value, upper=value, integer=random.random() < 0.7)


def shifted(model: Model, random: Random) -> Model:
    """Some columns x become x + t. A continuous column's tolerance grows with its value, so there t stays small."""
    steps = [1, -1, -7, 100, *([10**4, -(10**6)] if model.integer.all() else [])]
    shifts = one_of(random, steps) * _some_columns(model, random)
    return changed(
        with_sides_moved(model, model.matrix @ shifts),
        lower=model.lower + shifts,
        upper=model.upper + shifts,
        offset=model.offset - model.costs @ shifts,
    )


def complemented(model: Model, random: Random) -> Model:
    """Some columns x become u - x, with u the upper bound; or -x without one."""
    chosen = _some_columns(model, random)
    signs, tops = np.where(chosen, -1, 1), np.where(chosen & np.isfinite(model.upper), model.upper, 0)
    return changed(
        with_sides_moved(model, -(model.matrix @ tops)),
        matrix=model.matrix.toarray() * signs,
        costs=model.costs * signs,
        lower=np.where(chosen, tops - model.upper, model.lower),
        upper=np.where(chosen, tops - model.lower, model.upper),
        offset=model.offset + model.costs @ tops,
    )


def _with_rows(model: Model, lines: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> Model:
    for line, low, high in zip(lines, lower, upper, strict=True):
        model = with_row(model, line, low, high, name=f"added{model.rows}")
    return model


def with_bounds_as_rows(model: Model, random: Random) -> Model:
    """Some columns become free."""
    chosen, factor = _some_columns(model, random), one_of(random, [1, 3])
    free = changed(model, lower=np.where(chosen, -np.inf, model.lower), upper=np.where(chosen, np.inf, model.upper))
    lines = factor * np.eye(model.columns)[chosen]
    return _with_rows(free, lines, factor * model.lower[chosen], factor * model.upper[chosen])


def with_free_activities(model: Model, random: Random) -> Model:
    """Some rows define a free column, and a new row limits that in their place."""
    chosen = _some_rows(model, random)
    entries = np.eye(model.rows)[:, chosen]
    whole = bool(model.integer.all()) and not (model.matrix.data % 1).any()
    equations = changed(
        model, row_lower=np.where(chosen, 0, model.row_lower), row_upper=np.where(chosen, 0, model.row_upper)
    )
    defined = with_columns(equations, -entries, lower=-np.inf, integer=whole and random.random() < 0.7, upper=np.inf)
    lines = np.eye(defined.columns)[model.columns :]
    return _with_rows(defined, lines, model.row_lower[chosen], model.row_upper[chosen])


def with_idle_rows(model: Model, random: Random) -> Model:
    """Each new row has a new free integer without a cost, which can satisfy it whatever the earlier columns are."""
    first_free = model.columns
    for _ in range(random.integers(2, 4)):
        line = random.integers(-2, 3, model.columns) * (random.random(model.columns) < one_of(random, [0.2, 0.8]))
        line[first_free:] = random.choice([-2, 2], model.columns - first_free)
        line = np.append(line, one_of(random, [2, 2, -2, 3])) * one_of(random, [0.5, 1, 7])
        model = with_columns(model, np.zeros((model.rows, 1)), lower=-np.inf, upper=np.inf)
        model = with_row(model, line, lower=one_of(random, [0, 5, 35]), name=f"added{model.rows}")
    return model


FREEING = with_bounds_as_rows, with_free_activities, with_idle_rows
