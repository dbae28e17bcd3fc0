"""The shop's master in slots of time: a binary for each job and start, and so many jobs at once.

It has the precedences and the shared charges, which routes leave out. It is exact without set-up times.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Cut, Model
from orbitalshrink.toolbox import Floats, Ints, integer_form, with_rows

from .lifting import dealt_out, offer_schedule
from .shop import Shop

_FIRST_SECONDS, _GROWTH = 2.0, 3.0
_MOST_NONZEROS = 400_000


class Slots:
    """A run is a job with a start. The master's columns are the runs, and then the shared charges."""

    def __init__(self, shop: Shop, unit: float, first: Ints, last: Ints) -> None:
        self._shop, self._unit = shop, unit
        offsets, durations = shop.intervals
        self._lengths = np.rint(durations / unit).astype(np.int64)
        self._job = np.arange(shop.jobs).repeat(last - first + 1)
        self._start = np.concatenate([np.arange(*ends) for ends in zip(first, last + 1, strict=True)])
        self._time = unit * self._start - offsets[self._job]

    @classmethod
    def of(cls, shop: Shop) -> "Slots | None":
        """None if times have no common unit, or the master would be too large."""
        (offsets, durations), lags = shop.intervals, shop.precedences_of_starts
        numbers = np.concatenate([durations, shop.earliest + offsets, lags[np.isfinite(lags)]])
        if shop.has_set_ups or (form := integer_form(numbers)) is None or not form.precise:
            return None
        first = np.rint((shop.earliest + offsets) / form.unit)
        last = np.floor((np.minimum(shop.latest, shop.last_useful_times) + offsets) / form.unit + 1e-6)
        starts = last - first + 1
        nonzeros = starts @ durations / form.unit + starts**2 @ np.isfinite(lags).sum(axis=0)
        if not (nonzeros <= _MOST_NONZEROS and (starts > 0).all()):
            return None
        return cls(shop, form.unit, first.astype(np.int64), last.astype(np.int64))

    def steps(self, context: Context) -> Iterator[None]:
        """An engine starts afresh with more and more work."""
        master, seconds = self._master(), _FIRST_SECONDS

        def restore(values: Floats) -> Floats:
            times = np.bincount(self._job, self._time * values[: len(self._job)]).astype(float)
            offer_schedule(self._shop, times, dealt_out(self._shop, times), context)
            return np.zeros(0) if context.solution is None else context.solution

        while not context.over:
            step = context.deadline.after_work(seconds)
            context.until(step).delegate(master, restore, "highs")
            if not step.expired:
                return
            seconds *= _GROWTH
            yield

    def _master(self) -> Model:
        shop, charges, job, runs = self._shop, self._shop.charges, self._job, len(self._job)
        is_own, run = charges.has_one_job, np.arange(runs)
        above = np.maximum(self._time[:, None] + charges.lags[job] - charges.floors, 0)
        shared = np.flatnonzero(~charges.is_own)

        busy = run.repeat(self._lengths[job])
        slot = self._start[busy] - self._start.min() + np.arange(len(busy)) - busy.searchsorted(busy)
        at = np.append(job, shop.jobs + slot), np.append(run, busy)
        matrix = sparse.csr_array((np.ones(len(at[0])), at), (shop.jobs + slot.max() + 1, runs + len(shared)))
        is_job_row, is_run = np.arange(matrix.shape[0]) < shop.jobs, np.arange(matrix.shape[1]) < runs
        scores = np.append(above[:, is_own] @ charges.weights[is_own], charges.weights[shared])
        master = Model(
            matrix,
            row_lower=1.0 * is_job_row,
            row_upper=np.where(is_job_row, 1, shop.machines),
            upper=np.where(is_run, 1, np.inf),
            integer=is_run,
        )
        rows = list(self._precedence_rows())
        for column, charge in enumerate(shared.tolist(), runs):
            for each in range(shop.jobs):
                own = np.flatnonzero((job == each) & (above[:, charge] > 0))
                terms = dict(zip(own.tolist(), above[own, charge].tolist(), strict=True))
                rows.append(Cut(terms | {column: -1}, upper=0))
        sense, least = shop.model.sense, shop.constant + float(charges.weights @ charges.floors)
        offset = shop.model.offset + sense * least
        return replace(with_rows(master, rows), costs=sense * scores, maximize=shop.model.maximize, offset=offset)

    def _precedence_rows(self) -> Iterator[Cut]:
        """For each slot: either the earlier job starts before it, or the later job does not start too soon after it."""
        lags, job, start = self._shop.precedences_of_starts, self._job, self._start
        for before, after in np.argwhere(np.isfinite(lags)).tolist():
            for slot in start[job == before].tolist():
                too_soon = (job == after) & (start < slot + round(lags[before, after] / self._unit))
                too_late = (job == before) & (start >= slot)
                yield Cut(dict.fromkeys(np.flatnonzero(too_late | too_soon).tolist(), 1), upper=1)
