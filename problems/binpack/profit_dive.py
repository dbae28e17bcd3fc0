"""One dive for a more profitable packing. Where a descent fails, its partial packing may still be completed."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .diving import PatternDiver
from .heuristics import improved
from .knapsack_state import KnapsackState
from .pattern_lp import PatternLp
from .patterns import Limits


@dataclass(frozen=True)
class ProfitDiveSettings:
    steps_a_bin: int = 3  # A dive is given up after so many steps for each bin,
    extra_steps: int = 20  # and so many more.
    repairs: int = 3  # So many of its descents that fail are completed greedily,
    repaired_bins: int = 2  # and all that leave no more bins empty than these.


SETTINGS = ProfitDiveSettings()


def dive_for_profit(
    state: KnapsackState,
    lp: PatternLp,
    limits: Limits,
    target: float = 0.0,
    discrepancies: int = 0,
    random: np.random.Generator | None = None,
) -> Iterator[None]:
    """The steps of one dive for a packing that earns `target` and beats the incumbent."""
    diver = PatternDiver(lp, max(target, state.cutoff), state.step, random)
    most_steps = SETTINGS.steps_a_bin * len(state.knapsacks.capacities) + SETTINGS.extra_steps
    repairs = 0
    for partial, solution in itertools.islice(diver.steps(limits, discrepancies), most_steps):
        if state.over:
            return
        is_nearly_full = len(partial.empty) <= SETTINGS.repaired_bins
        if solution is None and (is_nearly_full or repairs < SETTINGS.repairs):
            repairs += not is_nearly_full
            state.offer(improved(state.knapsacks, partial.packing, state.deadline))
            diver.cutoff = max(target, state.cutoff)
        yield
