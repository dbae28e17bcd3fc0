"""Jobs on identical machines, in the usual ways to write "one of the two comes first" with a big M."""

import zlib
from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

# One order binary for a pair; one for each order; one for each order and machine; one for "on the same machine".
FORMULATIONS = "one", "both", "each", "same"
FEATURES = "tardiness", "releases", "set_ups", "precedences", "makespan", "completions"
NAMES = [f"{feature}-{FORMULATIONS[at % len(FORMULATIONS)]}" for at, feature in enumerate(FEATURES)]


@dataclass(frozen=True)
class Jobs:
    machines: int
    durations: Ints
    set_ups: Ints
    releases: Ints
    due: Ints
    weights: Ints
    precedences: Ints  # Two lines: the earlier jobs and the later.
    objective: str  # "tardiness", "makespan" or "completions".

    @classmethod
    def draw(cls, random: Random, jobs: int, machines: int, features: set[str]) -> Self:
        durations = random.integers(3, 20, jobs)
        load = int(durations.sum()) // machines
        set_ups = random.integers(3, 7, (jobs, jobs)) * ("set_ups" in features)
        releases = random.integers(0, load // 2 + 1, jobs) * bool(features & {"releases", "completions"})
        due = releases + durations + random.integers(0, load * 2 // 3 + 1, jobs)
        chains = random.permutation(jobs)[: 2 * max(1, jobs // 6) * ("precedences" in features)].reshape(2, -1)
        objective = min(features & {"makespan", "completions"}, default="tardiness")
        return cls(machines, durations, set_ups, releases, due, random.integers(1, 6, jobs), chains, objective)

    def model(self, formulation: str, random: Random) -> Model:
        """The times of "each" and "same" are ends. In "both", columns for the ends follow from the starts."""
        draft, jobs, durations = Draft(), len(self.durations), self.durations
        horizon = int(self.releases.max() + durations.sum() + self.set_ups.max(axis=1).sum())
        left = 0 * durations if formulation in ("each", "same") else durations  # From a job's time to its end.
        costs = self.weights * (self.objective == "completions")
        time = draft.columns(jobs, cost=costs, lower=self.releases + durations - left, upper=horizon, integer=False)
        gaps = left[:, None] + self.set_ups + (durations - left)
        draft.rows(
            (1, time[self.precedences[1]]),
            (-1, time[self.precedences[0]]),
            lower=(gaps - self.set_ups)[*self.precedences],
        )
        self._pairs(draft, formulation, time, gaps, 2 * horizon)
        if formulation == "both":
            start, time = time, draft.columns(jobs, upper=np.inf, integer=False)
            draft.rows((1, time), (-1, start), lower=durations, upper=durations)
            left = 0 * durations
        if self.objective == "makespan":
            draft.rows((1, draft.columns(1, cost=1, upper=np.inf, integer=False).repeat(jobs)), (-1, time), lower=left)
        elif self.objective == "tardiness":
            late = draft.columns(jobs, cost=self.weights, upper=np.inf, integer=False)
            draft.rows((1, late), (-1, time), lower=left - self.due)
        return draft.shuffled(random)

    def _pairs(self, draft: Draft, formulation: str, time: Ints, gaps: Ints, big: int) -> None:
        places = draft.columns(self.machines, len(time))
        draft.rows((1, places.T), lower=1, upper=1)
        one, other = np.triu_indices(len(time), 1)

        def follows(first: Ints, second: Ints, ones: list[Ints], zeros: list[Ints]) -> None:
            """If these binaries are 1 and those are 0."""
            terms = [(big, each) for each in ones] + [(-big, each) for each in zeros]
            draft.rows((1, time[first]), (-1, time[second]), *terms, upper=big * len(ones) - gaps[first, second])

        if formulation in ("one", "same"):
            before, same = draft.columns(len(one)), [draft.columns(len(one))] if formulation == "same" else []
            for machine in places:
                for share_one in same:
                    draft.rows((1, machine[one]), (1, machine[other]), (-1, share_one), upper=1)
            for together in [same] if same else [[machine[one], machine[other]] for machine in places]:
                follows(one, other, [before, *together], [])
                follows(other, one, together, [before])
            return
        for machines in [places] if formulation == "both" else places[:, None]:
            before, after = draft.columns(2, len(one))
            follows(one, other, [before], [])
            follows(other, one, [after], [])
            for machine in machines:
                draft.rows((1, machine[one]), (1, machine[other]), (-1, before), (-1, after), upper=1)


def generate(name: str, seed: int, jobs: int = 20, machines: int = 3) -> Model:
    feature, _, formulation = name.partition("-")
    random = np.random.default_rng([seed, zlib.crc32(feature.encode())])
    return Jobs.draw(random, jobs, machines, {feature}).model(formulation, random)
