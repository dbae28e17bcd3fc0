"""The stabiliser chain, complements, small subgroups and axes."""

import math
from itertools import combinations, permutations, product

import numpy as np
import pytest

from benchmarks.instances import designs
from benchmarks.instances.changes import disguised
from benchmarks.instances.oracles import feasible_points
from benchmarks.instances.random_groups import with_a_large_group
from benchmarks.instances.textbook.meetings import FewestRepeats, Golfers
from orbitalshrink import Model
from orbitalshrink._native.groups import Stabiliser, implied_by_images
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.solver.whole_group import WholeGroup
from orbitalshrink.symmetry.axes import NO_MEMBER
from orbitalshrink.symmetry.literals import stabiliser_of, truth_of
from orbitalshrink.symmetry.small_subgroups import SmallSubgroups, order_of


def group_of(model):
    return WholeGroup(model, Deadline(), 60)


def test_the_chain_has_the_order_that_nauty_finds(seeds):
    for seed in seeds(40):
        group = group_of(with_a_large_group(np.random.default_rng(seed))).literals
        link, order = group.stabiliser(seed), 1
        while not link.is_trivial:
            sizes = np.bincount(link.orbits())
            order, link = order * int(sizes.max()), link.fixing(sizes.argmax())
        assert math.log10(order) == pytest.approx(group.log10_order), seed


def test_images_against_all_elements_of_a_group(seeds):
    """The symmetric group of five points, on their ten pairs."""
    pairs = list(combinations(range(5), 2))
    orders = permutations(range(5))
    elements = np.array([[pairs.index(tuple(sorted((order[a], order[b])))) for a, b in pairs] for order in orders])
    root = stabiliser_of(10, [(np.arange(10), each) for each in elements[::7]], 0)
    for seed in seeds(100):
        random = np.random.default_rng(seed)
        shuffled = random.permutation(10)
        bases, is_true = shuffled[:2], np.isin(np.arange(10), shuffled[:3])
        chain = [root, root.fixing(bases[0])]
        chain.append(chain[1].fixing(bases[1]))
        excluded = [np.zeros(10, dtype=bool), *(each.orbits() == each.orbits()[shuffled[-1]] for each in chain[1:])]
        excluded[1] &= random.random() < 0.3
        excluded[2] |= excluded[1]
        if (excluded[2] & is_true).any():
            continue
        expected = np.zeros(10, dtype=bool)
        for level, element in product((1, 2), elements):
            expected[element[excluded[level]]] |= is_true[element[bases[:level]]].all()
        found = implied_by_images(chain, excluded, is_true, 10**6, Deadline())
        assert found is None if (expected & is_true).any() else np.array_equal(found[0], expected), seed


def test_the_kernel_refuses_what_is_no_permutation():
    with pytest.raises(ValueError, match="no permutation"):
        Stabiliser(3, np.array([0, 2]), np.array([0, 1]), np.array([1, 1]), 0)


def cut_of_a_ring(size, side=2):
    """An edge is cut only if its ends differ."""
    ends = np.eye(size) + np.roll(np.eye(size), 1, axis=1)
    matrix = np.block([[-ends, np.eye(size)], [ends, np.eye(size)]])
    costs, sides = np.repeat([0, 1], size), np.repeat([0, side], size)
    return Model(matrix, costs, row_upper=sides, upper=1, integer=True, maximize=True)


def test_the_sides_of_a_cut_are_a_symmetry_that_keeps_all_solutions():
    model = cut_of_a_ring(5)
    group, points = group_of(model).literals, feasible_points(model)
    assert group.has_complements and 10**group.log10_order == pytest.approx(20)
    scores = {truth_of(point).tobytes(): model.costs @ point for point in points}
    for seed, point in product(range(5), points):
        assert scores[truth_of(point)[group.stabiliser(0).random_element(seed)].tobytes()] == model.costs @ point


def test_a_changed_side_spoils_the_complements():
    assert not group_of(cut_of_a_ring(5, side=1)).literals.has_complements


def test_drawn_subgroups_are_small_and_of_many_sorts():
    group = group_of(designs.covering(7, 3, 2, np.random.default_rng(0))).literals
    subgroups = SmallSubgroups(group.stabiliser(0), np.random.default_rng(0))
    drawn = [subgroups.draw() for _ in range(200)]
    assert {order_of(each[0]) for each in drawn if len(each) == 1} >= {2, 3, 4, 5, 6, 7}
    for pair in (subgroups._commuting_pair(group.stabiliser(0)) for _ in range(50)):
        assert np.array_equal(pair[0][pair[-1]], pair[-1][pair[0]])


@pytest.mark.parametrize("formulation", [Golfers, FewestRepeats])
def test_people_by_tables_by_weeks(formulation):
    random = np.random.default_rng(0)
    model = disguised(formulation(4, 3, 5).model(random), random, factors=(1, -1, 2))
    weeks, people, tables = group_of(model).axes
    assert [(axis.size, axis.family_count) for axis in (weeks, people, tables)] == [(5, 1), (12, 1), (20, 5)]
    assert np.bincount(people.owners[people.owners != NO_MEMBER]).tolist() == [20] * 12


@pytest.mark.parametrize("formulation", ["hosts", "venues"])
def test_a_league_has_teams_but_its_rounds_are_in_order(formulation):
    group = group_of(designs.league(6, formulation, np.random.default_rng(0)))
    assert [axis.size for axis in group.axes] == [6]
    assert 10**group.literals.log10_order == pytest.approx(720 * 2 * 2)


def test_a_ring_has_no_axis():
    assert group_of(cut_of_a_ring(7)).axes == []
