"""Integer flows. A network's matrix is totally unimodular, so a fractional flow can be rounded without harm."""

from collections.abc import Callable
from functools import partial

import numpy as np

from orbitalshrink.base.arrays import (
    Bools,
    Floats,
    Ints,
    classes,
    components,
    first_members,
    members,
    owners,
    row_maxima,
)
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.model import Model
from orbitalshrink.model.network import as_network
from orbitalshrink.model.partition import part_of
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.shrinking.master import Shrinking

_NOISE = 1e-9  # A flow this close to an integer is that integer.
_WHOLE_SIDE = 1e-13  # Relative. The error of dividing a side by its row's coefficient.


def flow_rounding(shrinking: Shrinking, columns: Bools, rows: Bools) -> Callable[[Floats], Floats] | None:
    """What turns evenly spread sums into whole numbers in these columns, which only these rows tell apart.

    The rows of a class must agree. None unless they form copies of networks, or the whole model is one network.
    """
    model = shrinking.model
    start, sizes = model.matrix.indptr, np.abs(model.matrix.data)
    has_unequal_entries = row_maxima(start, sizes) > -row_maxima(start, -sizes)
    if not model.integer[columns].all() or has_unequal_entries[rows].any():
        return None
    copies = _copies(shrinking, columns, rows)
    if copies is not None:
        return partial(_peeled, copies)
    return partial(_rounded, model) if _is_network(model) else None


def _copies(shrinking: Shrinking, columns: Bools, rows: Bools) -> list[tuple[Model, Ints]] | None:
    """Each network, and a line of columns for each copy of it."""
    model, partition = shrinking.model, shrinking.partition
    row, column = owners(model.matrix.indptr), model.matrix.indices
    row, column = row[rows[row]], column[rows[row]]
    if not columns[column].all() or np.bincount(column).max() > 2:
        return None
    of_vertex = components(model.columns + model.rows, column, row + model.columns)
    of_column, of_row = of_vertex[: model.columns], of_vertex[model.columns :]
    chosen = np.flatnonzero(columns)
    component, column_class = of_column[chosen], partition.columns[chosen]

    # Rows of a class agree, so components that have no class twice are equal as soon as they have one in common.
    has_a_class_twice = classes(component, column_class).max() + 1 < len(chosen)
    if has_a_class_twice:
        return None
    kind = components(model.columns + partition.column_classes, component, column_class + model.columns)
    found = []
    for at in members(classes(kind[component])):
        in_order = chosen[at][np.lexsort((column_class[at], component[at]))]
        copies = _copies_of_one_network(shrinking, in_order, of_column, of_row)
        if copies is None:
            return None
        found.append(copies)
    return found


def _copies_of_one_network(
    shrinking: Shrinking, columns: Ints, component_of_column: Ints, component_of_row: Ints
) -> tuple[Model, Ints] | None:
    """The `columns` are sorted by component and class. None unless each component has each class exactly once."""
    partition = shrinking.partition
    copies = component_of_column[columns[first_members(component_of_column[columns])]]
    if len(columns) != len(copies) * len(np.unique(partition.columns[columns])):
        return None
    table = columns.reshape(len(copies), -1)
    rows = np.flatnonzero(np.isin(component_of_row, copies))
    rows_in_class = np.bincount(classes(partition.rows[rows]), minlength=1)
    network = part_of(shrinking.model, rows[component_of_row[rows] == copies[0]], table[0])
    each_class_once = (rows_in_class == len(copies)).all() and len(rows_in_class) == network.rows
    return (network, table) if each_class_once and _is_network(network) else None


def _is_network(model: Model) -> bool:
    """With whole sides: two halves of a unit could not be dealt out."""
    coefficient = row_maxima(model.matrix.indptr, abs(model.matrix.data), 1.0)
    sides = np.array([model.row_lower, model.row_upper]) / coefficient
    return np.allclose(sides, np.rint(sides), rtol=_WHOLE_SIDE, atol=0) and as_network(model) is not None


def _peeled(copies: list[tuple[Model, Ints]], flows: Floats) -> Floats:
    """Round one copy's share, and spread what is left over the others (Baum and Trotter, 1977)."""
    values = flows.copy()
    for network, table in copies:
        rest = np.rint(flows[table].sum(axis=0))
        for done, line in enumerate(table):
            values[line] = _rounded(network, rest / (len(table) - done))
            rest -= values[line]
    return values


def _rounded(network: Model, flow: Floats) -> Floats:
    """A whole flow that costs no more, with every column and every row at one of the two nearest integers."""
    whole = np.floor(flow + _NOISE)
    fractional = np.flatnonzero(np.abs(flow - np.rint(flow)) > _NOISE)
    if not len(fractional):
        return whole
    # The fractions solve this LP, and all its vertices are whole.
    matrix = network.matrix[:, fractional].sign()
    balance = np.asarray(matrix @ (flow - whole)[fractional])
    fractions = Model(
        matrix,
        network.sense * network.costs[fractional],
        row_lower=np.floor(balance + _NOISE),
        row_upper=np.ceil(balance - _NOISE),
        upper=1,
    )
    program = LinearProgram(fractions)
    program.solve(Deadline())
    whole[fractional] += np.rint(program.solution().values)
    return whole
