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

_ROUNDING = 1e-13  # Relative to the terms that it comes from, a number of this size is 0.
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
            factor, key = _normalised(row, column_class, sizes)
            alike[key].append((factor, row))
    kept = []
    for total in map(_sum, alike.values()):
        # If f(Px) <= f(x), an upper side that x keeps is kept by Px too. A lower side needs the same of -f.
        upper_holds = total.upper < math.inf and _averaging_never_raises(total.terms, column_class, sizes)
        lower_holds = total.lower > -math.inf and _averaging_never_raises(total.terms.times(-1), column_class, sizes)
        if lower_holds or upper_holds:
            terms = _substituted(total.terms, column_class, sizes)
            lower = total.lower if lower_holds else -math.inf
            upper = total.upper if upper_holds else math.inf
            kept.append(QuadraticRow(terms, lower=lower, upper=upper, name=total.name))
    return tuple(kept)


def _normalised(row: QuadraticRow, column_class: Ints, sizes: Ints) -> tuple[float, object]:
    """A factor that brings the row to a standard scale and direction, and a key for what it then shrinks to."""
    shrunk = _substituted(row.terms, column_class, sizes)
    starts_negative = next(iter(shrunk.values()), 1) < 0
    flipped = row.upper == math.inf or (row.lower > -math.inf and starts_negative)
    factor = (-1 if flipped else 1) / max(map(abs, row.terms.values()), default=1)
    coefficients = [factor * value for value in shrunk.values()]
    sides = sorted([factor * row.lower, factor * row.upper])
    printed = [f"{number + 0.0:.10g}" for number in coefficients + sides]  # Adding 0.0 turns -0.0 into 0.0.
    return factor, (*shrunk, *printed)


def _sum(rows: list[tuple[float, QuadraticRow]]) -> QuadraticRow:
    """In the scale of the first, so that integers stay integers."""
    rows = [(factor / rows[0][0], row) for factor, row in rows]
    lower, upper = np.sort([(factor * row.lower, factor * row.upper) for factor, row in rows]).sum(axis=0)
    terms = _added([(key, factor * value) for factor, row in rows for key, value in row.terms.items()])
    return QuadraticRow(terms, lower=lower, upper=upper, name=rows[0][1].name)


def _substituted(terms: Terms, column_class: Ints, sizes: Ints) -> Terms:
    one = column_class[terms.first]
    other = np.where(terms.second < 0, -1, column_class[terms.second])
    keys = [i if j < 0 else (min(i, j), max(i, j)) for i, j in zip(one.tolist(), other.tolist(), strict=True)]
    added = _added(list(zip(keys, terms.values(), strict=True)))
    counts = sizes[added.first] * np.where(added.second < 0, 1, sizes[added.second])
    return Terms(zip(added, (added.coefficients / counts).tolist(), strict=True))


def _added(terms: list[tuple[Key, float]]) -> Terms:
    """What is left when terms cancel is rounding error, not a coefficient."""
    by_key: dict[Key, list[float]] = defaultdict(list)
    for key, value in terms:
        by_key[key].append(value)
    sums = ((key, math.fsum(values), sum(map(abs, values))) for key, values in by_key.items())
    return Terms((key, total) for key, total, size in sums if abs(total) > _ROUNDING * size)


def _averaging_never_raises(terms: Terms, column_class: Ints, sizes: Ints) -> bool:
    """Whether f(Px) <= f(x) for all x, as far as can be shown."""
    touched = np.unique(terms.columns).astype(np.int64)
    own = classes(column_class[touched])
    touched_in_class = np.bincount(own)[own]
    if (touched_in_class != sizes[column_class[touched]]).any():
        return False
    moving = touched_in_class > 1
    if not moving.any():
        return True
    quadratic, linear = _matrix_form(terms, touched)
    count = len(touched)

    # QP = PQ says that the rows of one class have the same sum over each class.
    summing = sparse.csr_array((np.ones(count), (np.arange(count), own)))
    sums = quadratic @ summing
    scales = abs(quadratic) @ summing
    leader = first_members(own)[own]
    if (abs(sums - sums[leader]) - _ROUNDING * (scales + scales[leader])).max() > 0:
        return False
    # a = Pa says that the columns of one class have the same linear coefficient.
    if (np.abs(linear - linear[leader]) > _ROUNDING * np.abs(linear)).any():
        return False
    return _convex_within_classes(quadratic[moving][:, moving], classes(own[moving]))


def _matrix_form(terms: Terms, columns: Ints) -> tuple[_Matrix, Floats]:
    """The symmetric Q and the a of f(x) = x'Qx + a'x, in these ascending columns."""
    count = len(columns)
    product = terms.second >= 0
    first, second = np.searchsorted(columns, terms.first), np.searchsorted(columns, terms.second)
    half = sparse.csr_array((terms.coefficients[product] / 2, (first[product], second[product])), (count, count))
    linear = np.bincount(first[~product], terms.coefficients[~product], count).astype(np.float64)
    return half + half.T, linear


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
        dense = quadratic.toarray()
        averaging = (own[:, None] == own) / sizes[own]
        return _semidefinite(dense - averaging @ dense, dense)
    entries = quadratic.tocoo()
    cell = classes(own[entries.row], own[entries.col])
    full = np.bincount(cell)[cell] == sizes[own[entries.row]] * sizes[own[entries.col]]
    if (full & (entries.data == entries.data[first_members(cell)][cell])).all():  # Q = PQP.
        return True
    # Too large for that: it is enough that Q itself is semidefinite, which can be shown for each component alone.
    connected = members(classes(components(len(own), entries.row, entries.col)))
    if max(map(len, connected)) > _DENSE:
        return False
    submatrices = (quadratic[columns][:, columns].toarray() for columns in connected)
    return all(_semidefinite(submatrix, submatrix) for submatrix in submatrices)


def _semidefinite(matrix: Floats, source: Floats) -> bool:
    """Up to the rounding error of having been computed from `source`."""
    return bool(np.linalg.eigvalsh(matrix)[0] >= -_ROUNDING * np.abs(source).sum(axis=1).max())
