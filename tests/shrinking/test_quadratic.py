from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.examples import example_2_1
from benchmarks.instances.nonlinear import nonlinear_model, objectives, optimum, quadratic, solutions, unconstrained
from orbitalshrink import InputError, Partition, QuadraticRow, bound, find_symmetry, find_violation, shrink, solve

ROW_11 = QuadraticRow({(0, 1): 1, (0, 4): 1, (3, 1): 1, (3, 4): 1}, lower=0, upper=0)  # (x1 + x4)(x2 + x5) = 0
Z1_Z2 = QuadraticRow({(0, 1): 1}, lower=0, upper=0)


def test_example_2_1_a_row_in_orbit_sums_carries_over():
    model = replace(example_2_1(), constraints=[ROW_11])
    assert shrink(model).master.constraints == (Z1_Z2,)
    assert (bound(example_2_1()).shrunk_bound, bound(model).shrunk_bound, optimum(model)) == (3, 4, 4)


def test_example_2_1_a_row_that_breaks_the_group_is_left_to_the_slave():
    model = replace(example_2_1(), constraints=[ROW_11, QuadraticRow({2: 2, 5: 3}, upper=5)])
    assert find_symmetry(model).column_orbits == 6
    shrinking = shrink(model, find_symmetry(example_2_1()).partition)
    assert shrinking.master.constraints == (Z1_Z2,)
    assert shrinking.restriction(np.array([1, 0, 1])).constraints == model.constraints


def test_example_2_8_a_concave_row_is_not_substituted():
    row = QuadraticRow({(0, 0): -1, (0, 1): 2, (1, 1): -1}, upper=-1)  # It would become 0 <= -1.
    model = unconstrained(2, 1, upper=3, integer=True, constraints=[row])
    master = shrink(model).master
    assert (master.columns, master.linear) == (1, True)
    result = solve(model, "mip")
    assert (result.status, result.objective, result.route, result.stats.refuted) == ("optimal", 1, "mip", 1)


def test_an_orbit_of_convex_rows_becomes_one_row_and_only_the_convex_side_stays():
    rows = [QuadraticRow({(0, 0): 1}, lower=1, upper=4), QuadraticRow({(1, 1): -3}, lower=-12, upper=-3)]
    assert shrink(unconstrained(2, constraints=rows)).master.constraints == (QuadraticRow({(0, 0): 0.5}, upper=8),)


@pytest.mark.parametrize("terms", [{(0, 0): 1}, {(0, 0): 1, (1, 1): 9}, {(0, 0): 1, (1, 1): 1, 0: 1}])
def test_convexity_is_not_enough_for_a_partition_that_is_not_symmetric(terms):
    model = unconstrained(2, constraints=[QuadraticRow(terms, upper=9)])
    assert shrink(model, Partition([0, 0], [])).master.linear


def test_a_large_convex_term_does_not_hide_a_small_concave_one():
    row = QuadraticRow({(0, 0): 1e12, (1, 1): 1e12, (2, 2): -1e-3, (3, 3): -1e-3}, upper=-1)
    assert shrink(unconstrained(4, constraints=[row])).master.linear


@pytest.mark.parametrize(("corner", "kept"), [(1, True), (1.01, False)])
def test_convexity_of_many_blocks(corner, kept):
    block = [[1, 1, corner], [1, 1, 1], [corner, 1, 1]]
    terms = [((at + i, at + j), a) for at in range(0, 1800, 3) for (i, j), a in quadratic(np.array(block))]
    model = unconstrained(1800, constraints=[QuadraticRow(terms, upper=1)])
    assert len(shrink(model, Partition(np.arange(1800) % 3, [])).master.constraints) == kept


def test_a_concave_objective_has_no_master():
    model = unconstrained(2, upper=1, products={(0, 0): -1, (1, 1): -1})
    with pytest.raises(InputError, match="there is no master"):
        shrink(model)
    assert bound(replace(model, maximize=True, costs=1)).shrunk_bound == pytest.approx(0.5, abs=1e-5)


def test_the_lp_bound_does_not_drop_the_products():
    model = unconstrained(2, 1, upper=2, integer=True, products={(0, 1): -3})
    assert bound(model, partition=Partition([0, 1], [])).lp_bound <= optimum(model) == -8


@pytest.mark.parametrize("source", ["orbits", "equitable", "any"])
def test_the_master_relaxes_the_model_and_the_restriction_leads_back(source, seeds):
    kept = 0
    for seed in seeds(100):
        rng = np.random.default_rng(seed)
        model = nonlinear_model(rng)
        partition = find_symmetry(model, budget=0 if source == "equitable" else 30).partition
        if source == "any":
            model = replace(model, matrix=0 * model.matrix, costs=1, products=model.products if seed % 2 else {})
            partition = Partition(rng.integers(model.columns, size=model.columns), range(model.rows))
        try:
            shrinking = shrink(model, partition)
        except InputError as error:
            assert model.products and "there is no master" in str(error), seed
            continue
        kept += len(shrinking.master.constraints) > bool(model.products)
        feasible = solutions(model)
        sums = feasible @ np.eye(partition.column_classes)[partition.columns]
        for count, at in enumerate(rng.permutation(len(feasible))[:15]):
            point = shrinking.aggregate(feasible[at])
            assert find_violation(shrinking.master, point) is None, seed
            assert shrinking.master.objective(point) == pytest.approx(model.objective(feasible[at])), seed
            if count == 0:
                restriction, same = shrinking.restriction(point), feasible[(sums == sums[at]).all(axis=1)]
                assert solutions(restriction).tolist() == same.tolist(), seed
                assert objectives(restriction, same) == pytest.approx(objectives(model, same)), seed
    assert kept >= 5
