"""A solution without an LP: one block after the other gets the pattern that meets the most demand for its cost."""

from typing import NamedTuple

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.node import Pattern
from orbitalshrink.blocks.partial import PartialSolution
from orbitalshrink.model.tolerances import NEARLY_WHOLE
from orbitalshrink.pricing.protocol import Effort, PricingRequest

_URGENCY = 1e4  # What meeting a demand earns, against costs of about 1.
_FREE = 1e-9  # Stands in for the cost of a pattern that has none.


class _Rank(NamedTuple):
    """The greatest is taken."""

    is_forced: bool  # A block that must hold something is used anyway.
    gain_per_cost: float
    saving: float


def greedy(formulation: Formulation, partial: PartialSolution) -> PartialSolution:
    """Returns how far it has come, and offers that if it is complete."""
    structure = formulation.structure
    costs = structure.costs / (np.abs(structure.costs).max() or 1.0)
    sizes = np.zeros(len(costs))
    for kind, own in enumerate(structure.own):
        sizes[own] = structure.sizes_in(kind)
    while not partial.complete and not formulation.over:
        lower, upper = partial.sides
        shortfall = 1.0 * (lower > NEARLY_WHOLE) - (upper < -NEARLY_WHOLE)
        gains = sizes * np.sign(shortfall @ structure.linking)
        if (pattern := _best_pattern(formulation, partial, gains, costs)) is None:
            return partial
        # Once an empty block is the best, all the others of its kind stay empty too.
        copies = partial.left[pattern.kind] if formulation.is_idle(pattern) else 1
        before, partial = partial, partial.taking(pattern, copies)
        if partial is before:
            return partial
    formulation.offer(partial)
    return partial


def _best_pattern(formulation: Formulation, partial: PartialSolution, gains: Floats, costs: Floats) -> Pattern | None:
    """None if some block has no pattern left."""
    if partial.next_bounds is None:
        return None
    settings, pricers = formulation.settings, formulation.pricers.at(partial.node)
    options = []
    # People all get a roster, so there is no choice of who comes next.
    for kind in np.flatnonzero(partial.left[:-1]).tolist()[: 1 if formulation.pricers.orders else None]:
        own = formulation.structure.own[kind]
        lower, upper = partial.next_bounds[0][own], partial.next_bounds[1][own]
        profits = _URGENCY * gains[own] - costs[own]
        request = PricingRequest(
            profits, lower, upper, effort=Effort.QUICK, deadline=settings.deadline, seed=settings.seed
        )
        if not (found := pricers[kind].price(request).patterns):
            return None
        gain, cost = float(found[0] @ gains[own]), float(found[0] @ costs[own])
        options.append((_Rank(bool(lower.any()), gain / max(cost, _FREE), -cost), Pattern(kind, found[0])))
    return max(options, key=lambda option: option[0])[1]
