"""Answers that owe nothing to the package: enumeration, and SciPy's plain solver."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from orbitalshrink import Model, Result
from orbitalshrink.toolbox import Floats


def plain_optimum(model: Model, relax: bool = False) -> float | None:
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


def feasible_points(model: Model) -> Floats:
    ranges = [range(int(low), int(high) + 1) for low, high in zip(model.lower, model.upper, strict=True)]
    points = np.array(list(itertools.product(*ranges)), dtype=float).reshape(-1, model.columns)
    return within_rows(model, points)


def within_rows(model: Model, points: Floats) -> Floats:
    activity = points @ model.matrix.toarray().T
    return points[((activity >= model.row_lower - 1e-9) & (activity <= model.row_upper + 1e-9)).all(axis=1)]


def enumerated_optimum(model: Model) -> float | None:
    """None if the model is infeasible."""
    values = feasible_points(model) @ model.costs + model.offset
    return (values.max() if model.maximize else values.min()) if len(values) else None


def brute_force_group(model: Model) -> list[list[int]]:
    """All column permutations that keep costs, bounds, types, and the rows up to scale, sign and order."""

    def rows(order: list[int]) -> list[list[Fraction | float]]:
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


def assert_solves(result: Result, model: Model, optimum: float | None, note: object = "") -> None:
    """The result is the proven optimum, with a solution that reaches it; or infeasible, if `optimum` is None."""
    if optimum is None:
        assert (result.status, result.solution) == ("infeasible", None), note
        return
    assert result.status == "optimal", note
    assert result.objective == pytest.approx(optimum, rel=1e-12, abs=1e-5), note
    assert (result.bound, result.gap) == (result.objective, 0), note
    assert_solution_holds(result, model, note)


def values_of(result: Result, model: Model) -> Floats:
    assert result.solution is not None
    return np.array([result.solution.get(name, 0) for name in model.column_names], dtype=float)


def assert_solution_holds(result: Result, model: Model, note: object = "") -> None:
    values = values_of(result, model)
    assert_in_polyhedron(values, model, note)
    assert model.costs @ values + model.offset == pytest.approx(result.objective), note


def assert_in_polyhedron(values: Floats, model: Model, note: object = "", tolerance: float = 1e-6) -> None:
    """And integer where the model asks for that."""
    activity = np.asarray(model.matrix @ values)
    slack = tolerance + 1e-14 * np.abs(activity)
    assert (activity >= model.row_lower - slack).all() and (activity <= model.row_upper + slack).all(), note
    assert (values >= model.lower - tolerance).all() and (values <= model.upper + tolerance).all(), note
    assert (values == np.rint(values))[model.integer].all(), note


def _excess(values: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.maximum(lower - values, values - upper)


def assert_holds_as_documented(result: Result, model: Model) -> None:
    """With the tolerances of "What optimal rests on" in docs/method.md, which grow with the numbers."""
    values = values_of(result, model)
    terms = model.matrix.toarray() * values
    activity = terms.sum(axis=1)
    has_continuous = abs(model.matrix) @ ~model.integer > 0
    has_fraction = (terms != np.rint(terms)).any(axis=1)
    slack = 1e-6 * np.where(has_continuous, np.maximum(1, abs(activity)), 1)
    slack += 2e-9 * has_fraction * abs(terms).sum(axis=1)
    assert (_excess(activity, model.row_lower, model.row_upper) <= slack).all()
    assert (_excess(values, model.lower, model.upper) <= 1e-6 * np.maximum(1, abs(values)) * ~model.integer).all()
    assert (values == np.rint(values))[model.integer].all()
    assert model.costs @ values + model.offset == pytest.approx(result.objective, abs=1e-6)


def needs_tolerance(result: Result, model: Model) -> bool:
    """Whether the solution breaks a row or a bound by more than the rounding of floating point."""
    values = values_of(result, model)
    rounding = 1e-9 + 1e-15 * np.asarray(abs(model.matrix) @ abs(values))
    breaks_row = _excess(np.asarray(model.matrix @ values), model.row_lower, model.row_upper) > rounding
    return bool(breaks_row.any() or (_excess(values, model.lower, model.upper) > 1e-9).any())
