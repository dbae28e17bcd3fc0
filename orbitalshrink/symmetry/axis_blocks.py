"""Blocks along an axis, where no one class of the equitable partition moves them: trucks on several days."""

import numpy as np

from orbitalshrink.model.model import Model
from orbitalshrink.structure.blocks import Blocks, kind_of_vertices
from orbitalshrink.symmetry.axes import NO_MEMBER, Axis
from orbitalshrink.symmetry.blocks import blocks_of
from orbitalshrink.symmetry.normal_form import NormalForm

_IN_BLOCKS = 0.5  # The least share of the columns.


def blocks_along(axis: Axis, model: Model) -> Blocks | None:
    """None unless each swap with the first member exchanges just the columns and rows of the two.

    A swap that also permuted linking rows would let those hold only as a sum.
    """
    if axis.family_count > 1 or (axis.owners != NO_MEMBER).mean() < _IN_BLOCKS:
        return None
    owners = np.append(axis.owners, axis.row_owners(model))
    table = [np.flatnonzero(owners == 0)]
    for member in range(1, axis.size):
        element = axis.swaps[0, member].as_array(model.columns, model.rows)
        table.append(element[table[0]])
        exchange = np.arange(len(element))
        exchange[table[0]], exchange[table[-1]] = table[-1], table[0]
        if not np.array_equal(element, exchange) or (owners[table[-1]] != member).any():
            return None
    kind = kind_of_vertices(np.array(table), model.columns)
    return blocks_of(NormalForm(model), [kind]) if kind.rows.size else None
