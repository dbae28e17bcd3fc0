"""A cutting list as a `Problem`."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orbitalshrink import InputError, Model, Problem
from orbitalshrink.toolbox import Floats, Ints, classes, integer_form, note_origin, plain_number

from .check import Box, fault_in
from .compact import Compact
from .cutting_list import CuttingList, Stock
from .materials import side_by_side
from .parts import Materials, Parts, copy_numbers
from .ring import placed, ring_model, ring_sheets
from .views import Piece, View

_MAX_PIECES, _MAX_PLACES, _MAX_UNITS = 100_000, 3_000_000, 10**7


def sheet_cutting(
    widths: ArrayLike,
    heights: ArrayLike,
    sheet_width: float,
    sheet_height: float,
    quantities: ArrayLike = 1,
    names: Sequence[str] = (),
    *,
    kerf: float = 0.0,
    materials: Sequence[str] = (),
) -> Problem:
    """Cut all parts from the fewest sheets. The result's `sheets` has a list of `item`, `x` and `y` for each.

    Each cut takes away the `kerf`. Parts of different `materials` never share a sheet.
    """
    try:
        sizes = np.array([widths, heights, np.broadcast_to(np.asarray(quantities), np.shape(widths))], dtype=np.float64)
        width, height, kerf = np.array([sheet_width, sheet_height, kerf], dtype=np.float64).tolist()
    except (TypeError, ValueError):
        raise InputError("widths, heights and quantities must be lists of numbers, all equally long") from None
    if sizes.ndim != 2 or not {len(names), len(materials)} <= {0, sizes.shape[1]}:
        raise InputError("widths, heights, quantities, names and materials must be flat lists, all equally long")
    labels = list(map(str, materials)) or [""] * sizes.shape[1]
    place = {label: at for at, label in enumerate(dict.fromkeys(labels or [""]))}
    stocks = [Stock(label, width, height) for label in place]
    stock_of = np.array([place[label] for label in labels], dtype=np.int64)
    return cutting_problem(CuttingList(sizes[0], sizes[1], sizes[2], list(names), stocks, stock_of, kerf))


def cutting_problem(cutting_list: CuttingList) -> Problem:
    _require_usable(cutting_list)
    items = np.repeat(np.arange(len(cutting_list.widths)), cutting_list.quantities.astype(np.int64))
    stock_of = cutting_list.stock_of[items]
    lots = [_Lot(cutting_list, items[stock_of == stock]) for stock in np.unique(stock_of)]
    if (places := sum(len(lot.parts) * len(lot.items) for lot in lots)) > _MAX_PLACES:
        raise InputError(f"distinct sizes times parts is {places:,}, which is more than the limit of {_MAX_PLACES:,}")
    models, view = [ring_model(lot.parts) for lot in lots], View(cutting_list)
    ends = np.cumsum([model.columns for model in models], dtype=np.int64)

    def answer(values: Floats | None) -> dict[str, Any]:
        if lots and values is None:
            return {"sheets": None, "materials": None, "waste": None}
        shares = [] if values is None else np.split(values, ends)
        sheets = [sheet for lot, share in zip(lots, shares, strict=False) for sheet in lot.sheets(share)]
        return {
            "sheets": sheets,
            "materials": [view.stock(sheet).material for sheet in sheets] if cutting_list.has_materials else None,
            "waste": [round(view.waste([sheet]), 6) for sheet in sheets],
        }

    def explicit() -> Model:
        return side_by_side([Compact(lot.parts, False).model() for lot in lots])

    model = side_by_side(models)
    if len(lots) > 1:
        note_origin(model, Materials(models))
    slave = "cutting2d" if lots else "none"
    return Problem(model, slave, answer, view.text, view.table, view.picture, explicit)


class _Lot:
    """The copies that are cut from one stock, as `parts` in whole numbers.

    Each part grows by the kerf to the right and downwards. So does the sheet, since its edges need no cut. Grown parts
    that touch are then one kerf apart, so plans with and without the kerf correspond, and bounds hold for both.
    """

    def __init__(self, cutting_list: CuttingList, items: Ints) -> None:
        self.items, stock, kerf = items, cutting_list.stock(items[0]), cutting_list.kerf
        self._wide, width, self._unit_x = _whole(cutting_list.widths[items] + kerf, stock.width + kerf)
        self._high, height, self._unit_y = _whole(cutting_list.heights[items] + kerf, stock.height + kerf)
        type_of = classes(self._high, self._wide)
        self._order, counts = np.argsort(type_of, kind="stable"), np.bincount(type_of)
        self._starts = counts.cumsum() - counts
        first = self._order[self._starts]
        self.parts = Parts(self._high[first], self._wide[first], counts, height, width)

    def sheets(self, values: Floats) -> list[list[Piece]]:
        """The plan in the values of this lot's model, checked from its coordinates."""
        found = placed(self.parts, ring_sheets(self.parts, values))
        copies = self._order[self._starts[found.types] + copy_numbers(found.types)]
        if sorted(copies) != list(range(len(self.items))):
            raise RuntimeError("the plan does not hold each part once")
        sizes = self._wide[copies].tolist(), self._high[copies].tolist()
        boxes = list(map(Box, found.x.tolist(), found.y.tolist(), *sizes))
        starts = np.flatnonzero(found.opens[:, 0]).tolist()
        sheets = list(map(slice, starts, [*starts[1:], len(boxes)]))
        for distinct in {tuple(boxes[sheet]) for sheet in sheets}:
            if fault := fault_in(distinct, self.parts.width, self.parts.height):
                raise RuntimeError(f"the plan cannot be cut: {fault}")
        plain = cache(plain_number)
        pieces: list[Piece] = [
            {"item": item, "x": plain(box.x * self._unit_x), "y": plain(box.y * self._unit_y)}
            for item, box in zip(self.items[copies].tolist(), boxes, strict=True)
        ]
        return [pieces[sheet] for sheet in sheets]


