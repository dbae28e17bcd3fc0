"""Column generation."""

from collections.abc import Callable, Sequence

from orbitalshrink.deadline import Deadline
from orbitalshrink.engines.highs import Column, LinearProgram, LinearSolution
from orbitalshrink.model.model import Model
from orbitalshrink.model.standing import Status


def generate_columns(
    model: Model, price: Callable[[LinearSolution], Sequence[Column]], deadline: Deadline
) -> LinearSolution | None:
    """Solve the LP relaxation of `model`, adding what `price` makes of each optimum until it returns nothing.

    The new columns' values follow the model's. None if an LP had no optimum or time ran out.
    """
    program = LinearProgram(model)
    while not deadline.expired and program.solve(deadline) == Status.OPTIMAL:
        solution = program.solution()
        if not (columns := price(solution)):
            return solution
        program.add(columns)
    return None
