"""Models that are not linear and have continuous columns, with an optimum or a solution by enumeration."""

import itertools

import numpy as np

from benchmarks.instances.changes import changed
from benchmarks.instances.draft import Random, one_of
from benchmarks.instances.nonlinear import holds, objectives
from benchmarks.instances.oracles import within_rows
from orbitalshrink import Indicator, Model, QuadraticRow, SemiContinuous, Sos
from orbitalshrink.model.constraints import Constraint
from orbitalshrink.toolbox import Floats


def generators(random: Random) -> tuple[Model, float | None]:
    """A model and its optimum. Each block has a switch, an integer level, and a continuous output.

    With the integers fixed, an output has a parabola for its cost and some intervals to itself. So it is best at
    the vertex or at the end of an interval, and there are few such points.
    """
    blocks = int(random.integers(2, 4))
    switches, levels, outputs = np.arange(3 * blocks).reshape(blocks, 3).T
    curvature = one_of(random, [1, 0.5, 3, -1, 0])
    slope, coupling = int(random.integers(-6, 4)), int(random.integers(-2, 3))
    lowest, highest = one_of(random, [0, -1.5]), one_of(random, [2.5, 4])
    ramp, threshold, radius = one_of(random, [0.7, 1.5]), one_of(random, [0.3, 1.25, 2]), one_of(random, [0.5, 2])

    kinds = random.choice(4, random.integers(1, 3), replace=False)
    constraints: list[Constraint] = []
    for switch, level, output in zip(switches, levels, outputs, strict=True):
        options: list[Constraint] = [
            Indicator(switch, 1, {output: 1}, lower=threshold),
            SemiContinuous(output, threshold, highest),
            Sos(1, [switch, output]),
            QuadraticRow({(output, output): 1, level: -2}, upper=radius),
        ]
        constraints += [options[kind] for kind in kinds]
    ramps = np.kron(np.eye(blocks), [0, -ramp, 1])
    demands = np.tile([[1, 0, 0], [1, 1, 0]], blocks)
    model = Model(
        np.vstack([ramps, demands]),
        np.tile([*random.integers(-3, 5, 2), slope], blocks),
        row_lower=[*[-np.inf] * blocks, int(random.integers(blocks)), 0],
        row_upper=[*[0.5] * blocks, blocks, int(random.integers(1, 3 * blocks))],
        lower=np.tile([0, 0, lowest], blocks),
        upper=np.tile([1, 2, highest], blocks),
        integer=np.tile([True, True, False], blocks),
        products=[((at, at), curvature) for at in outputs] + [((at, at + 1), coupling) for at in levels],
        constraints=constraints,
    )

    def candidates(level: int) -> set[float]:
        root = (radius + 2 * level) ** 0.5
        vertex = -(slope + coupling * level) / (2 * curvature) if curvature else 0
        return {lowest, highest, 0, threshold, 0.5 + ramp * level, root, -root, vertex}

    states = [(switch, level, output) for switch in (0, 1) for level in (0, 1, 2) for output in candidates(level)]
    # The blocks are alike, so their order does not matter.
    points = np.array(list(itertools.combinations_with_replacement(states, blocks))).reshape(-1, model.columns)
    value = _best_among(model, points)
    if random.random() < 0.5:
        return model, value
    negated = {pair: -coefficient for pair, coefficient in model.products.items()}
    return changed(model, costs=-model.costs, products=negated, maximize=True), None if value is None else -value


def best_on_a_grid(model: Model) -> float | None:
    """The value of the best solution whose continuous columns are multiples of a half. None if there is none."""
    steps = np.where(model.integer, 1, 0.5)
    axes = [np.arange(low, high + 0.1, step) for low, high, step in zip(model.lower, model.upper, steps, strict=True)]
    return _best_among(model, np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, model.columns))


def _best_among(model: Model, points: Floats) -> float | None:
    points = within_rows(model, points[((points >= model.lower) & (points <= model.upper)).all(axis=1)])
    for constraint in model.constraints:
        points = points[holds(constraint, points)]
    return float(model.sense * (model.sense * objectives(model, points)).min()) if len(points) else None
