"""Knapsacks with several resources, against enumeration and a plain solve."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from orbitalshrink.problems.multidim import Multidim, _choices, methods, multidimensional_knapsack, slave
from orbitalshrink.problems.multidim.knapsack import MEASURES, Knapsack

from benchmarks.instances.changes import disguised, flipped, with_row
from benchmarks.instances.multidim import data, identical
from benchmarks.instances.oracles import assert_solution_holds, assert_solves, enumerated_optimum, plain_optimum
from orbitalshrink import Context, InputError, Model, shrink, solve
from orbitalshrink.cli.main import main
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.toolbox import Deadline


@pytest.mark.parametrize("method", slave.METHODS)
def test_every_method_against_enumeration(method, seeds, monkeypatch):
    monkeypatch.setattr(methods, "SETTINGS", methods.MethodSettings(idle_seconds_an_item=1e-4))
    for seed in seeds(10):
        problem = multidimensional_knapsack(*(given := data(seed)))
        result = solve(problem, method=method, slave_options={"efficiency": MEASURES[seed % 5]}, threads=1 + seed % 2)
        optimum = enumerated_optimum(problem.model)
        assert (given[0][:, result.items].sum(axis=1) <= given[2]).all() and given[1][
            result.items
        ].sum() == result.objective
        assert result.objective <= optimum <= result.bound, seed
        if method in slave.HEURISTICS:
            assert result.objective >= 0.85 * optimum and (result.status == "optimal") == (
                result.bound == result.objective
            )
        else:
            assert result.status == "optimal", seed


@pytest.mark.parametrize("scale", [1, 10**9])
def test_the_tree_from_nothing_against_enumeration(scale, seeds):
    for seed in seeds(200):
        weights, profits, capacities = data(seed, 7, scale)
        counts = np.random.default_rng(seed).integers(1, 3 if seed % 2 else 2, 7)
        tree = _choices.Tree(Knapsack(profits.clip(1), weights.T.copy(), capacities, counts))
        points = np.indices(counts + 1).reshape(7, -1).T
        optimum, best = (points @ profits.clip(1))[(points @ weights.T <= capacities).all(axis=1)].max(), -1
        while (taken := tree.advance(best, Deadline())) is not None:
            assert (weights @ taken <= capacities).all() and (taken <= counts).all()
            best = int(taken @ profits.clip(1))
            assert max(best, tree.bound) >= optimum
        assert (best, tree.bound) == (optimum, -np.inf), seed


def test_tabu_search_finds_the_best_of_its_size(seeds):
    for seed in seeds(30):
        weights, profits, capacities = data(seed, 9)
        points = np.indices([2] * 9).reshape(9, -1).T
        points = points[(points.sum(axis=1) == 4) & (points @ weights.T <= capacities).all(axis=1)]
        knapsack = Knapsack(profits, weights.T.copy(), capacities, np.ones(9, dtype=np.int64))
        taken = _choices.tabu(knapsack, np.full(len(capacities), 3.0), 1 * (np.arange(9) < 4), -99, seed, Deadline())
        assert (taken is None) if not len(points) else taken @ profits == (points @ profits).max(), seed


def test_the_companion_alone_reaches_a_proof(seeds, monkeypatch):
    """It must not wait for the slave, which may be paused, and each of its searches must get a turn."""
    monkeypatch.setattr(methods, "SETTINGS", methods.MethodSettings(first_round=0.05))
    for seed in seeds(4):
        model, multidim = multidimensional_knapsack(*data(seed)).model, Multidim()
        assert multidim.declines(model) is None
        state = SearchState(model)
        multidim.companion(Context(shrink(model, multidim.partition(model)), state, Settings(Deadline(60))))
        assert (state.status, state.objective) == ("optimal", enumerated_optimum(model)), seed


@pytest.mark.parametrize(
    ("method", "name"),
    [("tree", "branch-and-bound"), ("core", "core"), ("memetic", "memetic algorithm")],
)
def test_a_search_reports_under_its_name(method, name, monkeypatch):
    monkeypatch.setattr(methods, "SETTINGS", methods.MethodSettings(idle_seconds_an_item=1e-4))
    problem = multidimensional_knapsack([[6, 5, 5], [6, 5, 5]], [7, 5, 5], [10, 10])  # Greedy takes the first item.
    result = solve(problem, method=method)
    assert (result.objective, result.stats.solution_by) == (10, name)


def test_disguised_model_files_are_recognised(seeds):
    for seed in seeds(25):
        weights, profits, capacities = data(seed, 25)
        model = Model(
            weights + 1, profits / 4, row_upper=capacities, upper=1 + seed % 3, integer=True, maximize=True, offset=3
        )
        hidden = disguised(flipped(model) if seed % 2 else model, np.random.default_rng(seed), (1, -1, 2, -0.5, 0.1))
        assert_solves(solve(hidden, "multidim"), hidden, plain_optimum(hidden), seed)


def test_near_misses_are_declined():
    model = Model(np.arange(1, 13).reshape(2, 6), 5, row_upper=[9, 30], upper=1, integer=True, maximize=True)
    assert Multidim().declines(model) is None
    near = {
        "'extra' is not a capacity": [
            with_row(model, np.ones(6), lower=1),
            with_row(model, [1, -1, 0, 0, 0, 0], upper=0),
        ],
        "'x0' is not a count": [replace(model, lower=-1), replace(model, integer=False)],
        "too many or too short": [Model(np.eye(9) + np.eye(9, k=1), 1, row_upper=1, integer=True, maximize=True)],
    }
    for message, models in near.items():
        assert all(message in Multidim().declines(each) for each in models)


def test_identical_knapsacks_and_their_masters(seeds):
    for seed in seeds(8):
        model = identical(seed, 8, 2 + seed % 2)
        assert_solves(solve(model, "multidim"), model, plain_optimum(model), seed)
        assert_solves(solve(master := shrink(model).master, "multidim"), master, plain_optimum(master), seed)


def test_identical_knapsacks_refuse_a_method_that_they_would_ignore():
    with pytest.raises(InputError, match="several identical knapsacks"):
        solve(identical(0, 8, 2), "multidim", method="core")


def test_the_masters_heuristics_give_identical_knapsacks_a_close_start(monkeypatch):
    monkeypatch.setattr("orbitalshrink.solver.steps.search", lambda *_: None)
    result = solve(model := identical(2, 150, 3), "multidim")
    assert_solution_holds(result, model)
    assert result.gap < 0.02


def test_files(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("two.txt").write_text("2\n1 1 0 5 9 3\n3 2 0\n1.5 2 4\n1 1 2\n3 3 1\n3 4")
    assert (
        main(
            [
                "solve",
                "two.txt",
                "--problem",
                "multidim",
                "--instance",
                "1",
                "--json",
                "--output",
                "a.csv",
                "--report",
                "a.html",
            ]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["items"] == [1, 2]
    assert solve("two.txt", problem="multidim").items == []
    cases = {
        "1\n3 2 0\n1 2 4\n1 1 2\n3": "too few numbers: the weights of instance 0 need 6, but 4 are left",
        "2\n1 1 0 5 9 3": "too few numbers: the sizes of instance 1",
        "1\n1 1 0 5 9 3 7": "1 numbers after its last instance",
        "1\n1 1 0 5 -9 3": "the weight of item 0 in resource 0",
        "1\n1.5 1 0": "must be whole numbers",
    }
    for text, message in cases.items():
        Path("bad.txt").write_text(text)
        with pytest.raises(InputError, match=message):
            solve("bad.txt", problem="multidim")


def test_many_items_start_from_the_trees_root(seeds, monkeypatch):
    monkeypatch.setattr("orbitalshrink.problems.multidim.relaxation.MANY_ITEMS", 0)
    for seed in seeds(20):
        model = multidimensional_knapsack(*data(seed)).model
        assert_solves(solve(model, "multidim"), model, enumerated_optimum(model), seed)
