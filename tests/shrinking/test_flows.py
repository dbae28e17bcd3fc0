"""Masters of integer flows are exact."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.changes import with_row
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.symmetric import commodities
from orbitalshrink import Model, find_violation, shrink, solve


def test_equal_commodities_are_solved_as_one_flow(seeds):
    for seed in seeds(30):
        model = commodities(np.random.default_rng(seed))
        result = solve(model)
        assert_solves(result, model, plain_optimum(model), seed)
        assert (result.route, result.stats.master_columns) == ("exact", 6), seed


def test_every_point_of_the_master_is_split_into_flows(seeds):
    lifted = 0
    for seed in seeds(12):
        shrinking = shrink(model := commodities(np.random.default_rng(seed)))
        assert shrinking.exact, seed
        for costs in np.random.default_rng(seed).normal(size=(6, 6)):
            if (found := solve(replace(shrinking.master, costs=costs), "none").solution) is not None:
                values = shrinking.lift(point := [found.get(name, 0) for name in shrinking.master.column_names])
                assert find_violation(model, values) is None and shrinking.aggregate(values).tolist() == point, seed
                lifted += 1
    assert lifted > 30


@pytest.mark.parametrize("change", [{"side": 0.5}, {"factor": 2}], ids=["half a unit", "a gain on an arc"])
def test_near_misses_of_flows_are_not_exact(change, seeds):
    for seed in seeds(8):
        model = commodities(np.random.default_rng(seed), **change)
        assert not shrink(model).exact, seed
        assert_solves(solve(model), model, plain_optimum(model), seed)


def test_one_network_is_exact_whatever_its_group():
    """Three equal sources and two equal sinks leave one column."""
    matrix = np.vstack([np.kron(np.eye(3), [1, 1]), np.kron([1, 1, 1], np.eye(2))])
    model = Model(matrix, 1, row_lower=[0, 0, 0, 4, 4], row_upper=[3, 3, 3, 9, 9], integer=True)
    shrinking = shrink(model)
    assert (shrinking.master.columns, shrinking.exact) == (1, True)
    assert [model.objective(shrinking.lift([total])) <= total for total in (8, 9)] == [True, True]
    odd_cycle = replace(with_row(Model([[1, 1, 0], [0, 1, 1]], 1, row_upper=1), [1, 0, 1], upper=1), integer=True)
    assert not shrink(odd_cycle).exact
