"""The independent components of the restriction R(y*).

A row that sees integer columns only through their sums is settled by the point, so it ties nothing together. Without
such rows a model often falls apart, and what is learnt from one component holds whatever the sums of the others are.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, components, members, owners
from orbitalshrink.decomposition.settings import GENERIC_SLAVE
from orbitalshrink.model.cuts import Nogood
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition, part_of, without_rows
from orbitalshrink.shrinking.exact import uneven_entries
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.shrunk import shrunk


@dataclass(frozen=True, eq=False)
class Component:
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
        """The box of points from which each solution here leads to one at `point`, at the same continuous cost.

        If no row minds that the columns of a class rise, a solution with a smaller sum can be topped up. So only the
        directions in which some row locks a class give the box a face.
        """
        cannot_rise, cannot_fall = self._locks
        at_least = {int(column): float(point[column]) for column in cannot_rise}
        at_most = {int(column): float(point[column]) for column in cannot_fall}
        return Nogood(at_least, at_most)

    @cached_property
    def _locks(self) -> tuple[Ints, Ints]:
        """The integer sums that some row keeps from rising, and from falling. One face each says "not beyond"."""
        model = self.own.model
        row = owners(model.matrix.indptr)
        positive = model.matrix.data > 0
        has_upper = np.isfinite(model.row_upper)[row]
        has_lower = np.isfinite(model.row_lower)[row]
        sum_of_entry = self.sums[self.own.partition.columns[model.matrix.indices]]
        cannot_rise = sum_of_entry[np.where(positive, has_upper, has_lower)]
        cannot_fall = sum_of_entry[np.where(positive, has_lower, has_upper)]
        return np.intersect1d(cannot_rise, self.integer_sums), np.intersect1d(cannot_fall, self.integer_sums)


def split(shrinking: Shrinking) -> tuple[Model, list[Component]]:
    """The rows that a point settles, as a model in the master's columns; and the components of the other rows."""
    model, column_class = shrinking.model, shrinking.partition.columns
    row, column = owners(model.matrix.indptr), model.matrix.indices

    # A row ties its columns together if it tells those of a class apart, or if it has a continuous one.
    tying = np.zeros(model.rows, dtype=bool)
    tying[uneven_entries(model, column_class).row] = True
    tying[row[~model.integer[column]]] = True

    ties = tying[row]
    of_sum, of_row = _label_components(column_class[column[ties]], row[ties], shrinking.master.columns, model.rows)
    found = [_component(shrinking, sums, of_row == label) for label, sums in enumerate(members(of_sum))]
    return _settled_rows(shrinking, tying), found


def _settled_rows(shrinking: Shrinking, tying: Bools) -> Model:
    """All columns of a class have the same entry in these rows, so the first stands for their sum."""
    settled = without_rows(shrinking.model, tying)
    first_columns = [columns[0] for columns in shrinking.members]
    return Model(
        settled.matrix[:, first_columns],
        row_lower=settled.row_lower,
        row_upper=settled.row_upper,
        lower=-np.inf,
        integer=shrinking.master.integer,
    )


def _label_components(sums: Ints, rows: Ints, sum_count: int, row_count: int) -> tuple[Ints, Ints]:
    """The component of each sum and of each row, where `sums` and `rows` list the edges. A row without one gets -1."""
    of_vertex = components(sum_count + row_count, sums, rows + sum_count)
    in_some_row = np.isin(np.arange(sum_count), sums)
    of_sum = classes(np.where(in_some_row, of_vertex[:sum_count], -1))  # Sums that are in no row go together.
    of_sum = of_sum % GENERIC_SLAVE.most_components
    of_row = np.full(row_count, -1)
    of_row[rows] = of_sum[sums]
    return of_sum, of_row


def _component(shrinking: Shrinking, sums: Ints, rows: Bools) -> Component:
    model, partition = shrinking.model, shrinking.partition
    columns = np.flatnonzero(np.isin(partition.columns, sums))
    own = part_of(model, np.flatnonzero(rows), columns)
    sums_only = Partition(partition.columns[columns], np.zeros(own.rows), row_factors=0)
    return Component(columns, sums, shrunk(own, sums_only), bool(partition.dropped[rows].any()))
