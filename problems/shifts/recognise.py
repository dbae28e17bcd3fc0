"""Finding crews in a model: interchangeable blocks, each a path through a network, with side rows."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints, Matrix, find_blocks, integer_rows, part_of

from .layouts import Employees, Team
from .networks import balanced_rows, network_in
from .shift_graph import ShiftGraph
from .staffing import Crew, Staffing

_LEAST_SHARE = 0.25  # Of the rows, those that look like the nodes of a flow.
_LARGEST_COUNT = 1e9


class Misfit(Exception):
    """Why the model is not one of employees' flows."""


def recognise(model: Model) -> Employees:
    """Every row is a block's or a linking one, and every column a block's or an outer one, so nothing is overlooked."""
    if balanced_rows(model).sum() <= _LEAST_SHARE * model.rows:
        raise Misfit("too few of its rows say that what flows into a node flows out again")
    if (blocks := find_blocks(model)) is None:
        raise Misfit("it has no interchangeable blocks")
    linking, kinds = blocks.linking_rows(), blocks.kinds
    outer = np.setdiff1d(np.arange(model.columns), np.concatenate([kind.columns.ravel() for kind in kinds]))
    crews, teams, least = [], [], []
    for number, kind in enumerate(kinds):
        rows, columns = kind.rows[0], kind.columns[0]
        if len(shared := np.intersect1d(model.matrix[rows].indices, outer)):
            raise Misfit(f"column {model.column_names[shared[0]]!r} is in the own rows of several employees")
        crew, arcs, expansion, may_idle = _crew(model, rows, columns)
        hiring = sparse.csr_array(crew.starts[:, None]) @ sparse.csr_array(np.eye(len(kinds))[[number]])
        entries = sparse.hstack([(model.matrix[linking][:, columns] @ expansion).T, hiring], format="csr")
        crews.append(replace(crew, entries=entries.sorted_indices(), size=kind.count))
        teams.append(Team(kind.columns, arcs, expansion))
        least.append(0 if may_idle else kind.count)
    rest = part_of(model, linking, outer)
    linked = Model(
        sparse.vstack([rest.matrix, sparse.csr_array((len(kinds), len(outer)))]),
        model.sense * rest.costs,
        row_lower=np.append(rest.row_lower, least),
        row_upper=np.append(rest.row_upper, [kind.count for kind in kinds]),
        lower=rest.lower,
        upper=rest.upper,
        integer=rest.integer,
        offset=model.sense * model.offset,
    )
    return Employees(Staffing(tuple(crews), linked), teams, outer, blocks.partition)


def _crew(model: Model, rows: Ints, columns: Ints) -> tuple[Crew, Ints, Matrix, bool]:
    """One block as a crew without entries; its arcs and their expansion; and whether it may take no path at all."""
    block, name = part_of(model, rows, columns), model.column_names[columns[0]]
    if (odd := ~block.integer | (block.lower < 0)).any():
        raise Misfit(f"column {model.column_names[columns[odd.argmax()]]!r} may be fractional or negative")
    if not (whole := integer_rows(block)).exact.all():
        raise Misfit(f"row {model.row_names[rows[whole.exact.argmin()]]!r} cannot be written in whole numbers")
    if (network := network_in(block)) is None:
        raise Misfit(f"the block of column {name!r} is not a flow through a network without cycles")
    graph, arcs, expansion = network
    # All rows and bounds become counters. Those that every path meets, as the nodes' rows, then fall away.
    usage = sparse.csr_array(sparse.vstack([whole.matrix @ expansion, expansion]))
    usage.eliminate_zeros()
    lower, upper = np.append(whole.lower, block.lower), np.append(whole.upper, block.upper)
    least, most = _ranges(graph, usage)
    if not (((least > 0) & (2 * least > upper)) | ((most < 0) & (2 * most < lower))).any():
        raise Misfit(f"nothing keeps the block of column {name!r} to one path")
    binding = np.flatnonzero((least < lower) | (most > upper))
    if (
        np.abs([least[binding], most[binding]]).max(initial=0) > _LARGEST_COUNT
        or len(binding) > len(graph) ** 0.5 + 100
    ):
        raise Misfit(f"the block of column {name!r} has too many side rows, or too large numbers in them")
    counted, costs = usage[binding].toarray().T.astype(np.int64), np.asarray(model.sense * block.costs @ expansion)
    crew = Crew(graph, counted, lower[binding], upper[binding], costs, sparse.csr_array((len(graph), 0)), 0)
    return crew, arcs, expansion, bool(((lower <= 0) & (upper >= 0)).all())


def _ranges(graph: ShiftGraph, rows: Matrix) -> tuple[Floats, Floats]:
    """The least and the most of each row over all paths. For a row of one inner arc, limits that are no tighter."""
    sums: Floats = rows.sum(axis=1)
    least, most = np.minimum(sums, 0), np.maximum(sums, 0)
    ends = (graph.tails == 0) | (graph.heads == graph.nodes - 1)
    for row in np.flatnonzero((np.diff(rows.indptr) > 1) | (rows @ ends != 0)):
        line, entries = np.zeros(len(graph)), slice(*rows.indptr[row : row + 2])
        line[rows.indices[entries]] = rows.data[entries]
        least[row], most[row] = graph.distances(line)[1][0], -graph.distances(-line)[1][0]
    return least, most
