"""Which numbers are beyond the engines that work in floating point."""

import math

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, owners, row_maxima
from orbitalshrink.model.integers import integer_form
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import Propagator, binding_sides
from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.search.state import cost_unit

_LARGE = 1e8
_EPSILON = 1e-9  # SCIP takes this for 0, and numbers with this relative difference for equal.
_SMALL_COST, _LOST_COST = 1e-4, 5e-8  # LP solvers take a reduced cost below 10^-7 for 0.
_NOISE, _UNKNOWN_REACH = 1e-14, 1e7  # An unbounded column is taken to go this far, so rounding errors do not matter.


def needs_integer_arithmetic(model: Model) -> bool:
    """SCIP takes 10^10 and 10^10 + 1 for equal, and has been seen to miss the optimum by 10% that way."""
    if max(_largest(model.matrix.data), _largest(model.costs)) >= _LARGE:
        return True
    large_sides = _largest(np.append(model.row_lower, model.row_upper)) >= _LARGE
    return (large_sides and _largest(np.append(*binding_sides(model))) >= _LARGE) or loses_terms(model)


def blurs_steps(model: Model, step: float) -> bool:
    """Whether SCIP may take costs that are a step apart for equal."""
    return 0 < step <= _EPSILON * _largest(model.costs)


def blurs_rows(model: Model) -> bool:
    """Whether a row over integer columns has several entries so large that SCIP cannot see one unit beside them."""
    matrix = model.matrix
    if _largest(matrix.data) < _LARGE:
        return False
    row = owners(matrix.indptr)
    large, continuous = (
        np.bincount(row, each) for each in (abs(matrix.data) >= _LARGE, ~model.integer[matrix.indices])
    )
    rows = np.flatnonzero((large > 1) & (continuous == 0))
    forms = (integer_form(matrix.data[matrix.indptr[at] : matrix.indptr[at + 1]]) for at in rows)
    return any(form is None or abs(form.integers).max() >= _LARGE for form in forms)


def has_big_m(model: Model) -> bool:
    """Whether a row lets a continuous column move while another column stays within SCIP's epsilon of 0."""
    return len(_beside_big_m(model, _LARGE)) > 0


def loses_terms(model: Model) -> bool:
    """Whether an engine would overlook tiny coefficients whose columns go far enough to make them count."""
    matrix, sizes = model.matrix, np.abs(model.matrix.data)
    if sizes.min(initial=1) <= 1 / _LARGE:
        row = owners(matrix.indptr)
        sizes /= np.minimum(1, row_maxima(matrix.indptr, sizes))[row]  # As SCIP gets them.
        if np.bincount(row, (sizes <= 1 / _LARGE) * sizes * _reach(model)[matrix.indices]).max() > FEASIBILITY:
            return True
    if len(columns := _beside_big_m(model, 1 / _EPSILON)) and _reach(model)[columns].max() >= _LARGE:
        return True
    return _least_cost(model) < _LOST_COST * solver_unit(model)


def solver_unit(model: Model) -> float:
    """A power of two to divide the costs by, so that the small ones stand out from absolute tolerances."""
    unit = cost_unit(model)
    if (least := _least_cost(model)) == math.inf:
        return unit
    wanted = max(least / _SMALL_COST, _EPSILON * _largest(model.costs))
    return min(unit, 2.0 ** math.floor(math.log2(wanted)))


def _beside_big_m(model: Model, ratio: float) -> Ints:
    """The continuous columns in whose rows another entry is larger than theirs by this ratio."""
    matrix, sizes = model.matrix, np.abs(model.matrix.data)
    if sizes.max(initial=0) < ratio * sizes.min(initial=math.inf):
        return np.zeros(0, dtype=np.int64)
    largest = row_maxima(matrix.indptr, sizes)[owners(matrix.indptr)]
    return matrix.indices[~model.integer[matrix.indices] & (largest >= ratio * sizes)].astype(np.int64)


def _least_cost(model: Model) -> float:
    """Among the small costs that can move the objective; infinite without any."""
    sizes = np.abs(model.costs)
    small = (sizes > 0) & (sizes < _SMALL_COST * cost_unit(model))
    if model.products or not small.any():
        return math.inf
    return float(sizes[small & (sizes * _reach(model) > _EPSILON * sizes.max())].min(initial=math.inf))


def _reach(model: Model) -> Floats:
    """How far from 0 each column can go. A rounding error among the entries would imply a huge limit."""
    matrix = model.matrix.copy()
    matrix.data[np.abs(matrix.data) < _NOISE] = 0
    matrix.eliminate_zeros()
    propagator, bounds = Propagator(matrix, model.integer), (model.lower, model.upper)
    for _ in range(3):
        bounds = propagator.tighten(model.row_lower, model.row_upper, *bounds) or bounds
    reach = np.abs(bounds).max(axis=0)
    return np.where(np.isinf(reach), _UNKNOWN_REACH, reach)


def _largest(numbers: Floats) -> float:
    return float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0))
