"""Finding crews in a model: interchangeable blocks, each a path through a network, with side rows."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints, Matrix, find_blocks, integer_rows, part_of

from .layouts import CrewColumns, Employees
from .networks import balanced_rows, network_in
from .shift_graph import ShiftGraph
from .staffing import Crew, Staffing

_LEAST_SHARE = 0.25  # Of the rows, those that look like the nodes of a flow.
_LARGEST_COUNT = 1e9  # That a side row may reach on a path.
_SPARE_COUNTERS = 100  # A block may have so many side rows more than the square root of its arcs.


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
    crews, crew_columns, least_staff = [], [], []
    for number, kind in enumerate(kinds):
        rows, columns = kind.rows[0], kind.columns[0]
        if len(shared := np.intersect1d(model.matrix[rows].indices, outer)):
            raise Misfit(f"column {model.column_names[shared[0]]!r} is in the own rows of several employees")
        crew, arcs, expansion, may_idle = _crew(model, rows, columns)
        in_linking_rows = (model.matrix[linking][:, columns] @ expansion).T
        # One more row for each crew counts its shifts.
        in_staff_rows = sparse.csr_array(crew.starts[:, None]) @ sparse.csr_array(np.eye(len(kinds))[[number]])
        entries = sparse.hstack([in_linking_rows, in_staff_rows], format="csr")
        crews.append(replace(crew, entries=entries.sorted_indices(), size=kind.count))
        crew_columns.append(CrewColumns(kind.columns, arcs, expansion))
        least_staff.append(0 if may_idle else kind.count)
    rest = part_of(model, linking, outer)
    linked = Model(
        sparse.vstack([rest.matrix, sparse.csr_array((len(kinds), len(outer)))]),
        model.sense * rest.costs,
        row_lower=np.append(rest.row_lower, least_staff),
        row_upper=np.append(rest.row_upper, [kind.count for kind in kinds]),
        lower=rest.lower,
        upper=rest.upper,
        integer=rest.integer,
        offset=model.sense * model.offset,
    )
    return Employees(Staffing(tuple(crews), linked), crew_columns, outer, blocks.partition)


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
    # A solution is a sum of paths. It is a single one if any two together break some row.
    two_exceed = (least > 0) & (2 * least > upper)
    two_fall_short = (most < 0) & (2 * most < lower)
    if not (two_exceed | two_fall_short).any():
        raise Misfit(f"nothing keeps the block of column {name!r} to one path")
    binding = np.flatnonzero((least < lower) | (most > upper))
    largest_count = np.abs([least[binding], most[binding]]).max(initial=0)
    if largest_count > _LARGEST_COUNT or len(binding) > len(graph) ** 0.5 + _SPARE_COUNTERS:
        raise Misfit(f"the block of column {name!r} has too many side rows, or too large numbers in them")
    counters = usage[binding].toarray().T.astype(np.int64)
    costs = np.asarray(model.sense * block.costs @ expansion)
    no_entries = sparse.csr_array((len(graph), 0))
    crew = Crew(graph, counters, lower[binding], upper[binding], costs, no_entries, size=0)
    may_idle = bool(((lower <= 0) & (upper >= 0)).all())
    return crew, arcs, expansion, may_idle


def _ranges(graph: ShiftGraph, rows: Matrix) -> tuple[Floats, Floats]:
    """The least and the most of each row over all paths. For a row of one inner arc, limits that are no tighter."""
    sums: Floats = rows.sum(axis=1)
    least, most = np.minimum(sums, 0), np.maximum(sums, 0)
    is_at_an_end = (graph.tails == 0) | (graph.heads == graph.nodes - 1)
    has_several_arcs = np.diff(rows.indptr) > 1
    for row in np.flatnonzero(has_several_arcs | (rows @ is_at_an_end != 0)):
        entries = slice(rows.indptr[row], rows.indptr[row + 1])
        line = np.zeros(len(graph))
        line[rows.indices[entries]] = rows.data[entries]
        least[row], most[row] = graph.least(line), graph.most(line)
    return least, most
