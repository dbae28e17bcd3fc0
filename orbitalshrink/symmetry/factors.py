"""Splitting full symmetric groups off a large graph by refinement alone.

Identical bins or items are permuted in every possible way. A general search spends one dense generator on
each of them; here two sparse ones prove it for a whole cell X. If the group G keeps X and induces all
permutations of it, then |G| = |X|! * |H|, where H fixes every vertex of X. Only H is left to search for.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.arrays import Ints, members
from orbitalshrink.deadline import Deadline
from orbitalshrink.symmetry.graph import Graph
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.permutation import Permutation


@dataclass(frozen=True)
class Factor:
    """Verified generators that permute `cell` in every way, and fix the cells of all other factors."""

    cell: Ints
    generators: list[Permutation]


def symmetric_factors(graph: Graph, form: NormalForm, deadline: Deadline) -> Iterator[Factor]:
    for cell, part in free_cells(graph):
        if deadline.expired:
            return
        colours = part.colours[np.isin(part.vertices, cell)]
        if len(colours) < len(cell) or (colours != colours[0]).any():
            continue
        swap, cycle = np.append(cell[1::-1], cell[2:]), np.roll(cell, 1)
        vertices, *images = (_in_canonical_order(part, order) for order in (cell, swap, cycle)[: len(cell)])
        generators = [Permutation.of_vertices(vertices, image, form.model.columns) for image in images]
        if all(map(form.is_symmetry, generators)):
            yield Factor(cell, generators)


def free_cells(graph: Graph) -> Iterator[tuple[Ints, Graph]]:
    """Cells that between them fix the whole graph, each with what can still move once the others are fixed."""
    names = kernels.base_cells(graph.start, graph.neighbour, graph.label, graph.colours)
    cells = members(graph.refined().colours)
    return _isolated(graph, [graph.vertices[cells[name]] for name in names])


def _isolated(graph: Graph, cells: list[Ints]) -> Iterator[tuple[Ints, Graph]]:
    """Halving shares the refinements."""
    if len(cells) <= 1:
        yield from ((cell, graph) for cell in cells)
        return
    front, back = cells[: len(cells) // 2], cells[len(cells) // 2 :]
    for free, fixed in ((front, back), (back, front)):
        yield from _isolated(graph.fixing(np.concatenate(fixed)).movable_part(), free)


def _in_canonical_order(graph: Graph, fixed: Ints) -> Ints:
    return graph.vertices[np.argsort(graph.fixing(fixed).colours, kind="stable")]
