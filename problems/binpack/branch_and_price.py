"""Branch-and-price on which items are taken. Once that is whole they nearly always fit, and the packer finds how."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Tree, knapsack

from .branching import FixNumber, LeaveOut, Node, PseudoCosts, Splitter, TakeMore
from .heuristics import improved
from .instance import NoPacking
from .knapsack_state import KnapsackState
from .packer import Packer
from .pattern_lp import PatternLp
from .patterns import Limits, PatternSolution
from .profit_cover import ProfitCover, just_below, pattern_limit
from .surrogate import as_profit

NAME = "branch-and-price"

_DUAL_SCALE = 2.0**40  # Dual values become integers that add up to this at most.
_TINY = 1e-100  # Keeps a divisor positive.
_QUOTIENT_ERROR = 1e-9  # Relative. A quotient that is rounded down must not lose a whole item to it.


@dataclass(frozen=True)
class TreeSettings:
    knapsack_states: int = 5_000  # For each of the two knapsack bounds of a node.
    stalled_after: int = 40  # Nodes with one bound, after which exact covers help.
    first_cover_seconds: float = 0.3  # The work that one exact cover may take at first,
    cover_growth: float = 1.1  # and its growth whenever that was too little.
    cover_seconds_a_node: float = 0.02  # What covers that decide nothing may cost.


SETTINGS = TreeSettings()


@dataclass
class _Packing:
    """A node's packer, and the effort with which it has last tried."""

    packer: Packer
    effort: float = 1.0


class BranchAndPrice:
    """Best bound first. The LP's last sum is the number of items. A node whose items are undecided is parked."""

    def __init__(self, state: KnapsackState, lp: PatternLp, max_patterns: int) -> None:
        self._state, self._knapsacks, self._lp, self._max_patterns = state, state.knapsacks, lp, max_patterns
        self._splitter = splitter = Splitter(state, lp.sums)
        self._pseudo_costs, self._leave_out = PseudoCosts(splitter), LeaveOut(splitter)
        by_cover = LowerByCover(state, lp, max_patterns)
        rules = FixNumber(splitter), by_cover, self._pseudo_costs, self._leave_out, TakeMore(splitter)
        self._tree = Tree(self, rules, Node(lp.everything(), state.bound), best_first=True)
        self._nodes_by_bound: Counter[float] = Counter()
        self._undecided: dict[Node, _Packing] = {}

    @property
    def best_limits(self) -> Limits:
        node = self._tree.best_node
        return self._lp.everything() if node is None else node.limits

    def steps(self) -> Iterator[None]:
        """Until no node is open. `retry_parked` may open more."""
        for _ in self._tree.steps():
            self._state.context.count_nodes()
            self._prove()
            yield
        self._prove()

    def retry_parked(self) -> None:
        """Give the parked node that has had the least effort twice that."""
        parked = self._tree.parked
        parked[:] = [node for node in parked if not self.rules_out(node)]
        self._undecided = {node: self._undecided[node] for node in parked}
        if parked:
            node = min(parked, key=lambda node: (self._undecided[node].effort, node.bound))
            self._undecided[node].effort *= 2
            if self.settle(node):
                parked.remove(node)
        self._prove()

    def rules_out(self, node: Node) -> bool:
        return node.most_profit < self._state.cutoff

    def relax(self, node: Node) -> Node | None:
        state, limits, most_profit = self._state, node.limits, node.most_profit
        solution = self._lp.solve(limits, self._knapsacks.capacities, state.cutoff, state.step, most_profit)
        self._nodes_by_bound[most_profit] += 1
        if solution is None:
            # Without an LP, plain enumeration goes on: every free variable counts as fractional.
            return Node(limits, most_profit, point=np.minimum(limits.lower + 0.5, limits.upper))
        if node.branch is not None:
            self._pseudo_costs.learn(node.branch, solution.profit)

        bound = min(solution.bound, self._knapsack_bound(limits, solution))
        most_profit = min(most_profit, state.rounded_down(bound))
        if most_profit < state.cutoff:
            return None
        limits = _fixed_by_reduced_costs(limits, solution, state.cutoff)
        point = np.clip(np.append(solution.taken, self._lp.sums @ solution.taken), limits.lower, limits.upper)
        stalled = most_profit == node.most_profit and self._is_stalled(most_profit)
        return Node(limits, most_profit, point=point, profit=solution.profit, stalled=stalled)

    def settle(self, node: Node) -> bool:
        """The node's point is whole, so the question is whether its items fit."""
        state, chosen = self._state, self._splitter.chosen(node)
        packing = self._undecided.pop(node, None)
        if packing is None:
            start = self._lp.useful_patterns()
            packing = _Packing(Packer(self._knapsacks, chosen, state.context, self._max_patterns, start))
        answer = packing.packer.decide(state.context, packing.effort)
        if answer is NoPacking.UNKNOWN:
            self._undecided[node] = packing
            state.offer(improved(self._knapsacks, packing.packer.nearest(), state.deadline))
            return False
        if answer is NoPacking.IMPOSSIBLE:
            self._leave_out.refute(chosen)
            for child in reversed(self._leave_out.children(node) or []):
                self._tree.push(child)
        else:
            state.offer(answer)
            self._tree.push(Node(node.limits, node.most_profit))  # Its bound may leave room for better items.
        return True

    def _prove(self) -> None:
        self._state.prove(-self._tree.bound)

    def _is_stalled(self, most_profit: float) -> bool:
        """Without a step in the profits, a cover could not lower the bound."""
        state = self._state
        is_common = self._nodes_by_bound[most_profit] > SETTINGS.stalled_after
        return is_common and state.rounded_down(just_below(most_profit, state)) < most_profit

    def _knapsack_bound(self, limits: Limits, solution: PatternSolution) -> float:
        """Whole items must fit into the bins' total room, and their dual values into the most that the bins hold."""
        knapsacks, types = self._knapsacks, len(self._knapsacks.counts)
        profits, required, free = knapsacks.integer_profits, limits.lower[:types], (limits.upper - limits.lower)[:types]
        rows = [(knapsacks.weights, int(knapsacks.capacities.sum()))]
        if solution.bins_value < math.inf:
            # The items' values are rounded down and the bins' up, so the row holds for every packing.
            scale = _DUAL_SCALE / max(solution.bins_value, float(solution.duals @ knapsacks.counts), _TINY)
            rows.append((np.floor(solution.duals * scale).astype(np.int64), math.ceil(solution.bins_value * scale) + 2))
        bound = math.inf
        for sizes, room in rows:
            room_left = room - int(sizes @ required)
            if room_left < 0:
                return -math.inf
            _, from_free = knapsack(sizes, profits, free, room_left, self._state.deadline, SETTINGS.knapsack_states)
            bound = min(bound, as_profit(knapsacks, from_free + int(profits @ required)))
        return bound


