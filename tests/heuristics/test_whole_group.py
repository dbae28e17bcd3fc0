"""Invariant solutions, and swaps in slices."""

from itertools import islice

import numpy as np
import pytest

from benchmarks.instances import designs
from benchmarks.instances.changes import changed, disguised
from benchmarks.instances.oracles import enumerated_optimum, feasible_points, within_rows
from benchmarks.instances.random_groups import with_a_large_group
from benchmarks.instances.textbook.meetings import FewestRepeats, Golfers
from orbitalshrink import Model, solve
from orbitalshrink._native.groups import search_by_weights
from orbitalshrink.heuristics.invariant import InvariantSearch, invariant_model
from orbitalshrink.heuristics.slices import slices_of, swap_in_slices
from orbitalshrink.pricing.native_program import native_program
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.whole_group import WholeGroup
from orbitalshrink.symmetry.literals import truth_of
from orbitalshrink.symmetry.small_subgroups import SmallSubgroups, orbits_of


def test_weights_against_enumeration(seeds):
    for seed in seeds(60):
        random = np.random.default_rng(seed)
        matrix = random.integers(-3, 4, (6, 10)) * (random.random((6, 10)) < 0.5)
        model = Model(matrix, random.integers(-5, 6, 10), row_upper=random.integers(-2, 4, 6), upper=1, integer=True)
        program, start = native_program(model, model.costs)[0], random.integers(0, 2, 10)
        values = search_by_weights(program, start, seed, Deadline().after_work(0.005))
        assert (None if values is None else model.costs @ values) == enumerated_optimum(model), seed
        assert values is None or len(within_rows(model, values[None].astype(float))), seed


def test_a_restriction_has_just_the_invariant_solutions(seeds):
    compared = 0
    for seed in seeds(60):
        model = with_a_large_group(random := np.random.default_rng(seed))
        if (model.columns > 16 and seed % 2) or not model.integer.all() or model.upper.max() > 1:
            continue
        group = WholeGroup(model, Deadline(), 60).literals
        generators = SmallSubgroups(group.stabiliser(seed), random).draw()
        restriction = invariant_model(model, orbits_of(generators, 2 * model.columns))
        if restriction is None or not 0 < restriction.model.columns <= 12:
            continue
        found = np.array([restriction.restore(point) for point in feasible_points(restriction.model)])
        assert all(np.array_equal(truth_of(point)[each], truth_of(point)) for point in found for each in generators)
        assert not len(found) or len(within_rows(model, found)) == len(found), seed
        if model.columns <= 16:
            truths = np.array([truth_of(point) for point in feasible_points(model)]).reshape(-1, 2 * model.columns)
            assert np.all([(truths[:, each] == truths).all(axis=1) for each in generators], axis=0).sum() == len(found)
            compared += 1
    assert compared


@pytest.mark.parametrize("name", ["code-9", "covering-11-5-3", "triples-81"])
def test_invariant_solutions_reach_known_values_and_give_no_bound(name):
    design = next(each for each in designs.designs() if each.name == name)
    state = SearchState(model := design.build(np.random.default_rng(2)))
    search = InvariantSearch(WholeGroup(model, Deadline(), 60).literals, state, "cpsat", Settings())
    for _ in range(300):
        if state.objective != design.value:
            search.step()
    assert (state.objective, state.bound) == (design.value, SearchState(model).bound)


def swapped(model, steps):
    group, state = WholeGroup(model, Deadline(), 60), SearchState(model)
    slices = slices_of(model, group.axes, group.symmetry.partition.row_factors)
    for _ in islice(swap_in_slices(slices, state, "cpsat", Settings()), steps):
        pass
    return state


@pytest.mark.parametrize("formulation", [Golfers, FewestRepeats])
def test_swaps_solve_kirkmans_schoolgirls(formulation):
    random = np.random.default_rng(0)
    assert swapped(disguised(formulation(5, 3, 7).model(random), random, factors=(1, -1, 2)), 500).status == "optimal"


def test_swaps_lower_repeats_that_cannot_be_avoided():
    """Nine people have 36 pairs, and five rounds have 45 meetings."""
    assert swapped(FewestRepeats(3, 3, 5).model(np.random.default_rng(0)), 5).objective == 9


def test_swaps_take_continuous_meetings():
    model = FewestRepeats(4, 3, 4).model(np.random.default_rng(0))
    is_place = np.bincount(model.matrix[model.row_lower == 1].indices, minlength=model.columns) > 0
    result = solve(changed(model, integer=is_place), seed=0)
    assert (result.status, result.objective) == ("optimal", pytest.approx(0, abs=1e-6))
