from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.changes import disguised, with_copies, with_row
from benchmarks.instances.examples import binary, sts9
from benchmarks.instances.oracles import assert_solves, enumerated_optimum, feasible_points, plain_optimum
from benchmarks.instances.symmetric import continuous_orbits, identical_columns, mixture, pure_lp, symmetric_model
from orbitalshrink import InputError, Model, Partition, find_violation, shrink, solve
from orbitalshrink.shrinking import exact


@pytest.mark.parametrize("build", [pure_lp, continuous_orbits, identical_columns, mixture])
def test_exact_masters_are_solved_and_lifted(build, seeds):
    statuses = set()
    for seed in seeds(24):
        rng = np.random.default_rng(seed)
        model = disguised(build(rng), rng, factors=(1, -1, 2, -3, 0.1))
        result = solve(model, engine=("scip", "highs")[seed % 2])
        assert_solves(result, model, plain_optimum(model), seed)
        assert (result.route, result.stats.points) == ("exact", 0), seed
        assert shrink(model).exact, seed
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_whatever_is_called_exact_lifts_every_point(seeds):
    """Partitions that are valid but ignore bounds and sides are the near misses."""
    verdicts = []
    for seed in seeds(80):
        rng = np.random.default_rng(seed)
        model = identical_columns(rng) if seed % 2 else symmetric_model(rng)
        partition = shrink(model).partition
        moved = (np.arange(model.columns) == rng.integers(model.columns)) * rng.integers(-3, 2)
        model = replace(model, upper=model.upper + moved, row_upper=model.row_upper + rng.integers(2, size=model.rows))
        shrinking = shrink(model, partition)
        verdicts.append(shrinking.exact)
        for point in feasible_points(shrinking.master)[:20] if shrinking.exact else []:
            values = shrinking.lift(point)
            assert find_violation(model, values) is None, seed
            assert shrinking.aggregate(values).tolist() == point.tolist(), seed
    assert 15 < sum(verdicts) < len(verdicts) - 15


def test_identical_columns_may_differ_in_their_bounds():
    model = Model([[1, 1, 1]], 1, row_upper=9, lower=[-np.inf, 1, 0], upper=[0.5, 2, np.inf])
    shrinking = shrink(model, Partition([0, 0, 0], [0]))
    assert [shrinking.lift([total]).tolist() for total in (-4, 1.25, 9)] == [[-5, 1, 0], [0.25, 1, 0], [0.5, 2, 6.5]]


@pytest.mark.parametrize(
    ("model", "partition"),
    [
        (sts9(), None),
        (Model(np.eye(2), 1, row_lower=[1, 3]), Partition([0, 0], [0, 0])),
        (Model(np.eye(2), 1, row_lower=1, upper=[0.5, 3]), Partition([0, 0], [0, 0])),
        (Model([[1, 1], [3, 3]], 1, row_lower=2), Partition([0, 0], [0, 0])),
        (Model([[1, 1]], 1, row_lower=1), Partition([0, 0], [0], row_factors=0)),
    ],
    ids=["integer orbit", "sides", "bounds", "rows", "dropped row"],
)
def test_near_misses_are_not_exact(model, partition):
    shrinking = shrink(model, partition)
    assert not shrinking.exact
    with pytest.raises(InputError, match="need a slave"):
        shrinking.lift([3])


@pytest.mark.parametrize(("point", "message"), [([1.5], "not an integer"), ([3], "above"), ([1, 1], "2 values")])
def test_only_solutions_of_the_master_are_lifted(point, message):
    with pytest.raises(InputError, match=message):
        shrink(binary([[1, 1, 1]], 1, row_upper=2)).lift(point)


def test_a_subgroup_is_exact_where_the_whole_group_is_not():
    model = with_copies(sts9(), range(9))
    result = solve(model)
    assert not shrink(model).exact
    assert (result.route, result.stats.master_columns, result.objective) == ("exact", 9, 5)


def test_one_row_that_tells_copies_apart_is_noticed():
    model = with_row(binary([[2, 2, 2, 2]], 1, row_upper=8, maximize=True), [1, -1, 2, 3], upper=1)
    result = solve(model, "auto")
    assert result.route != "exact"
    assert_solves(result, model, enumerated_optimum(model))


@pytest.mark.parametrize("engine", ["scip", "highs", "cpsat"])
@pytest.mark.parametrize(
    ("rows", "sides", "integer", "status"),
    [
        ([[1, 1, -1, -1]], (0, 1), False, "unbounded"),
        ([[2, 2, -2, -2]], (2, 2), True, "unbounded"),
        ([[2, 2, -2, -2]], (1, 1), True, "infeasible"),
        ([[1, 1, 1, 1]], (-2, -1), False, "infeasible"),
    ],
)
def test_exact_masters_without_an_optimum(engine, rows, sides, integer, status):
    result = solve(Model(rows, -1, row_lower=sides[0], row_upper=sides[1], integer=integer), engine=engine)
    assert (result.route, result.status, result.bound, result.solution) == ("exact", status, None, None)


def test_a_way_back_that_fails_leaves_the_model_to_the_other_routes(monkeypatch):
    monkeypatch.setattr(exact, "_spread", lambda shrinking, *_: np.zeros(shrinking.model.columns))
    result = solve(binary([[1, 1, 1]], 1, row_lower=2))
    assert (result.route, result.status, result.objective) == ("engine", "optimal", 2)


def test_a_master_that_is_nearly_the_model_is_turned_down_before_any_graph_is_built(monkeypatch):
    monkeypatch.delattr(exact, "NormalForm")
    result = solve(with_copies(binary(np.tril(np.ones((20, 20))), 1, row_lower=1), [0]))
    assert (result.route, result.objective) == ("engine", 1)
