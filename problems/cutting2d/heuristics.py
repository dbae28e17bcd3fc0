"""The native heuristics: finite first fit, and ruin and recreate."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from orbitalshrink import Context
from orbitalshrink.toolbox import Deadline

from . import _sheets
from .parts import Parts, Sheet, tidied
from .plans import Plans


@dataclass(frozen=True)
class HeuristicSettings:
    """How long the heuristics try."""

    orders_a_type: int = 20  # First fit tries so many orders of the pieces for each type,
    first_fit_seconds: float = 0.1  # within this much work.
    first_steps: int = 20_000  # Ruin and recreate has so many steps to save a sheet. Each new try has twice as many,
    most_steps: int = 600_000  # up to this.


SETTINGS = HeuristicSettings()


def first_fit(parts: Parts, orders: int, seed: int, deadline: Deadline) -> list[Sheet]:
    return list(map(tidied, _sheets.first_fit(parts, orders, seed, deadline)))


def start(plans: Plans, context: Context) -> None:
    """Offer a first bound and a first plan."""
    with context.working_as("simple bounds"):
        context.offer_bound(plans.parts.simple_bound)
    with context.working_as("first fit"):
        orders = SETTINGS.orders_a_type * len(plans.parts)
        deadline = context.deadline.after_work(SETTINGS.first_fit_seconds)
        plans.offer(first_fit(plans.parts, orders, context.seed, deadline), context)


def ruin_and_recreate(plans: Plans, plan: Sequence[Sheet], context: Context, attempt: int = 0) -> None:
    """Take one sheet after the other away, until that fails. A later `attempt` has another seed and more steps."""
    steps = min(SETTINGS.most_steps, SETTINGS.first_steps << attempt)
    flat = [sheet.ravel() for sheet in plan]
    with context.working_as("ruin and recreate"):
        while not context.over:
            flat = _sheets.one_fewer(plans.parts, flat, steps, context.seed + attempt, context.deadline)
            if not flat:
                return
            if len(flat) < len(plans.best):
                plans.offer(list(map(tidied, flat)), context)


def keep_improving(plans: Plans, context: Context) -> None:
    """It makes its own first plan if there is none, so it never waits for another search."""
    for attempt in itertools.count(1):
        if context.over:
            return
        if not plans.best:
            start(plans, context)
        ruin_and_recreate(plans, plans.best, context, attempt)
