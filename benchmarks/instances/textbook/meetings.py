"""People are divided into groups anew in each round, and should not meet twice. The size is all the data."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.draft import Draft, Random, one_of
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

# Groups, people in a group, and rounds. Kirkman's and nearly Kirkman triple systems give 7 rounds for 15 people and 8
# for 18, and a round robin gives 5 for three pairs, so the golfers always have a schedule.
GOLFER_SIZES = [(5, 3, 5), (5, 3, 6), (5, 3, 7), (6, 3, 5), (6, 3, 6)]
SMALL_GOLFER_SIZES = [(3, 2, 3), (3, 2, 4)]
REPEAT_SIZES = [(6, 4, 5), (6, 4, 6), (7, 4, 4), (7, 4, 5), (7, 4, 6)]
SMALL_REPEAT_SIZES = [(2, 2, 4), (3, 2, 3)]


@dataclass(frozen=True)
class Rounds:
    """What both formulations share."""

    groups: int
    size: int
    rounds: int

    @property
    def people(self) -> int:
        return self.groups * self.size

    @property
    def pairs(self) -> int:
        return math.comb(self.people, 2)

    def add_round(self, draft: Draft, met: Ints) -> None:
        """`met` has a line for each group. A pair's column in it is 1 if both are in that group."""
        member = draft.columns(self.groups, self.people)
        draft.rows((1, member.T), lower=1, upper=1)
        draft.rows((1, member), lower=self.size, upper=self.size)
        one, other = np.triu_indices(self.people, 1)
        draft.rows((1, member[:, one].ravel()), (1, member[:, other].ravel()), (-1, met.ravel()), upper=1)


class Golfers(Rounds):
    """The social golfer problem, with a binary for each pair, round and group. It has no objective."""

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        return cls(*one_of(random, SMALL_GOLFER_SIZES if small else GOLFER_SIZES))

    def model(self, random: Random) -> Model:
        draft = Draft()
        met = draft.columns(self.rounds, self.groups, self.pairs)
        for in_round in met:
            self.add_round(draft, in_round)
        draft.rows((1, met.reshape(-1, self.pairs).T), upper=1)
        return draft.shuffled(random)


class FewestRepeats(Rounds):
    """Minimise the meetings after each pair's first, with a binary for each pair and round."""

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        return cls(*one_of(random, SMALL_REPEAT_SIZES if small else REPEAT_SIZES))

    def model(self, random: Random) -> Model:
        draft = Draft()
        met = draft.columns(self.rounds, self.pairs)
        repeats = draft.columns(self.pairs, cost=1, upper=self.rounds)
        for in_round in met:
            self.add_round(draft, np.tile(in_round, (self.groups, 1)))
        draft.rows((1, met.T), (-1, repeats), upper=1)
        return draft.shuffled(random)
