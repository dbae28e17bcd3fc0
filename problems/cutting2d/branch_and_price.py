"""Branch-and-price, depth first: how a node is solved, and the two rules that split one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Floats, Tree

from .branches import Branch
from .heuristics import first_fit
from .parts import Sheet
from .plans import Plans, left_after, sheets_to_beat
from .pricing import Pricing
from .relaxation import Relaxation


@dataclass(frozen=True)
class TreeSettings:
    """How each node's solution is rounded to a plan."""

    rounding: float = 0.49  # Added to an amount before it is rounded down. Two halves may hold the same parts.
    first_fit_orders: int = 10  # For the parts that are then left.


SETTINGS = TreeSettings()


@dataclass(frozen=True, eq=False)
class Node:
    """Its LP `starts` from some sheets. Once solved, it has the LP's `sheets` and their `amounts`."""

    branch: Branch
    starts: Sequence[Sheet]
    bound: float
    with_swaps: bool = False
    sheets: Sequence[Sheet] = ()
    amounts: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True)
class _NodeSolver:
    plans: Plans
    pricing: Pricing
    context: Context

    def rules_out(self, node: Node) -> bool:
        return node.bound >= sheets_to_beat(self.context)

    def relax(self, node: Node) -> Node:
        self.context.count_nodes()
        relaxation = Relaxation(self.context, self.pricing, node.branch, node.starts, node.bound, node.with_swaps)
        relaxation.solve_exactly()
        solved = replace(node, bound=relaxation.bound)
        if self.rules_out(solved):
            return solved
        sheets, amounts = relaxation.used_sheets()
        solved = replace(solved, starts=relaxation.useful_sheets(), sheets=sheets, amounts=amounts)
        if not node.with_swaps:
            self._round(solved)
        return solved

    def settle(self, node: Node) -> bool:
        """Rounding has offered its plan, and that has not reached its bound. So it stays in the tree's."""
        return False

    def _round(self, node: Node) -> None:
        cut = [
            node.branch.original(sheet)
            for sheet, amount in zip(node.sheets, node.amounts, strict=True)
            for _ in range(int(amount + SETTINGS.rounding))
        ]
        left = left_after(self.plans.parts, cut)
        plan = cut + first_fit(left, SETTINGS.first_fit_orders, self.context.seed, self.context.deadline)
        if len(plan) < len(self.plans.best):
            self.plans.offer(plan, self.context)


class _WithoutSwaps:
    """With swaps, the LP's sheets need not hold all parts. So the node is solved again without them."""

    def children(self, node: Node) -> list[Node] | None:
        return [Node(node.branch, node.starts, node.bound)] if node.with_swaps else None


class _OnPair:
    """Two pieces are on one sheet, or on two."""

    def children(self, node: Node) -> list[Node] | None:
        branches = node.branch.children(node.sheets, node.amounts)
        return [Node(branch, node.starts, node.bound) for branch in branches] or None


def branch_and_price(plans: Plans, pricing: Pricing, root: Node, context: Context) -> None:
    tree = Tree(_NodeSolver(plans, pricing, context), [_WithoutSwaps(), _OnPair()], root)

    def offer_bound() -> None:
        # The tree's bound omits the nodes that the incumbent rules out, so that is read second: it may be improving.
        open_bound = tree.bound
        context.offer_bound(min(open_bound, sheets_to_beat(context)))

    with context.working_as("branch-and-price"):
        if context.over:
            return
        for _ in tree.steps():
            offer_bound()
            if context.over:
                return
        offer_bound()
