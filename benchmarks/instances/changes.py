"""A model with a small change, or the same model written in another way."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from benchmarks.instances.draft import Random
from orbitalshrink import Model


def with_row(model, coefficients, lower=-np.inf, upper=np.inf, name="extra"):
    return replace(
        model,
        matrix=sparse.vstack([model.matrix, sparse.csr_array([coefficients])]),
        row_lower=np.append(model.row_lower, lower),
        row_upper=np.append(model.row_upper, upper),
        row_names=(*model.row_names, name),
    )


def disguised(model, rng, factors=(1, -1, 2, -3, 0.5, 0.1, 1 / 3, -0.7317, 1000)):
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


def flipped(model):
    """Minimising the negated objective, or the other way round."""
    return replace(model, costs=-model.costs, offset=-model.offset, maximize=not model.maximize)


def near_miss(model: Model, random: Random) -> Model:
    """One coefficient, cost, bound, side or extra row differs."""
    matrix, column, row = model.matrix.toarray(), random.integers(model.columns), random.integers(model.rows)
    at_column, at_row, change = np.arange(model.columns) == column, np.arange(model.rows) == row, random.choice([-1, 1])
    match random.integers(5):
        case 0:
            matrix[row, column] += change
            return replace(model, matrix=sparse.csr_array(matrix))
        case 1:
            return replace(model, costs=model.costs + model.sense * at_column)
        case 2:
            return replace(model, upper=np.where(at_column, model.lower, model.upper))
        case 3:
            return replace(
                model, row_lower=model.row_lower + change * at_row, row_upper=model.row_upper + change * at_row
            )
    extra = 1.0 * at_column
    extra[random.integers(model.columns)] += change
    return replace(
        model,
        matrix=sparse.csr_array(np.vstack([matrix, extra])),
        row_lower=np.append(model.row_lower, -np.inf),
        row_upper=np.append(model.row_upper, max(0, change)),
        row_names=(*model.row_names, "extra"),
    )


def with_copies(model, columns):
    """The model with these columns once more."""
    chosen = np.append(np.arange(model.columns), columns).astype(int)
    vectors = {name: getattr(model, name)[chosen] for name in ("costs", "lower", "upper", "integer")}
    return replace(model, matrix=model.matrix[:, chosen], column_names=None, **vectors)
