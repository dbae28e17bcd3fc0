"""Sums of linear and quadratic terms."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError

INFINITY = 1e20  # Bounds and sides from here on are infinite, as in SCIP and HiGHS.

Key: TypeAlias = int | tuple[int, int]
TermsLike: TypeAlias = Mapping[Any, float] | Iterable[tuple[Key, float]]


class Terms(Mapping[Key, float]):
    """A read-only mapping from a column j, or a pair i <= j, to the coefficient of `x[j]` or of `x[i] * x[j]`.

    The same as arrays: `first`, `second` (-1 in a linear term) and `coefficients`.
    """

    def __init__(self, terms: TermsLike = ()) -> None:
        summed: dict[tuple[int, int], float] = {}
        for key, value in terms.items() if isinstance(terms, Mapping) else terms:
            pair = _pair(key)
            summed[pair] = summed.get(pair, 0.0) + float(value)
        pairs = sorted(pair for pair, value in summed.items() if value)
        self._terms: dict[Key, float] = {pair if pair[1] >= 0 else pair[0]: summed[pair] for pair in pairs}
        self.first, self.second = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        self.coefficients: Floats = np.array(list(self._terms.values()), dtype=float)
        for array in (self.first, self.second, self.coefficients):
            array.flags.writeable = False
        if not (np.abs(self.coefficients) < INFINITY).all():
            raise InputError("a term has a NaN or infinite coefficient")

    def __getitem__(self, key: Key) -> float:
        return self._terms[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __repr__(self) -> str:
        return repr(self._terms)

    @property
    def columns(self) -> list[int]:
        return [*self.first.tolist(), *self.second[self.second >= 0].tolist()]

    def at(self, values: Floats) -> float:
        if not self:
            return 0.0
        padded = np.append(values, 1.0)
        return float(self.coefficients @ (padded[self.first] * padded[self.second]))

    def times(self, factor: float) -> "Terms":
        return Terms(zip(self, (factor * self.coefficients).tolist(), strict=True))

    def least(self, lower: Floats, upper: Floats) -> float:
        """A bound below the sum within these limits, term by term."""
        limits = np.array([np.append(lower, 1.0), np.append(upper, 1.0)])  # A linear term's second factor is the 1.
        one = limits[:, None, self.first]
        other = limits[None, :, self.second]
        # A product is least at a corner of its box. There, 0 times infinity is 0.
        corners = (np.where(other == 0, 0, one) * np.where(one == 0, 0, other)).reshape(4, -1)
        is_square = self.first == self.second
        corners = np.where(is_square, np.maximum(corners, 0), corners)
        return float((corners * self.coefficients).min(axis=0).sum())


def _pair(key: Key) -> tuple[int, int]:
    try:
        columns = sorted(map(operator.index, key if isinstance(key, tuple) else (key,)))
    except TypeError:
        columns = []
    if len(columns) not in (1, 2) or columns[0] < 0:
        raise InputError(f"a term needs the index of a column, or a pair of them, not {key!r}")
    return columns[0], columns[1] if len(columns) == 2 else -1


NO_TERMS = Terms()
