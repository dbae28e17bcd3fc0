"""Generators, pumps and lines: the master that sums each kind's stronger rows, and lifting its points kind by kind."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, first_members
from orbitalshrink.heuristics.briefly import solve_briefly
from orbitalshrink.model.cuts import Cut, with_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.reductions.probing import with_lifted_rows
from orbitalshrink.search.settings import Settings
from orbitalshrink.shrinking.master import shrink_by
from orbitalshrink.structure.blocks import Blocks

_SECONDS_A_KIND = 0.3


class Clusters:
    """The `shrinking` is that of the model with the stronger rows."""

    def __init__(self, model: Model, blocks: Blocks) -> None:
        model, blocks = with_lifted_rows(model, blocks)
        self.shrinking, self._kinds = shrink_by(model, blocks.partition), len(blocks.kinds)
        self._kind_of_column, self._kind_of_row = np.full(model.columns, self._kinds), np.full(model.rows, self._kinds)
        for number, kind in enumerate(blocks.kinds):
            self._kind_of_column[kind.columns] = self._kind_of_row[kind.rows] = number

    def lifted_near(self, point: Floats, engine: str, settings: Settings) -> Floats | None:
        """One kind after the other gets its blocks back, and their binaries are fixed. All amounts stay free.

        Where ramps keep a kind from the point's sums, it may change each sum that is still open by one.
        """
        model, values = self.shrinking.model, np.zeros(self.shrinking.model.columns)
        for kind in range(self._kinds):
            for leeway in (0, 1):
                part, column_class = self._with_blocks_up_to(kind, values, point, leeway)
                found = solve_briefly(engine, part, None, _SECONDS_A_KIND * (1 + leeway), settings).values
                if found is not None:
                    break
            else:
                return None
            values = (found / np.bincount(column_class))[column_class]
            point = np.rint(self.shrinking.aggregate(values))
            values = np.where(model.integer, np.rint(values), values)
        return values

    def _with_blocks_up_to(self, kind: int, values: Floats, point: Floats, leeway: int) -> tuple[Model, Ints]:
        """The later kinds are still sums. And the column that stands for each of the model's."""
        model, partition, kind_of = self.shrinking.model, self.shrinking.partition, self._kind_of_column
        is_fixed = model.integer & (kind_of < kind)
        fixed = replace(
            model, lower=np.where(is_fixed, values, model.lower), upper=np.where(is_fixed, values, model.upper)
        )
        columns, rows = _split(partition.columns, kind_of <= kind), _split(partition.rows, self._kind_of_row <= kind)
        shrinking = shrink_by(fixed, Partition(columns, rows, partition.row_factors))
        part, first = shrinking.master, first_members(shrinking.partition.columns)

        held = np.flatnonzero(part.integer & (kind <= kind_of[first]) & (kind_of[first] < self._kinds))
        sums = partition.columns[first[held]]
        rows_of_sums = [
            Cut(dict.fromkeys(held[sums == each].tolist(), 1.0), lower=point[each] - leeway, upper=point[each] + leeway)
            for each in np.unique(sums).tolist()
        ]
        return with_rows(part, rows_of_sums), shrinking.partition.columns


def _split(labels: Ints, is_alone: Bools) -> Ints:
    return np.where(is_alone, len(labels) + np.arange(len(labels)), labels)
