"""Interchangeable blocks: the bins, machines or colours of a model.

What moves when only one cell of the equitable partition is left free is a set of blocks, and its neighbours are the
rows and columns that tie them together. Without those, the graph falls into components. Equal ones form a kind.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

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
from orbitalshrink.structure.blocks import Blocks, Kind, kind_of_vertices
from orbitalshrink.symmetry.coloured_graph import Graph
from orbitalshrink.symmetry.factors import FreeCell, free_cells
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.permutation import Permutation

_TIE_BREAKS = 30  # Components that still do not match after so many count as unlike.
_FEW_OUTER_COLUMNS = 3  # Real blocks touch few columns outside them, such as a makespan.


def find_blocks(model: Model, least_share: float = 0.0) -> Blocks | None:
    """None unless blocks hold more than `least_share` of the columns, and those with a twin half of that."""
    form = NormalForm(model)
    movable = form.graph().movable_subgraph()
    if (movable.vertices < model.columns).sum() <= least_share * model.columns / 2:
        return None
    return blocks_in(form, movable, free_cells(movable), least_share)


def blocks_in(form: NormalForm, movable: Graph, cells: Iterable[FreeCell], least_share: float = 0.0) -> Blocks | None:
    """The same, given the movable subgraph of the form's graph and its free cells."""
    model, whole = form.model, form.graph()
    border = _border(whole, movable, cells, model)
    tail = owners(whole.start)
    inner = ~border[tail] & ~border[whole.neighbour]
    component = components(len(whole), tail[inner], whole.neighbour[inner])
    tables = _equal_components(whole.fixing(np.flatnonzero(border)), component, form)
    found = [kind_of_vertices(table, model.columns) for table in tables]

    # A lone component is a block if its width is within a factor of two of a repeated one's. Else it is just the rest.
    repeated_widths = np.array([kind.columns.shape[1] for kind in found if kind.count > 1])
    kinds = [kind for kind in found if (np.abs(np.log2(repeated_widths / kind.columns.shape[1])) <= 1).any()]
    in_blocks = sum(kind.columns.size for kind in kinds)
    in_repeated_blocks = sum(kind.columns.size for kind in kinds if kind.count > 1)
    if min(2 * in_repeated_blocks, in_blocks) <= least_share * model.columns:
        return None
    return blocks_of(form, kinds)


def blocks_of(form: NormalForm, kinds: list[Kind]) -> Blocks:
    orbit = np.arange(form.model.columns + form.model.rows)
    for kind in kinds:
        table = np.hstack([kind.columns, kind.rows + form.model.columns])
        orbit[table] = table[0]
    return Blocks(tuple(sorted(kinds, key=lambda kind: -kind.columns.size)), form.partition(orbit))


def _border(whole: Graph, movable: Graph, cells: Iterable[FreeCell], model: Model) -> Bools:
    """The vertices that tie blocks together.

    Identical items could pass for blocks as well as the bins that hold them, so the likeliest sets go first.
    """
    candidates = sorted(_candidates(whole, movable, cells, model), key=lambda candidate: candidate.rank, reverse=True)
    inside = np.zeros(len(whole), dtype=bool)
    border = np.zeros(len(whole), dtype=bool)
    for _, vertices, rim in candidates:
        overlaps = inside[vertices].any() or border[vertices].any() or inside[rim].any()
        if not overlaps:
            inside[vertices] = True
            border[rim] = True
    return border


class _Candidate(NamedTuple):
    """The `vertices` of what may be a set of blocks, and their neighbours. A higher `rank` is likelier."""

    rank: tuple[bool, bool, int]
    vertices: Ints
    rim: Ints


def _candidates(whole: Graph, movable: Graph, cells: Iterable[FreeCell], model: Model) -> Iterator[_Candidate]:
    matrix = model.matrix
    has_unequal_entries = row_maxima(matrix.indptr, matrix.data) > -row_maxima(matrix.indptr, -matrix.data)
    for cell, moving in cells:
        rows = moving.vertices[moving.vertices >= model.columns] - model.columns
        if not 0 < len(rows) < len(moving):  # A block has both rows and columns.
            continue
        touched = np.zeros(len(whole), dtype=bool)
        touched[whole.neighbour[entries(whole.start, moving.vertices)]] = True
        touched[moving.vertices] = False
        rim = np.flatnonzero(touched)

        has_few_outer_columns = int((rim < model.columns).sum()) <= _FEW_OUTER_COLUMNS
        is_more_than_a_choice = bool(len(rows) > len(cell) or has_unequal_entries[rows].any())
        yield _Candidate((has_few_outer_columns, is_more_than_a_choice, len(moving)), moving.vertices, rim)
        is_likely = has_few_outer_columns and is_more_than_a_choice
        if is_likely and np.isin(movable.vertices, np.append(moving.vertices, rim), kind="table").all():
            return  # No other set could stand beside it.


def _equal_components(graph: Graph, component: Ints, form: NormalForm) -> Iterator[Ints]:
    """Tables of vertices, a line for each component. Passing each line on to the next is a verified symmetry."""
    columns = form.model.columns
    size = np.bincount(component)
    least_colour = np.full(len(size), len(graph))
    np.minimum.at(least_colour, component, graph.colours)
    vertices = np.flatnonzero(size[component] > 1)
    lookalikes = classes(least_colour[component[vertices]], size[component[vertices]])
    pending = [vertices[at] for at in members(lookalikes)]

    for _ in range(_TIE_BREAKS):
        unmatched = []
        for group in pending:
            order = np.lexsort((graph.colours[group], group >= columns, component[group]))
            table = group[order].reshape(-1, size[component[group[0]]])
            rotation = Permutation.of_vertices(table.ravel(), np.roll(table, 1, axis=0).ravel(), columns)
            if form.is_symmetry(rotation):
                yield table
            else:
                unmatched.append(table.ravel())
        if not unmatched:
            return
        pending = unmatched
        graph = _break_ties(graph, component, np.concatenate(pending))

    for group in pending:  # Each is then a kind of its own.
        for at in members(classes(component[group])):
            yield np.sort(group[at])[None, :]


def _break_ties(graph: Graph, component: Ints, vertices: Ints) -> Graph:
    """A block may have symmetry of its own. Single out one vertex of the first colour that it has several of."""
    twins = classes(component[vertices], graph.colours[vertices])
    tied = vertices[np.bincount(twins)[twins] > 1]
    tied = tied[np.argsort(graph.colours[tied], kind="stable")]
    chosen = tied[first_members(component[tied])]
    colours = graph.colours.copy()
    colours[chosen] = -1 - colours[chosen]
    return replace(graph, colours=colours).refined()
