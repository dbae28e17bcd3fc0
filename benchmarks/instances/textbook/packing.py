"""Packing and cutting, with blocks that are alike but for their prices and a few rows."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

PAYLOAD = 100


def first_fit_decreasing(sizes: Ints, capacity: int) -> Ints:
    """The bin of each item."""
    room = np.full(len(sizes), capacity)
    bins = np.zeros(len(sizes), dtype=np.int64)
    for item in np.argsort(-sizes, kind="stable"):
        bins[item] = np.argmax(room >= sizes[item])
        room[bins[item]] -= sizes[item]
    return bins


@dataclass(frozen=True)
class Trucks:
    """Bin packing in which each truck has its own price, and some trucks ban a few loads."""

    weights: Ints
    prices: Ints
    bans: dict[int, Ints]  # For a truck, the loads that it must not take.

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        loads, spare, restricted, bans_each = (5, 2, 1, 1) if small else (45, 5, 11, 3)
        weights = random.integers(20, 65, loads)
        planted = first_fit_decreasing(weights, PAYLOAD)
        trucks = planted.max() + 1 + spare
        bans = {}
        for truck in random.choice(trucks, restricted, replace=False):
            others = np.flatnonzero(planted != truck)
            bans[int(truck)] = random.choice(others, bans_each, replace=False)
        return cls(weights, prices=random.integers(100, 131, trucks), bans=bans)

    def model(self, random: Random) -> Model:
        draft = Draft()
        carried = draft.columns(len(self.prices), len(self.weights))
        hired = draft.columns(len(self.prices), cost=self.prices)
        draft.rows((1, carried.T), lower=1, upper=1)
        draft.rows((self.weights, carried), (-PAYLOAD, hired), upper=0)
        for truck, loads in self.bans.items():
            draft.rows((1, carried[None, truck, loads]), upper=0)
        return draft.shuffled(random)


@dataclass(frozen=True)
class RankedRolls:
    """Cutting stock with the symmetry broken in the model: roll j costs j + 1, and gives no more pieces than the last.

    Each roll has a column for its waste, and one column counts the rolls.
    """

    rolls: int
    roll_width: int
    widths: Ints
    demands: Ints

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        orders, least, most, spare = (3, 2, 3, 2) if small else (10, 5, 12, 3)
        roll_width = 10 * int(random.integers(500, 601))
        widths = random.integers(roll_width // 11, roll_width * 4 // 9, orders)
        demands = random.integers(least, most + 1, orders)
        enough = first_fit_decreasing(widths.repeat(demands), roll_width).max() + 1
        return cls(int(enough) + spare, roll_width, widths, demands)

    def model(self, random: Random) -> Model:
        draft = Draft()
        pieces = draft.columns(self.rolls, len(self.widths), upper=self.roll_width // self.widths)
        used = draft.columns(self.rolls, cost=np.arange(self.rolls) + 1)
        waste = draft.columns(self.rolls, upper=self.roll_width, integer=False)
        fewest = math.ceil(self.widths @ self.demands / self.roll_width)
        count = draft.columns(1, lower=fewest, upper=self.rolls)
        draft.rows((1, pieces.T), lower=self.demands)
        draft.rows((self.widths, pieces), (-self.roll_width, used), upper=0)
        draft.rows((self.roll_width, used), (-self.widths, pieces), (-1, waste), lower=0, upper=0)
        draft.rows((1, pieces[:-1]), (-1, pieces[1:]), lower=0)
        draft.rows((1, count), (-1, used[None]), lower=0, upper=0)
        return draft.shuffled(random)
