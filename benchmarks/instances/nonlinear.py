"""Seeded models that are not linear, and answers for them that owe nothing to the package."""

import itertools
from dataclasses import replace

import numpy as np

from benchmarks.instances.oracles import assert_in_polyhedron, feasible_points
from orbitalshrink import Indicator, Model, QuadraticRow, SemiContinuous, Sos


def quadratic(matrix):
    """The terms of x'Qx."""
    return [((i, j), value) for (i, j), value in np.ndenumerate(matrix)]


def unconstrained(columns, costs=0, **rest):
    return Model(np.zeros((0, columns)), costs, **rest)


def moved(terms, image):
    return [(tuple(image[list(key)]) if isinstance(key, tuple) else image[key], a) for key, a in dict(terms).items()]


def moved_constraint(constraint, image):
    if isinstance(constraint, Sos):
        return replace(constraint, columns=image[list(constraint.columns)])
    changes = {"terms": moved(constraint.terms, image)} if hasattr(constraint, "terms") else {}
    return replace(
        constraint, **changes, **({"column": image[constraint.column]} if hasattr(constraint, "column") else {})
    )


def random_products(rng, blocks, width):
    """Convex, concave, in the sums over blocks alone, or anything."""
    size, kind = blocks * width, rng.integers(5)
    factor = rng.integers(-2, 3, (2, size)) * (rng.random((2, size)) < 0.6)
    in_sums = np.tile(rng.integers(-2, 3, (width, width)), (blocks, blocks))
    anything = rng.integers(-3, 4, (size, size)) * (rng.random((size, size)) < 0.2)
    return [factor.T @ factor, factor.T @ factor + in_sums, -factor.T @ factor, in_sums, anything][kind]


def random_constraint(rng, model, blocks, width):
    size, kind = model.columns, rng.integers(7)
    linear = list(enumerate(rng.integers(-2, 3, size) * (rng.random(size) < 0.5)))
    side = rng.integers(-2, 8)
    sides = [{"upper": side}, {"upper": side}, {"lower": side - 4}, {"lower": side - 4, "upper": side}][rng.integers(4)]
    binaries = np.flatnonzero(model.integer & (model.lower == 0) & (model.upper == 1))
    if kind < 2 and len(binaries):
        return Indicator(rng.choice(binaries), rng.integers(2), linear, **sides)
    if kind == 2:
        return Sos(rng.integers(1, 3), rng.permutation(size)[: rng.integers(2, 5)])
    if kind == 3:
        return SemiContinuous(rng.integers(size), *[(2, 3), (-1, -0.5), (0.5, 1), (1.5, np.inf)][rng.integers(4)])
    return QuadraticRow([*quadratic(random_products(rng, blocks, width)), *linear], **sides)


def nonlinear_model(rng, continuous=False):
    """Rows, constraints and often products, all closed under a rotation of blocks. Some are infeasible."""
    blocks, width = [(2, 2), (2, 3), (3, 2), (4, 1), (3, 1), (5, 1)][rng.integers(6)]
    size = blocks * width
    images = [np.roll(np.arange(size), shift * width) for shift in range(blocks)]
    lower, upper = np.array([(0, 1), (0, 1), (0, 3), (-1, 1), (-1, 2)])[rng.integers(5, size=width)].T
    row = rng.integers(-2, 4, size)
    model = Model(
        [row[image] for image in images],
        np.tile(rng.integers(-6, 7, width), blocks),
        row_upper=rng.integers(0, 7),
        lower=np.tile(lower, blocks),
        upper=np.tile(upper, blocks),
        integer=np.tile(np.arange(width) >= continuous, blocks),
        maximize=rng.random() < 0.5,
        offset=rng.integers(-5, 5),
    )
    seeds = [random_constraint(rng, model, blocks, width) for _ in range(rng.integers(1, 3))]
    products = random_products(rng, blocks, width) * model.sense * (rng.random() < 0.6)
    scale = rng.choice([1, 1, 0.25, np.pi, 1e-4])
    return replace(
        model,
        costs=model.costs * scale,
        products=quadratic(sum(products[image][:, image] for image in images) * scale),
        constraints=[moved_constraint(seed, image) for seed in seeds for image in images],
    )


def value(terms, points):
    parts = (a * points[:, np.atleast_1d(key)].prod(axis=1) for key, a in terms.items())
    return sum(parts, np.zeros(len(points)))


def holds(constraint, points, slack=1e-9):
    def between(values):
        return (values >= constraint.lower - slack) & (values <= constraint.upper + slack)

    zero = np.abs(points) <= slack
    if isinstance(constraint, Sos):
        apart = [
            pair
            for at, one in enumerate(constraint.columns)
            for pair in itertools.product([one], constraint.columns[at + constraint.kind :])
        ]
        return np.all([np.ones(len(points)), *(zero[:, i] | zero[:, j] for i, j in apart)], axis=0)
    if isinstance(constraint, SemiContinuous):
        return zero[:, constraint.column] | between(points[:, constraint.column])
    off = isinstance(constraint, Indicator) and points[:, constraint.column] != constraint.value
    return off | between(value(constraint.terms, points))


def solutions(model):
    points = feasible_points(model)
    for constraint in model.constraints:
        points = points[holds(constraint, points)]
    return points


def objectives(model, points):
    return points @ model.costs + value(model.products, points) + model.offset


def optimum(model):
    """None if the model is infeasible."""
    values = objectives(model, solutions(model))
    return (values.max() if model.maximize else values.min()) if len(values) else None


def assert_solved(result, model, best, note="", tolerance=1e-9):
    if best is None:
        assert (result.status, result.solution) == ("infeasible", None), note
        return
    assert result.status == "optimal", note
    assert np.allclose(result.objective, best, rtol=tolerance, atol=tolerance), note
    assert_point_holds(result, model, note, tolerance)


def assert_point_holds(result, model, note="", tolerance=1e-9):
    point = np.array([[result.solution.get(name, 0) for name in model.column_names]], dtype=float)
    assert_in_polyhedron(point[0], model, note, max(tolerance, 1e-6))
    assert all(holds(constraint, point, 1e-4).all() for constraint in model.constraints), note
    assert np.allclose(objectives(model, point), result.objective, rtol=tolerance, atol=tolerance), note
