"""Blocks: the bins, machines or colours of a model, whether they are alike or not."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Ints
from orbitalshrink.model.partition import Partition


@dataclass(frozen=True, eq=False)
class Kind:
    """Identical blocks, or one that has no twin.

    Each line of `columns` and of `rows` is one block's, and like ones stand above each other.
    """

    columns: Ints
    rows: Ints

    @property
    def count(self) -> int:
        return len(self.columns)


def kind_of_vertices(table: Ints, columns: int) -> Kind:
    """The table has a line for each block. Vertices are the model's `columns`, and after them its rows."""
    is_column = table[0] < columns
    return Kind(table.compress(is_column, axis=1), table.compress(~is_column, axis=1) - columns)


@dataclass(frozen=True, eq=False)
class Blocks:
    """A block's row holds no other block's column. The `partition` joins the like columns and rows of each kind."""

    kinds: tuple[Kind, ...]
    partition: Partition

    @property
    def count(self) -> int:
        return sum(kind.count for kind in self.kinds)

    def linking_rows(self) -> Ints:
        own_rows = np.concatenate([kind.rows.ravel() for kind in self.kinds])
        return np.delete(np.arange(len(self.partition.rows)), own_rows)
