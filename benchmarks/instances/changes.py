"""A model with a small change, or the same model written in another way."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from benchmarks.instances.draft import Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints


def changed(model: Model, **fields: Any) -> Model:
    """Each field may have any form that `Model` takes, which the type of `replace` does not allow."""
    return replace(model, **fields)


def with_row(
    model: Model, coefficients: ArrayLike, lower: float = -np.inf, upper: float = np.inf, name: str = "extra"
) -> Model:
    return changed(
        model,
        matrix=sparse.vstack([model.matrix, sparse.csr_array(np.array([coefficients], dtype=float))]),
        row_lower=np.append(model.row_lower, lower),
        row_upper=np.append(model.row_upper, upper),
        row_names=(*model.row_names, name),
    )


def disguised(
    model: Model, rng: Random, factors: Sequence[float] = (1, -1, 2, -3, 0.5, 0.1, 1 / 3, -0.7317, 1000)
) -> Model:
    """The same model with rows and columns shuffled, rows scaled, and meaningless names."""
    rows, columns = rng.permutation(model.rows), rng.permutation(model.columns)
    scale = rng.choice(factors, model.rows)
    sides = np.sort([model.row_lower[rows] * scale, model.row_upper[rows] * scale], axis=0)
    return Model(
        sparse.diags_array(scale, dtype=float) @ model.matrix[rows][:, columns],
        model.costs[columns],
        row_lower=sides[0],
        row_upper=sides[1],
        lower=model.lower[columns],
        upper=model.upper[columns],
        integer=model.integer[columns],
        maximize=model.maximize,
        offset=model.offset,
    )


def flipped(model: Model) -> Model:
    """Minimising the negated objective, or the other way round."""
    return changed(model, costs=-model.costs, offset=-model.offset, maximize=not model.maximize)


def near_miss(model: Model, random: Random) -> Model:
    """One coefficient, cost, bound, side or extra row differs."""
    matrix, column, row = model.matrix.toarray(), random.integers(model.columns), random.integers(model.rows)
    at_column, at_row, change = np.arange(model.columns) == column, np.arange(model.rows) == row, random.choice([-1, 1])
    match random.integers(5):
        case 0:
            matrix[row, column] += change
            return changed(model, matrix=sparse.csr_array(matrix))
        case 1:
            return changed(model, costs=model.costs + model.sense * at_column)
        case 2:
            return changed(model, upper=np.where(at_column, model.lower, model.upper))
        case 3:
            return changed(
                model, row_lower=model.row_lower + change * at_row, row_upper=model.row_upper + change * at_row
            )
    extra = 1.0 * at_column
    extra[random.integers(model.columns)] += change
    return changed(
        model,
        matrix=sparse.csr_array(np.vstack([matrix, extra])),
        row_lower=np.append(model.row_lower, -np.inf),
        row_upper=np.append(model.row_upper, max(0, change)),
        row_names=(*model.row_names, "extra"),
    )


def with_copies(model: Model, columns: ArrayLike) -> Model:
    """The model with these columns once more."""
    chosen = np.append(np.arange(model.columns), columns).astype(int)
    vectors = {name: getattr(model, name)[chosen] for name in ("costs", "lower", "upper", "integer")}
    return changed(model, matrix=model.matrix[:, chosen], column_names=None, **vectors)


def with_columns(
    model: Model,
    entries: ArrayLike,
    cost: ArrayLike = 0,
    lower: ArrayLike = 0,
    upper: ArrayLike = 1,
    integer: bool = True,
) -> Model:
    """`entries` has a line for each row of the model, and in it a number for each new column."""
    added = sparse.csr_array(np.asarray(entries, dtype=float))

    def extended(old: np.ndarray, new: ArrayLike) -> np.ndarray:
        return np.append(old, np.broadcast_to(new, added.shape[1]))

    return changed(
        model,
        matrix=sparse.hstack([model.matrix, added]),
        costs=extended(model.costs, cost),
        lower=extended(model.lower, lower),
        upper=extended(model.upper, upper),
        integer=extended(model.integer, integer),
        column_names=None,
    )


def with_sides_moved(model: Model, amounts: ArrayLike) -> Model:
    moves = np.asarray(amounts, dtype=float)
    return changed(model, row_lower=model.row_lower + moves, row_upper=model.row_upper + moves)


def with_decimals(model: Model, rows: Ints, digits: int) -> Model:
    """Rows of whole numbers get a decimal point. One division each gives the numbers that a file would give."""
    divisors = np.ones(model.rows)
    divisors[rows] = 10**digits
    matrix = model.matrix.toarray() / divisors[:, None]
    return changed(model, matrix=matrix, row_lower=model.row_lower / divisors, row_upper=model.row_upper / divisors)
