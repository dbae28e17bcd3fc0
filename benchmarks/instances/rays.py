"""Models whose LP is unbounded. Each is unbounded if it has a solution, and otherwise infeasible."""

import numpy as np

from benchmarks.instances.changes import with_columns, with_row
from benchmarks.instances.draft import Random, one_of
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints


def with_ray(model: Model, rows: Ints, random: Random) -> Model:
    """New columns lower the cost of a minimised model without end. They are alone, tied together, or in `rows`."""
    integer, gain = random.random() < 0.7, one_of(random, [0.5, 1, 3, 0.001])
    match random.integers(4):
        case 0:
            alone = np.zeros((model.rows, random.integers(1, 3)))
            return with_columns(model, alone, -gain, upper=np.inf, integer=integer)
        case 1:
            return with_columns(model, np.zeros((model.rows, 1)), gain, lower=-np.inf, upper=0, integer=integer)
        case 2:  # The ray is 3 of the first and 2 of the second.
            tied = with_columns(model, np.zeros((model.rows, 2)), [-gain, gain], upper=np.inf, integer=integer)
            return with_row(tied, [*np.zeros(model.columns), 2, -3], lower=0, upper=0, name="tied")
    # Each of the rows can buy room, and sell it for more.
    entries, costs = np.kron(np.eye(model.rows)[:, rows], [1, -1]), np.tile([-2 * gain, gain], len(rows))
    return with_columns(model, entries, costs, upper=np.inf, integer=integer)


def without_integer_points(model: Model, random: Random) -> Model:
    """The LP keeps its solutions, but three new binaries cannot differ in pairs; or two cannot add up to a half."""
    odd_cycle = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    lines = odd_cycle if random.random() < 0.5 else np.array([[2, 2]])
    wider = with_columns(model, np.zeros((model.rows, lines.shape[1])))
    for number, line in enumerate(lines):
        wider = with_row(wider, [*np.zeros(model.columns), *line], lower=1, upper=1, name=f"odd{number}")
    return wider
