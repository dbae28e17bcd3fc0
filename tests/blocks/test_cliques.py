"""The clique's bound and the search for one colour fewer, without the other searches."""

from itertools import product

import numpy as np
import pytest

from benchmarks.alone import solved_by
from benchmarks.instances import colouring
from benchmarks.instances.changes import near_miss
from benchmarks.instances.oracles import assert_solves, plain_optimum
from orbitalshrink.solver.searches import cliques


def graph(random):
    pairs = np.array(np.triu_indices(7, 1))
    ring = (pairs[1] - pairs[0]) % 5 == 1
    return pairs[:, ring | (random.random(len(ring)) < 0.3)]


def fewest_colours(edges):
    for colours in range(2, 8):
        colourings = np.array(list(product(range(colours), repeat=7))).T
        if (colourings[edges[0]] != colourings[edges[1]]).all(axis=0).any():
            return colours


@pytest.mark.parametrize("formulation", colouring.FORMULATIONS)
def test_it_proves_the_chromatic_number(formulation, seeds):
    for seed in seeds(8):
        edges = graph(np.random.default_rng(seed))
        model = colouring.model(edges, formulation, seed)
        assert_solves(solved_by(model, cliques.NAME, 60), model, fewest_colours(edges), seed)


def test_no_false_bound_where_a_model_is_nearly_a_colouring(seeds):
    for seed in seeds(30):
        random = np.random.default_rng(seed)
        model = near_miss(colouring.model(graph(random), "plain", seed), random)
        result, optimum = solved_by(model, cliques.NAME, 0.3), plain_optimum(model)
        if optimum is not None:
            assert result.status != "infeasible", seed
            assert result.bound is None or model.sense * (result.bound - optimum) <= 1e-6, seed
