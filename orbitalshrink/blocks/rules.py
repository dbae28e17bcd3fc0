"""Branching rules for blocks. None names a particular block, so the tree holds no mirror images."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats
from orbitalshrink.blocks.node import Node, NodeSolution, Region
from orbitalshrink.blocks.pricers import BlockPricers
from orbitalshrink.branchprice.ryan_foster import ItemPairs
from orbitalshrink.branchprice.tree import BranchingRule
from orbitalshrink.model.tolerances import INTEGRALITY
from orbitalshrink.pricing.integer_search import IntegerSearchPricer
from orbitalshrink.pricing.knapsack import KnapsackPricer
from orbitalshrink.structure.roles import Structure

_MOST_ITEMS = 2000  # Choosing a pair takes a table with their square.


def branching_rules(structure: Structure, pricers: BlockPricers) -> list[BranchingRule[Node]]:
    """In the order in which they are asked. The last splits any solution whose amounts are not whole."""
    rules: list[BranchingRule[Node]] = [SharedColumnRule(structure), SumRule(structure)]
    # Rows for pairs would cost a path or a plug-in's pricer its block. Bounds, which are all that regions need, do not.
    if all(isinstance(chain.first, KnapsackPricer | IntegerSearchPricer) for chain in pricers.at_root):
        rules.append(RyanFosterRule(pricers))
    return [*rules, RegionRule(structure)]


@dataclass(frozen=True)
class SharedColumnRule:
    """Halve the range of a shared integer column. Pricing takes it at its loosest, so only fixing it tells anything."""

    structure: Structure

    def children(self, node: Node) -> list[Node] | None:
        if node.feasible_solution is None:
            return None
        shared = self.structure.shared
        for column in shared[self.structure.master.integer[shared]].tolist():
            lower, upper = node.lower[column], node.upper[column]
            if lower < upper and math.isfinite(upper - lower):
                return _split(node, column, (lower + upper) // 2, up_first=self.structure.costs[column] < 0)
        return None


@dataclass(frozen=True)
class SumRule:
    """The most fractional sum of an integer column over its kind. Sums with a cost go first, then linked ones."""

    structure: Structure

    def children(self, node: Node) -> list[Node] | None:
        if (solution := node.feasible_solution) is None:
            return None
        structure, point = self.structure, solution.point
        for matters in (structure.costs != 0, structure.linked):
            distance = _fractionality(point) * (structure.master.integer & matters)
            if distance.max() > INTEGRALITY:
                column = int(distance.argmax())
                return _split(node, column, math.floor(point[column]), up_first=point[column] % 1 > 0.5)
        return None


@dataclass(frozen=True)
class RyanFosterRule:
    """Two items that are taken once at most share a block, or they do not."""

    pricers: BlockPricers

    def children(self, node: Node) -> list[Node] | None:
        if (solution := node.feasible_solution) is None or not 1 < self.pricers.single_items.shape[1] <= _MOST_ITEMS:
            return None
        table = np.vstack([self.pricers.item_table(kind, values[None, :]) for kind, values in solution.patterns])
        meetings, taken = ItemPairs.meetings(table, solution.amounts), solution.amounts @ table
        # Both branches must cut this solution off: some pattern holds both items, and some holds just one.
        alone = taken[:, None] + taken[None, :] - 2 * meetings
        is_candidate = np.triu((meetings > INTEGRALITY) & (alone > INTEGRALITY), 1)
        if not is_candidate.any():
            return None
        promise = np.where(is_candidate, _fractionality(meetings), -1)
        one, other = divmod(int(promise.argmax()), len(taken))
        return [replace(node, pairs=pairs) for pairs in node.pairs.split(one, other)]


@dataclass(frozen=True)
class RegionRule:
    """How many blocks have a pattern in a region (Vanderbeck, 2011). Pricing sees only tighter bounds."""

    structure: Structure

    def children(self, node: Node) -> list[Node] | None:
        if (solution := node.feasible_solution) is None:
            return None
        regions = list(node.regions)
        for at, region in enumerate(regions):  # The list grows where a leaf must be split more than once.
            table, amounts = _inside(region, solution)
            if not region.leaf or (_fractionality(amounts) <= INTEGRALITY).all():
                continue
            count = float(amounts.sum())
            if abs(count - round(count)) > INTEGRALITY:
                more, fewer = replace(region, least=math.ceil(count)), replace(region, most=math.floor(count))
                return [replace(node, regions=(*regions[:at], side, *regions[at + 1 :])) for side in (more, fewer)]
            if halves := self._halves(region, table, amounts):
                regions[at : at + 1] = [replace(region, leaf=False), *halves]
        return None

    def _halves(self, leaf: Region, table: Floats, amounts: Floats) -> list[Region]:
        """Split at a column's value, to make the halves' counts fractional or else to part fractional patterns."""
        is_fractional = _fractionality(amounts) > INTEGRALITY
        options = []
        for column in np.flatnonzero(self._telling_columns(leaf.kind) & (np.ptp(table, axis=0) > 0)).tolist():
            for value in np.unique(table[:, column])[1:]:
                above = table[:, column] >= value
                count, fractional_above = float(amounts @ above), int((above & is_fractional).sum())
                distance = abs(count - round(count))
                if distance > INTEGRALITY or 0 < fractional_above < is_fractional.sum():
                    options.append((round(distance, 5), fractional_above, column, value))
        if not options:
            return []
        *_, column, value = max(options)
        lower, upper = leaf.lower.copy(), leaf.upper.copy()
        lower[column], upper[column] = value, value - 1
        return [Region(leaf.kind, lower, leaf.upper), Region(leaf.kind, leaf.lower, upper)]

    def _telling_columns(self, kind: int) -> Bools:
        """Patterns that agree in all linked and costly columns are as good as each other, if all are integer."""
        structure, own = self.structure, self.structure.own[kind]
        integer = structure.master.integer[own]
        telling: Bools = integer & (structure.linked[own] | (structure.costs[own] != 0) | ~integer.all())
        return telling


def _inside(region: Region, solution: NodeSolution) -> tuple[Floats, Floats]:
    """The solution's patterns in the region, as a table, and their amounts."""
    inside = [at for at, (kind, values) in enumerate(solution.patterns) if kind == region.kind and region.holds(values)]
    return np.array([solution.patterns[at].values for at in inside]), solution.amounts[inside]


def _fractionality(numbers: Floats) -> Floats:
    return np.abs(numbers - np.rint(numbers))


def _split(node: Node, column: int, value: float, up_first: bool) -> list[Node]:
    down, up = node.within(column, -math.inf, value), node.within(column, value + 1, math.inf)
    return [up, down] if up_first else [down, up]
