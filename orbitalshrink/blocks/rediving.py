"""Neighbourhoods of the incumbent that a dive searches, with new patterns: a few blocks, or a window of periods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.blocks.diving import dive_steps
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.node import Node, Pattern, patterns_of
from orbitalshrink.blocks.node_master import NodeMaster
from orbitalshrink.blocks.partial import PartialSolution


@dataclass(frozen=True)
class RedivingSettings:
    first_share: float = 0.4  # Of the blocks or the periods, what is free.
    least_share: float = 0.15
    most_share: float = 0.85
    growth: float = 1.08  # If the LP shows that a neighbourhood has nothing better. Otherwise it shrinks so much.
    discrepancies: int = 1
    most_steps: int = 25  # LPs for one neighbourhood.


SETTINGS = RedivingSettings()


class _Way(Enum):
    """What a neighbourhood frees."""

    BLOCKS = auto()
    WINDOW = auto()


class Rediving:
    """`orders` has the columns of each kind in the order of their periods."""

    def __init__(self, formulation: Formulation, root: Node, start: Sequence[Pattern], orders: list[Ints]) -> None:
        self._formulation, self._structure = formulation, formulation.structure
        self._root, self._start, self._orders = root, start, orders
        self._random = np.random.default_rng(formulation.settings.seed)

    def steps(self) -> Iterator[None]:
        state, master = self._formulation.state, NodeMaster(self._formulation, self._root, self._start)
        # Only a block without a twin can be held to its own past and future.
        has_windows = (self._structure.counts == 1).mean() > 0.5
        ways = [_Way.BLOCKS, _Way.WINDOW] if has_windows else [_Way.BLOCKS]
        shares = dict.fromkeys(ways, SETTINGS.first_share)
        while True:
            for way, share in shares.items():
                if (values := state.best_known) is None:
                    yield
                    continue
                patterns = patterns_of(self._structure, values)
                if way is _Way.WINDOW:
                    window = NodeMaster(self._formulation, self._in_a_window(values, share), patterns)
                    dive = dive_steps(window, SETTINGS.discrepancies)
                else:
                    master.add(patterns)
                    dive = dive_steps(master, SETTINGS.discrepancies, self._without_some(patterns, share))
                steps = 0
                for _ in islice(dive, SETTINGS.most_steps):
                    steps += 1
                    yield
                if steps <= 1:
                    shares[way] = min(share * SETTINGS.growth, SETTINGS.most_share)
                elif state.best_known is values:
                    shares[way] = max(share / SETTINGS.growth, SETTINGS.least_share)
                yield

    def _without_some(self, patterns: list[Pattern], share: float) -> PartialSolution:
        partial = PartialSolution.empty(self._structure, self._root)
        for at in self._random.permutation(len(patterns))[max(2, round(share * len(patterns))) :].tolist():
            partial = partial.taking(patterns[at])
        return partial

    def _in_a_window(self, values: Floats, share: float) -> Node:
        """The window is the linking rows of some consecutive columns of one block, and so takes in all blocks."""
        structure = self._structure
        kind = int(self._random.integers(len(self._orders)))
        columns, length = structure.own[kind][self._orders[kind]], round(share * len(self._orders[kind]))
        first = np.clip(self._random.integers(-length // 2, len(columns) - length // 2), 0, len(columns) - length)
        holds = abs(structure.linking)
        is_in_window = holds[:, columns[first : first + length]].sum(axis=1) > 0
        is_single = np.append(structure.counts[:-1] == 1, False)[structure.kind_of]
        fixed = np.flatnonzero(is_single & structure.linked & (is_in_window @ holds == 0))
        return self._root.within(fixed, values[structure.first_member[fixed]], values[structure.first_member[fixed]])
