import numpy as np
import pytest

from benchmarks.instances.changes import disguised
from benchmarks.instances.examples import binary, example_2_1, sts7, sts9
from benchmarks.instances.oracles import enumerated_optimum, feasible_points, plain_optimum
from benchmarks.instances.symmetric import symmetric_model
from benchmarks.spanner import knapsack_model
from orbitalshrink import InputError, Model, Partition, bound, find_symmetry, find_violation, shrink, solve


def test_sts7_closes_the_whole_gap_and_sts9_none():
    seven, nine = bound(sts7(), optimum=3), bound(sts9(), optimum=5)
    assert (enumerated_optimum(sts7()), enumerated_optimum(sts9())) == (3, 5)
    assert (seven.lp_bound, seven.shrunk_bound, seven.gap_closed) == pytest.approx((7 / 3, 3, 1))
    assert (nine.lp_bound, nine.shrunk_bound, nine.gap_closed) == pytest.approx((3, 3, 0))


def test_an_optimum_that_the_bound_rules_out_is_refused():
    with pytest.raises(InputError, match="the optimum cannot be 2"):
        bound(sts7(), optimum=2)


def test_example_2_1_gives_the_papers_master():
    master = shrink(example_2_1()).master
    assert master.matrix.toarray().tolist() == [[1, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
    assert (master.costs.tolist(), master.upper.tolist()) == ([1, 2, 3], [2, 2, 2])
    assert (master.row_lower[0], master.row_upper[1:].tolist()) == (2, [1, 1, 1])


def test_example_4_2_the_slave_has_only_the_subgroup():
    model = binary([[1] * 5], 1, row_upper=1, maximize=True)
    shrinking = shrink(model, Partition([0, 0, 1, 1, 1], [0]))
    for point in ([1, 0], [0, 1]):
        assert 10 ** find_symmetry(shrinking.restriction(np.array(point))).log10_order == pytest.approx(2 * 6)


def test_example_4_3_the_slave_has_more_symmetry_than_the_model():
    model = binary([[1] * 6], [1, 1, 1, 2, 2, 2], row_upper=6, maximize=True)
    restriction = shrink(model).restriction(np.array([3, 3]))
    assert 10 ** find_symmetry(model).log10_order == pytest.approx(36)
    assert 10 ** find_symmetry(restriction).log10_order == pytest.approx(72)


def test_the_master_relaxes_the_model_and_the_restriction_leads_back(seeds):
    for seed in seeds(100):
        rng = np.random.default_rng(seed)
        model = disguised(symmetric_model(rng), rng)
        shrinking, solutions = shrink(model), feasible_points(model)
        points = np.array([shrinking.aggregate(solution) for solution in solutions])
        for at in rng.permutation(len(points))[:3]:
            assert find_violation(shrinking.master, points[at]) is None, seed
            assert shrinking.master.objective(points[at]) == pytest.approx(model.objective(solutions[at])), seed
            same_sums = solutions[(points == points[at]).all(axis=1)]
            assert feasible_points(shrinking.restriction(points[at])).tolist() == same_sums.tolist(), seed


def test_bounds_agree_with_plain_solves(seeds):
    for seed in seeds(60):
        model = symmetric_model(np.random.default_rng(seed), continuous=seed % 2)
        bounds = bound(model)
        assert bounds.lp_bound == pytest.approx(plain_optimum(model, relax=True), abs=1e-6), seed
        assert bounds.shrunk_bound == pytest.approx(plain_optimum(shrink(model).master), abs=1e-5), seed


def test_a_partition_that_ignores_capacities_gives_the_surrogate_relaxation():
    master = shrink(knapsack_model([3, 4], [5, 6], [3, 9]), Partition([0, 1, 0, 1], [0, 0, 1, 2])).master
    assert master.matrix.toarray().tolist() == [[3, 4], [1, 0], [0, 1]]
    assert master.row_upper.tolist() == [12, 1, 1]


@pytest.mark.parametrize(
    ("columns", "rows", "message"),
    [
        ([0, 0, 0, 0], [0, 0, 1, 1], "share a class but not their cost"),
        ([0, 1, 0, 1], [0, 1, 2, 3], "different coefficients in the sum of the class of row 'capacity_0'"),
        ([0, 1], [0, 0, 1, 2], "every column"),
    ],
)
def test_an_invalid_partition_is_refused(columns, rows, message):
    with pytest.raises(InputError, match=message):
        shrink(knapsack_model([3, 4], [5, 6], [3, 9]), Partition(columns, rows))


@pytest.mark.parametrize("upper", [600, np.inf])
def test_coefficients_that_cancel_in_the_master_lose_no_point(upper):
    """1000000.3 - 1000000 is a little more than 0.3, and a whole unit of the sum was rounded away."""
    rows = [[1000000.3, -1000000], [-1000000, 1000000.3]]
    model = Model(rows, 1, row_upper=150, upper=upper, integer=True, maximize=True)
    assert find_violation(model, np.array([500.0, 500.0])) is None
    assert solve(shrink(model).master, "none", engine="cpsat").objective == 1000
    assert solve(model, "mip", engine="cpsat").objective == 1000


def test_sides_that_cancel_in_the_master_lose_no_point():
    """10000008.1 - 10000000 is a little less than 8.1."""
    bounds = {"lower": [0, -(10**8)], "upper": [2 * 10**8, 0]}
    model = Model(0.1 * np.eye(2), 1, row_upper=[10000008.1, -10000000], **bounds, integer=True, maximize=True)
    assert find_violation(model, np.array([10**8 + 81.0, -(10.0**8)])) is None
    master = shrink(model, Partition([0, 0], [0, 0])).master
    assert solve(master, "none", engine="cpsat").objective == 81
