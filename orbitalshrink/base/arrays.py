"""Array types and the index arithmetic that several packages share."""

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = "sparse.csr_array[np.float64]"


def classes(*keys: NDArray[Any]) -> Ints:
    """Number the distinct tuples of keys from 0, in order of first appearance."""
    key = _packed(keys)
    order = np.lexsort(keys) if key is None else np.argsort(key)
    starts = np.zeros(len(order), dtype=bool)
    starts[:1] = True
    for ordered in (each[order] for each in (keys if key is None else [key])):
        starts[1:] |= ordered[1:] != ordered[:-1]
    first = np.zeros(len(order), dtype=bool)
    first[leaders := np.minimum.reduceat(order, np.flatnonzero(starts))] = True
    numbers = np.empty(len(order), dtype=np.int64)
    numbers[order] = (np.cumsum(first) - 1)[leaders][np.cumsum(starts) - 1]
    return numbers


def _packed(keys: tuple[NDArray[Any], ...]) -> NDArray[Any] | None:
    """Small integer keys as one, which sorts several times faster."""
    if len(keys) == 1:
        return keys[0]
    packed, span = np.zeros(len(keys[0]), dtype=np.int64), 1
    for key in keys:
        if key.dtype.kind not in "ib" or not len(key):
            return None
        low, high = int(key.min()), int(key.max())
        if (span := span * (high - low + 1)) >= 2**62:
            return None
        packed = packed * (high - low + 1) + (key.astype(np.int64) - low)
    return packed


def first_members(numbers: Ints) -> Ints:
    """The first index of each class."""
    if len(numbers) and numbers.min() >= 0 and (top := numbers.max()) < 4 * len(numbers):
        first = np.full(top + 1, len(numbers))
        np.minimum.at(first, numbers, np.arange(len(numbers)))
        return first[first < len(numbers)]
    return np.unique(numbers, return_index=True)[1]


def members(numbers: Ints) -> list[Ints]:
    """The indices of each class."""
    order, ends = np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers)).tolist()
    return [order[start:end] for start, end in pairwise([0, *ends])]


def owners(start: NDArray[Any]) -> Ints:
    """For compressed lists that begin at `start`, the list that each entry belongs to."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def entries(start: NDArray[Any], chosen: Ints) -> Ints:
    """For compressed lists that begin at `start`, the positions of all entries of the chosen lists."""
    sizes = start[chosen + 1] - start[chosen]
    positions: Ints = np.arange(sizes.sum()) + np.repeat(start[chosen] - np.cumsum(sizes) + sizes, sizes)
    return positions


def components(size: int, tails: NDArray[Any], heads: NDArray[Any]) -> Ints:
    """For each vertex of the graph with these edges, the least vertex that it is connected to."""
    root = np.arange(size)
    while (apart := root[tails] != root[heads]).any():
        tails, heads = tails[apart], heads[apart]
        np.minimum.at(root, np.maximum(root[tails], root[heads]), np.minimum(root[tails], root[heads]))
        while (root[root] != root).any():
            root = root[root]
    return root


def row_maxima(start: NDArray[Any], values: NDArray[Any], empty: float = 0.0) -> Floats:
    """For compressed lists that begin at `start`, the largest value of each."""
    maxima, filled = np.full(len(start) - 1, empty), np.diff(start) > 0
    maxima[filled] = np.maximum.reduceat(values, start[:-1][filled])
    return maxima


def scaled(matrix: Matrix, rows: NDArray[Any] | None = None, columns: NDArray[Any] | None = None) -> Matrix:
    """With a factor on each row, or on each column."""
    data = matrix.data * (1.0 if rows is None else rows[owners(matrix.indptr)])
    data = data * (1.0 if columns is None else columns[matrix.indices])
    result: Matrix = sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
    return result
