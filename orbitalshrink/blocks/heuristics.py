"""Solutions without a proof: filling blocks greedily, and diving on the relaxation."""

import math
from collections.abc import Iterator

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.goal import Goal
from orbitalshrink.blocks.node import Partial
from orbitalshrink.blocks.relaxation import Mix, Pattern, Relaxation
from orbitalshrink.pricing.protocol import Effort, PricingRequest

_URGENCY = 1e4  # What meeting a demand is worth, against costs of about 1.
_GREEDY_AFTER = 0.75  # A dive tries to finish greedily whenever it has used up this share of what was left.


def greedy(goal: Goal, partial: Partial) -> Partial:
    """Give one block after the other the pattern that meets the most demand for its cost. Offers what it completes."""
    structure, settings = goal.structure, goal.settings
    pricers = structure.pricers(partial.node.lower, partial.node.upper)
    costs, sizes = structure.costs / (np.abs(structure.costs).max() or 1.0), np.zeros(len(structure.costs))
    for kind, own in enumerate(structure.own):
        sizes[own] = structure.sizes_in(kind)
    while not partial.complete and partial.each is not None and not goal.over:
        short = 1.0 * (partial.sides[0] > 1e-9) - (partial.sides[1] < -1e-9)
        gains, options = sizes * np.sign(short @ structure.linking), []
        for kind in np.flatnonzero(partial.left[:-1]).tolist():
            own = structure.own[kind]
            lower, upper = partial.each[0][own], partial.each[1][own]
            profits = (_URGENCY * gains - costs)[own]
            request = PricingRequest(
                profits, lower, upper, effort=Effort.QUICK, deadline=settings.deadline, seed=settings.seed
            )
            if not (patterns := pricers[kind].price(request).patterns):
                return partial
            pattern = patterns[0]
            gain, cost = pattern @ gains[own], pattern @ costs[own]
            # A block that must hold something is used anyway.
            options.append(((bool(lower.any()), gain / max(cost, 1e-9), -cost), kind, pattern))
        _, kind, pattern = max(options, key=lambda option: option[0])
        before, partial = (
            partial,
            partial.taking(kind, pattern, partial.left[kind] if _is_idle(goal, kind, pattern) else 1),
        )
        if partial is before:
            return partial
    if partial.complete and partial.rest is not None and _could_improve(goal, partial):
        goal.offer(partial)
    return partial


def dive(relaxation: Relaxation, detours: int) -> Iterator[None]:
    """Fix patterns of the relaxation, solve it for the other blocks, and so on. Yields after each step.

    Taking the second choice of pattern is one detour, the third two. A descent makes `detours` at most, and never
    takes a pattern that it passed over.
    """
    goal, node = relaxation.goal, relaxation.node
    stack = [(Partial.empty(goal.structure, node), detours, frozenset[bytes]())]
    finish_below = math.inf
    while stack and not goal.over and not goal.rules_out(node.bound, node):
        partial, detours, passed = stack.pop()
        if partial.complete:
            if partial.rest is not None and _could_improve(goal, partial):
                goal.offer(partial)
            continue
        mix = relaxation.solve(partial, exact=False)
        if mix is not None and mix.feasible and not goal.rules_out(mix.score, node):
            stack += reversed(list(_children(goal, partial, mix, detours, passed)))
            busy = sum(
                amount for each, amount in zip(mix.patterns, mix.amounts, strict=True) if not _is_idle(goal, *each)
            )
            if partial.chosen and busy < finish_below:
                greedy(goal, partial)
                finish_below = _GREEDY_AFTER * busy
        yield


def rounded(partial: Partial, patterns: list[Pattern], amounts: Floats) -> Partial:
    """With the whole part of each amount."""
    for (kind, pattern), amount in zip(patterns, amounts, strict=True):
        wanted = partial.left[kind] - int(amount + 1e-6)
        # Copies that would exceed a demand come back with less in them.
        while partial.left[kind] > wanted:
            before, partial = partial, partial.taking(kind, pattern, partial.left[kind] - wanted)
            if partial is before:
                break
    return partial


def _children(
    goal: Goal, partial: Partial, mix: Mix, detours: int, passed: frozenset[bytes]
) -> Iterator[tuple[Partial, int, frozenset[bytes]]]:
    """The first choice is all whole amounts at once, or else the pattern with the largest amount."""
    order = np.argsort(-mix.amounts, kind="stable").tolist()
    if (np.abs(mix.amounts - np.rint(mix.amounts)) > 1e-6).any():
        order = [at for at in order if not _is_idle(goal, *mix.patterns[at])] or order
    for at in order:
        kind, pattern = mix.patterns[at]
        if (key := bytes([kind % 256]) + pattern.tobytes()) in passed:
            continue
        if mix.amounts[at] > 1 - 1e-6 and at == order[0]:
            child = rounded(partial, [mix.patterns[each] for each in order], mix.amounts[order])
        else:
            child = partial.taking(kind, pattern)
        if child is not partial:
            yield child, detours, passed
            if (detours := detours - 1) < 0:
                return
            passed |= {key}


def _is_idle(goal: Goal, kind: int, pattern: Floats) -> bool:
    return not pattern[goal.structure.linked[goal.structure.own[kind]]].any()


def _could_improve(goal: Goal, partial: Partial) -> bool:
    structure = goal.structure
    return bool(structure.costs[structure.outer].any() or structure.costs @ partial.sums < goal.state.cutoff)
