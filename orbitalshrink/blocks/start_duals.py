"""A guess at the dual values, for smoothing to start from."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.partial import PartialSolution
from orbitalshrink.pricing.chain import PricerChain
from orbitalshrink.pricing.protocol import Effort, PricingRequest

_LEAST_PROFIT = 1e-9


class Guess(NamedTuple):
    """For the linking rows, and for the rows that count each kind's blocks."""

    linking: Floats
    kinds: Floats


def guessed_duals(formulation: Formulation, partial: PartialSolution, pricers: Sequence[PricerChain]) -> Guess | None:
    """Price each demand by its size, just so high that no pattern earns more than its block's fixed cost."""
    structure, bounds = formulation.structure, partial.next_bounds
    if bounds is None or not structure.demand_sign.any() or not all(pricer.fast for pricer in pricers):
        return None
    sizes = structure.linking[:, structure.own[0]] @ structure.sizes_in(0) * np.abs(structure.demand_sign)
    profits = np.asarray(sizes @ structure.linking)

    best, fixed_costs = np.zeros((2, len(pricers)))
    for kind, (own, pricer) in enumerate(zip(structure.own, pricers, strict=True)):
        lower, upper = bounds[0][own], bounds[1][own]
        request = PricingRequest(profits[own], lower, upper, 0.0, Effort.QUICK, deadline=formulation.settings.deadline)
        best[kind] = pricer.price(request).bound
        fixed_costs[kind] = max(0, structure.costs[own].max()) / formulation.unit

    allowed = fixed_costs if fixed_costs.any() else 1.0
    scale = float(np.min(allowed / np.maximum(best, _LEAST_PROFIT)))
    if not math.isfinite(best.max()):
        return None
    return Guess(scale * sizes, np.minimum(0, fixed_costs - scale * best))
