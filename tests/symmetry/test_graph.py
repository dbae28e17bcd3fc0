"""The kernels' short cuts, against refinement by its definition."""

import numpy as np

from benchmarks.instances.symmetric import symmetric_model
from benchmarks.reading import bin_packing, colouring
from orbitalshrink.base.arrays import classes, entries
from orbitalshrink.symmetry.factors import free_cells
from orbitalshrink.symmetry.normal_form import NormalForm


def refined_by_definition(graph, fixed):
    colours = [
        -1 - at if vertex in fixed else colour
        for at, (vertex, colour) in enumerate(zip(graph.vertices, graph.colours, strict=True))
    ]
    while True:
        edges = [(colours[head], label) for head, label in zip(graph.neighbour, graph.label, strict=True)]
        keys = [(colour, *sorted(edges[graph.start[at] : graph.start[at + 1]])) for at, colour in enumerate(colours)]
        if len(set(keys)) == len(set(colours)):
            return classes(np.array(colours, dtype=int))
        colours = [keys.index(key) for key in keys]


def graph_of(seed):
    rng = np.random.default_rng(seed)
    edges = np.array([rng.choice(7, 2, replace=False) for _ in range(5)])
    models = symmetric_model(rng), bin_packing(rng.integers(1, 5, 8), 3), colouring(edges, 3)
    return NormalForm(models[seed % 3]).graph()


def test_fixing_gives_the_coarsest_equitable_partition(seeds):
    for seed in seeds(24):
        graph, rng = graph_of(seed), np.random.default_rng(seed)
        for _ in range(2):
            fixed = rng.choice(len(graph), 2, replace=False)
            expected, graph = refined_by_definition(graph, fixed), graph.fixing(fixed)
            assert classes(graph.colours).tolist() == expected.tolist(), seed


def test_a_free_cell_comes_with_what_moves_when_the_others_are_fixed(seeds):
    for seed in seeds(24):
        graph = graph_of(seed).movable_subgraph()
        cells = list(free_cells(graph))
        for cell, subgraph in cells:
            colours = refined_by_definition(graph, {v for other, _ in cells if other is not cell for v in other})
            moving = np.bincount(colours)[colours] > 1
            inside = np.isin(graph.vertices, subgraph.vertices)
            assert classes(subgraph.colours).tolist() == classes(colours[inside]).tolist(), seed
            # Whatever else still moves has nothing to do with the cell.
            apart = moving & ~inside
            assert moving[inside].all() and not np.isin(graph.vertices[apart], cell).any(), seed
            assert not apart[graph.neighbour[entries(graph.start, np.flatnonzero(inside))]].any(), seed
