"""The Dantzig-Wolfe master of a node: each kind's sums are a mix of its patterns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.node import Node, NodeSolution, Pattern, Region, tables_by_kind
from orbitalshrink.blocks.partial import PartialSolution
from orbitalshrink.blocks.start_duals import guessed_duals
from orbitalshrink.branchprice.generation import Columns
from orbitalshrink.branchprice.master import MasterSettings, MasterSolution, RestrictedMaster
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import OPTIMALITY
from orbitalshrink.pricing.protocol import Effort, Priced, PricingRequest
from orbitalshrink.search.deadline import Deadline


@dataclass(frozen=True)
class NodeMasterSettings:
    least_gain: float = 2e-7  # A pattern whose reduced cost is not below minus this is not worth adding.
    patterns_a_round: int = 8  # Over all regions.
    first_penalty: float = 2.0  # For artificial columns, in multiples of the largest cost.
    most_penalty: float = 1e6
    kept_per_row: int = 6  # Patterns that start the next master, or stay when the pool is full.
    most_per_row: int = 30  # The size of the pool,
    least_pool: int = 2000  # beyond this many.
    pool_over_time: int = 7  # For each row, if blocks are rules over time. Their patterns have many entries.
    kept_over_time: int = 3
    filling: float = 1e-13  # A trace of profit for items without any makes patterns as full as they can be.


SETTINGS = NodeMasterSettings()


class NodeMaster:
    """Rows: the linking rows, one for each sum that the node limits, and one for each region.

    Columns: the outer columns, and the patterns. With `surplus`, demand rows may be exceeded, which takes far fewer
    patterns.
    """

    def __init__(self, formulation: Formulation, node: Node, start: Sequence[Pattern], surplus: bool = True) -> None:
        self.formulation, self.node = formulation, node
        self._structure = structure = formulation.structure
        self._pricers = formulation.pricers.at(node)
        self._costs = structure.costs / formulation.unit
        self._open_side = structure.demand_sign * surplus

        is_limited = node.limited_columns(structure)
        # The sums of a single block need no rows, since each of its patterns keeps to their limits.
        self._limited = np.flatnonzero(is_limited & (structure.counts[structure.kind_of] > 1))
        self._has_limits = bool(np.delete(is_limited, structure.outer).any())
        sums = sparse.eye_array(structure.master.columns, format="csr")[self._limited]
        self._matrix = sparse.vstack([structure.linking, sums], format="csr")
        self._transposed = self._matrix.T.tocsr()
        self._by_kind = [self._matrix[:, own] for own in structure.own]
        self._first_region = self._matrix.shape[0]
        self._height = self._first_region + len(node.regions)
        # Each leaf that may have a block, and the regions whose rows count its patterns.
        self._leaves = [
            (leaf, np.array([region.includes(leaf) for region in node.regions]))
            for leaf in node.regions
            if leaf.leaf and leaf.most > 0
        ]

        self._partial = PartialSolution.empty(structure, node)
        self._deadline, self._effort = formulation.settings.deadline, Effort.THOROUGH
        self._master: RestrictedMaster[Pattern] = RestrictedMaster(self._outer_model(), self._settings())
        self.add(start)
        if (guess := guessed_duals(formulation, self._partial, self._pricers)) is not None:
            self._master.centre = np.zeros(self._height)
            self._master.centre[: len(guess.linking)] = guess.linking
            self._master.centre[self._first_region :][: len(guess.kinds)] = guess.kinds

    def add(self, patterns: Sequence[Pattern]) -> None:
        """Those that the node allows."""
        self._partial = PartialSolution.empty(self._structure, self.node)
        self._master.add(self._columns(self._usable(patterns)))

    def solve(
        self, partial: PartialSolution | None = None, exact: bool = True, deadline: Deadline | None = None
    ) -> NodeSolution | None:
        """For the blocks that are left. None if the LP failed. Unless `exact`, pricing may miss patterns."""
        formulation, node = self.formulation, self.node
        self._partial = partial = partial or PartialSolution.empty(self._structure, node)
        if partial.next_bounds is None:
            return NodeSolution([], np.zeros(0), partial.sums, math.inf, math.inf, False)
        self._deadline = deadline or formulation.settings.deadline
        self._effort = Effort.THOROUGH if exact else Effort.QUICK
        self._master.set_sides(*self._sides())
        score = math.inf

        def enough(solution: MasterSolution[Pattern]) -> bool:
            """The bound cannot pass the LP's score. Once both round to one step, pricing on would gain nothing."""
            nonlocal score
            score, bound = self._score(solution.objective), self._bound(solution)
            reachable = formulation.rounded_up(score)
            is_settled = solution.feasible and reachable <= formulation.rounded_up(bound) + OPTIMALITY * abs(reachable)
            return is_settled or formulation.rules_out(bound, node) or formulation.state.done

        def bound_without_costs(duals: Floats) -> float:
            if not exact and formulation.rules_out(score, node):  # A dive needs no proof to turn back.
                return math.inf
            return self._price(duals, with_costs=False).bound

        solution = self._master.solve(self._price, self._deadline, enough, bound_without_costs)
        return None if solution is None else self._node_solution(solution)

    def profits(self) -> Floats | None:
        """What a unit of each master column earns at the dual values that gave the best bound."""
        duals = self._master.centre
        return None if duals is None else self._profits(duals, with_costs=True)

    def best_patterns(self) -> list[Pattern]:
        """A start for a master like this one."""
        return self._master.most_useful(SETTINGS.kept_per_row * self._height)

    def _score(self, objective: float) -> float:
        return float(self._structure.costs @ self._partial.sums) + self.formulation.unit * objective

    def _bound(self, solution: MasterSolution[Pattern]) -> float:
        return max(self.node.bound, self._score(solution.bound))

    def _settings(self) -> MasterSettings:
        largest = max(1.0, float(np.abs(self._costs).max()))
        most, kept = SETTINGS.least_pool + SETTINGS.most_per_row * self._height, SETTINGS.kept_per_row * self._height
        if self.formulation.pricers.orders is not None:
            most, kept = SETTINGS.pool_over_time * self._height, SETTINGS.kept_over_time * self._height
        return MasterSettings(
            penalty=SETTINGS.first_penalty * largest,
            most_penalty=SETTINGS.most_penalty * largest,
            most_patterns=most,
            kept_patterns=kept,
        )

    def _outer_model(self) -> Model:
        node, outer = self.node, self._structure.outer
        in_regions = sparse.csr_array((len(node.regions), len(outer)))
        row_lower, row_upper = self._sides()
        return Model(
            sparse.vstack([self._matrix[:, outer], in_regions], format="csr"),
            self._costs[outer],
            row_lower=row_lower,
            row_upper=row_upper,
            lower=node.lower[outer],
            upper=node.upper[outer],
        )

    def _sides(self) -> tuple[Floats, Floats]:
        """Less what the partial solution has taken."""
        node, partial = self.node, self._partial
        linking_lower = np.where(self._open_side < 0, -np.inf, partial.sides[0])
        linking_upper = np.where(self._open_side > 0, np.inf, partial.sides[1])
        sums_lower = (node.lower - partial.sums)[self._limited]
        sums_upper = (node.upper - partial.sums)[self._limited]
        taken = self._taken_in_regions()
        least = np.array([region.least for region in node.regions]) - taken
        most = np.array([region.most for region in node.regions]) - taken
        return np.concatenate([linking_lower, sums_lower, least]), np.concatenate([linking_upper, sums_upper, most])

    def _taken_in_regions(self) -> Floats:
        partial, kinds = self._partial, len(self._pricers)
        taken = np.zeros(len(self.node.regions))
        taken[:kinds] = (self._structure.counts - partial.left)[:kinds]
        for at, region in enumerate(self.node.regions[kinds:], kinds):
            for pattern, copies in partial.chosen:
                if pattern.kind == region.kind and region.holds(pattern.values):
                    taken[at] += copies
        return taken

    def _usable(self, patterns: Sequence[Pattern]) -> list[Pattern]:
        """Those that the node allows, without their surplus."""
        usable, pairs = [], self.node.pairs
        for kind, given in tables_by_kind(patterns):
            table, fits = self._partial.fitted(kind, given)
            if len(self._structure.shared):
                fits = fits & self._pricers[kind].accepts(table)
            if pairs.together or pairs.apart:
                fits = fits & pairs.allows(self.formulation.pricers.item_table(kind, table))
            usable += [Pattern(kind, values) for values in table[fits]]
        return usable

    def _columns(self, patterns: Sequence[Pattern], bound: float = -math.inf) -> Columns[Pattern]:
        entries, costs = np.zeros((len(patterns), self._height)), np.zeros(len(patterns))
        tags: list[Pattern] = []
        for kind, table in tables_by_kind(patterns):
            lines = slice(len(tags), len(tags) + len(table))
            entries[lines, : self._first_region] = (self._by_kind[kind] @ table.T).T
            for at, region in enumerate(self.node.regions):
                if region.kind == kind:
                    is_whole_kind = at == kind
                    entries[lines, self._first_region + at] = is_whole_kind or region.holds(table)
            costs[lines] = table @ self._costs[self._structure.own[kind]]
            tags += [Pattern(kind, values) for values in table]
        return Columns(entries, costs, tags, bound)

    def _profits(self, duals: Floats, with_costs: bool) -> Floats:
        profits: Floats = self._transposed @ duals[: self._first_region] - with_costs * self._costs
        return profits

    def _price(self, duals: Floats, with_costs: bool = True) -> Columns[Pattern]:
        """No block that is left gains more than its kind's best pattern, in whichever leaf. That gives the bound."""
        profits, left = self._profits(duals, with_costs), self._partial.left[:-1]
        gains, found, farley_scale = np.zeros(len(left)), [], 1.0
        for leaf, regions in self._leaves:
            if not left[leaf.kind]:
                continue
            own = self._structure.own[leaf.kind]
            threshold = -float(duals[self._first_region :] @ regions)
            priced = self._price_leaf(leaf, profits[own], threshold + SETTINGS.least_gain)
            gains[leaf.kind] = max(gains[leaf.kind], priced.bound - threshold)
            found += [Pattern(leaf.kind, values) for values in priced.patterns]
            if priced.patterns and priced.bound > 0 and (cost := self._costs[own] @ priced.patterns[0]) > 0:
                farley_scale = min(farley_scale, cost / (cost + priced.bound))
        columns = self._columns(found, self._master.lagrangian_bound(duals, -float(gains @ left), with_costs))
        return self._with_hint(columns, duals, farley_scale) if with_costs else columns

    def _with_hint(self, columns: Columns[Pattern], duals: Floats, scale: float) -> Columns[Pattern]:
        """Where all patterns cost the same, duals scaled until none gains give a far better bound (Farley, 1990)."""
        if not 0 < scale < 1 or len(self._structure.outer) or self._has_limits:
            return columns
        scaled = scale * duals
        scaled[self._first_region :] = 0
        promised = self._master.lagrangian_bound(scaled, 0.0)
        return replace(columns, hint=scaled) if promised > max(columns.bound, self._master.bound) else columns

    def _price_leaf(self, leaf: Region, profits: Floats, threshold: float) -> Priced:
        assert self._partial.next_bounds is not None
        structure, own = self._structure, self._structure.own[leaf.kind]
        lower, upper = self._partial.next_bounds
        request = PricingRequest(
            profits + SETTINGS.filling * (structure.removable[own] & (profits == 0)),
            np.maximum(lower[own], leaf.lower),
            np.minimum(upper[own], leaf.upper),
            threshold,
            self._effort,
            wanted=math.ceil(SETTINGS.patterns_a_round / len(self._leaves)),
            items=structure.linked[own],
            deadline=self._deadline,
            seed=self.formulation.settings.seed,
        )
        return self._pricers[leaf.kind].price(request)

    def _node_solution(self, solution: MasterSolution[Pattern]) -> NodeSolution:
        """Patterns with the same integer columns are averaged into one, which is a pattern too, by convexity."""
        structure = self._structure
        point = np.zeros(structure.master.columns)
        point[structure.outer] = solution.outer
        merged: dict[tuple[int, bytes], tuple[Floats, float]] = {}
        for (kind, values), amount in zip(solution.patterns, solution.amounts, strict=True):
            own = structure.own[kind]
            point[own] += amount * values
            key = kind, (values[structure.master.integer[own]] + 0.0).tobytes()  # Adding 0 makes -0.0 into 0.0.
            mean, total = merged.get(key, (values, 0.0))
            merged[key] = mean + (values - mean) * amount / (total + amount), total + amount
        patterns = [Pattern(kind, values) for (kind, _), (values, _) in merged.items()]
        amounts = np.array([total for _, total in merged.values()])
        score = self._score(solution.objective)
        return NodeSolution(patterns, amounts, point, score, self._bound(solution), solution.feasible)
