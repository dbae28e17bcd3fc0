"""Groups of one size whose totals in several traits should be near the mean."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.draft import Draft, Random
from benchmarks.instances.splits.common import places
from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints


@dataclass(frozen=True)
class Groups:
    size: int
    traits: Ints  # A line for each.

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        return cls(size, random.integers(0, 101, (random.integers(3, 5), items)))

    @property
    def blocks(self) -> int:
        return len(self.traits.T) // self.size

    @property
    def means(self) -> Floats:
        return np.asarray((self.traits.sum(axis=1) / self.blocks).round(2))

    def start(self) -> tuple[Draft, Ints]:
        draft = Draft()
        member = places(draft, self.blocks, self.traits.shape[1])
        draft.rows((1, member), lower=self.size, upper=self.size)
        return draft, member

    def add_sides(self, draft: Draft, member: Ints, deviations: Ints) -> None:
        """`deviations` has a line for each trait."""
        for trait, mean, deviation in zip(self.traits, self.means, deviations, strict=True):
            draft.rows((trait, member), (-1, deviation), upper=mean)
            draft.rows((trait, member), (1, deviation), lower=mean)

    def add_equations(self, draft: Draft, member: Ints, cost: float) -> tuple[Ints, Ints]:
        """A column names each total, and two more its deviation. It returns these two."""
        shape = len(self.traits), self.blocks
        totals = draft.columns(*shape, upper=np.inf, integer=False)
        above, below = draft.columns(2, *shape, cost=cost, upper=np.inf, integer=False)
        for trait, total in zip(self.traits, totals, strict=True):
            draft.rows((trait, member), (-1, total), lower=0, upper=0)
        means = self.means.repeat(self.blocks)
        draft.rows((1, totals.ravel()), (-1, above.ravel()), (1, below.ravel()), lower=means, upper=means)
        return above, below

    def deviations(self, block_of: Ints) -> Floats | None:
        member = block_of[:, None] == np.arange(self.blocks)
        return np.abs(self.traits @ member - self.means[:, None]) if (member.sum(axis=0) == self.size).all() else None


class BySum(Groups):
    def model(self, formulation: str, random: Random) -> Model:
        draft, member = self.start()
        if formulation == "sides":
            self.add_sides(
                draft, member, draft.columns(len(self.traits), self.blocks, cost=1, upper=np.inf, integer=False)
            )
        else:
            self.add_equations(draft, member, cost=1)
        return draft.shuffled(random)

    def value(self, block_of: Ints) -> float | None:
        return None if (deviations := self.deviations(block_of)) is None else float(deviations.sum())


class InTiers(Groups):
    """A total above the mean costs 1 for each of the first `TIER` units, and 3 for each further one."""

    TIER = 8

    def model(self, formulation: str, random: Random) -> Model:
        draft, member = self.start()
        for trait, mean in zip(self.traits, self.means, strict=True):
            first = draft.columns(self.blocks, cost=1, upper=self.TIER, integer=False)
            further = draft.columns(self.blocks, cost=3, upper=np.inf, integer=False)
            draft.rows((trait, member), (-1, first), (-1, further), upper=mean)
        return draft.shuffled(random)

    def value(self, block_of: Ints) -> float | None:
        if self.deviations(block_of) is None:
            return None
        above = self.traits @ (block_of[:, None] == np.arange(self.blocks)) - self.means[:, None]
        return float((above.clip(0) + 2 * (above - self.TIER).clip(0)).sum())


class ByMaximum(Groups):
    def model(self, formulation: str, random: Random) -> Model:
        draft, member = self.start()
        largest = np.tile(draft.columns(1, cost=1, upper=np.inf, integer=False), (len(self.traits), self.blocks))
        if formulation == "sides":
            self.add_sides(draft, member, largest)
        else:
            above, below = self.add_equations(draft, member, cost=0)
            draft.rows((1, above.ravel()), (1, below.ravel()), (-1, largest.ravel()), upper=0)
        return draft.shuffled(random)

    def value(self, block_of: Ints) -> float | None:
        return None if (deviations := self.deviations(block_of)) is None else float(deviations.max())