class LowerByCover:
    """A rule with one child: a stalled node with the next lower bound, if an exact cover shows that its own is not met.

    It comes after `FixNumber`. Each stalled node earns some work, which the covers that decide nothing use up.
    """

    def __init__(self, state: KnapsackState, lp: PatternLp, max_patterns: int) -> None:
        self._state, self._lp, self._max_patterns = state, lp, max_patterns
        self._credit = self._seconds = SETTINGS.first_cover_seconds

    def children(self, node: Node) -> list[Node] | None:
        if not node.stalled:
            return None
        self._credit += SETTINGS.cover_seconds_a_node
        target = just_below(node.most_profit, self._state)
        if self._credit < self._seconds or not self._refutes(target, node.limits):
            return None
        return [Node(node.limits, self._state.rounded_down(target))]

    def _refutes(self, target: float, limits: Limits) -> bool:
        state = self._state
        solution = self._lp.solve(limits, state.knapsacks.capacities, target, step=0)
        if solution is None:
            return False
        end = state.deadline.after_work(self._seconds)
        cover = ProfitCover.of(target, state, limits, solution, pattern_limit(self._seconds, self._max_patterns))
        answer = cover.search(end) if cover else NoPacking.UNKNOWN
        if answer is NoPacking.UNKNOWN:
            self._credit -= self._seconds - end.work_left
            if end.expired:
                self._seconds *= SETTINGS.cover_growth
        elif not isinstance(answer, NoPacking):
            state.offer(answer)
        return answer is NoPacking.IMPOSSIBLE


def _fixed_by_reduced_costs(limits: Limits, solution: PatternSolution, cutoff: float) -> Limits:
    """The bound has each type at its better limit. Each item away from there takes its reduced cost off the bound."""
    reduced_costs, types = solution.reduced_costs, len(solution.reduced_costs)
    span = (limits.upper - limits.lower)[:types]
    affordable = max(0, solution.bound - cutoff) / np.maximum(np.abs(reduced_costs), _TINY)
    reach = np.minimum(affordable * (1 + _QUOTIENT_ERROR), span).astype(np.int64)
    lower, upper = limits.lower.copy(), limits.upper.copy()
    lower[:types] += (span - reach) * (reduced_costs > 0)
    upper[:types] -= (span - reach) * (reduced_costs < 0)
    return Limits(lower, upper)
