"""Any block, on SCIP."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.model.model import Model
from orbitalshrink.pricing.protocol import Effort, Priced, PricingRequest
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState


@dataclass(frozen=True)
class EnginePricerSettings:
    quick_effort: float = 0.1  # The engine's effort, of which 1 is 1,000 nodes.
    thorough_effort: float = 10.0
    largest_entry: float = 1e15  # No LP can use a pattern with a larger one.
    noise: float = 1e-11  # A profit below this share of the largest is a rounding error of the duals.
    # SCIP's cutoff holds only within its tolerances, and a bound is rounded with room for 10^-4 steps. So the search
    # also looks this far below the threshold, relative to the threshold or the largest profit.
    margin: float = 2e-4


class EnginePricer:
    """SCIP keeps the block loaded between calls. Every solution that it meets above the threshold is a pattern."""

    def __init__(self, settings: EnginePricerSettings | None = None) -> None:
        self._settings = settings or EnginePricerSettings()

    def supports(self, block: Model) -> bool:
        self._block = block
        return True

    def price(self, request: PricingRequest) -> Priced:
        from orbitalshrink.engines.scip_repeated import solve_variant  # Most blocks never need SCIP.

        profits, threshold = request.profits, request.threshold
        largest = float(np.abs(profits).max(initial=0))
        noise = np.abs(profits) <= self._settings.noise * largest
        costs = np.where(noise, 0, -profits)
        variant = replace(self._block, costs=costs, lower=request.lower, upper=request.upper, maximize=False, offset=0)
        cutoff = -threshold + self._settings.margin * (max(largest, abs(threshold)) or 1.0)

        state = SearchState(variant)
        solutions = solve_variant(self._block, state, self._engine_settings(request), cutoff)
        # On an unbounded block, SCIP may offer a solution at its own infinity.
        finite = [solution for solution in solutions if np.abs(solution).max() < self._settings.largest_entry]
        patterns = request.improving(finite)
        if state.unbounded:
            return Priced(patterns, math.inf, gave_up=not request.effort.is_met(bool(patterns), complete=False))

        # What the profits that were left out can add, where their columns are bounded.
        better_end = np.where(profits > 0, request.upper, request.lower)
        left_out = noise & np.isfinite(better_end)
        bound = -state.least_score + float(profits[left_out] @ better_end[left_out])
        settled = state.done or state.dual >= -threshold
        return Priced(patterns, bound, gave_up=not request.effort.is_met(bool(patterns), settled))

    def _engine_settings(self, request: PricingRequest) -> Settings:
        efforts = {
            Effort.QUICK: self._settings.quick_effort,
            Effort.THOROUGH: self._settings.thorough_effort,
            Effort.EXACT: math.inf,
        }
        return Settings(request.deadline, seed=request.seed, effort=efforts[request.effort])
