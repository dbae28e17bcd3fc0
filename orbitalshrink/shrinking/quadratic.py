"""Shrinking quadratic functions by the substitution x_j -> y / |class|.

Let P average over each class of columns, so that Px is the substituted point. For f(x) = x'Qx + a'x with
a = Pa and QP = PQ, it holds that f(x) - f(Px) = x'(Q - PQP)x. So f(Px) <= f(x) for all x if Q - PQP is positive
semidefinite, and that is what is checked; no group is needed. A convex f that a group keeps passes for the orbits
(Jensen's inequality), and an f that depends on the class sums alone has Q = PQP and passes both ways.
"""

import math
from collections import defaultdict
from typing import TypeAlias

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats, Ints, classes, components, first_members, members
from orbitalshrink.base.errors import InputError
from orbitalshrink.model.constraints import QuadraticRow
from orbitalshrink.model.model import Model
from orbitalshrink.model.terms import Key, Terms

_Matrix: TypeAlias = "sparse.csr_array[np.float64]"

_ROUNDING = 1e-13
_DENSE = 1500  # The eigenvalues of this many columns take a fraction of a second.


class NoMasterError(InputError):
    """No function of the class sums is known to bound the objective."""


def shrunk_products(model: Model, column_class: Ints) -> Terms:
    sizes = np.bincount(column_class)
    if not _averaging_never_raises(model.products.times(model.sense), column_class, sizes):
        shape = "concave" if model.maximize else "convex"
        raise NoMasterError(
            f"there is no master: the objective is not shown to be symmetric and {shape} within classes"
        )
    return _substituted(model.products, column_class, sizes)


def shrunk_rows(model: Model, column_class: Ints) -> tuple[QuadraticRow, ...]:
    """Quadratic rows that shrink alike, as those of one orbit do, are added up. Each side of a sum is kept if valid."""
    sizes = np.bincount(column_class)
    alike: dict[object, list[tuple[float, QuadraticRow]]] = defaultdict(list)
    for row in model.constraints:
        if isinstance(row, QuadraticRow):
            shrunk = _substituted(row.terms, column_class, sizes)
            flipped = row.upper == math.inf or (row.lower > -math.inf and next(iter(shrunk.values()), 1) < 0)
            factor = (-1 if flipped else 1) / max(map(abs, row.terms.values()), default=1)
            numbers = [factor * value for value in shrunk.values()] + sorted([factor * row.lower, factor * row.upper])
            alike[*shrunk, *(f"{number + 0.0:.10g}" for number in numbers)].append((factor, row))
    kept = []
    for total in map(_sum, alike.values()):
        upper = total.upper < math.inf and _averaging_never_raises(total.terms, column_class, sizes)
        lower = total.lower > -math.inf and _averaging_never_raises(total.terms.times(-1), column_class, sizes)
        if lower or upper:
            terms = _substituted(total.terms, column_class, sizes)
            low, high = total.lower if lower else -math.inf, total.upper if upper else math.inf
            kept.append(QuadraticRow(terms, lower=low, upper=high, name=total.name))
    return tuple(kept)


def _sum(rows: list[tuple[float, QuadraticRow]]) -> QuadraticRow:
    """In the scale of the first, so that integers stay integers."""
    rows = [(factor / rows[0][0], row) for factor, row in rows]
    lower, upper = np.sort([(factor * row.lower, factor * row.upper) for factor, row in rows]).sum(axis=0)
    terms = _added([(key, factor * value) for factor, row in rows for key, value in row.terms.items()])
    return QuadraticRow(terms, lower=lower, upper=upper, name=rows[0][1].name)


def _substituted(terms: Terms, column_class: Ints, sizes: Ints) -> Terms:
    one, other = column_class[terms.first], np.where(terms.second < 0, -1, column_class[terms.second])
    keys = [i if j < 0 else (min(i, j), max(i, j)) for i, j in zip(one.tolist(), other.tolist(), strict=True)]
    added = _added(list(zip(keys, terms.values(), strict=True)))
    counts = sizes[added.first] * np.where(added.second < 0, 1, sizes[added.second])
    return Terms(zip(added, (added.coefficients / counts).tolist(), strict=True))


def _added(terms: list[tuple[Key, float]]) -> Terms:
    """What is left when terms cancel is rounding error, not a coefficient."""
    parts: dict[Key, list[float]] = defaultdict(list)
    for key, value in terms:
        parts[key].append(value)
    sums = ((key, math.fsum(values), sum(map(abs, values))) for key, values in parts.items())
    return Terms((key, total) for key, total, size in sums if abs(total) > _ROUNDING * size)


def _averaging_never_raises(terms: Terms, column_class: Ints, sizes: Ints) -> bool:
    """Whether f(Px) <= f(x) for all x, as far as can be shown."""
    touched = np.unique(terms.columns).astype(np.int64)
    own = classes(column_class[touched])
    if (np.bincount(own)[own] != sizes[column_class[touched]]).any():
        return False
    count, moving, product = len(touched), np.bincount(own)[own] > 1, terms.second >= 0
    if not moving.any():
        return True
    first, second = np.searchsorted(touched, terms.first), np.searchsorted(touched, terms.second)
    half = sparse.csr_array((terms.coefficients[product] / 2, (first[product], second[product])), (count, count))
    quadratic = half + half.T
    linear = np.bincount(first[~product], terms.coefficients[~product], count)
    # QP = PQ says that the rows of one class have the same sum over each class.
    summing = sparse.csr_array((np.ones(count), (np.arange(count), own)))
    sums, scales = quadratic @ summing, abs(quadratic) @ summing
    leader = first_members(own)[own]
    if (abs(sums - sums[leader]) - _ROUNDING * (scales + scales[leader])).max() > 0:
        return False
    if (np.abs(linear - linear[leader]) > _ROUNDING * np.abs(linear)).any():
        return False
    return _convex_within_classes(quadratic[moving][:, moving], classes(own[moving]))


def _convex_within_classes(quadratic: _Matrix, own: Ints) -> bool:
    """Whether Q - PQP is positive semidefinite, for a Q that commutes with P."""
    # One scale for each class commutes with P too, and keeps a large class from hiding a small one's curvature.
    largest = np.zeros(own.max() + 1)
    np.maximum.at(largest, own, abs(quadratic).max(axis=1).toarray().ravel())
    scale = sparse.diags_array(np.where(largest > 0, largest, 1)[own] ** -0.5)
    quadratic = sparse.csr_array(scale @ quadratic @ scale)
    if (2 * quadratic.diagonal() >= abs(quadratic).sum(axis=1)).all():  # Diagonally dominant.
        return True
    sizes = np.bincount(own)
    if len(own) <= _DENSE:
        dense, averaging = quadratic.toarray(), (own[:, None] == own) / sizes[own]
        return _semidefinite(dense - averaging @ dense, dense)
    entries = quadratic.tocoo()
    cell = classes(own[entries.row], own[entries.col])
    full = np.bincount(cell)[cell] == sizes[own[entries.row]] * sizes[own[entries.col]]
    if (full & (entries.data == entries.data[first_members(cell)][cell])).all():  # Q = PQP.
        return True
    parts = members(classes(components(len(own), entries.row, entries.col)))
    blocks = (quadratic[part][:, part].toarray() for part in parts)
    return max(map(len, parts)) <= _DENSE and all(_semidefinite(block, block) for block in blocks)


def _semidefinite(matrix: Floats, source: Floats) -> bool:
    """Up to the rounding error of having been computed from `source`."""
    return bool(np.linalg.eigvalsh(matrix)[0] >= -_ROUNDING * np.abs(source).sum(axis=1).max())