def _require_usable(cutting_list: CuttingList) -> None:
    if not all(0 < side < math.inf for stock in cutting_list.stocks for side in (stock.width, stock.height)):
        raise InputError("the sheet's width and height must be more than 0")
    if not 0 <= cutting_list.kerf < math.inf:
        raise InputError("the kerf must be 0 or more")
    adjectives = [{"width": "wide", "height": "high", "length": "long"}[side] for side in cutting_list.sides]

    def shape(width: float, height: float) -> str:
        return f"{cutting_list.measure(width)} {adjectives[0]} and {cutting_list.measure(height)} {adjectives[1]}"

    rows = zip(
        cutting_list.widths.tolist(), cutting_list.heights.tolist(), cutting_list.quantities.tolist(), strict=True
    )
    for item, (width, height, quantity) in enumerate(rows):
        part, stock = f"part {item}", cutting_list.stock(item)
        if cutting_list.names:
            part += f" ({cutting_list.names[item]!r})"
        if not (width > 0 and height > 0 and 0 <= quantity < np.inf and quantity % 1 == 0):
            raise InputError(f"{part} needs a width and a height above 0, and a whole quantity")
        if quantity and (width > stock.width or height > stock.height):
            shapes = f"it is {shape(width, height)}, but the sheet is {shape(stock.width, stock.height)}"
            turned = "; it would fit if turned, but parts are not" * (height <= stock.width and width <= stock.height)
            raise InputError(f"{part} is larger than the sheet: {shapes}{turned}")
    if cutting_list.quantities.sum() > _MAX_PIECES:
        raise InputError(f"the quantities add up to more than the limit of {_MAX_PIECES:,} parts")


def _whole(sizes: Floats, room: float) -> tuple[Ints, int, float]:
    """The sizes and the room in their common unit, and that unit."""
    form = integer_form(sizes)
    if form is None or form.error > 1e-13 or (whole := min(form.at_most(room), form.integers.sum())) > _MAX_UNITS:
        raise InputError(f"the sizes must be multiples of one unit, and the sheet at most {_MAX_UNITS:,} of them")
    return form.integers, int(whole), form.unit
