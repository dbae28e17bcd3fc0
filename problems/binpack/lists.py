"""Problems from plain lists. Equal items share their columns, and the answer names them by their place in the list."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from orbitalshrink import InputError, Model, Partition, Problem
from orbitalshrink.toolbox import Floats, Ints, classes, integer_form, note_origin

from .heuristics import first_fit
from .instance import Knapsacks
from .layout import Layout
from .views import View

_MAX_PLACES = 6_000_000  # Distinct items times bins. The model for so many takes about 1.5 GB.
_MAX_TOTAL = 1e15


def multiple_knapsack(weights: ArrayLike, profits: ArrayLike, capacities: ArrayLike) -> Problem:
    """Earn the most with items in knapsacks of these capacities. The result's `bins` has a list of items for each."""
    (sizes, rooms), gains = _whole(weights, capacities), _numbers("profit", profits, signed=True)
    if len(gains) != len(sizes):
        raise InputError(f"there are {len(sizes)} weights but {len(gains)} profits")
    items = np.flatnonzero((gains > 0) & (sizes <= rooms.max(initial=-1)))
    type_of, order = classes(sizes[items], gains[items]), np.argsort(rooms, kind="stable")
    first = items[np.unique(type_of, return_index=True)[1]]
    model, layout = _model(
        Knapsacks(sizes[first], gains[first], np.bincount(type_of), rooms[order]), pay_for_bins=False
    )

    def answer(values: Floats | None) -> dict[str, Any]:
        if values is None:
            return {"bins": None}
        ascending = _item_lists(layout, values, items, type_of)
        return {"bins": _checked([ascending[at] for at in np.argsort(order)], sizes, rooms)}

    view = View(_numbers("weight", weights), _numbers("capacity", capacities))
    return Problem(model, "binpack" if model.columns else "none", answer, table=view.table, picture=view.picture)


def bin_packing(weights: ArrayLike, capacity: float) -> Problem:
    """Pack all items into the fewest bins. The result's `bins` has a list of items for each."""
    sizes, (room,) = _whole(weights, [capacity])
    if len(sizes) and not sizes.any():  # Even weightless items need a bin.
        sizes, room = sizes + 1, np.int64(len(sizes))
    items = np.flatnonzero(sizes)
    distinct, type_of = np.unique(sizes[items], return_inverse=True)
    counts, possible = np.bincount(type_of), len(items) and distinct[-1] <= room
    _require_few_places(len(distinct), int(np.ceil(sizes.sum() / max(room, 1))) if possible else 1)
    bins = len(first_fit(distinct, counts, int(room))) if possible else min(1, len(items))
    model, layout = _model(Knapsacks(distinct, np.zeros(len(distinct)), counts, np.full(bins, room)), pay_for_bins=True)
    view = View(_numbers("weight", weights), _numbers("capacity", [capacity]))

    def answer(values: Floats | None) -> dict[str, Any]:
        if values is None and len(items) and not possible:
            return {"bins": None, "infeasible_because": view.misfit(items)}
        if values is None:
            return {"bins": None}
        lists = [each for each in _item_lists(layout, values, items, type_of) if each]
        lists[:1] = [sorted(each + np.flatnonzero(sizes == 0).tolist()) for each in lists[:1]]
        return {"bins": _checked(lists, sizes, np.full(len(lists), room), every_item=True)}

    return Problem(model, "binpack" if possible else "none", answer, table=view.table, picture=view.picture)


def _numbers(what: str, given: ArrayLike, signed: bool = False) -> Floats:
    try:
        numbers = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"each {what} must be a number") from None
    if numbers.ndim != 1:
        raise InputError(f"each {what} must be one number in a flat list")
    if (odd := ~(np.abs(numbers) < _MAX_TOTAL) | ((numbers < 0) & (not signed))).any():
        least = "-10^15" if signed else "0"
        raise InputError(f"{what} {odd.argmax()} is {numbers[odd.argmax()]:g}, but must be from {least} to below 10^15")
    return numbers


def _whole(weights: ArrayLike, capacities: ArrayLike) -> tuple[Ints, Ints]:
    """In the weights' common unit."""
    sizes, rooms = _numbers("weight", weights), _numbers("capacity", capacities)
    form = integer_form(sizes) if sizes.any() else integer_form(np.ones(1))
    if form is None or form.error > 1e-13 or float(form.integers.sum(dtype=float)) >= _MAX_TOTAL:
        raise InputError("the weights must be multiples of one unit, and add up to less than 10^15 of them")
    whole = form.integers if sizes.any() else sizes.astype(np.int64)
    return whole, np.array([min(form.at_most(room), whole.sum()) for room in rooms.tolist()], dtype=np.int64)


def _require_few_places(types: int, bins: int) -> None:
    if types * bins > _MAX_PLACES:
        raise InputError(f"{types:,} distinct items times {bins:,} bins is more than the limit of {_MAX_PLACES:,}")


def _model(knapsacks: Knapsacks, pay_for_bins: bool) -> tuple[Model, Layout]:
    """A column for each type in each bin; a row for each type, and then for each bin."""
    weights, counts, capacities = knapsacks.weights, knapsacks.counts, knapsacks.capacities
    types, bins = len(weights), len(capacities)
    _require_few_places(types, bins)
    type_of, bin_of = np.divmod(np.arange(types * bins), max(bins, 1))
    used = types * bins + np.arange(bins * pay_for_bins)
    rows = np.concatenate([type_of, types + bin_of, types + np.arange(len(used))])
    columns = np.concatenate([np.arange(types * bins)] * 2 + [used])
    values = np.concatenate([np.ones(types * bins), weights[type_of], -capacities[: len(used)]])
    model = Model(
        sparse.csr_array((values, (rows, columns)), shape=(types + bins, types * bins + len(used))),
        np.append(knapsacks.profits[type_of], np.ones(len(used))),
        row_lower=np.append(counts if pay_for_bins else np.full(types, -np.inf), np.full(bins, -np.inf)),
        row_upper=np.append(counts, capacities * (not pay_for_bins)),
        upper=np.append(counts[type_of], np.ones(len(used))),
        integer=True,
        maximize=not pay_for_bins,
    )
    partition = Partition(np.append(type_of, np.full(len(used), -1)), np.append(np.arange(types), np.full(bins, -1)))
    column = np.arange(types * bins).reshape(types, bins)
    layout = Layout(knapsacks, partition, np.arange(types), counts, column, used if pay_for_bins else None)
    note_origin(model, layout)
    return model, layout


def _item_lists(layout: Layout, values: Floats, items: Ints, type_of: Ints) -> list[list[int]]:
    packing = values[layout.column].astype(np.int64)
    bins = packing.shape[1]
    places = np.column_stack([packing, layout.knapsacks.counts - packing.sum(axis=1)])
    bin_of = np.full(len(items), bins)
    bin_of[np.argsort(type_of, kind="stable")] = np.repeat(np.tile(np.arange(bins + 1), len(places)), places.ravel())
    order = np.argsort(bin_of, kind="stable")
    return [part.tolist() for part in np.split(items[order], bin_of[order].searchsorted(np.arange(1, bins + 1)))[:bins]]


def _checked(bins: list[list[int]], weights: Ints, capacities: Ints, every_item: bool = False) -> list[list[int]]:
    """The lists against the instance itself, since the model is not what the user gave."""
    listed = [item for each in bins for item in each]
    fits = all(int(weights[each].sum()) <= capacity for each, capacity in zip(bins, capacities, strict=True))
    if not fits or len(set(listed)) < len(listed) or (every_item and len(listed) < len(weights)):
        raise RuntimeError("the packing does not fit the instance")
    return bins
