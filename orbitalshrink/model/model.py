"""The immutable, sparse mixed-integer program."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats
from orbitalshrink.base.errors import InputError
from orbitalshrink.model.constraints import Constraint, Indicator
from orbitalshrink.model.terms import INFINITY, NO_TERMS, Terms, TermsLike
from orbitalshrink.model.tolerances import NEARLY_WHOLE


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Model:
    """Optimise `costs @ x + offset` over `row_lower <= matrix @ x <= row_upper`, `lower <= x <= upper`.

    `products` adds `value * x[i] * x[j]` to the objective for each pair (i, j). The `constraints` hold as well; they
    are not among the rows, so matrix and bounds alone always describe a relaxation of the feasible set.

    Arguments are copied, scalars stand for whole vectors, and integer columns' bounds are rounded inwards.
    """

    matrix: "sparse.csr_array[np.float64]"
    costs: Floats
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    maximize: bool
    offset: float
    column_names: tuple[str, ...]
    row_names: tuple[str, ...]
    products: Terms
    constraints: tuple[Constraint, ...]

    def __init__(
        self,
        matrix: Any,
        costs: ArrayLike = 0.0,
        *,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
        maximize: bool = False,
        offset: float = 0.0,
        column_names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
        products: TermsLike = NO_TERMS,
        constraints: Iterable[Constraint] = (),
    ) -> None:
        matrix = _matrix(matrix)
        rows, columns = matrix.shape
        integer = _vector("integer", integer, columns, bool)
        column_names = _names("column", column_names, "x", columns)
        row_names = _names("row", row_names, "r", rows)
        lower, upper = _interval("column", column_names, lower=lower, upper=upper)
        row_lower, row_upper = _interval("row", row_names, row_lower=row_lower, row_upper=row_upper)
        vectors = {
            "costs": _vector("costs", costs, columns, float),
            "row_lower": row_lower,
            "row_upper": row_upper,
            # Adding 0.0 turns -0.0 into 0.0.
            "lower": np.where(integer, np.ceil(lower - NEARLY_WHOLE), lower) + 0.0,
            "upper": np.where(integer, np.floor(upper + NEARLY_WHOLE), upper) + 0.0,
            "integer": integer,
        }
        for array in (*vectors.values(), matrix.data, matrix.indices, matrix.indptr):
            array.flags.writeable = False
        vars(self).update(
            vectors,
            matrix=matrix,
            maximize=bool(maximize),
            offset=float(offset),
            column_names=column_names,
            row_names=row_names,
            products=products if isinstance(products, Terms) else Terms(products),
            constraints=tuple(constraints),
        )
        self._require_finite_coefficients()
        if not self.linear:
            self._require_fitting_columns()

    @property
    def columns(self) -> int:
        return len(self.costs)

    @property
    def rows(self) -> int:
        return len(self.row_lower)

    @property
    def sense(self) -> int:
        """1 to minimise, -1 to maximise: `sense * objective` is always minimised."""
        return -1 if self.maximize else 1

    @property
    def linear(self) -> bool:
        """Whether costs, bounds, types and rows are all that there is."""
        return not (self.products or self.constraints)

    @property
    def binary(self) -> Bools:
        """Which columns are integer and lie within 0 and 1. They may be fixed."""
        return self.integer & (self.lower >= 0) & (self.upper <= 1)

    def objective(self, values: Floats) -> float:
        return float(self.costs @ values) + self.products.at(values) + self.offset

    def __repr__(self) -> str:
        extras = "" if self.linear else f", {len(self.products)} products, {len(self.constraints)} constraints"
        return f"Model({self.columns} columns, {self.rows} rows, {self.matrix.nnz} nonzeros{extras})"

    def _require_fitting_columns(self) -> None:
        if (self.products.second < 0).any() or (self.products.second >= self.columns).any():
            raise InputError("each key of products must be a pair of the model's columns")
        binary = self.binary
        for constraint in self.constraints:
            if not isinstance(constraint, Constraint):
                raise InputError(f"{constraint!r} is not a QuadraticRow, Indicator, Sos or SemiContinuous")
            stray = [column for column in constraint.columns if not 0 <= column < self.columns]
            if stray:
                raise InputError(f"a constraint has column {stray[0]}, but the model has {self.columns} columns")
            if isinstance(constraint, Indicator) and not binary[constraint.column]:
                raise InputError(f"column {self.column_names[constraint.column]!r} is an indicator but not binary")

    def _require_finite_coefficients(self) -> None:
        huge = ~(np.abs(self.costs) < INFINITY)
        huge[self.matrix.indices[~(np.abs(self.matrix.data) < INFINITY)]] = True
        if huge.any():
            raise InputError(f"column {self.column_names[huge.argmax()]!r} has a NaN or infinite coefficient")
        if not abs(self.offset) < INFINITY:
            raise InputError("the objective's constant is NaN or infinite")


def free_binaries(model: Model) -> Bools:
    is_free: Bools = model.integer & (model.lower == 0) & (model.upper == 1)
    return is_free


def reach_of(model: Model) -> Floats:
    """How far from 0 its bounds let each column go."""
    reach: Floats = np.maximum(np.abs(model.lower), np.abs(model.upper))
    return reach


def in_constraints(model: Model) -> Bools:
    """Which columns stand in a constraint other than the rows."""
    return np.isin(np.arange(model.columns), [column for each in model.constraints for column in each.columns])


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    """The names, with a suffix on each that was taken already."""
    seen: dict[str, None] = {}
    for name in names:
        while name in seen:
            name += f"_{len(seen)}"
        seen[name] = None
    return tuple(seen)


def _matrix(matrix: Any) -> "sparse.csr_array[np.float64]":
    compressed: sparse.csr_array[np.float64] = sparse.csr_array(matrix, dtype=np.float64, copy=True)
    if compressed.ndim != 2:
        raise InputError("the matrix must have two dimensions")
    compressed.sum_duplicates()
    compressed.eliminate_zeros()
    return compressed


def _vector(name: str, values: ArrayLike, length: int, dtype: DTypeLike) -> NDArray[Any]:
    array = np.asarray(values, dtype=dtype)
    if array.shape not in ((), (length,)):
        raise InputError(f"{name} needs {length} entries, not {array.size}")
    return np.full(length, array)


def _interval(kind: str, names: Sequence[str], **ends: ArrayLike) -> tuple[Floats, Floats]:
    low, high = (_vector(end, values, len(names), float) for end, values in ends.items())
    sound = (low < INFINITY) & (high > -INFINITY)
    if not sound.all():
        fault = f"{' or '.join(ends)} holds a NaN, or an infinity of the wrong sign"
        raise InputError(f"{kind} {names[int(sound.argmin())]!r}: {fault}")
    return np.where(low <= -INFINITY, -np.inf, low), np.where(high >= INFINITY, np.inf, high)


def _names(kind: str, names: Sequence[str] | None, prefix: str, length: int) -> tuple[str, ...]:
    if names is None:
        return tuple([f"{prefix}{index}" for index in range(length)])  # A generator takes a third longer.
    if len(names) != length:
        raise InputError(f"{kind}_names needs {length} entries, not {len(names)}")
    if len(set(names)) != length:
        raise InputError(f"two {kind}s are named {Counter(names).most_common(1)[0][0]!r}")
    return tuple(names)
