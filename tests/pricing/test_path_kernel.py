"""The kernel that the path pricer and the shifts plug-in share, against a list of all paths."""

import math

import numpy as np
import pytest

from orbitalshrink.toolbox import AcyclicGraph


def all_paths(tails, heads, node, sink):
    if node == sink:
        return [[]]
    return [[arc, *rest] for arc in np.flatnonzero(tails == node) for rest in all_paths(tails, heads, heads[arc], sink)]


def test_cheapest_paths_against_enumeration(seeds):
    for seed in seeds(60):
        rng = np.random.default_rng(seed)
        tails = np.sort(rng.integers(0, 5, 12))
        heads, labels = rng.integers(tails + 1, 6), rng.integers(0, 8, 12)
        costs, marks = rng.choice([*range(-5, 6), math.inf], 8), rng.integers(0, 4, 8)
        graph = AcyclicGraph(tails, heads, labels, 6)
        left = [labels[arcs].tolist() for arcs in all_paths(tails, heads, 0, 5)]
        least, found = graph.cheapest(costs, marks, below=2, limit=4)
        before, after = graph.distances(costs)
        assert least == before[5] == after[0] == min((costs[path].sum() for path in left), default=math.inf), seed
        seen = set()
        for path in found:
            new = [other for other in left if set(marks[other]) - seen]
            assert path.tolist() in new and costs[path].sum() == min(costs[other].sum() for other in new) < 2, seed
            seen |= set(marks[path])
        assert all(costs[path].sum() >= 2 for path in left if set(marks[path]) - seen), seed


@pytest.mark.parametrize(
    "arcs", [[(1, 2, 0), (0, 1, 0)], [(1, 1, 0)], [(0, 3, 0)], [(-1, 1, 0)], [(0, 2, -1)], [(0, 2, 1)]]
)
def test_arrays_that_do_not_match_are_refused(arcs):
    with pytest.raises(ValueError, match=r"sorted by tail|label"):
        AcyclicGraph(*np.array(arcs).T.copy(), 3).distances(np.zeros(1))
