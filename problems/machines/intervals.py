"""The shop for CP-SAT: times in whole numbers, and jobs as intervals."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Model
from orbitalshrink.toolbox import Floats, Ints, Tasks, integer_form, owners, part_of, row_maxima, tolerances

from .lifting import dealt_out, offer_schedule
from .shop import Shop

_FIRST_SECONDS, _GROWTH = 0.3, 2.0  # It cannot pause, so it starts again with more and more work.
_LARGEST = 1e11


def by_cpsat(shop: Shop, context: Context) -> Iterator[None]:
    """Where machines and pairs matter to nothing else, their rows give way to "so many jobs at once"."""
    model, (offsets, durations) = shop.model, shop.intervals
    is_other_row = ~shop.is_sequencing
    switches = np.flatnonzero(shop.is_switch)
    is_free = (model.lower[switches] < model.upper[switches]).all() and not model.costs[switches].any()
    is_shrunk = is_free and not shop.has_set_ups and not model.matrix[is_other_row][:, switches].nnz
    columns = np.flatnonzero(~shop.is_switch | (not is_shrunk))
    part = part_of(model, np.flatnonzero(is_other_row | (not is_shrunk)), columns)
    times = columns.searchsorted(shop.times)
    if (found := _in_whole_units(part, times, durations)) is None:
        return
    whole, unit = found
    whole_offsets, whole_durations = (np.rint(each / unit).astype(np.int64) for each in (offsets, durations))
    tasks = Tasks(times, whole_offsets, whole_durations, shop.machines, None if is_shrunk else shop.places)

    seconds, units = _FIRST_SECONDS, np.where(part.integer, 1.0, unit)
    # Unlike the model's own, this objective has a step to which a bound can be rounded.
    step = integer_form(whole.costs)
    least = tolerances.round_up(shop.least_score, step.unit if step and step.precise else 0, tolerances.DUAL_ERROR)
    context.offer_bound(model.sense * least, with_offset=False)
    while not context.over:
        start = None if context.solution is None else np.rint(context.solution[columns] / units)
        values, bound, has_ended = context.until(context.deadline.after_work(seconds)).schedule(whole, tasks, start)
        if values is not None and is_shrunk:
            offer_schedule(shop, unit * values[times], dealt_out(shop, unit * values[times]), context)
        elif values is not None:
            context.complete(units * values, units * values)
        if bound is not None:
            context.offer_bound(bound, with_offset=False)
        if has_ended:
            return
        seconds *= _GROWTH
        yield


def _in_whole_units(model: Model, times: Ints, durations: Floats) -> tuple[Model, float] | None:
    """The model with its continuous columns counted in one unit, if that loses no optimum. And the unit.

    Once binaries and orders are fixed, each row limits one such column or a difference of two. Some optimum is then at
    a vertex, where each column is a bound plus some of the rows' sides.
    """
    matrix, row = model.matrix, owners(model.matrix.indptr)
    is_time = ~model.integer | (model.upper - model.lower > 1)
    is_time[times] = True  # Even a fixed one, since the intervals count it in the unit.
    at_time = is_time[matrix.indices]
    counts, sizes = np.bincount(row, at_time, model.rows), row_maxima(matrix.indptr, np.abs(matrix.data) * at_time)
    if (counts > 2).any() or (matrix @ is_time)[counts == 2].any():
        return None
    timed = counts > 0
    sides = np.array([model.row_lower[timed], model.row_upper[timed]]) / sizes[timed]
    terms = np.abs(matrix.data[timed[row]]) / sizes[row[timed[row]]] * ~at_time[timed[row]]
    numbers = np.concatenate([sides.ravel(), terms, model.lower[is_time], model.upper[is_time], durations])
    numbers = numbers[np.isfinite(numbers)]
    has_whole_times = (model.integer & is_time).any()
    if (form := integer_form(np.append(numbers, [1] * int(has_whole_times)))) is None or not form.precise:
        return None
    if has_whole_times and form.unit != 1:
        return None

    # The other columns have two values at most, but those may be far from 0.
    magnitudes = np.where(is_time, 1.0, np.abs([model.lower, model.upper]).max(axis=0, initial=1))
    largest_terms = terms * magnitudes[matrix.indices[timed[row]]]
    largest_side = np.abs(numbers).max() + np.bincount(row[timed[row]], largest_terms).max(initial=0)
    if (reach := max((is_time.sum() + 1) * largest_side / form.unit, magnitudes.max())) > _LARGEST:
        return None
    units = np.where(model.integer, 1.0, form.unit)
    lower, upper = np.clip(np.rint([model.lower / units, model.upper / units]), -reach, reach)
    scaled = matrix @ sparse.diags_array(units)
    integer = np.ones(model.columns, dtype=bool)
    counted = replace(model, matrix=scaled, costs=units * model.costs, lower=lower, upper=upper, integer=integer)
    return counted, form.unit
