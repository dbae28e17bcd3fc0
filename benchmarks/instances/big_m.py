"""Capacity rows with a big M and decimals, and a twin in small whole numbers that has the same optimum."""

import numpy as np

from benchmarks.instances.changes import changed, with_columns, with_decimals, with_row, with_sides_moved
from benchmarks.instances.draft import Random, one_of
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

# A switch is shared by all capacity rows, or each has its own. It is fixed, forced by a row, or has a price.
SWITCHES = "shared", "shared and fixed", "shared and forced", "shared overflow", "own", "own and fixed", "own overflow"
HEAVY_ITEMS = "heavy items"


def with_big_m(model: Model, rows: Ints, style: str, random: Random) -> tuple[Model, Model]:
    """The model with an M from 10^3 to 10^9 in these rows of whole numbers, and its twin.

    Every M above the most by which a row can be broken gives the same solutions. The twin has such a small one.
    """
    small = (abs(model.matrix) @ model.upper + abs(model.row_upper))[rows].max() + 1
    digits, number = int(random.integers(4)), int(random.integers(1, 6))
    big = min(10**9, 10 ** int(random.integers(3, 10)) * one_of(random, [1, 1, 1, 2, 5])) - one_of(random, [0, 0, 1])

    def written(size: float) -> Model:
        if style == HEAVY_ITEMS:
            return _with_heavy_items(model, rows, size, most=2 + number % 2)
        return _with_switches(model, rows, size, style, price=number)

    return with_decimals(written(max(small, big * 10**digits)), rows, digits), written(small)


def _with_switches(model: Model, rows: Ints, size: float, style: str, price: int) -> Model:
    entries = size * np.eye(model.rows)[:, rows]
    if style.startswith("shared"):
        entries = entries.sum(axis=1, keepdims=True)
    if style.endswith("overflow"):  # At 1 the switch lifts the row. In the other styles, the row holds at 1.
        return with_columns(model, -entries, cost=price)
    moved = with_sides_moved(model, entries.sum(axis=1))
    switched = with_columns(moved, entries, cost=-price, lower=style.endswith("fixed"))
    if style.endswith("forced"):
        return with_row(switched, np.arange(switched.columns) == model.columns, lower=1)
    return switched


def _with_heavy_items(model: Model, rows: Ints, size: float, most: int) -> Model:
    """Each item weighs M more, and each capacity grows by `most` times M. The plug-ins still know such a model."""
    matrix, sides = model.matrix.toarray(), model.row_upper.copy()
    for row in rows:
        matrix[row, matrix[row] > 0] += size
        if len(use := np.flatnonzero((matrix[row] < 0) & (model.upper == 1))):
            matrix[row, use] -= most * size
        else:
            sides[row] += most * size
    return changed(model, matrix=matrix, row_upper=sides)
