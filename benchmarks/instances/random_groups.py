"""Small random models whose rows are closed under a large group, which may complement binaries."""

from itertools import combinations, product

import numpy as np

from benchmarks.instances.draft import Random, one_of
from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints

_MOST_ROWS = 400  # In one orbit.

Row = tuple[tuple[float, ...], float]  # Entries, and an upper side.


def _moves(random: Random) -> list[Ints]:
    """Generators of a transitive group: on subsets, on a grid, on the corners of a cube, or on a ring."""
    way = random.integers(4)
    if way == 0:
        points, size = one_of(random, [(5, 2), (6, 2), (6, 3), (7, 2)])
        subsets = [frozenset(each) for each in combinations(range(points), size)]
        orders = _symmetric(points)
        return [
            np.array([subsets.index(frozenset(order[list(each)].tolist())) for each in subsets]) for order in orders
        ]
    if way == 1:
        grid = np.arange(np.prod(shape := random.integers(3, 6, 2))).reshape(shape)
        by_lines = [grid[order].ravel() for order in _symmetric(shape[0])]
        return by_lines + [grid[:, order].ravel() for order in _symmetric(shape[1])]
    if way == 2:
        corners = np.array(list(product((0, 1), repeat=4)))
        return [corners[:, order] @ [8, 4, 2, 1] for order in _symmetric(4)] + [np.arange(16) ^ 1]
    size = one_of(random, [11, 13, 17, 19])
    return [np.roll(np.arange(size), 1), np.arange(size) * random.integers(2, size) % size]


def _symmetric(size: int) -> list[Ints]:
    return [np.array([1, 0, *range(2, size)]), np.roll(np.arange(size), 1)]


def _closed(row: Floats, side: float, moves: list[Ints], is_mirrored: bool) -> list[Row]:
    """The orbit of a row. The mirror complements the binaries of the first layer."""
    size, rows = len(moves[0]), [(tuple(row.tolist()), side)]
    seen = set(rows)
    for entries, upper in rows:
        layers = np.reshape(entries, (2, size))
        images = [(layers[:, move], upper) for move in moves]
        images += [(layers * [[-1], [1]] + 0.0, upper - layers[0].sum())] * is_mirrored
        for image, limit in images:
            if (found := (tuple(image.ravel().tolist()), limit)) not in seen:
                seen.add(found)
                rows.append(found)
        if len(rows) > _MOST_ROWS:
            return []
    return rows


def with_a_large_group(random: Random) -> Model:
    """A layer of binaries, and a layer of columns that pay for breaking rows: binary, integer or continuous."""
    moves, is_mirrored = _moves(random), random.random() < 0.3
    size, rows = len(moves[0]), list[Row]()
    sign, is_soft = random.choice([-1, 1]), is_mirrored or random.random() < 0.4
    for _ in range(random.integers(1, 4)):
        while True:
            row, terms = np.zeros(2 * size), random.integers(2, 5)
            entries = random.choice([1, 1, 1, 1, 1, 2, -1], terms) * sign
            row[random.permutation(size)[:terms]] = entries
            row[size + np.flatnonzero(row)[0]] = -1.0 * (is_soft and random.random() < 0.8)
            most = np.maximum(entries, 0).sum()
            if orbit := _closed(row + 0.0, float(most - random.choice([1, 1, 2])), moves, is_mirrored):
                break
        rows += orbit
    kept, upper = size * (1 + is_soft), random.choice([1, 1, 3])
    maximize = bool(random.random() < 0.5)
    costs = np.repeat([0 if is_mirrored else -2 * sign, random.choice([1, 3])], size) * random.choice([1, 1, 0.7])
    return Model(
        np.array([entries for entries, _ in rows])[:, :kept],
        costs[:kept] * (-1 if maximize else 1),
        row_upper=[side for _, side in rows],
        upper=np.repeat([1, upper], size)[:kept],
        integer=np.repeat([True, random.random() < 0.7], size)[:kept],
        maximize=maximize,
        offset=int(random.integers(-3, 4)),
    )
