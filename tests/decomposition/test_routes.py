"""One bank of models on every route."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks.alone import solved_by
from benchmarks.instances.changes import disguised
from benchmarks.instances.examples import binary, odd_cycles, sts9
from benchmarks.instances.knapsacks import knapsack_data, knapsack_optimum
from benchmarks.instances.oracles import assert_solves, enumerated_optimum, plain_optimum
from benchmarks.instances.symmetric import symmetric_model
from benchmarks.spanner import knapsack_model, spanner
from orbitalshrink import InputError, Model, solve

ROUTES = [{"slave": slave} for slave in ("cpsat", "mip", "auto", "none")] + [{"slave": "none", "engine": "cpsat"}]
every_route = pytest.mark.parametrize("route", ROUTES, ids=lambda route: "-".join(route.values()))


@every_route
def test_integer_models_against_enumeration(route, seeds):
    outcomes, refuted = set(), 0
    for seed in seeds(250):
        rng = np.random.default_rng(seed)
        model = symmetric_model(rng)
        shown = disguised(model, rng) if seed % 2 else model
        result = solve(shown, seed=seed, **route)
        assert_solves(result, shown, enumerated_optimum(model), seed)
        outcomes.add(result.status)
        refuted += result.stats.refuted
    assert outcomes == {"optimal", "infeasible"}
    assert (refuted > 30) == (route["slave"] in ("cpsat", "mip"))


@pytest.mark.parametrize("slave", ["mip", "auto"])
def test_mixed_models_against_a_plain_solve(slave, seeds):
    for seed in seeds(150):
        model = symmetric_model(np.random.default_rng(seed), continuous=True)
        assert_solves(solve(model, slave), model, plain_optimum(model), seed)


@every_route
@pytest.mark.parametrize(
    ("rows", "costs", "sides", "lower", "status", "objective"),
    [
        ([[1, -1], [-1, 1]], -1, (-np.inf, 1), 0, "unbounded", None),
        ([[2, -2], [-2, 2]], -1, (-1, -1), 0, "infeasible", None),
        ([[2, 2, -2]], [-1, -1, 0], (1, 1), 0, "infeasible", None),
        ([[2, 0, -2, 0], [0, 2, 0, -2]], [1, 1, 0, 0], (1, 1), 0, "infeasible", None),
        ([[2, 0], [0, 2]], 1, (3, np.inf), 0, "optimal", 4),
        ([[2, 0], [0, 2]], 1, (-3, np.inf), -np.inf, "optimal", -2),
    ],
    ids=["unbounded", "empty LP", "unbounded LP only", "endless master", "no upper bounds", "free"],
)
def test_models_without_bounds(route, rows, costs, sides, lower, status, objective):
    model = Model(rows, costs, row_lower=sides[0], row_upper=sides[1], lower=lower, integer=True)
    result = solve(model, time_limit=60, **route)
    assert (result.status, result.objective, result.bound) == (status, objective, objective)


@pytest.mark.parametrize("slave", ["cpsat", "mip", "auto"])
def test_feasible_models_without_upper_bounds_against_their_relaxation(slave, seeds):
    """A feasible integer model with rational data is unbounded exactly if its LP is."""
    outcomes = set()
    for seed in seeds(40):
        rng = np.random.default_rng(seed)
        base = rng.integers(-2, 4, (2, 3, 2))
        rows = np.vstack([np.roll(base, shift, axis=1).reshape(2, 6) for shift in range(3)])
        model = Model(
            rows, np.tile(rng.integers(-3, 2, 2), 3), row_upper=np.tile(rng.integers(0, 9, 2), 3), integer=True
        )
        result = solve(model, slave, time_limit=60)
        if linprog(model.costs, rows, model.row_upper, options={"presolve": False}).status == 3:
            assert result.status == "unbounded", seed
        else:
            assert_solves(result, model, plain_optimum(model), seed)
        outcomes.add(result.status)
    assert outcomes == {"optimal", "unbounded"}


@every_route
@pytest.mark.parametrize("scale", [1e-10, 1e10])
def test_the_scale_of_the_objective_does_not_matter(route, scale):
    model = replace(sts9(), costs=scale)
    result = solve(model, **route)
    assert (result.status, result.objective) == ("optimal", pytest.approx(5 * scale, rel=1e-12, abs=0))


@every_route
def test_degenerate_models(route):
    assert solve(Model(np.zeros((0, 0)), offset=3), **route).objective == 3
    assert solve(Model(np.zeros((1, 0)), row_lower=1), **route).status == "infeasible"
    assert solve(binary(np.zeros((0, 2)), -1), **route).objective == -2
    assert solve(Model([[1, 1]], lower=0.2, upper=0.8, integer=True), **route).status == "infeasible"


@every_route
def test_a_solution_that_holds_only_within_solver_tolerances_is_not_returned(route):
    model = binary([[5 * 10**7 + 1] * 2 + [10**8]], [2, 2, 3], row_upper=10**8, maximize=True)
    assert_solves(solve(model, **route), model, 3)


def test_the_route_is_reported():
    assert solve(odd_cycles(2), "mip").route == "mip"
    assert solve(binary([[1, 2], [3, -1]], [1, 2], row_upper=2), "cpsat").route == "engine"
    assert solve(sts9()).route == "engine"
    by_orbits = solved_by(sts9(), "orbital shrinking", time_limit=60)
    assert (by_orbits.route, by_orbits.stats.master_columns, by_orbits.objective) == ("engine", 1, 5)


def test_cpsat_declines_continuous_columns():
    with pytest.raises(InputError, match="column 'x0' is continuous"):
        solve(Model([[1, 1]], row_upper=1), "cpsat")


@pytest.mark.parametrize("slave", ["binpack", "none"])
def test_huge_numbers_that_differ_by_one_are_told_apart(slave, seeds):
    """Each of SCIP's tolerances, CP-SAT's presolve and an unscaled LP gets some of these wrong."""
    for seed in seeds(240):
        rng = np.random.default_rng(seed)
        weights, profits, capacities = knapsack_data(rng)
        data = [weights[:9], profits[:9], capacities]
        for part in [(1,), (0, 2), (0, 1, 2)][seed % 3]:
            data[part] = [value * 10**9 + int(rng.integers(0, 4)) for value in data[part]]
        assert solve(knapsack_model(*data), slave).objective == knapsack_optimum(*data), seed


@pytest.mark.parametrize("route", [route for route in ROUTES if route["slave"] != "auto"], ids=str)
def test_a_search_that_is_stopped_at_any_moment_keeps_a_valid_bound(route):
    model = spanner(40, 5, seed=0).model
    optimum = solve(model, "binpack").objective
    for limit in (0, 0.01, 0.03, 0.1, 0.2, 0.4, 0.8):
        result = solve(model, **route, time_limit=limit)
        assert result.bound >= optimum >= (result.objective or 0), limit


def test_tearing_down_an_unfinished_root_node_proves_nothing():
    weights = np.random.default_rng(1).integers(10**5, 10**6, 80)
    model = knapsack_model(weights.tolist(), (weights + 10**5).tolist(), [int(weights.sum()) // 40] * 20)
    for gap in (0.5, 0.2, 0.1):
        result = solve(model, "none", gap=gap, time_limit=30)
        assert result.status == "feasible" and result.bound > result.objective


@pytest.mark.parametrize("slave", ["cpsat", "mip"])
def test_a_generic_slave_has_a_solution_long_before_it_lifts_a_point(slave):
    result = solve(odd_cycles(20), slave, gap=0.3)
    assert (result.status, result.objective, result.stats.lifted) == ("feasible", 20, 0)
