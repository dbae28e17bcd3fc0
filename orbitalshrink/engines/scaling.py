"""Which numbers are beyond the engines that work in floating point."""

import math
from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, owners, row_maxima
from orbitalshrink.model.integers import integer_form
from orbitalshrink.model.model import Model, reach_of
from orbitalshrink.model.propagation import Propagator, binding_sides
from orbitalshrink.model.tolerances import FEASIBILITY, INTEGRALITY, SUM_ERROR
from orbitalshrink.search.state import cost_unit

_LARGE = 1e8  # Beside a number of this size, SCIP can no longer be relied on to see one unit.
_LARGE_WITH_DECIMALS = 1e5  # With three decimals, such an entry is as large in the units of its row.
_LARGE_SIDE = 1e5  # From this ratio to the entries on, it is worth asking whether a side can bind.
_EPSILON = 1e-9  # SCIP takes this for 0, and numbers with this relative difference for equal.
_SMALL_COST = 1e-4  # Costs are scaled to be at least this, if they can be.
_LOST_COST = 5e-8  # LP solvers take a reduced cost below 10^-7 for 0.
_NOISE = 1e-14  # An entry below this is a rounding error.
_UNKNOWN_REACH = 1e7  # An unbounded column is taken to go this far, so rounding errors do not matter.
_PROPAGATION_ROUNDS = 3


def needs_integer_arithmetic(model: Model) -> bool:
    """SCIP takes 10^10 and 10^10 + 1 for equal, and has been seen to miss the optimum by 10% that way."""
    if max(_largest(model.matrix.data), _largest(model.costs)) >= _LARGE:
        return True
    large_sides = _largest(np.append(model.row_lower, model.row_upper)) >= _LARGE
    if large_sides and _largest(np.append(*binding_sides(model))) >= _LARGE:
        return True
    if model.integer.all() and (widest_row(model) >= _LARGE or _has_many_units(model, _LARGE_WITH_DECIMALS, 1)):
        return True
    return loses_terms(model)


def widest_row(model: Model) -> float:
    """The largest ratio of two entries of one row, or of a side to an integer column's entry."""
    matrix, sizes = model.matrix, np.abs(model.matrix.data)
    sides = np.abs([model.row_lower, model.row_upper])
    sides[np.isinf(sides)] = 0
    largest = row_maxima(matrix.indptr, sizes)
    if sides.max(initial=0) >= _LARGE_SIDE * sizes.min(initial=1):
        sides[np.isinf(binding_sides(model))] = 0
    row = owners(matrix.indptr)
    beside = np.maximum(largest[row], sides.max(axis=0)[row] * model.integer[matrix.indices])
    return float((beside / sizes).max(initial=1))


def rounding_slack(size: float, step: float) -> float:
    """How far rounding the integer columns of an engine's optimum may move an objective of this size.

    It is at most half a step, so a solution this close to the engine's bound is still optimal.
    """
    slack = INTEGRALITY * size
    return min(slack, step / 2) if step else slack


def with_room_for_rounding(model: Model) -> Model:
    """A relaxation in which each row of huge decimals is wider by the rounding error of its sum.

    An engine's tolerance does not grow with the terms that cancel, so it would take an exact fit for a violation.
    """
    matrix = model.matrix
    reach = reach_of(model)
    errors = SUM_ERROR * (abs(matrix) @ np.where(np.isfinite(reach), reach, 1))
    has_decimals = np.bincount(owners(matrix.indptr), matrix.data % 1 != 0, minlength=model.rows) > 0
    room = np.where(has_decimals & (errors > FEASIBILITY), errors, 0)
    return replace(model, row_lower=model.row_lower - room, row_upper=model.row_upper + room) if room.any() else model


def blurs_steps(model: Model, step: float) -> bool:
    """Whether SCIP may take costs that are a step apart for equal."""
    return 0 < step <= _EPSILON * _largest(model.costs)


def blurs_rows(model: Model) -> bool:
    """Whether a row over integer columns has several entries so large that SCIP cannot see one unit beside them."""
    return _has_many_units(model, _LARGE, 2)


def _has_many_units(model: Model, large: float, count: int) -> bool:
    """Whether a row over integer columns has so many `large` entries, and one of 10^8 of its units."""
    matrix = model.matrix
    if _largest(matrix.data) < large:
        return False
    row = owners(matrix.indptr)
    large_entries = np.bincount(row, abs(matrix.data) >= large)
    continuous_entries = np.bincount(row, ~model.integer[matrix.indices])
    rows = np.flatnonzero((large_entries >= count) & (continuous_entries == 0))
    forms = (integer_form(matrix.data[matrix.indptr[at] : matrix.indptr[at + 1]]) for at in rows)
    return any(form is None or abs(form.integers).max() >= _LARGE for form in forms)


def has_big_m(model: Model) -> bool:
    """Whether a row lets a continuous column move while another column stays within SCIP's epsilon of 0."""
    return len(_beside_big_m(model, _LARGE)) > 0


def loses_terms(model: Model) -> bool:
    """Whether an engine would overlook tiny coefficients whose columns go far enough to make them count."""
    if _has_tiny_entries_that_count(model):
        return True
    dwarfed = _beside_big_m(model, 1 / _EPSILON)
    if len(dwarfed) and _implied_reach(model)[dwarfed].max() >= _LARGE:
        return True
    return _least_cost(model) < _LOST_COST * solver_unit(model)


def _has_tiny_entries_that_count(model: Model) -> bool:
    matrix = model.matrix
    sizes = np.abs(matrix.data)
    if sizes.min(initial=1) > 1 / _LARGE:
        return False
    row = owners(matrix.indptr)
    sizes /= np.minimum(1, row_maxima(matrix.indptr, sizes))[row]  # As SCIP gets them.
    tiny = sizes <= 1 / _LARGE
    overlooked = np.bincount(row, tiny * sizes * _implied_reach(model)[matrix.indices])
    return bool(overlooked.max() > FEASIBILITY)


def solver_unit(model: Model) -> float:
    """A power of two to divide the costs by, so that the small ones stand out from absolute tolerances."""
    unit = cost_unit(model)
    least = _least_cost(model)
    if least == math.inf:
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
    moves_objective = sizes * _implied_reach(model) > _EPSILON * sizes.max()
    return float(sizes[small & moves_objective].min(initial=math.inf))


def _implied_reach(model: Model) -> Floats:
    """How far from 0 each column can go. A rounding error among the entries would imply a huge limit."""
    matrix = model.matrix.copy()
    matrix.data[np.abs(matrix.data) < _NOISE] = 0
    matrix.eliminate_zeros()
    propagator = Propagator(matrix, model.integer)
    bounds = model.lower, model.upper
    for _ in range(_PROPAGATION_ROUNDS):
        bounds = propagator.tighten(model.row_lower, model.row_upper, *bounds) or bounds
    reach = np.abs(bounds).max(axis=0)
    return np.where(np.isinf(reach), _UNKNOWN_REACH, reach)


def _largest(numbers: Floats) -> float:
    return float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0))
