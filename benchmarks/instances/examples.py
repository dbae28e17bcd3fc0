"""The papers' examples, and other small models with a name."""

from collections.abc import Container, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from orbitalshrink import Model


def binary(matrix: Any, costs: ArrayLike, **rest: Any) -> Model:
    return Model(matrix, costs, upper=1, integer=True, **rest)


def covering(sets: Iterable[Container[int]], columns: int) -> Model:
    return binary([[column in chosen for column in range(columns)] for chosen in sets], 1, row_lower=1)


def sts7() -> Model:
    return covering([{i, (i + 1) % 7, (i + 3) % 7} for i in range(7)], 7)


def sts9() -> Model:
    """The lines of the affine plane of order 3."""
    steps = [(0, 1), (1, 0), (1, 1), (1, 2)]
    lines = {
        frozenset(3 * ((x + t * dx) % 3) + (y + t * dy) % 3 for t in range(3))
        for x in range(3)
        for y in range(3)
        for dx, dy in steps
    }
    return covering(sorted(map(sorted, lines)), 9)


def example_2_1() -> Model:
    matrix = [[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1], [1, 0, 0, 1, 0, 0], [0, 1, 0, 0, 1, 0], [0, 0, 1, 0, 0, 1]]
    inf = np.inf
    return binary(matrix, [1, 2, 3] * 2, row_lower=[1, 1, -inf, -inf, -inf], row_upper=[inf, inf, 1, 1, 1])


def odd_cycles(count: int) -> Model:
    """Independent sets in triangles: the master allows 1.5 columns a triangle, so most of its points fail."""
    triangle = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    return binary(sparse.kron(sparse.eye_array(count), triangle), 1, row_upper=1, maximize=True)
