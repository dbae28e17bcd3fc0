from dataclasses import replace

import numpy as np
import pytest
from orbitalshrink.problems.binpack import (
    branch_and_price,
    branching,
    default_method,
    knapsack_searches,
    packer,
    pattern_lp,
    profit_cover,
    published,
)
from orbitalshrink.problems.binpack.instance import NoPacking
from orbitalshrink.problems.binpack.slave import METHODS, BinPack

from benchmarks.instances.changes import disguised, flipped
from benchmarks.instances.knapsacks import any_formulation, knapsack_data, knapsack_optimum, tight_data
from benchmarks.instances.oracles import assert_solution_holds, assert_solves, plain_optimum
from benchmarks.spanner import knapsack_model, spanner
from orbitalshrink import read, solve, write

CHECKERS = ["BPstd", "BPcgCP", "BPcgMIP"]


def change_settings(monkeypatch, module, **changes):
    monkeypatch.setattr(module, "SETTINGS", replace(module.SETTINGS, **changes))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_against_enumeration(method, seeds):
    refuted = 0
    for seed in seeds(300 if method == "default" else 50):
        rng = np.random.default_rng(seed)
        data = knapsack_data(rng)
        model, factor = any_formulation(data, rng)
        result = solve(model, "binpack", method=method)
        assert_solves(result, model, factor * knapsack_optimum(*data), seed)
        refuted += result.stats.refuted
    assert refuted > 5 or method not in CHECKERS


@pytest.mark.parametrize(
    ("method", "options"),
    [(method, {}) for method in METHODS if method not in CHECKERS]
    + [("bin-completion", {"pruning": pruning}) for pruning in ("none", "swap", "dominance")]
    + [("knapsack-decomposition", {"cuts": cuts}) for cuts in ("nogood", "combinatorial")]
    + [(method, {"preprocessing": "none"}) for method in ("default", "mulknap", "reflect")],
)
def test_tight_instances_against_enumeration(method, options, seeds):
    for seed in seeds(60 if method in ("default", "mulknap", "bin-completion") else 10):
        model = knapsack_model(*(data := tight_data(np.random.default_rng(seed))))
        result = solve(model, "binpack", method=method, slave_options=options)
        assert_solves(result, model, knapsack_optimum(*data), seed)


def test_the_later_stages_of_hy_mkp_against_enumeration(seeds, monkeypatch):
    monkeypatch.setattr(published, "_search", lambda *_: None)
    monkeypatch.setattr(published, "_KNAPSACK_ROUNDS", 2)
    monkeypatch.setattr(published, "by_completion", lambda *_: NoPacking.UNKNOWN)
    for seed in seeds(12):
        model = knapsack_model(*(data := tight_data(np.random.default_rng(seed))))
        assert_solves(solve(model, "binpack", method="hy-mkp"), model, knapsack_optimum(*data), seed)


@pytest.mark.parametrize("search", ["loop", "loop without an LP", "descent", "tree", "tree with covers"])
def test_each_search_of_the_default_is_right_without_the_quick_answers(search, monkeypatch, seeds):
    """Small instances rarely get past those by themselves."""
    complete = default_method.by_completion

    def complete_unless_quick(knapsacks, chosen, nodes, deadline):
        quick = nodes == packer.SETTINGS.quick_nodes and chosen.any()
        return NoPacking.UNKNOWN if quick else complete(knapsacks, chosen, nodes, deadline)

    for module in (default_method, packer):
        monkeypatch.setattr(module, "by_completion", complete_unless_quick)
        monkeypatch.setattr(module, "split", lambda knapsacks, *_: knapsacks.empty_packing())
    change_settings(monkeypatch, pattern_lp, most_weights=0 if "without" in search else 100)
    for module in (default_method, knapsack_searches):
        monkeypatch.setattr(module, "dive_for_profit", lambda *_, **__: iter([None]))
    splits, split = [], branching.Splitter.split
    monkeypatch.setattr(branching.Splitter, "split", lambda *given: splits.append(given) or split(*given))
    if "loop" in search:
        monkeypatch.setattr(BinPack, "_companion", lambda *_: None)
    else:
        monkeypatch.setattr("orbitalshrink.solver.searches.slave.decompose", lambda *_: True)
    if "tree" in search:
        monkeypatch.setattr(profit_cover.BoundDescent, "advance", lambda *_: None)
        change_settings(monkeypatch, branch_and_price, stalled_after=0 if "covers" in search else 10**9)
    provers = set()
    for seed in seeds(70):
        data = (tight_data if seed % 2 and "without" not in search else knapsack_data)(np.random.default_rng(seed))
        model = knapsack_model(*data)
        result = solve(model, "binpack")
        assert_solves(result, model, knapsack_optimum(*data), seed)
        provers.add(result.stats.bound_by)
    if "tree" in search:
        assert len(splits) > 10 and "branch-and-price" in provers
    assert ("exact cover" in provers) == (search == "descent")


