"""A model in the form that the native searches take."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model, reach_of
from orbitalshrink.model.propagation import binding_sides
from orbitalshrink.model.tolerances import EXACT_BELOW

_NO_LIMIT = 1e17


def native_program(model: Model, objective: Floats | None = None) -> tuple[kernels.Program, Ints] | None:
    """The program, and where the lower and the upper side of each row went, or -1. None unless integer and bounded.

    An `objective` in whole numbers becomes the first row, without a limit.
    """
    reach = reach_of(model)
    if not model.integer.all() or reach.max() > 1e12 or (model.lower > model.upper).any():
        return None
    lower, upper = binding_sides(model)
    rows = integer_rows(replace(model, row_lower=lower, row_upper=upper))
    first = np.zeros((0, model.columns)) if objective is None else np.rint(objective)[None, :]
    sides = np.concatenate([np.full(len(first), _NO_LIMIT), -rows.lower, rows.upper])
    kept = np.isfinite(sides)
    matrix = sparse.vstack([sparse.csr_array(first), -rows.matrix, rows.matrix], format="csr")[kept]
    if (abs(matrix) @ reach).max(initial=0) > EXACT_BELOW:
        return None
    arrays = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
        np.clip(sides[kept], -_NO_LIMIT, _NO_LIMIT),
        model.lower,
        model.upper,
    )
    halves = np.where(kept, np.cumsum(kept) - 1, -1)[len(first) :].reshape(2, -1)
    return kernels.Program(*(array.astype(np.int64) for array in arrays)), halves


def steps_below(score: float, step: float) -> int:
    """The most steps that a solution may score to stay below this score, as a limit for the objective's row."""
    return math.ceil(max(-_NO_LIMIT, min(score / step, _NO_LIMIT))) - 1
