"""Answers that owe nothing to the package: enumeration, and SciPy's plain solver."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp


def plain_optimum(model, relax=False):
    """None if the model is infeasible."""
    solved = milp(
        model.sense * model.costs,
        constraints=LinearConstraint(model.matrix, model.row_lower, model.row_upper),
        bounds=Bounds(model.lower, model.upper),
        integrality=(model.integer & (not relax)).astype(int),
        options={"mip_rel_gap": 0, "presolve": False},
    )
    assert solved.status in (0, 2), solved.message
    return None if solved.fun is None else model.sense * solved.fun + model.offset


def feasible_points(model):
    ranges = [range(int(low), int(high) + 1) for low, high in zip(model.lower, model.upper, strict=True)]
    points = np.array(list(itertools.product(*ranges)), dtype=float).reshape(-1, model.columns)
    activity = points @ model.matrix.toarray().T
    return points[((activity >= model.row_lower - 1e-9) & (activity <= model.row_upper + 1e-9)).all(axis=1)]


def enumerated_optimum(model):
    """None if the model is infeasible."""
    values = feasible_points(model) @ model.costs + model.offset
    return (values.max() if model.maximize else values.min()) if len(values) else None


def brute_force_group(model):
    """All column permutations that keep costs, bounds, types, and the rows up to scale, sign and order."""

    def rows(order):
        forms = []
        for row, low, high in zip(model.matrix.toarray()[:, order], model.row_lower, model.row_upper, strict=True):
            size = Fraction(np.abs(row).max() or 1)
            scaled = [value if np.isinf(value) else Fraction(value) / size for value in (*row, low, high)]
            negated = [-value for value in (*scaled[:-2], scaled[-1], scaled[-2])]
            forms.append(min(scaled, negated))
        return sorted(forms)

    traits = np.column_stack([model.costs, model.lower, model.upper, model.integer])
    original = rows(list(range(model.columns)))
    orders = map(list, itertools.permutations(range(model.columns)))
    return [order for order in orders if np.array_equal(traits[order], traits) and rows(order) == original]


def assert_solves(result, model, optimum, note=""):
    """The result is the proven optimum, with a solution that reaches it; or infeasible, if `optimum` is None."""
    if optimum is None:
        assert (result.status, result.solution) == ("infeasible", None), note
        return
    assert result.status == "optimal", note
    assert result.objective == pytest.approx(optimum, rel=1e-12, abs=1e-5), note
    assert (result.bound, result.gap) == (result.objective, 0), note
    assert_solution_holds(result, model, note)


def assert_solution_holds(result, model, note=""):
    values = np.array([result.solution.get(name, 0) for name in model.column_names])
    assert_in_polyhedron(values, model, note)
    assert model.costs @ values + model.offset == pytest.approx(result.objective), note


def assert_in_polyhedron(values, model, note="", tolerance=1e-6):
    """And integer where the model asks for that."""
    activity = model.matrix @ values
    slack = tolerance + 1e-14 * np.abs(activity)
    assert (activity >= model.row_lower - slack).all() and (activity <= model.row_upper + slack).all(), note
    assert (values >= model.lower - tolerance).all() and (values <= model.upper + tolerance).all(), note
    assert (values == np.rint(values))[model.integer].all(), note
