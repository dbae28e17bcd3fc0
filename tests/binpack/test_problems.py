"""Plain lists and the usual instance files."""

import json

import numpy as np
import pytest
from orbitalshrink.problems.binpack import bin_packing, multiple_knapsack

from benchmarks.instances.knapsacks import knapsack_data, knapsack_optimum
from orbitalshrink import InputError, solve
from orbitalshrink.cli.main import main


def assert_fits(bins, weights, capacities):
    listed = [item for each in bins for item in each]
    assert len(set(listed)) == len(listed)
    assert all(sum(weights[item] for item in each) <= room + 1e-9 for each, room in zip(bins, capacities, strict=True))
    return listed


@pytest.mark.parametrize("scale", [1, 10**8])
def test_lists_against_enumeration(scale, seeds):
    for seed in seeds(60):
        weights, profits, capacities = knapsack_data(np.random.default_rng(seed), scale)
        result = solve(multiple_knapsack(weights, profits, capacities), threads=1 + seed % 2)
        assert (result.status, result.objective) == ("optimal", knapsack_optimum(weights, profits, capacities)), seed
        assert sum(profits[item] for item in assert_fits(result.bins, weights, capacities)) == result.objective, seed


@pytest.mark.parametrize(
    ("weights", "profits", "capacities", "best"),
    [
        ([], [], [], 0),
        ([], [], [5, 3], 0),
        ([1, 2], [3, 4], [], 0),
        ([9, 8], [3, 4], [5, 7], 0),
        ([0, 0, 4], [3, -1, 2], [0, 0], 3),
        ([0.1, 0.2, 0.35], [1.5, 2.25, 1], [0.3, 0.34], 3.75),
    ],
)
def test_knapsacks_at_the_edges(weights, profits, capacities, best):
    result = solve(multiple_knapsack(weights, profits, capacities))
    assert (result.status, result.objective) == ("optimal", best)
    assert sum(profits[item] for item in assert_fits(result.bins, weights, capacities)) == best


@pytest.mark.parametrize(
    ("weights", "capacity", "best"),
    [
        ([], 5, 0),
        ([0, 0], 0, 1),
        ([0, 3, 3, 0], 3, 2),
        ([4 * 10**8, 6 * 10**8 + 1] * 3, 10**9, 5),
        ([0.1, 0.2], 0.3, 1),
    ],
)
def test_bin_packing_at_the_edges(weights, capacity, best):
    result = solve(bin_packing(weights, capacity))
    assert (result.status, result.objective, len(result.bins)) == ("optimal", best, best)
    assert len(assert_fits(result.bins, weights, [capacity] * best)) == len(weights)


def test_an_item_larger_than_a_bin_is_infeasible():
    result = solve(bin_packing([3, 11], 10))
    assert (result.status, result.bins) == ("infeasible", None)


def test_triplets_that_fill_every_bin_are_found():
    rng = np.random.default_rng(0)
    first = rng.integers(380, 490, 20)
    second = rng.integers(250, (1000 - first) // 2 + 1)
    result = solve(bin_packing(weights := rng.permutation([*first, *second, *(1000 - first - second)]), 1000))
    assert (result.status, len(assert_fits(result.bins, weights, [1000] * 20))) == ("optimal", 60)


def test_many_items_whose_profits_are_weights_plus_a_constant():
    weights = np.random.default_rng(0).integers(1, 10_000, 20_000)
    capacities = [int(weights.sum()) // 11 + 7 * at for at in range(5)]
    result = solve(multiple_knapsack(weights, weights + 1000, capacities))
    most = np.cumsum(np.sort(weights)).searchsorted(sum(capacities), "right")
    assert (result.status, result.objective) == ("optimal", sum(capacities) + 1000 * most)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -2], [1, 1], [3]), "weight 1 is -2"),
        (([1, 2], [1], [3]), "2 weights but 1 profits"),
        (([1], [float("nan")], [3]), "profit 0 is nan"),
        ((["a"], [1], [3]), "each weight must be a number"),
        (([1], [1], 3), "flat list"),
        ((np.arange(1, 4001), np.ones(4000), np.full(2000, 5000)), "more than the limit"),
    ],
)
def test_bad_lists(arguments, message):
    with pytest.raises(InputError, match=message):
        multiple_knapsack(*arguments)


def run(tmp_path, capsys, text, *options):
    (tmp_path / "instance.txt").write_text(text)
    return main(["solve", str(tmp_path / "instance.txt"), *options]), *capsys.readouterr()


@pytest.mark.parametrize(
    ("family", "text", "bins"),
    [
        ("mkp", "2\r\n4\r\n10\r\n3\r\n4\t5\r\n6 7\r\n3 9\r\n8 1\r\n\r\n", [[0, 1], [2]]),
        ("binpacking", "3\n10\n7\n4\n6\n", [[0], [1, 2]]),
        ("binpacking", "2\n10\n9 1\n5 2\n", [[0], [1, 2]]),
    ],
)
def test_files_give_bins_in_place_of_a_solution(family, text, bins, tmp_path, capsys):
    status, out, _ = run(tmp_path, capsys, text, "--problem", family, "--json")
    answer = json.loads(out)
    assert (status, answer["status"], answer["route"], answer["bins"]) == (0, "optimal", "binpack", bins)
    assert "solution" not in answer
    assert "    1: " in run(tmp_path, capsys, text, "--problem", family)[1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("2\n4\n10\n4\n4 5\n", "--problem mkp", "has 6 numbers, but with 2 capacities and 4 pairs"),
        ("2\n10\n3\nfour\n", "--problem binpacking", "line 4: 'four' is not a number"),
        ("2.5\n10\n3\n4\n", "--problem binpacking", "must start with the number of items"),
        ("1\n10\n3\n4\n", "--problem binpacking", "needs 3"),
        ("1\n10\n3\n", "--problem binpacking --instance 1", "the file holds 1"),
        ("1\n10\n3\n", "--problem bins", "choose binpacking, "),
        ("1\n10\n3\n", "--problem binpacking --method best", "there is no method"),
    ],
)
def test_bad_files_and_options_get_one_line(text, options, message, tmp_path, capsys):
    status, out, error = run(tmp_path, capsys, text, *options.split())
    assert (status, out, error.count("\n")) == (2, "", 1) and message in error
