"""Permutations of a model's columns and rows, stored by what they move."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orbitalshrink.arrays import Ints


@dataclass(frozen=True, eq=False)
class Permutation:
    """Sends `columns[i]` to `column_images[i]` and `rows[i]` to `row_images[i]`; the rest stays."""

    columns: Ints
    column_images: Ints
    rows: Ints
    row_images: Ints

    @classmethod
    def of_vertices(cls, vertices: Ints, images: Ints, columns: int) -> "Permutation":
        column, row = ((vertices != images) & (vertices < columns), (vertices != images) & (vertices >= columns))
        return cls(vertices[column], images[column], vertices[row] - columns, images[row] - columns)

    def on_vertices(self, columns: int) -> tuple[Ints, Ints]:
        return np.append(self.columns, self.rows + columns), np.append(self.column_images, self.row_images + columns)


def orbits(generators: Sequence[Permutation], columns: int, rows: int) -> Ints:
    """The least vertex in each vertex's orbit."""
    root = np.arange(columns + rows)
    if not generators:
        return root
    moved, images = np.concatenate([generator.on_vertices(columns) for generator in generators], axis=1)
    while (apart := root[moved] != root[images]).any():
        moved, images = moved[apart], images[apart]
        np.minimum.at(root, np.maximum(root[moved], root[images]), np.minimum(root[moved], root[images]))
        while (root[root] != root).any():
            root = root[root]
    return root
