"""The independent parts of the restriction R(y*).

A row that sees integer columns only through their sums is settled by the point, so it ties nothing together. Without
such rows a model often falls apart, and what is learnt from one part holds whatever the sums of the others are.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, components, members, owners
from orbitalshrink.model.cuts import Nogood
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition, part_of, without_rows
from orbitalshrink.shrinking.exact import uneven_entries
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.shrunk import shrunk

_MAX_PARTS = 32  # Each costs a solver's start at every point, so more than this many are solved in bundles.


@dataclass(frozen=True, eq=False)
class Part:
    """Some `columns` of the model, and the `sums` in the master that they make up. `own` has only these columns."""

    columns: Ints
    sums: Ints
    own: Shrinking
    has_dropped_rows: bool

    @cached_property
    def integer_sums(self) -> Ints:
        return self.sums[self.own.master.integer]

    @cached_property
    def costs(self) -> Floats:
        """What each of the `sums` adds to the score, if it is continuous."""
        master = self.own.master
        return master.sense * master.costs * ~master.integer

    def no_easier_than(self, point: Floats) -> Nogood:
        """The box of points from which every solution of the part leads to one at `point`, at the same continuous cost.

        If no row minds that the columns of a class rise, a solution with a smaller sum can be topped up. So only the
        directions in which some row locks a class give the box a face.
        """
        rising, falling = self._locks
        return Nogood({int(k): float(point[k]) for k in rising}, {int(k): float(point[k]) for k in falling})

    @cached_property
    def _locks(self) -> tuple[Ints, Ints]:
        """The integer sums that some row keeps from rising, and from falling. One face each says "not beyond"."""
        model = self.own.model
        row, positive = owners(model.matrix.indptr), model.matrix.data > 0
        capped, floored = np.isfinite(model.row_upper)[row], np.isfinite(model.row_lower)[row]
        sums = self.sums[self.own.partition.columns[model.matrix.indices]]
        up, down = sums[np.where(positive, capped, floored)], sums[np.where(positive, floored, capped)]
        return np.intersect1d(up, self.integer_sums), np.intersect1d(down, self.integer_sums)


def split(shrinking: Shrinking) -> tuple[Model, list[Part]]:
    """The rows that a point settles, as a model in the master's columns; and the parts that the other rows form."""
    model, column_class, master = shrinking.model, shrinking.partition.columns, shrinking.master
    row, column = owners(model.matrix.indptr), model.matrix.indices
    tying = np.zeros(model.rows, dtype=bool)
    tying[uneven_entries(model, column_class).row] = tying[row[~model.integer[column]]] = True
    ties = tying[row]
    part_of_sum, part_of_row = _components(column_class[column[ties]], row[ties], master.columns, tying)
    parts = [_part(shrinking, sums, part_of_row == at) for at, sums in enumerate(members(part_of_sum))]
    settled = without_rows(model, tying)
    firsts = [columns[0] for columns in shrinking.members]
    matrix, low, high = settled.matrix[:, firsts], settled.row_lower, settled.row_upper
    return Model(matrix, row_lower=low, row_upper=high, lower=-np.inf, integer=master.integer), parts


def _components(sums: Ints, rows: Ints, count: int, tying: Bools) -> tuple[Ints, Ints]:
    component = components(count + len(tying), sums, rows + count)
    # Sums that are in no row go together.
    of_sum = classes(np.where(np.isin(np.arange(count), sums), component[:count], -1)) % _MAX_PARTS
    of_row = np.full(len(tying), -1)
    of_row[rows] = of_sum[sums]
    return of_sum, of_row


def _part(shrinking: Shrinking, sums: Ints, rows: Bools) -> Part:
    model, partition = shrinking.model, shrinking.partition
    columns = np.flatnonzero(np.isin(partition.columns, sums))
    own = part_of(model, np.flatnonzero(rows), columns)
    sums_only = Partition(partition.columns[columns], np.zeros(own.rows), row_factors=0)
    return Part(columns, sums, shrunk(own, sums_only), bool(partition.dropped[rows].any()))
