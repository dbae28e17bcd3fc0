"""The tolerances that proofs rest on, and the one rule for rounding a bound.

A number that is about to be rounded must bring its error along. `1000008.07 - 1000000` is not 8.07, and its error
comes from the million: a tolerance that is relative to the result does not cover it.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from orbitalshrink.base.arrays import Floats

# What a solution may be off by.
FEASIBILITY = 1e-6  # A row or a column's bound.
INTEGRALITY = 1e-6  # An integer column.
OPTIMALITY = 1e-9  # The objective, relatively, where its values are not multiples of one step.

# The relative errors of a model's numbers.
ROUNDING = 2e-14  # Of a quotient of two numbers that were printed with 15 digits.
PRINTING = 1e-9  # Of a quotient of two numbers that were printed with 10 digits.
NEARLY_WHOLE = 1e-9  # Not relative: a side or a bound this close to an integer stands for that integer.
EXACT_BELOW = 2.0**53  # Whole numbers below this are added without error.

# The relative error of a bound, by its source.
LP_ERROR = 1e-8  # An engine has stated it.
DUAL_ERROR = 1e-10  # It was computed again from dual values, by weak duality.
SUM_ERROR = 1e-14  # It is exact, but for a few additions and products.

_STEP_SLACK = 1e-4  # Of a step. It covers the absolute tolerances of the LP behind a bound.


def margin(size: float, step: float, error: float) -> float:
    """How far a bound of this size and relative `error` may be from its true value."""
    return _STEP_SLACK * step + error * abs(size)


def round_up(bound: float, step: float, error: float, size: float = 0.0) -> float:
    """The least multiple of `step` that a lower bound does not rule out. With the step 0, the bound itself.

    If the bound is what is left of larger numbers, `size` is theirs.
    """
    if not (step and math.isfinite(bound)):
        return bound
    safe = bound - margin(abs(bound) + abs(size), step, error)
    return step * math.ceil(safe / step)


def round_down(bound: float, step: float, error: float, size: float = 0.0) -> float:
    """The same for an upper bound."""
    return 0.0 - round_up(-bound, step, error, size)


def sum_error(terms: ArrayLike) -> float:
    """How far the computed sum of these terms may be from the sum of the decimals that they stand for."""
    terms = np.asarray(terms, dtype=np.float64)
    terms = terms[np.isfinite(terms)]
    size = float(np.abs(terms).sum())
    is_exact = size < EXACT_BELOW and bool((terms == np.rint(terms)).all())
    return 0.0 if is_exact else SUM_ERROR * size


def safe_sum(terms: ArrayLike) -> float:
    """A number that is certainly not above the sum of the terms. Minus infinity outweighs plus infinity."""
    terms = np.asarray(terms, dtype=np.float64)
    if (terms == -math.inf).any():
        return -math.inf
    return math.fsum(terms.tolist()) - sum_error(terms)


def split_for_sums(numbers: Floats) -> tuple[Floats, Floats]:
    """Each number as its first 24 bits and the rest.

    Adding up n numbers loses up to n rounding errors, which is more than `ROUNDING` covers from a few hundred on.
    The first parts add up exactly, and the others are too small for their errors to matter.
    """
    leading = numbers.astype(np.float32).astype(np.float64)
    rest = np.subtract(numbers, leading, out=np.zeros(numbers.shape), where=np.isfinite(leading))
    return leading, rest
