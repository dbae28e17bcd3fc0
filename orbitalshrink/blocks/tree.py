"""Branch-and-price. It branches on sums, then on how many blocks have a pattern in a region (Vanderbeck, 2011).

Neither names a particular block, so the tree holds no mirror images, and pricing sees only tighter bounds.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.goal import Goal
from orbitalshrink.blocks.heuristics import dive, rounded
from orbitalshrink.blocks.node import Node, Partial, Region
from orbitalshrink.blocks.relaxation import Mix, Pattern, Relaxation

_WHOLE = 1e-6


class Tree:
    """A depth-first search that can be paused. A node that it can neither close nor split stays in the bound."""

    def __init__(self, goal: Goal, root: Node, patterns: list[Pattern]) -> None:
        self._goal, self._open, self._stuck = goal, [(root, patterns)], list[Node]()
        self._visited = 0

    @property
    def bound(self) -> float:
        """On the solutions in the root that are of interest."""
        nodes = [*self._stuck, *(node for node, _ in self._open)]
        return min((node.bound for node in nodes if not self._goal.rules_out(node.bound, node)), default=math.inf)

    @property
    def spent(self) -> bool:
        return not self._open

    def steps(self) -> Iterator[None]:
        goal = self._goal
        while self._open and not goal.over:
            node, patterns = self._open[-1]
            children: list[Node] = []
            if not goal.rules_out(node.bound, node) and (narrowed := goal.narrowed(node)):
                relaxation = Relaxation(goal, narrowed, patterns, surplus=False)
                children = self._visit(narrowed, relaxation.solve())
                patterns = relaxation.best_patterns() if children else []
                self._visited += 1
                goal.state.nodes += 1
                if children and self._visited.bit_count() == 1:
                    yield from dive(relaxation, 0)
            self._open[-1:] = [(child, patterns) for child in reversed(children)]
            yield

    def _visit(self, node: Node, mix: Mix | None) -> list[Node]:
        goal = self._goal
        if mix is not None:
            node = replace(node, bound=mix.bound)
            if goal.rules_out(mix.bound, node):
                return []
        if mix is not None and mix.feasible:
            if children := self._by_sums(node, mix.point) or self._by_regions(node, mix):
                return children
            whole = rounded(Partial.empty(goal.structure, node), mix.patterns, mix.amounts)
            if whole.complete:
                goal.offer(whole)
        self._stuck.append(node)
        return []

    def _by_sums(self, node: Node, point: Floats) -> list[Node]:
        structure = self._goal.structure
        integer, costs = structure.master.integer, structure.costs
        for column in structure.shared[integer[structure.shared]].tolist():
            lower, upper = node.lower[column], node.upper[column]
            if lower < upper and math.isfinite(upper - lower):
                return _split(node, column, (lower + upper) // 2, costs[column] < 0)
        distance = np.abs(point - np.rint(point)) * integer
        for matters in (costs != 0, structure.linked):
            if (distance * matters).max() > _WHOLE:
                column = int((distance * matters).argmax())
                return _split(node, column, math.floor(point[column]), point[column] % 1 > 0.5)
        return []

    def _by_regions(self, node: Node, mix: Mix) -> list[Node]:
        regions = list(node.regions)
        for at, leaf in enumerate(regions):  # It grows where a leaf must be split more than once.
            inside = [k for k, (kind, pattern) in enumerate(mix.patterns) if kind == leaf.kind and leaf.holds(pattern)]
            amounts = mix.amounts[inside]
            if not leaf.leaf or (np.abs(amounts - np.rint(amounts)) <= _WHOLE).all():
                continue
            if abs((count := float(amounts.sum())) - round(count)) > _WHOLE:
                more, fewer = replace(leaf, least=math.ceil(count)), replace(leaf, most=math.floor(count))
                return [replace(node, regions=(*regions[:at], side, *regions[at + 1 :])) for side in (more, fewer)]
            if halves := self._halves(leaf, np.array([mix.patterns[k][1] for k in inside]), amounts):
                regions[at] = replace(leaf, leaf=False)
                regions[at + 1 : at + 1] = halves
        return []

    def _halves(self, leaf: Region, patterns: Floats, amounts: Floats) -> list[Region]:
        """Split at a column's value, to make the halves' counts fractional or else to part fractional patterns."""
        structure, own = self._goal.structure, self._goal.structure.own[leaf.kind]
        integer = structure.master.integer[own]
        matters = integer & (structure.linked[own] | (structure.costs[own] != 0) | ~integer.all())
        fractional = np.abs(amounts - np.rint(amounts)) > _WHOLE
        options = []
        for column in np.flatnonzero(matters & (np.ptp(patterns, axis=0) > 0)).tolist():
            for value in np.unique(patterns[:, column])[1:]:
                above = patterns[:, column] >= value
                count, parts = float(amounts @ above), 0 < (above & fractional).sum() < fractional.sum()
                distance = abs(count - round(count))
                if distance > _WHOLE or parts:
                    options.append((round(distance, 5), (above & fractional).sum(), column, value))
        if not options:
            return []
        *_, column, value = max(options)
        lower, upper = leaf.lower.copy(), leaf.upper.copy()
        lower[column], upper[column] = value, value - 1
        return [Region(leaf.kind, lower, leaf.upper), Region(leaf.kind, leaf.lower, upper)]


def _split(node: Node, column: int, value: float, up_first: bool) -> list[Node]:
    down, up = node.within(column, -math.inf, value), node.within(column, value + 1, math.inf)
    return [up, down] if up_first else [down, up]
