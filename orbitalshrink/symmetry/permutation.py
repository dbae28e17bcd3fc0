"""Permutations of a model's columns and rows, stored by what they move."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Ints, components


@dataclass(frozen=True, eq=False)
class Permutation:
    """Sends `columns[i]` to `column_images[i]` and `rows[i]` to `row_images[i]`; the rest stays.

    During the search, rows from the model's last on stand for the further vertices of a model that is not linear.
    """

    columns: Ints
    column_images: Ints
    rows: Ints
    row_images: Ints

    @classmethod
    def of_vertices(cls, vertices: Ints, images: Ints, columns: int) -> "Permutation":
        moved = vertices != images
        column = moved & (vertices < columns)
        row = moved & (vertices >= columns)
        return cls(vertices[column], images[column], vertices[row] - columns, images[row] - columns)

    def within(self, rows: int) -> "Permutation":
        """The same on the columns and on this many rows."""
        own = self.rows < rows
        return Permutation(self.columns, self.column_images, self.rows[own], self.row_images[own])

    def as_array(self, columns: int, rows: int) -> Ints:
        """The image of each column, and then of each row."""
        element = np.arange(columns + rows)
        moved, images = self.on_vertices(columns)
        element[moved] = images
        return element

    def on_vertices(self, columns: int) -> tuple[Ints, Ints]:
        return np.append(self.columns, self.rows + columns), np.append(self.column_images, self.row_images + columns)


def orbits(generators: Sequence[Permutation], columns: int, rows: int) -> Ints:
    """The least vertex in the orbit of each column and row."""
    size = columns + rows
    if not generators:
        return np.arange(size)
    moved, images = np.concatenate([generator.on_vertices(columns) for generator in generators], axis=1)
    return components(size, moved[moved < size], images[moved < size])