@pytest.mark.parametrize("scale", [10**3, 10**6, 10**8])
def test_large_numbers_are_solved_to_the_unit(scale, seeds):
    for seed in seeds(80):
        data = knapsack_data(np.random.default_rng(seed), scale)
        model = knapsack_model(*data)
        assert_solves(solve(model, "binpack"), model, knapsack_optimum(*data), seed)


def test_spanner_instances_against_a_plain_solve(seeds):
    for seed in seeds(25):
        model = spanner(16, 2 + seed % 3, seed).model
        assert_solves(solve(model, "binpack"), model, plain_optimum(model), seed)


def test_the_default_agrees_with_the_papers_method(seeds):
    for seed in seeds(6):
        model = spanner(18, 3 + seed % 4, seed).model
        assert_solves(solve(model, "binpack"), model, solve(model, "binpack", method="BPcgMIP").objective, seed)


def test_the_answer_does_not_change_under_shuffling_and_a_trip_through_a_file(tmp_path, seeds):
    for seed in seeds(20):
        model = spanner(50, 6, seed).model
        write(flipped(disguised(model, np.random.default_rng(seed))), tmp_path / "model.mps")
        result = solve(tmp_path / "model.mps")
        assert result.route == "binpack"
        assert_solves(result, read(tmp_path / "model.mps"), -solve(model).objective, seed)


def test_past_the_cap_on_patterns_the_answer_is_the_same():
    data = [5, 5, 5, 7, 7, 9, 4], [6, 6, 6, 9, 9, 12, 4], [13, 13]
    model = knapsack_model(*data)
    result = solve(model, "binpack", method="bpcgmip", slave_options={"max_patterns": "0"})
    assert_solves(result, model, knapsack_optimum(*data))


def test_huge_counts_are_not_expanded():
    model = replace(
        knapsack_model([3, 5], [4, 7], [10**9 + 1] * 2), upper=np.inf, row_upper=[10**9 + 1] * 2 + [10**9] * 2
    )
    assert_solves(solve(model, "binpack"), model, 2 * (7 * (2 * 10**8 - 1) + 8))


def hard_model():
    weights = np.random.default_rng(1).integers(10**5, 10**6, 120)
    return knapsack_model(weights.tolist(), (weights + 10**5).tolist(), [int(weights.sum()) // 60] * 30)


@pytest.mark.parametrize("method", METHODS)
def test_a_time_limit_leaves_a_valid_bound(method):
    model = hard_model()
    known, result = solve(model, gap=0.05), solve(model, "binpack", method=method, time_limit=1)
    assert known.status == "feasible" and 0 < known.gap <= 0.05
    assert_solution_holds(known, model)
    assert result.status == "feasible"
    assert result.bound >= known.objective


def test_a_solve_is_repeatable():
    first, second = (solve(spanner(30, 6, 1, 4).model) for _ in range(2))
    assert replace(first, seconds=0) == replace(second, seconds=0)
