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

_NOISE = 1e-9


def flow_rounding(shrinking: Shrinking, columns: Bools, rows: Bools) -> Callable[[Floats], Floats] | None:
    """What turns even shares of integer sums into whole numbers in these columns, which only these rows tell apart.

    The rows of a class must agree. None unless they form copies of networks, or the whole model is one network.
    """
    model = shrinking.model
    start, sizes = model.matrix.indptr, np.abs(model.matrix.data)
    if not model.integer[columns].all() or (row_maxima(start, sizes) > -row_maxima(start, -sizes))[rows].any():
        return None
    if (copies := _copies(shrinking, columns, rows)) is not None:
        return partial(_peeled, copies)
    return partial(_rounded, model) if _is_network(model) else None


def _copies(shrinking: Shrinking, columns: Bools, rows: Bools) -> list[tuple[Model, Ints]] | None:
    """Each network, and a line of columns for each copy of it."""
    model, partition = shrinking.model, shrinking.partition
    row, column = owners(model.matrix.indptr), model.matrix.indices
    row, column = row[rows[row]], column[rows[row]]
    if not columns[column].all() or np.bincount(column).max() > 2:
        return None
    piece = components(model.columns + model.rows, column, row + model.columns)
    chosen, piece, piece_of_row = np.flatnonzero(columns), piece[: model.columns], piece[model.columns :]
    # Rows of a class agree, so pieces that have no class twice are equal as soon as they share one.
    if classes(piece[chosen], partition.columns[chosen]).max() + 1 < len(chosen):
        return None
    kind = components(
        model.columns + partition.column_classes, piece[chosen], partition.columns[chosen] + model.columns
    )
    found = []
    for at in members(classes(kind[piece[chosen]])):
        own = chosen[at][np.lexsort((partition.columns[chosen[at]], piece[chosen[at]]))]
        pieces = piece[own[first_members(piece[own])]]
        if len(own) != len(pieces) * len(np.unique(partition.columns[own])):
            return None
        table = own.reshape(len(pieces), -1)
        inner = np.flatnonzero(np.isin(piece_of_row, pieces))
        in_each = np.bincount(classes(partition.rows[inner]), minlength=1)
        network = part_of(model, inner[piece_of_row[inner] == pieces[0]], table[0])
        if (in_each != len(pieces)).any() or len(in_each) != network.rows or not _is_network(network):
            return None
        found.append((network, table))
    return found


def _is_network(model: Model) -> bool:
    """With whole sides: two halves of a unit could not be shared out."""
    sides = np.array([model.row_lower, model.row_upper]) / row_maxima(model.matrix.indptr, abs(model.matrix.data), 1.0)
    return np.allclose(sides, np.rint(sides), rtol=1e-13, atol=0) and as_network(model) is not None


def _peeled(copies: list[tuple[Model, Ints]], shares: Floats) -> Floats:
    """Round one copy's share, and share what is left among the others (Baum and Trotter, 1977)."""
    values = shares.copy()
    for network, table in copies:
        rest = np.rint(shares[table].sum(axis=0))
        for done, line in enumerate(table):
            values[line] = _rounded(network, rest / (len(table) - done))
            rest -= values[line]
    return values


def _rounded(network: Model, flow: Floats) -> Floats:
    """A whole flow that costs no more, with every column and every row at one of the two nearest integers."""
    whole, open_ = np.floor(flow + _NOISE), np.flatnonzero(np.abs(flow - np.rint(flow)) > _NOISE)
    matrix = network.matrix[:, open_].sign()
    balance = np.asarray(matrix @ (flow - whole)[open_])
    if len(open_):
        costs, low, high = network.sense * network.costs[open_], np.floor(balance + _NOISE), np.ceil(balance - _NOISE)
        program = LinearProgram(Model(matrix, costs, row_lower=low, row_upper=high, upper=1))
        program.solve(Deadline())
        whole[open_] += np.rint(program.solution().values)
    return whole
