"""The parts of the neighbourhood search."""

import numpy as np
import pytest

from benchmarks.instances import textbook
from benchmarks.instances.examples import binary, sts9
from benchmarks.instances.oracles import assert_in_polyhedron, enumerated_optimum, feasible_points, values_of
from benchmarks.instances.symmetric import symmetric_model
from orbitalshrink import Model, solve
from orbitalshrink.engines.polish import offer_or_polish
from orbitalshrink.heuristics.bandit import Bandit
from orbitalshrink.heuristics.elastic import elastic_around
from orbitalshrink.heuristics.grid import CpSatOnAnyModel
from orbitalshrink.heuristics.groupings import Grouping, groupings_of
from orbitalshrink.heuristics.recombination import PatternPool
from orbitalshrink.heuristics.relatedness import Relatedness
from orbitalshrink.model.restriction import with_columns_fixed, without_slack
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.structure.dependents import dependent_columns
from orbitalshrink.symmetry.blocks import find_blocks


def packing(weights, bins, capacity):
    """The items' columns bin by bin, and then one for the use of each bin."""
    items = len(weights)
    once = np.hstack([np.tile(np.eye(items), bins), np.zeros((items, bins))])
    loads = np.hstack([np.kron(np.eye(bins), weights), -capacity * np.eye(bins)])
    sides = {"row_lower": [1] * items + [-np.inf] * bins, "row_upper": [1] * items + [0] * bins}
    return binary(np.vstack([once, loads]), [0] * (items * bins) + [1] * bins, **sides)


def packed(bin_of, bins):
    placed = np.equal.outer(np.arange(bins), bin_of)
    return np.append(placed.ravel(), placed.any(axis=1)).astype(float)


def test_a_restriction_has_exactly_the_solutions_that_agree_with_the_fixed_columns(seeds):
    compared = 0
    for seed in seeds(60):
        random = np.random.default_rng(seed)
        points = feasible_points(model := symmetric_model(random))
        if not len(points):
            continue
        centre, fixed = points[random.integers(len(points))].astype(float), random.random(model.columns) < 0.4
        part = without_slack(with_columns_fixed(model, fixed, centre))
        inner = feasible_points(part.model) if part.model.columns else np.zeros((1, 0))
        agreeing = points[(points[:, fixed] == centre[fixed]).all(axis=1)]
        assert {tuple(part.restore(point)) for point in inner} == set(map(tuple, agreeing)), seed
        compared += 1
    assert compared > 20


def test_the_use_of_a_bin_is_dependent_but_no_column_of_a_cover_is():
    assert dependent_columns(packing([3, 4, 5], 2, 9)).tolist() == [False] * 6 + [True] * 2
    assert not dependent_columns(sts9()).any()


def test_blocks_and_items_of_a_packing():
    model = packing([3, 4, 5, 6], 3, 9)
    found = {each.name: each.groups for each in groupings_of(model, find_blocks(model), dependent_columns(model))}
    assert found["blocks"].tolist() == [0] * 4 + [1] * 4 + [2] * 4 + [-1] * 3
    assert found["like columns"].tolist() == [0, 1, 2, 3] * 3 + [-1] * 3


def test_related_columns_of_a_chain_lie_close_together():
    chain = binary(np.eye(199, 200) + np.eye(199, 200, 1), 1, row_lower=1)
    relatedness = Relatedness(chain, np.zeros(200, dtype=bool), np.random.default_rng(0))
    for _ in range(20):
        free = np.flatnonzero(relatedness.draw(Grouping("columns", np.arange(200)), 0.02, np.ones(200)))
        assert len(free) == 4 and np.ptp(free) <= 8


def test_recombining_two_poor_packings_gives_a_perfect_one():
    """One has the first two full bins of the optimum, and the other has the last two."""
    model = packing([1, 9, 2, 8, 3, 7, 4, 6], 8, 10)
    one, other = packed([0, 0, 1, 1, 2, 3, 4, 5], 8), packed([2, 3, 4, 5, 0, 0, 1, 1], 8)
    pool = PatternPool.if_of_use(model, find_blocks(model))
    pool.add(one)
    best = pool.recombined(other, "highs", 1.0, Settings())
    assert_in_polyhedron(best, model)
    assert (model.objective(one), model.objective(other), model.objective(best)) == (6, 6, 4)


def test_an_elastic_model_costs_nothing_just_if_the_model_is_feasible(seeds):
    for seed in seeds(40):
        model = symmetric_model(np.random.default_rng(seed))
        elastic = elastic_around(model, np.clip(0, model.lower, model.upper))
        assert_in_polyhedron(elastic.start, elastic.model, seed)
        least_slack = solve(elastic.model, "none").objective
        assert (least_slack < 1e-6) == (enumerated_optimum(model) is not None), seed


def test_a_binary_that_is_nearly_0_beside_a_big_m_is_polished():
    """The flow may go through a switch, or at a higher cost around it."""
    rows = {"row_lower": [-np.inf, 0.5], "row_upper": [0, np.inf]}
    model = Model([[-1e6, 1, 0], [0, 1, 1]], [5, 1, 2], upper=[1, np.inf, np.inf], integer=[1, 0, 0], **rows)
    state = SearchState(model)
    offer_or_polish(state, np.array([5e-7, 0.5, 0]), Deadline())
    assert state.values.tolist() == [0, 0, 0.5]


def test_a_grid_gives_a_solution_and_no_bound():
    """The optimum has thirds, which no grid holds."""
    model = Model([[3, 3, -1], [3, -3, 0]], [-1, -1, 0.1], row_upper=[1, 0], upper=[9, 9, 1], integer=[0, 0, 1])
    state = SearchState(model)
    bound = state.bound
    CpSatOnAnyModel(state).run(Settings())
    assert (state.objective, state.bound) == (pytest.approx(0.1 - 2 / 3), bound)


@pytest.mark.parametrize("shape", ["few_stops", "generators", "late_jobs"])
def test_cpsat_finds_the_optimum_of_a_mixed_model(shape):
    model = textbook.generate(shape, 0, small=True)
    state = SearchState(model)
    CpSatOnAnyModel(state).run(Settings())
    assert state.objective == pytest.approx(model.objective(values_of(solve(model, "none"), model)))


def test_the_bandit_tries_each_option_and_then_favours_the_one_that_pays():
    bandit, chosen = Bandit(3, 0.1, np.random.default_rng(0)), []
    for _ in range(100):
        chosen.append(option := bandit.choose())
        bandit.record(option, float(option == 1), 0.1)
    assert chosen[:3] == [0, 1, 2] and chosen.count(1) > 80
