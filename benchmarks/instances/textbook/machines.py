"""Tardiness on identical parallel machines."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints


def _slacks(random: Random, durations: Ints, machines: int, share: float) -> Ints:
    """How long each job can wait without being late: at most this share of a machine's mean load."""
    longest = int(share * durations.sum() / machines)
    return random.integers(0, longest + 1, len(durations))


def _disjunctions(draft: Draft, start: Ints, durations: Ints, machines: int, big_m: int) -> None:
    """Each job gets a machine. Two jobs on one machine follow each other, in the order that the pair's binary says."""
    assigned = draft.columns(machines, len(start))
    draft.rows((1, assigned.T), lower=1, upper=1)
    one, other = np.triu_indices(len(start), 1)
    before = draft.columns(len(one))
    for machine in assigned:
        both = (big_m, machine[one]), (big_m, machine[other])
        draft.rows((1, start[one]), (-1, start[other]), (big_m, before), *both, upper=3 * big_m - durations[one])
        draft.rows((1, start[other]), (-1, start[one]), (-big_m, before), *both, upper=2 * big_m - durations[other])


@dataclass(frozen=True)
class LateJobs:
    """Weighted tardiness. All machines share the start times and the order binaries."""

    machines: int
    durations: Ints
    due: Ints
    weights: Ints

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        jobs, machines, share = (4, 3, 0.3) if small else (18, 4, 0.9)
        durations = random.integers(5, 31, jobs)
        due = durations + _slacks(random, durations, machines, share)
        return cls(machines, durations, due, weights=random.integers(1, 6, jobs))

    def model(self, random: Random) -> Model:
        draft = Draft()
        jobs, horizon = len(self.durations), int(self.durations.sum())
        start = draft.columns(jobs, upper=horizon, integer=False)
        tardiness = draft.columns(jobs, cost=self.weights, upper=horizon, integer=False)
        draft.rows((1, start), (-1, tardiness), upper=self.due - self.durations)
        _disjunctions(draft, start, self.durations, self.machines, big_m=horizon)
        return draft.shuffled(random)


@dataclass(frozen=True)
class ReleaseDates:
    """Total tardiness with release dates and precedences, in the disjunctive formulation."""

    machines: int
    durations: Ints
    due: Ints
    releases: Ints
    precedences: Ints  # A line for each: the earlier job, then the later.

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        jobs, chains, last_release, share = (5, 1, 3, 0.2) if small else (14, 3, 12, 0.6)
        machines = 3
        durations = random.integers(2, 11, jobs)
        releases = random.integers(0, last_release + 1, jobs)
        due = releases + durations + _slacks(random, durations, machines, share)
        precedences = random.choice(jobs, (chains, 2), replace=False)
        return cls(machines, durations, due, releases, precedences)

    def model(self, random: Random) -> Model:
        draft = Draft()
        jobs, horizon = len(self.durations), int(self.releases.max() + self.durations.sum())
        start = draft.columns(jobs, lower=self.releases, upper=horizon - self.durations, integer=False)
        tardiness = draft.columns(jobs, cost=1, upper=np.inf, integer=False)
        draft.rows((1, tardiness), (-1, start), lower=self.durations - self.due)
        earlier, later = self.precedences.T
        draft.rows((1, start[later]), (-1, start[earlier]), lower=self.durations[earlier])
        _disjunctions(draft, start, self.durations, self.machines, big_m=horizon)
        return draft.shuffled(random)


@dataclass(frozen=True)
class TimeSlots:
    """Weighted tardiness, time-indexed: a binary for each job, machine and start."""

    machines: int
    durations: Ints
    due: Ints
    weights: Ints

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        jobs, machines, shortest, longest = (5, 3, 2, 4) if small else (25, 4, 4, 12)
        durations = random.integers(shortest, longest + 1, jobs)
        due = durations + _slacks(random, durations, machines, share=0.4)
        return cls(machines, durations, due, weights=random.integers(1, 6, jobs))

    @property
    def horizon(self) -> int:
        """Every list schedule ends by then."""
        total, longest = int(self.durations.sum()), int(self.durations.max())
        return math.ceil((total - longest) / self.machines) + longest

    def model(self, random: Random) -> Model:
        # A run is a job with a start at which it ends within the horizon.
        slots = np.arange(self.horizon)
        job, start = np.nonzero(slots + self.durations[:, None] <= self.horizon)
        end = start + self.durations[job]
        tardiness = np.maximum(end - self.due[job], 0)

        draft = Draft()
        run = draft.columns(self.machines, len(job), cost=self.weights[job] * tardiness)
        for each in range(len(self.durations)):
            draft.rows((1, run[:, job == each].reshape(1, -1)), lower=1, upper=1)
        for slot in slots:
            draft.rows((1, run[:, (start <= slot) & (slot < end)]), upper=1)
        return draft.shuffled(random)
