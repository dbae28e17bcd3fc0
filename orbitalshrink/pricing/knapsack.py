"""Blocks with one binding row over bounded integer columns, by dynamic programming."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model, reach_of
from orbitalshrink.model.propagation import binding_sides
from orbitalshrink.model.tolerances import EXACT_BELOW, SUM_ERROR
from orbitalshrink.pricing.disjoint import disjoint_patterns
from orbitalshrink.pricing.protocol import Effort, Priced, PricingRequest

_PROFIT_BITS = 46  # Rounded profits add up to less than 2 to this power, and to more than half of that.


@dataclass(frozen=True)
class KnapsackSettings:
    # The capacities, in the row's unit, for which this is the quicker pricer. Below them the integer search's tables
    # are exact, and quicker still. Above them, too few states dominate each other.
    min_capacity: int = 2_048
    max_capacity: float = 25_000
    quick_states: int = 10_000  # Where a quick search stops.
    max_states: int = 1_000_000  # Where any other gives up. A state takes about 100 bytes.
    tolerance: float = 1e-10  # A pattern counts as the best if the bound is within this share of the largest profit.
    seconds_per_call: float = 1e-4  # For the work clock, besides the states, which the kernel counts.
    seconds_per_column: float = 2e-7


class KnapsackPricer:
    """Each column counts its steps away from the bound at which it takes the least room.

    That complements the columns with negative entries: "this bin is used" becomes an item "this bin is closed",
    which fills the whole bin and whose profit is the cost that it saves.
    """

    def __init__(self, settings: KnapsackSettings | None = None) -> None:
        self._settings = settings or KnapsackSettings()

    def supports(self, block: Model) -> bool:
        reach = reach_of(block)
        if not block.integer.all() or not reach.sum() < EXACT_BELOW:
            return False
        row_lower, row_upper = binding_sides(block)
        binding = np.flatnonzero(np.isfinite(np.append(row_lower, row_upper)))
        if len(binding) != 1:
            return False
        is_upper_side, row = divmod(int(binding[0]), block.rows)
        whole = integer_rows(replace(block, row_lower=row_lower, row_upper=row_upper))
        entries = whole.matrix[[row]].toarray()[0]
        self._entries, self._side = (entries, whole.upper[row]) if is_upper_side else (-entries, -whole.lower[row])
        if not whole.exact[row] or np.abs(entries) @ np.maximum(reach, 1) + abs(self._side) >= EXACT_BELOW:
            return False
        self._weights = np.abs(entries).astype(np.int64)
        capacity = self._side - self._entries @ np.where(self._entries < 0, block.upper, block.lower)
        return bool(self._settings.min_capacity <= capacity <= self._settings.max_capacity)

    def price(self, request: PricingRequest) -> Priced:
        return disjoint_patterns(self._best_pattern, request)

    def _best_pattern(self, request: PricingRequest) -> Priced:
        settings, profits = self._settings, request.profits
        request.deadline.spend(settings.seconds_per_call + settings.seconds_per_column * len(profits))

        # A column outside the row starts at its more profitable bound.
        complemented = np.where(self._entries == 0, profits > 0, self._entries < 0)
        start = np.where(complemented, request.upper, request.lower)
        direction = np.where(complemented, -1.0, 1.0)
        capacity = int(self._side - self._entries @ start)
        if capacity < 0:
            return Priced((), -math.inf)

        # The kernel takes whole profits. They are scaled by a power of two, which is exact, and rounded up,
        # so its bound holds for the true ones.
        counts = request.upper - request.lower
        gains = np.maximum(direction * profits, 0) * (counts > 0)
        exponent = _PROFIT_BITS - math.frexp(gains @ counts)[1]
        whole_gains = np.ceil(np.ldexp(gains, exponent)).astype(np.int64)
        states = settings.quick_states if request.effort is Effort.QUICK else settings.max_states
        steps, most = kernels.knapsack(
            self._weights, whole_gains, counts.astype(np.int64), capacity, request.deadline, states
        )

        pattern = start + direction * steps.astype(np.float64)
        profit, sizes = float(profits @ pattern), np.abs(profits)
        bound = float(profits @ start) + math.ldexp(most, -exponent) + SUM_ERROR * float(sizes @ np.abs(start))
        improves = profit > request.threshold
        # The search may have been cut short, and over very many copies the rounding adds up.
        settled = bound <= max(profit, request.threshold) + settings.tolerance * sizes.max()
        return Priced([pattern] if improves else [], bound, gave_up=not request.effort.is_met(improves, settled))
