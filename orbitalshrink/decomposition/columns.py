"""Column generation."""

from collections.abc import Callable, Sequence

from orbitalshrink.deadline import Deadline
from orbitalshrink.engines.highs import Column, LinearProgram, LinearSolution
from orbitalshrink.model.model import Model
from orbitalshrink.model.standing import Status


def generate_columns(
    model: Model, start: Sequence[Column], price: Callable[[LinearSolution], Sequence[Column]], deadline: Deadline
) -> LinearSolution | None:
    """Solve the LP relaxation of `model` and `start`, adding what `price` makes of each optimum.

    It ends when `price` returns nothing. The columns' values are in the order in which they were added.
    None if an LP had no optimum or time ran out.
    """
    program = LinearProgram(model)
    program.add(start)
    while not deadline.expired and program.solve(deadline) == Status.OPTIMAL:
        solution = program.solution()
        if not (columns := price(solution)):
            return solution
        program.add(columns)
    return None
