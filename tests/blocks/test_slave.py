"""The block slave against a plain solve: on random blocks, on near misses, and on the shapes that people write."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.differential import solved_by_blocks
from benchmarks.instances.changes import disguised, near_miss, with_row
from benchmarks.instances.draft import Draft
from benchmarks.instances.examples import odd_cycles, sts9
from benchmarks.instances.oracles import assert_solution_holds, assert_solves, plain_optimum
from benchmarks.instances.random_blocks import random_blocks
from benchmarks.instances.shapes import SHAPES, generate, packing
from orbitalshrink import InputError, Model, solve
from orbitalshrink.blocks import branch_and_price, node_search, root, rules, slave


def bin_packing(weights, capacity, bins=None):
    packing(draft := Draft(), np.array(weights), capacity, bins or len(weights))
    return draft.shuffled(np.random.default_rng(0))


def test_random_blocks_and_near_misses_against_a_plain_solve(seeds):
    seen = Counter()
    for seed in seeds(220):
        model = random_blocks(seed)
        result = solved_by_blocks(model, engine="highs" if seed % 10 == 0 else "scip")
        assert_solves(result, model, plain_optimum(model), seed)
        seen[result.route, result.status] += 1
    assert seen["blocks", "optimal"] > 150 and seen["blocks", "infeasible"] > 15


def nothing(*_):
    return iter(())


def without_heuristics(monkeypatch, kept):
    for module in (root, node_search, branch_and_price):
        monkeypatch.setattr(module, "dive_steps", nothing)
    monkeypatch.setattr(root.LocalSearch, "steps", nothing)
    monkeypatch.setattr(root.RootSearch, "_greedy", nothing)
    if kept != "orbital branching":
        for module in (root, node_search):
            monkeypatch.setattr(module, "by_orbital_branching", nothing)
    if kept != "branch-and-price":
        monkeypatch.setattr(branch_and_price.BranchAndPrice, "relax", lambda _, node: node)


@pytest.mark.parametrize("kept", ["branch-and-price", "orbital branching", "engine"])
def test_each_complete_search_is_right_on_its_own(kept, seeds, monkeypatch):
    """Without heuristics, it has to find the solutions as well as the proofs."""
    without_heuristics(monkeypatch, kept)
    for seed in seeds(40):
        model = random_blocks(600 + seed)
        assert_solves(solved_by_blocks(model), model, plain_optimum(model), seed)


@pytest.mark.parametrize("rule", [rules.RyanFosterRule, rules.RegionRule])
def test_each_rule_on_patterns_proves_optima_without_the_engine(rule, seeds, monkeypatch):
    without_heuristics(monkeypatch, "branch-and-price")
    monkeypatch.setattr(node_search, "by_engine", lambda _, node, __: node.bound)
    if rule is rules.RegionRule:
        monkeypatch.setattr(rules.RyanFosterRule, "children", nothing_to_split)
    branches, children = [], rule.children
    monkeypatch.setattr(rule, "children", lambda *both: branches.append(found := children(*both)) or found)
    for seed in seeds(8):
        for shape in ("colouring", "conflicts", "resources"):
            model = generate(shape, seed, items=12, blocks=8)
            assert_solves(solve(model, "blocks"), model, plain_optimum(model), (shape, seed))
    assert sum(found is not None for found in branches) >= 10


def nothing_to_split(*_):
    return None


def unlike_trucks(random, makespan):
    """No two have the same capacity or prices, and each refuses one load."""
    draft, trucks, loads = Draft(), int(random.integers(3, 5)), 7
    allowed = np.arange(loads) != np.arange(trucks)[:, None]
    placed = draft.columns(trucks, loads, cost=random.integers(0, 9, (trucks, loads)), upper=1.0 * allowed)
    draft.rows((1, placed.T), lower=1, upper=1)
    weights = random.integers(5, 30, (trucks, loads))
    if makespan:
        draft.rows((weights, placed), (-1, draft.columns(1, cost=1, upper=np.inf).repeat(trucks)), upper=0)
    else:
        used = draft.columns(trucks, cost=random.integers(10, 30, trucks))
        draft.rows((weights, placed), (-random.integers(35, 60, (trucks, 1)), used), upper=0)
    return draft.shuffled(random)


def test_blocks_without_any_twin(seeds):
    for seed in seeds(16):
        model = unlike_trucks(np.random.default_rng(seed), makespan=seed % 2)
        assert_solves(result := solve(model, "blocks"), model, plain_optimum(model), seed)
        assert result.stats.blocks in (3, 4)


@pytest.mark.parametrize("shape", SHAPES)
def test_small_shapes_and_their_near_misses_against_a_plain_solve(shape, seeds):
    for seed in seeds(2):
        model = generate(shape, seed, items=8, blocks=8 if shape == "fixed_items" else 6)
        assert_solves(solve(model, "blocks"), model, optimum := plain_optimum(model), seed)
        assert_solves(result := solve(model), model, optimum, seed)
        assert result.stats.blocks or result.route == "binpack"  # On models this small, an engine may end first.
        changed = near_miss(model, np.random.default_rng(seed))
        assert_solves(solve(changed), changed, plain_optimum(changed), seed)


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_at_full_size_have_one_optimum_however_they_are_written(shape):
    model = generate(shape, 1, items=40)
    shown = disguised(model, np.random.default_rng(0), factors=(1, -1, 2, 0.5))
    first, second = solve(model, "blocks"), solve(shown, "blocks")
    assert_solution_holds(first, model)
    assert_solves(second, shown, first.objective)
    assert first.status == "optimal" and first.stats.blocks >= 10


def fewest_bins(weights, capacity):
    """Gilmore and Gomory's model, with every pattern."""
    sizes, counts = np.unique(weights, return_counts=True)
    patterns = [((), capacity)]
    for size, count in zip(sizes, counts, strict=True):
        patterns = [((*p, n), room - n * size) for p, room in patterns for n in range(min(count, room // size) + 1)]
    return round(plain_optimum(Model(np.array([p for p, _ in patterns]).T, 1, row_lower=counts, integer=True)))


@pytest.mark.parametrize(
    ("capacity", "counts"),
    [
        (100, {19: 1, 24: 1, 27: 2, 30: 2, 33: 5, 36: 3, 38: 1, 42: 2, 44: 1, 45: 2, 48: 1, 67: 1, 77: 1, 80: 1}),
        (6500, {956: 3, 1256: 13, 1329: 1, 1506: 12, 1882: 1, 2177: 1, 2203: 6, 2378: 1}),
    ],
)
def test_cases_that_hang_the_tutorial_model(capacity, counts):
    weights = [weight for weight, count in counts.items() for _ in range(count)]
    model = bin_packing(weights, capacity)
    for slave_name in ("auto", "blocks"):
        assert_solves(solve(model, slave_name), model, fewest_bins(weights, capacity))


def test_too_few_bins_are_infeasible_though_the_weights_would_fit():
    model = bin_packing([51, 52, 53, 54, 55, 56, 57], 100, bins=6)
    assert_solves(solve(model, "blocks"), model, None)


def test_overtime_without_an_upper_bound_is_priced_natively():
    draft = Draft()
    placed, used = draft.columns(4, 7), draft.columns(4, cost=20)
    overtime = draft.columns(4, cost=1.5, upper=np.inf, integer=False)
    draft.rows((1, placed.T), lower=1, upper=1)
    draft.rows(([23, 31, 17, 29, 41, 13, 37], placed), (-60, used), (-1, overtime), upper=0)
    model, blocks = draft.shuffled(np.random.default_rng(0)), slave.BlockSlave()
    assert_solves(solve(model, "blocks"), model, plain_optimum(model))
    assert blocks.declines(model) is None and blocks.pricers.fast


def test_unbounded_blocks():
    model = Model(np.kron(np.eye(3), [[2, -3]]), [-1, 0] * 3, row_upper=1, integer=True)
    assert solve(model, "blocks").status == "unbounded"


def test_a_model_without_blocks_is_declined():
    with pytest.raises(InputError, match="no interchangeable blocks"):
        solve(with_row(sts9(), range(9), upper=30), "blocks")


def test_dropped_rows_are_hidden_from_the_blocks_but_hold_in_the_answer(seeds):
    for seed in seeds(6):
        rng = np.random.default_rng(seed)
        model = with_row(odd_cycles(4), rng.permutation(12) + 1, upper=rng.integers(5, 30), name="side")
        result = solve(model, "blocks", drop_rows="side")
        assert_solves(result, model, plain_optimum(model), seed)
        assert result.stats.blocks >= 3
