from dataclasses import replace

import numpy as np
import pyscipopt
import pytest

from benchmarks.instances.nonlinear import assert_solved, nonlinear_model, optimum, quadratic, unconstrained
from benchmarks.spanner import knapsack_model
from orbitalshrink import Indicator, InputError, Model, QuadraticRow, SemiContinuous, Sos, solve, write
from orbitalshrink.decomposition.generic import MipSlave

SLAVES = ["auto", "none", "mip"]


@pytest.mark.parametrize("slave", SLAVES)
def test_integer_models_against_enumeration(slave, seeds):
    routes = set()
    for seed in seeds(30):
        model = nonlinear_model(np.random.default_rng(seed))
        result = solve(model, slave, engine="cpsat" if seed % 10 == 0 else "scip")
        assert_solved(result, model, optimum(model), seed)
        routes.add(result.route)
    assert routes == ({"mip", "engine"} if slave == "mip" else {"engine"})


def test_scips_symmetry_handling_would_miss_this_optimum():
    model = nonlinear_model(np.random.default_rng(seed := 14019))
    assert_solved(solve(model, "none", seed=seed), model, optimum(model), seed)


def test_mixed_models_against_scips_reading_of_the_file(seeds, tmp_path):
    for seed in seeds(7):
        write(model := nonlinear_model(np.random.default_rng(seed), continuous=True), path := tmp_path / "model.mps")
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.setParams({"nlp/disable": True, "misc/usesymmetry": 0})
        scip.readProblem(str(path))
        scip.optimize()
        best = scip.getObjVal() if scip.getNSols() else None
        for slave in SLAVES:
            assert_solved(solve(path, slave), model, best, (seed, slave), tolerance=1e-4)


def test_a_lifted_point_may_cost_more_than_its_master_score():
    """The master sees no cost in (x - y)^2, so its best point, the sum 5, is not the answer."""
    products = {(0, 0): 3, (0, 1): -6, (1, 1): 3}
    model = replace(
        unconstrained(2, -1, upper=3, integer=True, products=products),
        matrix=[[1, 1]],
        row_lower=0,
        row_upper=5,
        row_names=None,
    )
    result = solve(model, "mip")
    assert (result.status, result.objective, result.route, result.stats.lifted) == ("optimal", -4, "mip", 2)


@pytest.mark.parametrize("slave", SLAVES)
@pytest.mark.parametrize(
    ("extras", "status", "objective"),
    [
        ({"products": {(0, 0): 1, (1, 1): 1}}, "optimal", -0.5),
        ({"products": {(0, 0): 1}}, "unbounded", None),
        ({"constraints": [QuadraticRow({(0, 0): 1, (1, 1): 1}, upper=8)]}, "optimal", -4),
        ({"constraints": [QuadraticRow({(0, 0): 1, (1, 1): 1}, upper=-1)]}, "infeasible", None),
        ({"constraints": [Sos(1, [0, 1])]}, "unbounded", None),
        ({"constraints": [SemiContinuous(0, 2, 3), SemiContinuous(1, 2, 3)]}, "optimal", -6),
        ({"constraints": [Indicator(2, on, {0: 1, 1: 1}, upper=3 + on) for on in (0, 1)]}, "optimal", -4),
        ({"constraints": [Indicator(2, 1, {0: 1, 1: 1}, upper=3)]}, "unbounded", None),
    ],
)
def test_models_whose_linear_part_is_unbounded(extras, status, objective, slave):
    model = unconstrained(3, [-1, -1, 0], upper=[np.inf, np.inf, 1], integer=[False, False, True], **extras)
    result = solve(model, slave, time_limit=20)
    assert (result.status, result.objective) == (status, pytest.approx(objective, abs=1e-5))


def test_a_set_over_an_unbounded_lp():
    """SCIP's own SOS1 constraint ends with the optimum -3."""
    rows = {"matrix": [[0, -2, 2, -1], [3, 0, -2, 2]], "row_upper": [-1, -2]}
    bounds = {"lower": [0, 0, -np.inf, -np.inf], "upper": [np.inf, 4, np.inf, np.inf]}
    assert solve(Model(costs=[-1, -1, 1, 2], **rows, **bounds, constraints=[Sos(1, [3, 0, 1])])).status == "unbounded"


@pytest.mark.parametrize(("kind", "best"), [(1, -3), (2, -5)])
def test_sets_are_all_that_bounds_the_model(kind, best):
    """Only x0 - x3 is limited, so both could grow together."""
    rows = {"matrix": [[1, 0, 0, -1], [-1, 0, 0, 1]], "row_upper": 3}
    model = Model(costs=-1, **rows, upper=[np.inf, 1, 2, np.inf], constraints=[Sos(kind, range(4))])
    assert_solved(solve(model), model, best)


def test_convex_objectives_over_free_columns(seeds):
    for seed in seeds(5):
        rng = np.random.default_rng(seed)
        factor, costs = rng.integers(-2, 3, (3, 3)), rng.integers(-5, 6, 3)
        matrix = factor.T @ factor + np.eye(3)
        model = unconstrained(3, costs, lower=-np.inf, products=quadratic(matrix))
        assert_solved(solve(model, time_limit=20), model, -costs @ np.linalg.solve(matrix, costs) / 4, seed, 1e-5)


@pytest.mark.parametrize("side", [3, 3e5, 3e8])
def test_an_optimum_far_down_an_unbounded_lp(side):
    rows = [Indicator(1, value, {0: 1}, upper=side + value) for value in (0, 1)]
    model = unconstrained(2, [-1, 0], upper=[np.inf, 1], integer=True, constraints=rows)
    assert_solved(solve(model, "none"), model, -side - 1, tolerance=0)


def test_more_solves_than_scips_derivatives_have_threads_for():
    model = unconstrained(2, -1, upper=3, constraints=[QuadraticRow({(0, 0): 1, (0, 1): 1, (1, 1): 1}, upper=3)])
    assert [solve(model, "none").objective for _ in range(70)] == pytest.approx([-2] * 70, abs=1e-5)


def test_a_slave_sees_only_linear_models_unless_it_opts_in():
    class Linear:
        def declines(self, model):
            raise AssertionError("it was shown the model")

        lift = MipSlave().lift

    class Willing(Linear):
        nonlinear = True

        def declines(self, model):
            return None

    linear = knapsack_model([2, 2, 3], [5, 5, 4], [4, 4])
    model = replace(linear, constraints=[Sos(1, range(linear.columns))])
    for slave in (Linear, "binpack", "cpsat"):
        with pytest.raises(InputError, match="linear models only"):
            solve(model, slave)
    assert solve(linear).route == "binpack"
    assert [(result.route, result.objective) for result in (solve(model), solve(model, Willing))] == [
        ("engine", 5),
        ("Willing", 5),
    ]
