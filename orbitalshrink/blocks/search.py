"""The order of work: cheap solutions, the root's bound, and then three complete or widening searches in turn."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orbitalshrink.blocks.compact import by_engine, by_orbital_branching
from orbitalshrink.blocks.goal import Goal
from orbitalshrink.blocks.heuristics import dive, greedy
from orbitalshrink.blocks.local import LocalSearch
from orbitalshrink.blocks.node import Node, Partial
from orbitalshrink.blocks.relaxation import Mix, Pattern, Relaxation
from orbitalshrink.blocks.tree import Tree
from orbitalshrink.model.tolerances import SUM_ERROR
from orbitalshrink.search.deadline import Deadline

_FIRST_TURN = 0.05  # Seconds of work. Each round doubles it.
_FIRST_ENGINE_TURN = 0.3
_FIRST_ROOT_TURN = 1.0
_WIDE_GAP = 0.25  # Above it, the root's relaxation takes turns with other searches.
_STEP = 3e-3  # What a step costs besides its LPs and kernels.
_MAX_TARGETS = 40
_MANY_ROWS = 120  # With fewer linking rows, the relaxation and a dive are quicker than local search.
_ROWS_PER_STEP = 15


class Search:
    """Remembers the patterns that were last useful, as a start for the next relaxation."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.root = goal, Node.root(goal.structure)
        self._patterns: list[Pattern] = []
        self._local = LocalSearch(goal)

    def start(self) -> Relaxation | None:
        """Bound the root and dive from it. Returns its relaxation, unless the search is over."""
        goal = self.goal
        if goal.structure.costs.any() and not np.delete(goal.structure.costs, goal.structure.shared).any():
            self._try_targets()
            return None
        self._greedy(self.root)
        if len(goal.structure.linking_rows) > _MANY_ROWS:
            self._improve()
        if goal.over:
            return None
        # Without a solution, a dive from an unfinished relaxation is worth more than the bound.
        share = goal.settings.deadline.remaining * (0.5 if goal.state.values is None else 0.85)
        end, node = goal.settings.deadline.within(share), replace(self.root, bound=goal.state.dual)
        relaxation = Relaxation(goal, node, self._patterns)
        for turn in (_FIRST_ROOT_TURN * 2**round_ for round_ in itertools.count()):
            step = end.after_work(turn) if (goal.state.gap or 0) > _WIDE_GAP else end
            if (mix := self._solve(relaxation, step)) is not None:
                self.raise_bound(mix.bound, self.root)
            if goal.over or end.expired or not step.expired:
                break
            self._without_lp(turn)
        return relaxation

    def relax(self, node: Node, seconds: float = math.inf) -> tuple[Relaxation, Mix | None]:
        relaxation = Relaxation(self.goal, node, self._patterns)
        return relaxation, self._solve(relaxation, self.goal.settings.deadline.within(seconds))

    def _solve(self, relaxation: Relaxation, deadline: Deadline) -> Mix | None:
        mix = relaxation.solve(deadline=deadline)
        if mix is not None and mix.patterns:
            self._patterns = relaxation.best_patterns()
        return mix

    def _without_lp(self, seconds: float) -> None:
        """Narrow the gap from both ends. That pays where the relaxation is slow, as for colouring a sparse graph."""
        _advance(self._local.steps(), seconds)
        goal, end = self.goal, self.goal.settings.deadline.after_work(seconds)
        while not (goal.over or end.expired) and math.isfinite(goal.state.dual):
            node = replace(self.root, ceiling=goal.state.dual)
            if not _advance(by_orbital_branching(goal, node), end.work_left):
                return
            self.raise_bound(math.inf, node)

    def raise_bound(self, bound: float, node: Node) -> None:
        """The node holds all solutions up to its ceiling."""
        goal = self.goal
        beyond = node.ceiling + goal.state.step
        goal.state.raise_bound(beyond if goal.rules_out(bound, node) else goal.rounded_up(bound), SUM_ERROR)

    def exhaust(self, node: Node, seconds: float) -> bool:
        """Whether the node was searched to its end within about this much work."""
        goal, end = self.goal, self.goal.settings.deadline.after_work(seconds)
        tree, relaxation = Tree(goal, node, self._patterns), Relaxation(goal, node, self._patterns)
        dives = itertools.chain.from_iterable(dive(relaxation, detours) for detours in range(1, 5))
        searches = [self._local.steps(), by_orbital_branching(goal, node), dives, tree.steps()]
        for turn in (_FIRST_TURN * 2**round_ for round_ in itertools.count()):
            for steps in searches:
                if _advance(steps, turn) or goal.rules_out(tree.bound, node):
                    return self._conclude(math.inf, node)
            bound = tree.bound
            if tree.spent or turn >= _FIRST_ENGINE_TURN:
                step = end if tree.spent else goal.settings.deadline.after_work(turn)
                bound = max(bound, by_engine(goal.until(step), node))
            if (closed := self._conclude(bound, node)) or goal.over or tree.spent or end.expired:
                break
        return closed

    def _conclude(self, bound: float, node: Node) -> bool:
        if node.ceiling == math.inf:
            self.raise_bound(bound, node)
        return self.goal.rules_out(bound, node)

    def _improve(self) -> None:
        """Search locally for as long as that pays. The best solution's patterns are a good start for the relaxation."""
        goal, state = self.goal, self.goal.state
        patience = len(goal.structure.linking_rows) // _ROWS_PER_STEP
        best, idle, share = state.primal, 0, goal.settings.deadline.within(goal.settings.deadline.remaining / 3)
        for _ in self._local.steps():
            best, idle = state.primal, (idle + 1) * (state.primal == best)
            if idle > patience or share.expired:
                break
        if state.values is not None:
            kinds = enumerate(goal.structure.kinds)
            self._patterns += [(at, pattern) for at, kind in kinds for pattern in state.values[kind.columns]]

    def _greedy(self, node: Node) -> None:
        self._patterns += [
            (kind, each) for kind, each, _ in greedy(self.goal, Partial.empty(self.goal.structure, node)).chosen
        ]

    def _try_targets(self) -> None:
        """With the cost in the blocks' rows, as a makespan is, the relaxation can only say yes or no to a target."""
        goal, state = self.goal, self.goal.state
        for node in self._targets():
            self._greedy(node)
        self._improve()
        for node in self._targets():
            relaxation, mix = self.relax(node, goal.settings.deadline.remaining / 2)
            if mix is not None and goal.rules_out(mix.bound, node):
                self.raise_bound(mix.bound, node)
            elif state.primal > node.ceiling:
                _advance(dive(relaxation, 0), math.inf)

    def _targets(self) -> Iterator[Node]:
        """Nodes with ceilings: the bound first, then in growing strides, and by halves once there is a solution."""
        goal, state = self.goal, self.goal.state
        least, stride = state.dual, 0.0
        finest = state.step or 1e-4 * max(abs(least), goal.unit)
        for _ in range(_MAX_TARGETS):
            least = max(least, state.dual)
            if goal.over or not -math.inf < least < state.cutoff:
                return
            target = least + finest * (min(stride, (state.primal - least) / 2) // finest)
            if node := goal.narrowed(replace(self.root, bound=state.dual, ceiling=target)):
                yield node
            else:
                self.raise_bound(math.inf, replace(self.root, ceiling=target))
            if state.primal > target + finest / 2:
                least, stride = target + finest, 4 * stride + finest


def _advance(steps: Iterator[bool | None], seconds: float) -> bool:
    """True if a step says that the search is complete."""
    end = Deadline().after_work(seconds)
    for complete in steps:
        end.spend(_STEP)
        if complete or end.expired:
            return bool(complete)
    return False
