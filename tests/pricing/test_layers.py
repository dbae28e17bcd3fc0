"""Rules over time as a layered graph, against enumeration."""

from itertools import product

import numpy as np
import pytest
from scipy import sparse

from benchmarks.families import FAMILIES
from benchmarks.faults import faults
from benchmarks.instances import staff
from benchmarks.instances.oracles import assert_solves, plain_optimum
from orbitalshrink import Model, solve
from orbitalshrink.model.partition import part_of
from orbitalshrink.pricing.layers import LayersPricer, LayersSettings
from orbitalshrink.pricing.protocol import PricingRequest
from orbitalshrink.structure.growth import blocks_by_short_rows
from orbitalshrink.structure.periods import order_of_periods, spans_in


def banded(random, columns=12):
    """Shuffled windows with any entries and two long sums. Some solution is planted."""
    lower = -1.0 * (random.random(columns) < 0.15)
    upper, table = 1.0 * (random.random(columns) < 0.9), np.zeros((2 * columns - 2, columns))
    for row, line in enumerate(table[:-2]):
        line[row // 2 : row // 2 + 3] = random.choice([-2, -1, 1, 1, 1.5], 3)
    table[-2:] = random.integers(0, 5, (2, columns))
    activity, order = table @ random.integers(lower, upper + 1), random.permutation(columns)
    sides = activity + random.choice([0, 1, 2, 9], (2, len(table))) * [[-1], [1]]
    return Model(
        table[:, order], row_lower=sides[0], row_upper=sides[1], lower=lower[order], upper=upper[order], integer=True
    )


@pytest.mark.parametrize("most_nodes", [150_000, 22], ids=["all in the graph", "long rows in labels"])
def test_the_best_pattern_and_the_bound_are_exact(most_nodes, seeds):
    supported = with_labels = 0
    for seed in seeds(40):
        random = np.random.default_rng(seed)
        block, pricer = banded(random), LayersPricer(LayersSettings(short=0.5, most_nodes=most_nodes))
        if not pricer.supports(block):
            continue
        supported, with_labels = supported + 1, with_labels + (pricer._limited is not None)
        upper = np.where(random.random(block.columns) < 0.1, block.lower, block.upper)
        points = np.array(list(product(*map(np.arange, block.lower, upper + 1))))
        activities = (block.matrix @ points.T).T
        points = points[((block.row_lower <= activities) & (activities <= block.row_upper)).all(axis=1)]
        request = PricingRequest(random.normal(size=block.columns), block.lower, upper, threshold=-1, wanted=3)
        priced, best = pricer.price(request), (points @ request.profits).max(initial=-1)
        assert not priced.gave_up and max(priced.bound, -1) == pytest.approx(best), seed
        assert max((each @ request.profits for each in priced.patterns), default=-1) == pytest.approx(best), seed
        assert all((points == each).all(axis=1).any() for each in priced.patterns), seed
    assert supported > 10 and bool(with_labels) == (most_nodes < 100)


def test_rows_without_an_order_are_declined():
    pairs = np.random.default_rng(0).permuted(np.tile(np.arange(40) < 2, (200, 1)), axis=1)
    assert not LayersPricer().supports(Model(sparse.csr_array(1.0 * pairs), row_upper=1, upper=1, integer=True))


@pytest.mark.parametrize("formulation", staff.FORMULATIONS)
def test_people_and_their_days_are_found_in_a_shuffled_matrix(formulation):
    random = np.random.default_rng(0)
    model = staff.model(staff.Ward.draw(random, people=6, days=28, shifts=3), formulation, random)
    blocks = blocks_by_short_rows(model, 1200)
    assert (blocks.count, len(blocks.linking_rows())) == (6, 28 * 3)
    for kind in blocks.kinds:
        block = part_of(model, kind.rows[0], kind.columns[0])
        assert np.median(spans_in(order_of_periods(block.matrix), block.matrix)) < block.columns * 3 / 28
        assert LayersPricer().supports(block)


@pytest.mark.parametrize("formulation", staff.FORMULATIONS)
def test_unlike_people_get_their_best_rosters(formulation, seeds):
    for seed in seeds(3):
        random = np.random.default_rng(seed)
        model = staff.model(staff.Ward.draw(random, people=4, days=14, shifts=2), formulation, random)
        assert_solves(solve(model, "blocks"), model, plain_optimum(model), seed)


def test_no_false_claim_where_a_model_is_nearly_a_roster(seeds):
    for seed in seeds(12):
        known = FAMILIES["rosters"].draw(np.random.default_rng(seed))
        assert list(faults(known, solve(known.model), 0.0)) == [], seed


def test_a_bin_with_classes_is_left_to_the_integer_search():
    """Its rows on pairs are as short as a roster's, but a graph would need a state for each load."""
    weights, classes = np.arange(30, 90), np.eye(6).repeat(10, axis=0)
    matrix = np.block([[np.eye(60), -classes], [weights, np.zeros(6)], [np.zeros(60), np.ones(6)]])
    block = Model(matrix, row_upper=[*[0] * 60, 200, 2], upper=1, integer=True)
    assert not LayersPricer().supports(block)
    assert LayersPricer(LayersSettings(most_sizes=100)).supports(block)
