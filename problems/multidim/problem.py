"""Lists as a `Problem`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orbitalshrink import InputError, Model, Problem
from orbitalshrink.toolbox import Drawing, Floats, note_origin

from .recognise import Misfit, one_knapsack

_DRAWN_RESOURCES = 100
_LINE, _BAR_LEFT, _BAR_WIDTH = 22, 100, 600  # In pixels.


def multidimensional_knapsack(weights: ArrayLike, profits: ArrayLike, capacities: ArrayLike) -> Problem:
    """Earn the most within all capacities. `weights` has a row for each resource. The result has the `items` taken."""
    matrix, costs, sides = _checked(weights, profits, capacities)
    model = Model(matrix, costs, row_upper=sides, upper=1, integer=True, maximize=True)
    try:
        note_origin(model, one_knapsack(model))
        slave = "multidim" if model.columns else "none"
    except Misfit:  # Numbers without a common unit, or too many.
        slave = "none"

    def answer(values: Floats | None) -> dict[str, Any]:
        return {"items": None if values is None else np.flatnonzero(values).tolist()}

    def table(answer: Any) -> list[list[object]]:
        return [["item", "profit"], *([item, costs[item].item()] for item in answer["items"])]

    def picture(answer: Any) -> str:
        loads = matrix[:_DRAWN_RESOURCES, answer["items"]].sum(axis=1)
        return _bars(loads, sides[:_DRAWN_RESOURCES])

    return Problem(model, slave, answer, table=table, picture=picture)


def _checked(weights: ArrayLike, profits: ArrayLike, capacities: ArrayLike) -> tuple[Floats, Floats, Floats]:
    try:
        matrix, costs, sides = (np.asarray(each, dtype=np.float64) for each in (weights, profits, capacities))
    except (TypeError, ValueError):
        raise InputError(
            "weights, profits and capacities must be numbers, and the rows of weights equally long"
        ) from None
    shape = sides.size, costs.size
    are_lists = costs.ndim == 1 and sides.ndim == 1
    is_rightly_empty = matrix.size == 0 and 0 in shape
    if not (are_lists and (matrix.shape == shape or is_rightly_empty)):
        raise InputError("the weights need a row for each capacity, with a number for each profit")
    matrix = matrix.reshape(shape)
    if not (matrix >= 0).all():
        resource, item = np.argwhere(~(matrix >= 0))[0]
        raise InputError(f"the weight of item {item} in resource {resource} must be 0 or more")
    if not (sides >= 0).all():
        raise InputError(f"capacity {(sides >= 0).argmin()} must be 0 or more")
    return matrix, costs, sides


def _bars(loads: Floats, capacities: Floats) -> str:
    """How full each resource is."""
    drawing = Drawing()
    for resource, (load, capacity) in enumerate(zip(loads, capacities, strict=True)):
        top = 6 + _LINE * resource
        middle = top + 9
        drawing.text(_BAR_LEFT - 10, middle, f"resource {resource}", "end", "#555")
        drawing.box(_BAR_LEFT, top, _BAR_WIDTH, 18, "#eee")
        drawing.box(_BAR_LEFT, top, _BAR_WIDTH * load / (capacity or 1), 18, Drawing.colour(0))
        drawing.text(_BAR_LEFT + _BAR_WIDTH + 8, middle, f"{load:.10g} of {capacity:.10g}", colour="#555")
    return drawing.svg(880, 8 + _LINE * len(loads))
