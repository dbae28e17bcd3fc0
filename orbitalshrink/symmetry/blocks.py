"""Interchangeable blocks: the bins, machines or colours of a model.

What moves when only one cell of the equitable partition is left free is a set of blocks, and its neighbours are the
rows and columns that tie them together. Without those, the model falls into pieces. Equal pieces form a kind.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import (
    Bools,
    Ints,
    classes,
    components,
    entries,
    first_members,
    members,
    owners,
    row_maxima,
)
from orbitalshrink.model.model import Model
from orbitalshrink.structure.blocks import Blocks, Kind
from orbitalshrink.symmetry.coloured_graph import Graph
from orbitalshrink.symmetry.factors import FreeCell, free_cells
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.permutation import Permutation

_TIE_BREAKS = 30
_FEW_SHARED = 3


def find_blocks(model: Model, least_share: float = 0.0) -> Blocks | None:
    """None unless blocks hold more than `least_share` of the columns, and those with a twin half of that."""
    form = NormalForm(model)
    movable = form.graph().movable_part()
    if (movable.vertices < model.columns).sum() <= least_share * model.columns / 2:
        return None
    return blocks_in(form, movable, free_cells(movable), least_share)


def blocks_in(form: NormalForm, movable: Graph, cells: Iterable[FreeCell], least_share: float = 0.0) -> Blocks | None:
    """The same, given the movable part of the form's graph and its free cells."""
    model, whole = form.model, form.graph()
    border = _border(whole, movable, cells, model)
    tail = owners(whole.start)
    inner = ~border[tail] & ~border[whole.neighbour]
    piece = components(len(whole), tail[inner], whole.neighbour[inner])
    found = [
        Kind(table[:, : (width := (table[0] < model.columns).sum())], table[:, width:] - model.columns)
        for table in _equal_pieces(whole.fixing(np.flatnonzero(border)), piece, form)
    ]
    widths = np.array([kind.columns.shape[1] for kind in found if kind.count > 1])
    # A lone piece is a block that is nearly like the others, or else just the rest of the model.
    kinds = [kind for kind in found if (np.abs(np.log2(widths / kind.columns.shape[1])) <= 1).any()]
    repeated = sum(kind.columns.size for kind in kinds if kind.count > 1)
    if min(2 * repeated, sum(kind.columns.size for kind in kinds)) <= least_share * model.columns:
        return None
    return _blocks_of(form, kinds)


def _blocks_of(form: NormalForm, kinds: list[Kind]) -> Blocks:
    orbit = np.arange(form.model.columns + form.model.rows)
    for kind in kinds:
        table = np.hstack([kind.columns, kind.rows + form.model.columns])
        orbit[table] = table[0]
    return Blocks(tuple(sorted(kinds, key=lambda kind: -kind.columns.size)), form.partition(orbit))


def _border(whole: Graph, movable: Graph, cells: Iterable[FreeCell], model: Model) -> Bools:
    """Identical items could pass for blocks as well as the bins that hold them, so the likeliest sets go first."""
    matrix = model.matrix
    uneven = row_maxima(matrix.indptr, matrix.data) > -row_maxima(matrix.indptr, -matrix.data)
    candidates = []
    for cell, part in cells:
        rows = part.vertices[part.vertices >= model.columns] - model.columns
        if 0 < len(rows) < len(part):
            touched = np.zeros(len(whole), dtype=bool)
            touched[whole.neighbour[entries(whole.start, part.vertices)]], touched[part.vertices] = True, False
            rim = np.flatnonzero(touched)
            is_more_than_a_choice = len(rows) > len(cell) or uneven[rows].any()
            rank = (int((rim < model.columns).sum()) <= _FEW_SHARED, bool(is_more_than_a_choice), len(part))
            candidates.append((rank, part.vertices, rim))
            if all(rank) and np.isin(movable.vertices, np.append(part.vertices, rim), kind="table").all():
                break  # No other set could stand beside it.
    inside, border = np.zeros((2, len(whole)), dtype=bool)
    for _, vertices, rim in sorted(candidates, key=lambda candidate: candidate[0], reverse=True):
        if not (inside[vertices].any() or border[vertices].any() or inside[rim].any()):
            inside[vertices], border[rim] = True, True
    return np.asarray(border)


def _equal_pieces(graph: Graph, piece: Ints, form: NormalForm) -> Iterator[Ints]:
    """Tables of vertices, a line for each piece. Passing each line on to the next is a verified symmetry."""
    columns, size = form.model.columns, np.bincount(piece)
    least_colour = np.full(len(size), len(graph))
    np.minimum.at(least_colour, piece, graph.colours)
    vertices = np.flatnonzero(size[piece] > 1)
    pending = [vertices[at] for at in members(classes(least_colour[piece[vertices]], size[piece[vertices]]))]
    for _ in range(_TIE_BREAKS):
        tables = [
            group[np.lexsort((graph.colours[group], group >= columns, piece[group]))].reshape(-1, size[piece[group[0]]])
            for group in pending
        ]
        pending = []
        for table in tables:
            if form.is_symmetry(Permutation.of_vertices(table.ravel(), np.roll(table, 1, axis=0).ravel(), columns)):
                yield table
            else:
                pending.append(table.ravel())
        if not pending:
            return
        graph = _break_ties(graph, piece, np.concatenate(pending))
    for group in pending:
        yield from (np.sort(group[at])[None, :] for at in members(classes(piece[group])))


def _break_ties(graph: Graph, piece: Ints, vertices: Ints) -> Graph:
    """A block may have symmetry of its own. Single out one vertex of the first colour that it has several of."""
    twins = classes(piece[vertices], graph.colours[vertices])
    tied = vertices[np.bincount(twins)[twins] > 1]
    tied = tied[np.argsort(graph.colours[tied], kind="stable")]
    chosen, colours = tied[first_members(piece[tied])], graph.colours.copy()
    colours[chosen] = -1 - colours[chosen]
    return replace(graph, colours=colours).refined()
