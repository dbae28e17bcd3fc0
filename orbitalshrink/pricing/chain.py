"""Pricing one block with all the pricers that support it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats
from orbitalshrink.model.cuts import Cut, with_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import tightened
from orbitalshrink.model.tolerances import NEARLY_WHOLE
from orbitalshrink.pricing.engine import EnginePricer
from orbitalshrink.pricing.protocol import Priced, Pricer, PricingRequest
from orbitalshrink.pricing.registry import BUILT_IN, PricerType

_ROW_ERROR = 1e-9  # Relative to a row's terms.


class PricerChain:
    """Asks the first pricer that supports the block, and the next whenever one gives up.

    A pricer is not even asked whether it supports the block before it is needed, so a chain is cheap to make.
    Its `block` has the bounds that the rows imply. A chain serves one search at a time.
    """

    def __init__(self, block: Model, types: Sequence[PricerType] = BUILT_IN) -> None:
        self.block = tightened(block) or block
        self._types = tuple(types)
        self._unasked = list(types)
        self._supporting: list[Pricer] = []

    def with_rows(self, rows: Sequence[Cut]) -> "PricerChain":
        """A chain for the patterns that also satisfy these rows, such as those of a branching decision."""
        return PricerChain(with_rows(self.block, rows), self._types)

    @property
    def first(self) -> Pricer:
        return next(self._pricers())

    @property
    def fast(self) -> bool:
        """Whether the block has a pricer other than the engine, which is far slower than the rest."""
        return not isinstance(self.first, EnginePricer)

    def accepts(self, patterns: Floats) -> Bools:
        """Which lines of the table satisfy the block's rows."""
        block = self.block
        activity = np.asarray(block.matrix @ patterns.T).T
        slack = _ROW_ERROR * (1 + (abs(block.matrix) @ np.abs(patterns.T)).T)
        holds = (activity >= block.row_lower - slack) & (activity <= block.row_upper + slack)
        return np.asarray(holds.all(axis=1))

    def price(self, request: PricingRequest) -> Priced:
        """The request may have any bounds. The answer's bound is at least the threshold, so it covers all patterns."""
        request = self._within_block(request)
        if (request.lower > request.upper).any():
            return Priced((), request.threshold)
        patterns: list[Floats] = []
        bound, gave_up = math.inf, True
        for pricer in self._pricers():
            answer = pricer.price(request)
            patterns = request.improving([*patterns, *answer.patterns]) if patterns else list(answer.patterns)
            bound, gave_up = min(bound, answer.bound), answer.gave_up
            if not gave_up or request.deadline.expired:
                break
        # Rounding can leave a tight bound a little below the best pattern's profit.
        reached = float(request.profits @ patterns[0]) if patterns else request.threshold
        return Priced(patterns, max(bound, reached), gave_up)

    def _within_block(self, request: PricingRequest) -> PricingRequest:
        block = self.block
        lower, upper = np.maximum(request.lower, block.lower), np.minimum(request.upper, block.upper)
        np.ceil(lower - NEARLY_WHOLE, out=lower, where=block.integer)
        np.floor(upper + NEARLY_WHOLE, out=upper, where=block.integer)
        lower += 0.0  # Patterns are compared by their bytes, so none may hold -0.0.
        return replace(request, lower=lower, upper=upper)

    def _pricers(self) -> Iterator[Pricer]:
        yield from self._supporting
        while self._unasked:
            pricer = self._unasked.pop(0)()
            if pricer.supports(self.block):
                self._supporting.append(pricer)
                yield pricer
