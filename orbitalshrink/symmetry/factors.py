"""Splitting full symmetric groups off a large graph by refinement alone.

Identical bins or items are permuted in every possible way. A general search spends one dense generator on
each of them; here two sparse ones prove it for a whole cell X. If the group G keeps X and induces all
permutations of it, then |G| = |X|! * |H|, where H fixes every vertex of X. Only H is left to search for.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Ints
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.symmetry.coloured_graph import Graph
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.permutation import Permutation

FreeCell: TypeAlias = tuple[Ints, Graph]  # A cell, and what moves if the other cells do not.


@dataclass(frozen=True)
class Factor:
    """Verified generators that permute `cell` in every way, and fix the cells of all other factors."""

    cell: Ints
    generators: list[Permutation]


def symmetric_factors(cells: Iterable[FreeCell], form: NormalForm, deadline: Deadline) -> Iterator[Factor]:
    for cell, moving in cells:
        if deadline.expired:
            return
        colours = moving.colours[np.isin(moving.vertices, cell, kind="table")]
        if len(colours) < len(cell) or (colours != colours[0]).any():
            continue
        # A swap and a full cycle generate all permutations. For two vertices they are the same.
        swap = np.append(cell[1::-1], cell[2:])
        cycle = np.roll(cell, 1)
        orders = [swap] if len(cell) == 2 else [swap, cycle]
        vertices = _in_canonical_order(moving, cell)
        images = [_in_canonical_order(moving, order) for order in orders]
        generators = [Permutation.of_vertices(vertices, image, form.model.columns) for image in images]
        if all(map(form.is_symmetry, generators)):
            yield Factor(cell, generators)


def free_cells(graph: Graph) -> Iterator[FreeCell]:
    """Cells that between them fix an equitable graph, the largest first."""
    names, work = kernels.base_cells(graph.start, graph.neighbour, graph.label, graph.colours)
    names, work = names[::-1], work[::-1]
    # The graph is equitable already, so the name of a cell is the number of vertices with lesser colours.
    order = np.argsort(graph.colours, kind="stable")
    colours = graph.colours[order]
    ends = np.searchsorted(colours, colours[names], side="right")
    cells = [graph.vertices[order[name:end]] for name, end in zip(names, ends, strict=True)]
    if not cells:
        return
    # One cell, such as the bins, tends to move everything. Without it the others are cheap.
    busiest = int(np.argmax(work))
    others = cells[:busiest] + cells[busiest + 1 :]
    of_busiest = _isolated(graph, free=[cells[busiest]], fixed=others)
    of_others = _isolated_by_components(graph, free=others, fixed=[cells[busiest]])
    for at in range(len(cells)):
        yield next(of_busiest if at == busiest else of_others)


def _isolated_by_components(graph: Graph, free: list[Ints], fixed: list[Ints]) -> Iterator[FreeCell]:
    """If the graph falls into one component for each free cell, no halving is needed to tell what each moves."""
    graph = graph.fixing(np.concatenate(fixed)).movable_subgraph()
    subgraphs = graph.independent_components()
    last_vertex = max(graph.vertices.max(initial=0), *(cell.max() for cell in free))
    of_vertex = np.full(last_vertex + 1, -1)
    for at, subgraph in enumerate(subgraphs):
        of_vertex[subgraph.vertices] = at
    of_cell = [of_vertex[cell[0]] if (of_vertex[cell] == of_vertex[cell[0]]).all() else -1 for cell in free]
    if sorted(of_cell) == list(range(len(subgraphs))):
        yield from ((cell, subgraphs[at]) for cell, at in zip(free, of_cell, strict=True))
    else:
        yield from _isolated(graph, free, [])


def _isolated(graph: Graph, free: list[Ints], fixed: list[Ints]) -> Iterator[FreeCell]:
    """Each free cell with what it moves. By halving, one refinement serves many cells."""
    if fixed:
        graph = graph.fixing(np.concatenate(fixed)).movable_subgraph()
    half = len(free) // 2
    if half:
        yield from _isolated(graph, free[:half], free[half:])
        yield from _isolated(graph, free[half:], free[:half])
    else:
        yield free[0], graph


def _in_canonical_order(graph: Graph, fixed: Ints) -> Ints:
    return graph.vertices[np.argsort(graph.fixing(fixed).colours, kind="stable")]
