"""Several patterns from a search that finds one at a time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitalshrink.pricing.protocol import Effort, Priced, PricingRequest


def disjoint_patterns(best_pattern: Callable[[PricingRequest], Priced], request: PricingRequest) -> Priced:
    """The best pattern, then the best one without its items, and so on.

    Patterns that share no item can enter the master's basis together. The later searches are of restrictions,
    so only the first gives the bound.
    """
    first = best_pattern(request)
    if first.gave_up or not first.patterns or request.wanted == 1 or request.items is None:
        return first
    profitable_items = request.items & (request.profits > 0)
    patterns = list(first.patterns)
    while len(patterns) < request.wanted:
        taken = profitable_items & (patterns[-1] > request.lower)
        if not taken.any():
            break
        request = replace(request, upper=np.where(taken, request.lower, request.upper), effort=Effort.QUICK)
        if not (further := best_pattern(request).patterns):
            break
        patterns.append(further[0])
    # A first search that was cut short may have been beaten by a later one.
    return Priced(request.improving(patterns), first.bound)
