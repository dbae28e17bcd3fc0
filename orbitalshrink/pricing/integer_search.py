"""Blocks of bounded integer columns, by a native depth-first search."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.model.model import Model
from orbitalshrink.pricing.disjoint import disjoint_patterns
from orbitalshrink.pricing.native_program import native_program
from orbitalshrink.pricing.protocol import Effort, Priced, PricingRequest


@dataclass(frozen=True)
class IntegerSearchSettings:
    max_columns: int = 5_000  # The table of conflicts grows with the square of this.
    quick_nodes: int = 10_000  # Where a quick search stops.
    max_nodes: int = 3_000_000  # Where any other gives up.
    patience: int = 1_000  # Unless it must be exact, a search that has a pattern stops after this many nodes.


class IntegerSearchPricer:
    """Its bounds are dynamic programming on the long rows, and a cover by cliques of conflicting columns."""

    def __init__(self, settings: IntegerSearchSettings | None = None) -> None:
        self._settings = settings or IntegerSearchSettings()

    def supports(self, block: Model) -> bool:
        if block.columns > self._settings.max_columns or (native := native_program(block)) is None:
            return False
        program, _ = native
        self._search = kernels.Block(program)
        return True

    def price(self, request: PricingRequest) -> Priced:
        return disjoint_patterns(self._best_pattern, request)

    def _best_pattern(self, request: PricingRequest) -> Priced:
        settings, effort = self._settings, request.effort
        nodes = settings.quick_nodes if effort is Effort.QUICK else settings.max_nodes
        patience = nodes if effort is Effort.EXACT else settings.patience
        lower, upper = request.lower.astype(np.int64), request.upper.astype(np.int64)
        found, bound, complete = self._search.best(
            request.profits, lower, upper, request.threshold, patience, nodes, request.deadline
        )
        patterns = [] if found is None else [found.astype(np.float64)]
        return Priced(patterns, bound, gave_up=not effort.is_met(bool(patterns), complete))
