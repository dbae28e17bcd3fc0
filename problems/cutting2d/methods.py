"""Which searches each method runs, after first fit."""

import logging
import math

from orbitalshrink import Context, InputError

from .branch_and_price import Node, branch_and_price
from .branches import Branch
from .compact import Compact
from .diving import dive_for_plan
from .heuristics import ruin_and_recreate
from .plans import Plans
from .pricing import Pricing
from .relaxation import Relaxation
from .ring import ring_values

log = logging.getLogger(__name__)


def default(plans: Plans, pricing: Pricing, with_swaps: bool, context: Context) -> None:
    """From the cheapest search to the dearest. Each LP starts from the useful sheets of the one before."""
    ruin_and_recreate(plans, plans.best, context)
    if context.over:
        return
    root, sheets = Branch.root(plans.parts), plans.best
    if plans.parts.is_fine:  # The bound will be slow, so a good plan comes first.
        sheets = dive_for_plan(plans, pricing, sheets, context)
    with context.working_as("column generation"):
        relaxation = Relaxation(context, pricing, root, sheets, context.bound or 0, with_swaps)
        relaxation.solve_loosely()
        context.offer_bound(relaxation.bound)
    sheets = dive_for_plan(plans, pricing, [*relaxation.useful_sheets(), *plans.best], context)
    branch_and_price(plans, pricing, Node(root, sheets, context.bound or 0, with_swaps), context)


def by_tree(plans: Plans, pricing: Pricing, with_swaps: bool, context: Context) -> None:
    root = Node(Branch.root(plans.parts), plans.best, context.bound or 0, with_swaps)
    branch_and_price(plans, pricing, root, context)


def by_model(plans: Plans, restricted: bool, engine: str, context: Context) -> None:
    """The restricted model lacks some plans, so only the other gives a bound."""
    parts, context = plans.parts, context.with_effort(math.inf)
    try:
        compact = Compact(parts, restricted)
        model = compact.model()
    except InputError as error:
        log.warning("%s, so this is the plan of first fit", error)
        return
    with context.working_as("restricted model" if restricted else "unrestricted model"):
        if not restricted:
            context.delegate(model, lambda values: ring_values(parts, compact.sheets(values)), engine)
        elif (values := context.attempt(model, engine)) is not None:
            plans.offer(compact.sheets(values), context)
