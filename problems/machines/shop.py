"""What a model says of its jobs. It may say more, so a shop is a relaxation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Floats, Ints, tolerances


@dataclass(frozen=True, eq=False)
class Charges:
    """Each of these columns costs its weight. It is at least its floor, and each job's time plus their `lags`."""

    weights: Floats
    floors: Floats
    lags: Floats  # A line for each job. Minus infinity where the job has no say.

    @cached_property
    def is_own(self) -> Bools:
        """One job at most decides it, as with a tardiness. A makespan is shared."""
        return np.asarray(np.isfinite(self.lags).sum(axis=0) <= 1)

    @property
    def has_one_job(self) -> Bools:
        """Of the own ones, those that do not just stay at their floors."""
        return np.asarray(np.isfinite(self.lags).sum(axis=0) == 1)

    def total(self, times: Floats) -> Floats:
        """For each line of times."""
        own, job = np.flatnonzero(self.is_own), self.lags.argmax(axis=0)
        values = np.empty((len(times), len(self.weights)))
        values[:, own] = times[:, job[own]] + self.lags[job[own], own]
        values[:, ~self.is_own] = (times[:, :, None] + self.lags[:, ~self.is_own]).max(axis=1)
        return np.asarray(np.maximum(values, self.floors) @ self.weights)


@dataclass(frozen=True, eq=False)
class Shop:
    """Each job has a row, a column in `times` for its start or its end, and a binary in each line of `places`.

    If job i is before job j on a machine, their times differ by at least `gaps[i, j]`. On any machines, they differ
    by at least `precedences[i, j]`. A solution scores at least the `constant` and the `charges`.
    """

    model: Model
    job_rows: Ints
    times: Ints
    places: Ints
    gaps: Floats
    precedences: Floats
    earliest: Floats
    latest: Floats
    charges: Charges
    constant: float
    is_sequencing: Bools  # The rows that give out machines and keep jobs apart,
    is_switch: Bools  # and their binaries.

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.places)

    @cached_property
    def intervals(self) -> tuple[Floats, Floats]:
        """Offsets from the times, and durations. Times are ends if that makes the intervals longer."""
        gaps = self.gaps + np.diag(np.full(self.jobs, np.inf))
        as_starts, as_ends = gaps.min(axis=1), gaps.min(axis=0)
        return (np.zeros(self.jobs), as_starts) if as_starts.sum() >= as_ends.sum() else (-as_ends, as_ends)

    @cached_property
    def has_set_ups(self) -> bool:
        offsets, durations = self.intervals
        extra = self.gaps - ((offsets + durations)[:, None] - offsets)
        return not np.allclose(extra[~np.eye(self.jobs, dtype=bool)], 0, atol=1e-7)

    @property
    def precedences_of_starts(self) -> Floats:
        offsets = self.intervals[0]
        return np.asarray(self.precedences - offsets[:, None] + offsets)

    @property
    def last_useful_times(self) -> Floats:
        """No charge falls with time, so in some optimum of the shop no job can start a little sooner.

        After the last release, each moment before a job then has all machines busy, or lies within a precedence.
        """
        (offsets, durations), lags = self.intervals, self.precedences_of_starts
        if self.has_set_ups or (lags[np.isfinite(lags)] <= 0).any():
            return np.full(self.jobs, np.inf)
        waiting = (durations.sum() - durations) / self.machines + np.maximum(lags.max(axis=1), 0).sum()
        return np.asarray((self.earliest + offsets).max() + waiting - offsets)

    @property
    def least_score(self) -> float:
        """The machines cannot end the jobs that are released from some time on before they have done their work."""
        (offsets, durations), charges = self.intervals, self.charges
        releases, floors = self.earliest + offsets, charges.floors
        after_ends = charges.lags - (offsets + durations)[:, None]
        for release in np.unique(releases).tolist():
            is_later = releases >= release
            end = release + durations[is_later].sum() / self.machines
            floors = np.maximum(floors, end + after_ends[is_later].min(axis=0))
        return tolerances.safe_sum(np.append(charges.weights * floors, self.constant))

    def scheduled(self, orders: Ints) -> tuple[Floats, Ints]:
        """For each line of jobs: their times and machines, if each in turn goes where it can be soonest."""
        lines = np.arange(len(orders))
        times, machines = np.full(orders.shape, -np.inf), np.zeros(orders.shape, dtype=np.int64)
        last = np.zeros((len(orders), self.machines), dtype=np.int64)  # Each machine's last job,
        last_time = np.full(last.shape, -np.inf)  # and that job's time.
        leaders = np.flatnonzero(np.isfinite(self.precedences).any(axis=1))
        for job in orders.T:
            ready = (times[:, leaders] + self.precedences[leaders][:, job].T).max(axis=1, initial=-np.inf)
            free = last_time + self.gaps[last, job[:, None]]
            machine = free.argmin(axis=1)
            times[lines, job] = np.maximum(np.maximum(self.earliest[job], ready), free[lines, machine])
            machines[lines, job] = machine
            last[lines, machine], last_time[lines, machine] = job, times[lines, job]
        return times, machines

    def violations(self, times: Floats) -> Floats:
        """For each line of times, by how much deadlines and precedences are missed."""
        before, after = np.nonzero(np.isfinite(self.precedences))
        early = times[:, before] + self.precedences[before, after] - times[:, after]
        return np.asarray(np.maximum(times - self.latest, 0).sum(axis=1) + np.maximum(early, 0).sum(axis=1))
