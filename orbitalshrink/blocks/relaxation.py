"""The Dantzig-Wolfe relaxation of a node: each kind's sums are a mix of its patterns."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.goal import Goal
from orbitalshrink.blocks.node import Node, Partial, Region
from orbitalshrink.branchprice.generation import ColumnGeneration, Columns
from orbitalshrink.engines.highs import LinearSolution
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import safe_sum
from orbitalshrink.pricing.protocol import Effort, PricingRequest
from orbitalshrink.search.deadline import Deadline

Pattern: TypeAlias = tuple[int, Floats]  # With its kind.

_WORTH_ADDING = 2e-7
_DISJOINT = 8
_PENALTY_GROWTH = 16
_MAX_PENALTY = 1e6
_KEPT_PER_ROW = 6


@dataclass(frozen=True)
class Mix:
    """`amounts` of `patterns`, which with the outer columns make the master's `point` for the blocks that are left.

    It is `feasible` if it needs no artificial column. No solution scores less than `bound`.
    """

    patterns: list[Pattern]
    amounts: Floats
    point: Floats
    score: float
    bound: float
    feasible: bool


class Relaxation:
    """Rows: the linking rows, one for each sum that the node limits, and one for each region.

    Columns: the outer columns, two artificial ones for each row, and the patterns. With `surplus`, demand rows may be
    exceeded, which takes far fewer patterns.
    """

    def __init__(self, goal: Goal, node: Node, start: Sequence[Pattern], surplus: bool = True) -> None:
        self.goal, self.node, self.structure = goal, node, goal.structure
        structure, master = self.structure, self.structure.master
        self._pricers = structure.pricers(node.lower, node.upper)
        self._costs = structure.costs / goal.unit
        self._limited = np.flatnonzero((node.lower > master.lower) | (node.upper < master.upper))
        self._limited = np.setdiff1d(self._limited, structure.outer)
        sums = sparse.eye_array(master.columns, format="csr")[self._limited]
        matrix = sparse.vstack([structure.linking, sums], format="csr")
        self._transposed, self._by_kind = matrix.T.tocsr(), [matrix[:, own] for own in structure.own]
        self._height = matrix.shape[0]
        self._open_side = structure.demand_sign * surplus
        self._leaves = [
            (leaf, np.array([region.includes(leaf) for region in node.regions]))
            for leaf in node.regions
            if leaf.leaf and leaf.most > 0
        ]
        self._partial = Partial.empty(structure, node)
        self._lower, self._upper = self._sides(self._partial)
        self._penalty = 2 * max(1.0, float(np.abs(self._costs).max()))
        self._deadline, self._effort = goal.settings.deadline, Effort.THOROUGH
        self._generation: ColumnGeneration[Pattern] = ColumnGeneration(self._model(matrix[:, structure.outer]))
        self._artificial = len(structure.outer) + np.arange(2 * len(self._lower))
        self._generation.add(self._columns(self._usable(start)))
        self._generation.centre = self._guessed_duals()

    def solve(self, partial: Partial | None = None, exact: bool = True, deadline: Deadline | None = None) -> Mix | None:
        """For the blocks that are left. None if the LP failed. Unless `exact`, pricing may miss patterns."""
        goal, generation = self.goal, self._generation
        partial = self._partial = partial or Partial.empty(self.structure, self.node)
        if partial.each is None:
            return Mix([], np.zeros(0), partial.sums, math.inf, math.inf, False)
        deadline = deadline or goal.settings.deadline
        self._deadline, self._effort = deadline, Effort.THOROUGH if exact else Effort.QUICK
        self._lower, self._upper = self._sides(partial)
        generation.program.set_sides(self._lower, self._upper)
        spent = float(self.structure.costs @ partial.sums)

        def bound() -> float:
            return max(self.node.bound, spent + goal.unit * generation.bound)

        def enough(solution: LinearSolution) -> bool:
            """Pricing on could not raise the bound by a whole step."""
            score = goal.rounded_up(spent + goal.unit * solution.objective)
            settled = score <= goal.rounded_up(bound()) + 1e-9 * abs(score) and self._is_feasible(solution)
            return settled or goal.rules_out(bound(), self.node) or goal.state.done

        while (solution := generation.run(self._price, deadline, enough)) is not None:
            mix = self._mix(solution, spent, bound())
            if (
                mix.feasible
                or goal.over
                or deadline.expired
                or goal.rules_out(mix.bound if exact else mix.score, self.node)
            ):
                return mix
            # With the costs left out, a positive bound shows that there is no solution at all.
            if self._price(solution.duals, with_costs=False).bound > 1e-6 * self._penalty:
                generation.centre = solution.duals
                return replace(mix, bound=math.inf, score=math.inf)
            if self._penalty > _MAX_PENALTY * max(1.0, np.abs(self._costs).max()):
                return mix
            self._penalty *= _PENALTY_GROWTH
            generation.program.set_costs(self._artificial, np.full(len(self._artificial), self._penalty))
        return None

    def worth(self) -> Floats | None:
        """What a unit of each master column is worth at the duals that gave the best bound."""
        duals = self._generation.centre
        return None if duals is None else self._transposed @ duals[: self._height] - self._costs

    def best_patterns(self) -> list[Pattern]:
        """A start for a relaxation like this one."""
        return self._generation.most_useful(_KEPT_PER_ROW * len(self._lower))

    def _model(self, outer: "sparse.csr_array[np.float64]") -> Model:
        columns, rows = self.structure.outer, len(self._lower)
        outer = sparse.vstack([outer, sparse.csr_array((rows - self._height, len(columns)))], format="csr")
        return Model(
            sparse.hstack([outer, sparse.eye_array(rows), -sparse.eye_array(rows)]),
            np.append(self._costs[columns], np.full(2 * rows, self._penalty)),
            row_lower=self._lower,
            row_upper=self._upper,
            lower=np.append(self.node.lower[columns], np.zeros(2 * rows)),
            upper=np.append(self.node.upper[columns], np.full(2 * rows, np.inf)),
        )

    def _sides(self, partial: Partial) -> tuple[Floats, Floats]:
        node, (lower, upper) = self.node, partial.sides
        counts = np.zeros(len(node.regions))
        counts[: len(self._pricers)] = (self.structure.counts - partial.left)[:-1]
        for at, region in list(enumerate(node.regions))[len(self._pricers) :]:
            counts[at] = sum(n for kind, pattern, n in partial.chosen if kind == region.kind and region.holds(pattern))
        least, most = np.array([(region.least, region.most) for region in node.regions]).T - counts
        return (
            np.concatenate(
                [np.where(self._open_side < 0, -np.inf, lower), (node.lower - partial.sums)[self._limited], least]
            ),
            np.concatenate(
                [np.where(self._open_side > 0, np.inf, upper), (node.upper - partial.sums)[self._limited], most]
            ),
        )

    def _usable(self, patterns: Sequence[Pattern]) -> list[Pattern]:
        usable: list[Pattern] = []
        for kind, table in _tables(patterns):
            table, fits = self._partial.fitted(kind, table)
            if len(self.structure.shared):
                fits = fits & self._pricers[kind].accepts(table)
            usable += [(kind, pattern) for pattern in table[fits]]
        return usable

    def _columns(self, patterns: Sequence[Pattern], bound: float = -math.inf) -> Columns[Pattern]:
        entries, costs = np.zeros((len(patterns), len(self._lower))), np.zeros(len(patterns))
        tags: list[Pattern] = []
        for kind, table in _tables(patterns):
            lines = slice(len(tags), len(tags) + len(table))
            entries[lines, : self._height] = (self._by_kind[kind] @ table.T).T
            for at, region in enumerate(self.node.regions):
                if region.kind == kind:
                    entries[lines, self._height + at] = at == kind or region.holds(table)
            costs[lines] = table @ self._costs[self.structure.own[kind]]
            tags += [(kind, pattern) for pattern in table]
        return Columns(entries, costs, tags, bound)

    def _price(self, duals: Floats, with_costs: bool = True) -> Columns[Pattern]:
        """The bound is Lagrange's, which holds for any duals."""
        sides = np.where(duals > 0, self._lower, self._upper)
        duals = np.where(np.isfinite(sides), duals, 0)
        worth, outer = self._transposed @ duals[: self._height] - with_costs * self._costs, self.structure.outer
        ends = np.where(worth > 0, self.node.upper, self.node.lower)[outer]
        ends[np.isinf(ends) & (np.abs(worth[outer]) < 1e-9)] = 0
        bound = safe_sum(np.append(duals * np.where(duals != 0, sides, 0), -worth[outer] * ends))
        gains, found, scale = np.zeros(len(self._pricers)), [], 1.0
        for leaf, regions in self._leaves:
            if self._partial.left[leaf.kind]:
                threshold = -float(duals[self._height :] @ regions)
                patterns, most = self._best_in(leaf, worth[self.structure.own[leaf.kind]], threshold + _WORTH_ADDING)
                gains[leaf.kind] = max(gains[leaf.kind], most - threshold)
                found += [(leaf.kind, pattern) for pattern in patterns]
                if patterns and most > 0 and (cost := self._costs[self.structure.own[leaf.kind]] @ patterns[0]) > 0:
                    scale = min(scale, cost / (cost + most))
        columns = self._columns(found, bound - float(gains @ self._partial.left[:-1]))
        # Where all patterns cost the same, duals scaled until none gains give a far better bound (Farley, 1990).
        scaled = np.where(np.arange(len(duals)) < self._height, scale * duals, 0)
        promised = float(scaled @ np.where(scaled != 0, sides, 0))
        promising = 0 < scale < 1 and with_costs and promised > max(columns.bound, self._generation.bound)
        return replace(columns, hint=scaled) if promising and not len(outer) + len(self._limited) else columns

    def _best_in(self, leaf: Region, worth: Floats, threshold: float) -> tuple[Sequence[Floats], float]:
        assert self._partial.each is not None
        own, pricer = self.structure.own[leaf.kind], self._pricers[leaf.kind]
        lower, upper = (
            np.maximum(self._partial.each[0][own], leaf.lower),
            np.minimum(self._partial.each[1][own], leaf.upper),
        )
        # A trace of worth makes patterns as full as they can be.
        worth = worth + 1e-13 * (self.structure.removable[own] & (worth == 0))
        wanted, items = math.ceil(_DISJOINT / len(self._leaves)), self.structure.linked[own]
        seed = self.goal.settings.seed
        request = PricingRequest(worth, lower, upper, threshold, self._effort, wanted, items, self._deadline, seed)
        priced = pricer.price(request)
        return priced.patterns, priced.bound

    def _guessed_duals(self) -> Floats | None:
        """Price each demand by its size, just so high that no pattern is worth more than its block's fixed cost."""
        structure, each = self.structure, self._partial.each
        if each is None or not structure.demand_sign.any() or not all(pricer.fast for pricer in self._pricers):
            return None
        duals = np.zeros(len(self._lower))
        quick = functools.partial(PricingRequest, threshold=0.0, effort=Effort.QUICK, deadline=self._deadline)
        demands = slice(len(structure.demand_sign))
        duals[demands] = structure.linking[:, structure.own[0]] @ structure.sizes_in(0) * np.abs(structure.demand_sign)
        worth = np.asarray(self._transposed @ duals[: self._height])
        most = np.array(
            [
                pricer.price(quick(worth[own], each[0][own], each[1][own])).bound
                for own, pricer in zip(structure.own, self._pricers, strict=True)
            ]
        )
        fixed = np.array([max(0, self._costs[own].max()) for own in structure.own])
        scale = float(np.min(np.where(fixed.any(), fixed, 1) / np.maximum(most, 1e-9)))
        duals *= scale
        duals[self._height : self._height + len(most)] = np.minimum(0, fixed - scale * most)
        return duals if math.isfinite(scale * most.max()) else None

    def _is_feasible(self, solution: LinearSolution) -> bool:
        return bool(solution.values[self._artificial].sum() < 1e-7)

    def _mix(self, solution: LinearSolution, spent: float, bound: float) -> Mix:
        """Patterns with the same integer columns are averaged into one, which is a pattern too."""
        structure, amounts = self.structure, solution.values[self._artificial[-1] + 1 :]
        point = np.zeros(structure.master.columns)
        point[structure.outer] = solution.values[: len(structure.outer)]
        merged: dict[tuple[int, bytes], tuple[Floats, float]] = {}
        for at in np.flatnonzero(amounts > 1e-9):
            (kind, pattern), amount = self._generation.tags[at], amounts[at]
            point[structure.own[kind]] += amount * pattern
            key = kind, (pattern[structure.master.integer[structure.own[kind]]] + 0.0).tobytes()
            mean, total = merged.get(key, (pattern, 0.0))
            merged[key] = mean + (pattern - mean) * amount / (total + amount), total + amount
        patterns = [(kind, pattern) for (kind, _), (pattern, _) in merged.items()]
        totals = np.array([total for _, total in merged.values()])
        return Mix(
            patterns, totals, point, spent + self.goal.unit * solution.objective, bound, self._is_feasible(solution)
        )


def _tables(patterns: Sequence[Pattern]) -> list[tuple[int, Floats]]:
    by_kind: dict[int, list[Floats]] = {}
    for kind, pattern in patterns:
        by_kind.setdefault(kind, []).append(pattern)
    return [(kind, np.array(group)) for kind, group in by_kind.items()]
