"""The tree and the symmetry-breaking rows, each alone and from no solution at all."""

import numpy as np
import pytest

from benchmarks.instances import designs
from benchmarks.instances.changes import near_miss
from benchmarks.instances.oracles import assert_solves, feasible_points, plain_optimum
from benchmarks.instances.random_groups import with_a_large_group
from benchmarks.instances.textbook.meetings import FewestRepeats
from orbitalshrink import Model, solve
from orbitalshrink.orbital.breaking import ordered_by_cost, with_leaders
from orbitalshrink.orbital.tree import OrbitalTree
from orbitalshrink.reductions.shared_sums import with_shared_sums
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.whole_group import WholeGroup


def group_of(model):
    return WholeGroup(model, Deadline(), 60)


def by_the_tree(model, seed=0):
    state = SearchState(model)
    for _ in OrbitalTree(group_of(model).literals, state, "scip", Settings(seed=seed)).steps():
        pass
    return state


def drawn(seed):
    model = with_a_large_group(random := np.random.default_rng(seed))
    return near_miss(model, random) if seed % 4 == 0 else model


def test_the_tree_against_a_plain_solve(seeds):
    for seed in seeds(40):
        state, optimum = by_the_tree(model := drawn(seed), seed), plain_optimum(model)
        assert state.status == ("infeasible" if optimum is None else "optimal"), seed
        assert state.objective == pytest.approx(optimum, abs=1e-5), seed


@pytest.mark.parametrize("name", ["covering-8-4-3", "covering-9-5-4", "code-7", "pool-4-2", "triples-27"])
def test_the_tree_finds_and_proves_known_values(name):
    design = next(each for each in designs.designs() if each.name == name)
    state = by_the_tree(design.build(np.random.default_rng(1)))
    assert (state.status, state.objective) == ("optimal", design.value)


def test_leaders_keep_the_optimum(seeds):
    with_cuts = 0
    for seed in seeds(40):
        broken = with_leaders(group_of(model := drawn(seed)).literals, seed, Deadline()).model
        assert plain_optimum(broken) == pytest.approx(plain_optimum(model), abs=1e-5), seed
        with_cuts += broken.rows > model.rows
    assert with_cuts


def test_leaders_fix_a_first_round():
    model = FewestRepeats(3, 3, 3).model(np.random.default_rng(0))
    group = group_of(model)
    broken, weeks = with_leaders(group.literals, 0, Deadline()).model, group.axes[0]
    is_place = (weeks.owners >= 0) & (group.axes[-1].owners >= 0)
    assert np.bincount(weeks.owners[is_place], broken.lower[is_place]).max() == 9
    assert solve(broken, "none", engine="cpsat").objective == 0


@pytest.mark.parametrize("formulation", ["hosts", "venues"])
def test_ordering_the_teams_by_their_breaks_keeps_the_optimum(formulation):
    model = designs.league(4, formulation, np.random.default_rng(0))
    broken = ordered_by_cost(model, group_of(model).axes)
    assert [plain_optimum(each) for each in (model, broken.model, broken.below(2.5))] == pytest.approx([2, 2, 2])
    assert plain_optimum(broken.below(1.5)) is None


@pytest.mark.parametrize("formulation", ["hosts", "venues"])
def test_a_league_of_eight_has_six_breaks(formulation):
    model = designs.league(8, formulation, np.random.default_rng(0))
    assert_solves(solve(model, seed=0), model, 6)


def test_naming_shared_sums_keeps_each_solution(seeds):
    with_sums = 0
    for seed in seeds(60):
        random = np.random.default_rng(seed)
        choices = random.permuted(np.tile(np.arange(8) < 5, (2, 1)), axis=1)
        others = (random.random((3, 8)) < 0.6) * random.choice([1, 1, 1, 1, 2, -1], (3, 8)) * [[1], [2], [-1]]
        sides = {"row_lower": [1, 1, -np.inf, 1, -2], "row_upper": [1, 1, 2, 5, np.inf]}
        model = Model(np.vstack([choices, others]), upper=1, integer=True, **sides)
        named = with_shared_sums(model)
        restored = sorted(named.restore(point).tolist() for point in feasible_points(named.model))
        assert restored == sorted(feasible_points(model).tolist()), seed
        with_sums += named.model.columns > model.columns
    assert with_sums
