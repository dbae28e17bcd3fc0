"""The OR-Library's files: the number of instances; then for each its sizes, an optimum or 0, and its numbers."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from orbitalshrink import InputError, Problem
from orbitalshrink.toolbox import Floats, Lazily, read_lines, read_numbers

from .problem import multidimensional_knapsack


def read_multidim(path: Path) -> Lazily:
    """A file of one instance may leave out the number of instances."""
    numbers, builders = read_numbers(read_lines(path)), list[Callable[[], Problem]]()
    alone = _is_one_instance(numbers)
    at = int(not alone)

    def take(count: float, what: str, whole: bool = False) -> Floats:
        nonlocal at
        if len(taken := numbers[at : at + int(count)]) < count:
            need = f"need {count:,.0f}, but {len(taken):,} are left"
            raise InputError(f"the file has too few numbers: {what} of instance {len(builders)} {need}")
        if whole and not all(0 <= each < 1e15 and each % 1 == 0 for each in taken):
            raise InputError(f"{what} of instance {len(builders)} must be whole numbers")
        at += len(taken)
        return taken

    if not alone and not (0 <= numbers[0] < 1e15 and numbers[0] % 1 == 0):
        raise InputError("the file must start with the number of instances")
    for _ in range(1 if alone else int(numbers[0])):
        items, resources = map(int, take(2, "the sizes", whole=True))
        profits = take(1 + items, "the optimum and the profits")[1:]
        weights = take(items * resources, "the weights").reshape(resources, items)
        builders.append(partial(multidimensional_knapsack, weights, profits, take(resources, "the capacities")))
    if at < len(numbers):
        raise InputError(f"the file has {len(numbers) - at:,} numbers after its last instance")
    return Lazily(builders)


def _is_one_instance(numbers: Floats) -> bool:
    """Whether the first two, taken for its sizes, account for all the rest."""
    if len(numbers) < 3:
        return False
    items, resources = numbers[:2]
    return bool(items > 1 and len(numbers) == 3 + items + items * resources + resources)
