"""The dive: cut the sheets that the LP wants most, and solve it again for the rest."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Floats, dive, tolerances

from .branches import Branch
from .heuristics import first_fit, ruin_and_recreate
from .parts import Parts, Sheet, within
from .plans import Plans, left_after
from .pricing import Pricing
from .relaxation import Relaxation


@dataclass(frozen=True)
class DiveSettings:
    """How hard a dive tries. It makes one descent, without discrepancies."""

    seconds: float = 2.0  # Of work. First fit then cuts what is left,
    first_fit_orders: int = 20  # in so many orders.
    room: float = 0.5  # Of a sheet. Pricing stops once the LP is this far below the bound.


SETTINGS = DiveSettings()


@dataclass(frozen=True)
class _PartialPlan:
    """The sheets that are `cut`, the parts that are `left`, and sheets of those from which their LP `starts`."""

    cut: list[Sheet]
    left: Parts
    starts: Sequence[Sheet]


@dataclass(frozen=True)
class _Solved:
    """The `sheets` that an LP uses in these `amounts`, and those that are `useful` for the next."""

    sheets: list[Sheet]
    amounts: Floats
    useful: list[Sheet]


@dataclass(frozen=True)
class _Diver:
    pricing: Pricing
    context: Context

    def relax(self, partial: _PartialPlan) -> _Solved | None:
        if not partial.left.counts.any() or self.context.over:
            return None
        relaxation = Relaxation(self.context, self.pricing, Branch.root(partial.left), partial.starts, 0)
        sheets_left = (self.context.bound or 0) - len(partial.cut)
        relaxation.solve_heuristically(sheets_left - SETTINGS.room)
        return _Solved(*relaxation.used_sheets(), relaxation.useful_sheets())

    def choices(
        self, partial: _PartialPlan, solution: _Solved, tabu: frozenset[Hashable]
    ) -> Iterator[tuple[_PartialPlan, frozenset[Hashable]]]:
        """All amounts rounded down, but one sheet at least."""
        if not solution.sheets:
            return
        copies = np.floor(solution.amounts + tolerances.INTEGRALITY).astype(np.int64)
        copies[solution.amounts.argmax()] = max(1, copies.max())
        cut = [sheet for sheet, count in zip(solution.sheets, copies, strict=True) for _ in range(count)]
        left = left_after(partial.left, cut)
        trimmed = (within(sheet, left.counts) for sheet in solution.useful)
        yield _PartialPlan(partial.cut + cut, left, [sheet for sheet in trimmed if len(sheet)]), frozenset()


def dive_for_plan(plans: Plans, pricing: Pricing, sheets: Sequence[Sheet], context: Context) -> list[Sheet]:
    """Its plan goes on to ruin and recreate. Returns the first LP's useful sheets, or else the best plan's."""
    diver = _Diver(pricing, context.until(context.deadline.after_work(SETTINGS.seconds)))
    last, useful = _PartialPlan([], plans.parts, sheets), list[Sheet]()
    with context.working_as("dive"):
        for partial, solution in dive(diver, last):
            last = partial
            if solution is not None and not useful:
                useful = solution.useful
        rest = first_fit(last.left, SETTINGS.first_fit_orders, context.seed, context.deadline)
        plan = plans.parts.exactly(last.cut + rest)
        plans.offer(plan, context)
    ruin_and_recreate(plans, plan, context)
    return useful or plans.best
