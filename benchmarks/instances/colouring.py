"""The textbook assignment models of colouring a graph in DIMACS format."""

from pathlib import Path

import numpy as np

from benchmarks.instances.draft import Draft
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

FORMULATIONS = "plain", "ordered"


def read_graph(path: Path) -> Ints:
    """Two lines, with the ends of each edge."""
    ends = [line.split()[1:3] for line in path.read_text().splitlines() if line.startswith("e ")]
    return np.unique(np.sort(np.array(ends, dtype=np.int64) - 1, axis=1), axis=0).T


def greedy_colours(edges: Ints) -> int:
    colour = np.full(edges.max() + 1, -1)
    for vertex in range(len(colour)):
        taken = colour[edges[::-1][edges == vertex]]
        colour[vertex] = np.setdiff1d(np.arange(len(taken) + 1), taken)[0]
    return int(colour.max()) + 1


def model(edges: Ints, formulation: str, seed: int) -> Model:
    """It has one colour more than the greedy method needs. The ordered one uses a colour only after the one before."""
    draft, colours, vertices = Draft(), greedy_colours(edges) + 1, int(edges.max()) + 1
    has, used = draft.columns(colours, vertices), draft.columns(colours, cost=1)
    draft.rows((1, has.T), lower=1, upper=1)
    draft.rows(*[(1, has[:, ends].ravel()) for ends in edges], (-1, used.repeat(edges.shape[1])), upper=0)
    if formulation == "ordered":
        draft.rows((1, used[:-1]), (-1, used[1:]), lower=0)
    return draft.shuffled(np.random.default_rng(seed))
