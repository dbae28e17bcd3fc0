"""Moving the products of an objective into a row, for whatever takes linear objectives only."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink.model.constraints import QuadraticRow
from orbitalshrink.model.model import Model, distinct
from orbitalshrink.model.terms import NO_TERMS


def with_linear_objective(model: Model) -> Model:
    """An equivalent model; the same one if its objective is linear."""
    return epigraph(model) if model.products else model


def epigraph(model: Model) -> Model:
    """The model with a last, continuous column that pays for the products, and a last constraint that makes it pay.

    The column's own bound keeps the linear rows a relaxation.
    """
    # Solvers' tolerances on the row are absolute, so tiny products are scaled up.
    _, exponent = math.frexp(np.abs(model.products.coefficients).max(initial=0))
    unit = min(1.0, 2.0**exponent)
    score = model.products.times(model.sense / unit)
    matrix = model.matrix
    return replace(
        model,
        matrix=sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(model.rows, model.columns + 1)),
        costs=np.append(model.costs, model.sense * unit),
        lower=np.append(model.lower, score.least(model.lower, model.upper)),
        upper=np.append(model.upper, np.inf),
        integer=np.append(model.integer, np.False_),
        column_names=distinct([*model.column_names, "products"]),
        products=NO_TERMS,
        constraints=(*model.constraints, QuadraticRow({**score, model.columns: -1}, upper=0, name="products")),
    )
