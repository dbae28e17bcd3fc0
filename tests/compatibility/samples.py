"""One object of each documented class, and one small instance of each family, all made through the public surface."""

from functools import cache

import numpy as np
from orbitalshrink.problems.binpack import bin_packing, multiple_knapsack
from orbitalshrink.problems.cutting2d import sheet_cutting
from orbitalshrink.problems.multidim import multidimensional_knapsack
from orbitalshrink.problems.shifts import shift_scheduling

import orbitalshrink
from orbitalshrink import Model, toolbox

from .running import FILES

DESK = {"activities": ["desk"], "demand": [1, 1, 0, 1], "shifts": [{"pattern": "desk+ break desk+"}]}

# The manual's own instances: for each slave, a function that builds one, and its optimum.
INSTANCES = {
    "binpack": (lambda: multiple_knapsack(weights=[4, 6, 3, 8], profits=[5, 7, 9, 1], capacities=[10, 3]), 21),
    "regular": (lambda: shift_scheduling(DESK), 3),
    "cutting2d": (lambda: sheet_cutting([6, 4], [4, 2], sheet_width=10, sheet_height=4, quantities=[1, 2]), 1),
    "multidim": (lambda: multidimensional_knapsack([[1, 1, 2], [3, 3, 1]], [1, 2, 4], [3, 4]), 6),
}


def triangle():
    """The smallest vertex cover of a triangle has two vertices. The LP says 1.5."""
    return Model([[1, 1, 0], [0, 1, 1], [1, 0, 1]], costs=1, row_lower=1, upper=1, integer=True)


def three_bins():
    """Items of 4, 5 and 6 with these profits, and three bins of 7, each a block."""
    capacity_rows = np.kron(np.eye(3), [4, 5, 6])
    item_rows = np.tile(np.eye(3), 3)
    matrix = np.vstack([capacity_rows, item_rows])
    return Model(matrix, [4, 5, 6] * 3, row_upper=[7, 7, 7, 1, 1, 1], upper=1, integer=True, maximize=True)


def _context():
    contexts = []

    class Keeper:
        def declines(self, model):
            return None

        def lift(self, point, context):
            contexts.append(context)
            return context.decide(context.shrinking.restriction(point))

    orbitalshrink.solve(triangle(), Keeper)
    return contexts[0]


@cache
def samples():
    """By the name of the class, or else by the expression that gives the object."""
    model = triangle()
    result = orbitalshrink.solve(model)
    symmetry = orbitalshrink.find_symmetry(FILES / "petersen.lp")
    context = _context()
    blocks = toolbox.find_blocks(three_bins())
    return {
        "Bounds": orbitalshrink.bound(model),
        "Context": context,
        "Cut": orbitalshrink.Cut({0: 1}, upper=1),
        "ExtraColumn": orbitalshrink.ExtraColumn(),
        "Indicator": orbitalshrink.Indicator(0, 1, {1: 1}, upper=1),
        "Lifted": orbitalshrink.Lifted([1, 1, 0]),
        "Link": next(orbitalshrink.bound_chain(model)),
        "Model": model,
        "Nogood": orbitalshrink.Nogood({0: 1}),
        "OrbitalShrink": orbitalshrink.OrbitalShrink(),
        "Partition": symmetry.partition,
        "Problem": bin_packing([7, 4, 6], capacity=10),
        "QuadraticRow": orbitalshrink.QuadraticRow({(0, 0): 1}, upper=1),
        "Refuted": orbitalshrink.Refuted(),
        "Result": result,
        "Result.stats": result.stats,
        "SemiContinuous": orbitalshrink.SemiContinuous(0, 1),
        "Shrinking": context.shrinking,
        "Shrunk": orbitalshrink.shrink(model),
        "Sos": orbitalshrink.Sos(1, [0, 1]),
        "Strengthening": orbitalshrink.Strengthening(),
        "Symmetry": symmetry,
        "Symmetry.generators[0]": symmetry.generators[0],
        "ColumnGeneration": toolbox.ColumnGeneration(model),
        "Columns": toolbox.Columns(np.ones((1, 3)), np.ones(1), ["tag"]),
        "Deadline": toolbox.Deadline(),
        "Draft": toolbox.Draft(),
        "Drawing": toolbox.Drawing(),
        "IntegerForm": toolbox.integer_form(np.array([0.5, 1.5])),
        "LinearSolution": toolbox.lp_optimum(model, toolbox.Deadline()),
        "Table": toolbox.read_table(["name,weight", "anvil,48"], ["weight"]),
        "as_network()": toolbox.as_network(Model([[1, -1], [-1, 1]], row_lower=0, row_upper=0, integer=True)),
        "find_blocks()": blocks,
        "find_blocks().kinds[0]": blocks.kinds[0],
        "integer_rows()": toolbox.integer_rows(model),
    }
