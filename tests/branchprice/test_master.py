"""The restricted master against the LP with all patterns."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

from orbitalshrink import Model
from orbitalshrink.toolbox import Columns, Deadline, MasterSettings, RestrictedMaster

BLOCKS = 6


def instance(seed):
    """The last row counts the blocks."""
    random = np.random.default_rng(seed)
    table = np.column_stack([random.integers(0, 3, (150, 8)) * (random.random((150, 8)) < 0.4), np.ones(150)])
    demands = random.integers(1, 5 + 4 * (seed % 2), 8)
    return table, random.integers(1, 40, 150).astype(float), demands


def generated(table, costs, demands, settings):
    rows = Model(np.zeros((9, 0)), row_lower=[*demands, -np.inf], row_upper=[*demands, BLOCKS])
    master, bounds = RestrictedMaster(rows, settings), []

    def price(duals, with_costs=True):
        reduced_costs = with_costs * costs - table @ duals
        best = np.argsort(reduced_costs)[:2]
        bound = master.lagrangian_bound(duals, BLOCKS * min(0, reduced_costs.min()), with_costs)
        bounds.extend([bound] * with_costs)
        return Columns(table[best], costs[best], best.tolist(), bound)

    return master.solve(price, Deadline(), bound_without_costs=lambda duals: price(duals, False).bound), bounds


@pytest.mark.parametrize("pool", [{}, {"most_patterns": 10, "kept_patterns": 2}], ids=["all kept", "small pool"])
def test_it_ends_at_the_optimum_or_proves_that_there_is_none(pool, seeds):
    """The first penalty is too small, so it has to grow."""
    statuses = set()
    for seed in seeds(30):
        table, costs, demands = instance(seed)
        whole = linprog(costs, table[:, 8:].T, [BLOCKS], table[:, :8].T, demands)
        solution, bounds = generated(table, costs, demands, MasterSettings(penalty=1, most_penalty=1e7, **pool))
        statuses.add(whole.success)
        if whole.success:
            assert solution.feasible and max(bounds) <= whole.fun, seed
            assert [solution.objective, solution.bound] == pytest.approx([whole.fun] * 2), seed
            assert solution.amounts @ table[solution.patterns, :8] == pytest.approx(demands), seed
        else:
            assert solution.bound == math.inf, seed
    assert statuses == {True, False}
