"""Splits in which a block pays for what its items need, or has a price of its own."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.draft import Draft, Random
from benchmarks.instances.splits.common import fits, places, some_pairs
from benchmarks.instances.textbook.packing import first_fit_decreasing
from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Ints

CAPACITY = 1000


@dataclass(frozen=True)
class Tools:
    """Jobs go in batches, each of which pays for setting up every tool that one of its jobs needs."""

    size: int
    needs: Bools  # A line for each tool.
    prices: Ints

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        tools = min(60, max(4, items * 2 // 3))
        needs = random.permuted(np.arange(tools)[:, None] < random.integers(2, min(tools, 7), items), axis=0)
        needs = needs[needs.any(axis=1)]
        return cls(size, needs, random.integers(1, 10, len(needs)))

    @property
    def blocks(self) -> int:
        return -(-len(self.needs.T) // self.size)

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        member = places(draft, self.blocks, self.needs.shape[1], self.size)
        set_up = draft.columns(self.blocks, len(self.prices), cost=self.prices)
        if formulation == "each":
            tool, job = np.nonzero(self.needs)
            draft.rows((1, member[:, job].ravel()), (-1, set_up[:, tool].ravel()), upper=0)
        else:
            for jobs, is_set_up in zip(self.needs, set_up.T, strict=True):
                draft.rows((1, member[:, jobs]), (-jobs.sum(), is_set_up), upper=0)
        return draft.shuffled(random)

    def value(self, block_of: Ints) -> float | None:
        is_set_up = self.needs @ (block_of[:, None] == np.arange(self.blocks))
        return float((self.prices @ is_set_up).sum()) if fits(block_of, self.size) else None


@dataclass(frozen=True)
class Packing:
    weights: Ints
    prices: Ints
    is_banned: Bools  # A line for each block.

    @property
    def blocks(self) -> int:
        return len(self.prices)

    def value(self, block_of: Ints) -> float | None:
        is_banned = self.is_banned[block_of, np.arange(len(block_of))].any()
        is_allowed = not is_banned and np.bincount(block_of, self.weights).max() <= CAPACITY
        return float(self.prices[np.unique(block_of)].sum()) if is_allowed else None


def _weights(random: Random, items: int, size: int) -> tuple[Ints, Ints, int]:
    """And a packing, and enough blocks for it. A block takes half as many items as the `size` on average."""
    weights = random.integers(CAPACITY // size, min(CAPACITY, 3 * CAPACITY // size), items)
    planted = first_fit_decreasing(weights, CAPACITY)
    return weights, planted, int(planted.max()) + 2 + items // 20


class Trucks(Packing):
    """Each truck has its own price, and bans a tenth of the loads."""

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        weights, planted, trucks = _weights(random, items, size)
        is_banned = (random.random((trucks, items)) < 0.1) & (planted != np.arange(trucks)[:, None])
        return cls(weights, random.integers(100, 131, trucks), is_banned)

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        carried = places(draft, self.blocks, len(self.weights), upper=1 if formulation == "rows" else ~self.is_banned)
        hired = draft.columns(self.blocks, cost=self.prices)
        if formulation == "rows":
            draft.rows((self.weights, carried), (-CAPACITY, hired), upper=0)
            for loads, is_banned in zip(carried, self.is_banned, strict=True):
                if is_banned.any():
                    draft.rows((1, loads[None, is_banned]), upper=0)
        else:
            draft.rows((self.weights, carried), upper=CAPACITY)
            draft.rows((1, carried.ravel()), (-1, hired.repeat(len(self.weights))), upper=0)
        return draft.shuffled(random)


class Rolls(Packing):
    """Roll j costs j + 1. The ordered model also has each roll's waste, a count of the rolls, and ordering rows."""

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        weights, _, rolls = _weights(random, items, size)
        return cls(weights, np.arange(rolls) + 1, np.zeros((rolls, items), dtype=bool))

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        cut = places(draft, self.blocks, len(self.weights))
        used = draft.columns(self.blocks, cost=self.prices)
        if formulation == "plain":
            draft.rows((self.weights, cut), (-CAPACITY, used), upper=0)
        else:
            waste = draft.columns(self.blocks, upper=np.inf, integer=False)
            draft.rows((self.weights, cut), (1, waste), (-CAPACITY, used), lower=0, upper=0)
            draft.rows((1, used[None]), (-1, draft.columns(1, upper=self.blocks)), lower=0, upper=0)
            draft.rows((1, used[:-1]), (-1, used[1:]), lower=0)
        return draft.shuffled(random)


@dataclass(frozen=True)
class Exams:
    """Exams that clash need different slots, and a slot has so many rooms. Each student pays for each slot's wait."""

    blocks: int
    rooms: int
    clashes: Ints
    students: Ints

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        slots = -(-items // size) + 1 + items // 30
        planted = random.permutation(items) % slots
        pairs = some_pairs(random, items, 1.5 * slots)
        return cls(slots, size, pairs[:, planted[pairs[0]] != planted[pairs[1]]], random.integers(10, 200, items))

    def model(self, formulation: str, random: Random) -> Model:
        draft, waits = Draft(), np.arange(self.blocks) + 1
        costs = np.outer(waits, self.students) * (formulation == "places")
        held = places(draft, self.blocks, len(self.students), self.rooms, cost=costs)
        draft.rows(*[(1, held[:, exams].ravel()) for exams in self.clashes], upper=1)
        if formulation == "slots":
            slot = draft.columns(len(self.students), cost=self.students, lower=1, upper=self.blocks)
            draft.rows((waits, held.T), (-1, slot), lower=0, upper=0)
        return draft.shuffled(random)

    def value(self, block_of: Ints) -> float | None:
        has_clash = (block_of[self.clashes[0]] == block_of[self.clashes[1]]).any()
        return float(self.students @ (block_of + 1)) if fits(block_of, self.rooms) and not has_clash else None
