"""The plug-in must account for every row, bound and cost, or decline."""

from dataclasses import replace

import numpy as np
import pytest
from orbitalshrink.problems.binpack import BinPack

from benchmarks.instances.changes import disguised, with_row
from benchmarks.instances.knapsacks import knapsack_data, knapsack_optimum
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.spanner import knapsack_model
from orbitalshrink import InputError, Model, solve

BASE = knapsack_model([3, 4, 5, 6], [4, 5, 7, 8], [8, 8, 8])


def changed(model, field, at, value):
    array = model.matrix.toarray() if field == "matrix" else getattr(model, field).copy()
    array[at] = value
    return replace(model, **{field: array})


def only(model, columns=slice(None), rows=slice(None)):
    return Model(
        model.matrix[rows][:, columns],
        model.costs[columns],
        row_upper=model.row_upper[rows],
        upper=model.upper[columns],
        integer=True,
        maximize=True,
        column_names=np.array(model.column_names)[columns].tolist(),
        row_names=np.array(model.row_names)[rows].tolist(),
    )


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (with_row(BASE, [1, 1] + [0] * 10, upper=1), "row 'extra' is a third row"),
        (with_row(BASE, BASE.costs, upper=9), "row 'extra' is a third row"),
        (with_row(BASE, [0] * 12, lower=1), "row 'extra' is not satisfied"),
        (changed(BASE, "integer", 5, False), "column 'x_1_1' is continuous"),
        (changed(BASE, "lower", 5, 1), "column 'x_1_1' has a lower bound"),
        (changed(BASE, "upper", 5, 0), "column 'x_1_1' has an upper bound below what fits"),
        (changed(BASE, "costs", 5, 6), "column 'x_1_1' .* another profit"),
        (changed(BASE, "matrix", (1, 5), 5), "column 'x_1_1' weighs another amount"),
        (changed(BASE, "matrix", (1, 5), -4), "row 'capacity_1' has coefficients of both signs"),
        (changed(BASE, "matrix", (4, 5), 2), "row 'item_1' is an item row, but"),
        (changed(BASE, "row_lower", 4, 1), "row 'item_1' is not satisfied by empty knapsacks"),
        (only(BASE, columns=np.arange(12) != 5), "row 'capacity_1' has no column for the item of column 'x_0_1'"),
    ],
    ids=range(12),
)
def test_a_near_miss_is_declined_by_name_and_solved_by_auto(model, reason):
    with pytest.raises(InputError, match=f"slave 'binpack' does not fit this model: {reason}"):
        solve(model, "binpack")
    result = solve(model)
    assert result.route != "binpack"
    assert_solves(result, model, plain_optimum(model))


def test_random_damage_is_declined_or_solved_right(seeds):
    accepted = 0
    for seed in seeds(600):
        rng = np.random.default_rng(seed)
        weights, profits, capacities = knapsack_data(rng)
        model = knapsack_model(weights[:5], profits[:5], [capacity // 2 for capacity in capacities])
        for _ in range(rng.integers(1, 4)):
            row, column, value = (rng.integers(model.rows), rng.integers(model.columns), rng.choice([0, 0, 1, 2, 2.5]))
            field = rng.choice(["matrix", "matrix", "costs", "upper", "row_upper"])
            model = changed(model, field, {"matrix": (row, column), "row_upper": row}.get(field, column), value)
        if BinPack().declines(model := disguised(model, rng, factors=(1, -1, 2, 0.5))) is None:
            accepted += 1
            assert_solves(solve(model, "binpack"), model, plain_optimum(model), seed)
    assert accepted > 100


def test_columns_may_be_left_out_where_the_item_does_not_fit():
    data = [3, 4, 9, 6, 8], [4, 5, 12, 8, 9], [7, 12, 3]
    model = only(knapsack_model(*data), columns=(np.array(data[2])[:, None] >= data[0]).ravel())
    assert_solves(solve(model, "binpack"), model, knapsack_optimum(*data))


def test_one_knapsack_needs_no_item_rows():
    data = [3, 4, 4, 6], [4, 5, 5, 8], [10]
    model = only(knapsack_model(*data), rows=[0])
    assert_solves(solve(model, "binpack"), model, knapsack_optimum(*data))


def test_weights_and_profits_need_no_common_unit(seeds):
    for seed in seeds(60):
        rng = np.random.default_rng(seed)
        weights, profits = rng.uniform(1, 30, (2, 9))
        model = disguised(knapsack_model(weights.tolist(), profits.tolist(), [weights.sum() / 4] * 3), rng)
        assert_solves(solve(model, "binpack"), model, plain_optimum(model), seed)
