"""The branch-and-price tree. It knows nodes only by their bounds; problems bring their masters and branching rules."""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Generic, Protocol, TypeVar

_TIE = 1e-7  # Bounds this close are equal. The newest node then goes first, which finds solutions sooner.


class Bounded(Protocol):
    @property
    def bound(self) -> float:
        """No solution in the node costs less. Problems that maximise negate theirs."""


Node = TypeVar("Node", bound=Bounded)


class NodeSolver(Protocol[Node]):
    """What a tree needs to know of a problem."""

    def rules_out(self, node: Node) -> bool:
        """Whether, by its bound, the node holds nothing better than the incumbent."""

    def relax(self, node: Node) -> Node | None:
        """The node with its master solved: a better bound, and what the rules branch on. None if it is empty."""

    def settle(self, node: Node) -> bool:
        """Deal with a node that no rule splits, say by offering its solution. True if nothing is left of it."""


class BranchingRule(Protocol[Node]):
    def children(self, node: Node) -> Sequence[Node] | None:
        """Nodes that together hold all that matters of this one, the most promising first. None to pass."""


class Tree(Generic[Node]):
    """Depth first, or best bound first. The first of the `rules` that does not pass splits a node.

    A node that can be neither split nor settled is `parked`. It stays in the bound, so it blocks a proof.
    """

    def __init__(
        self, solver: NodeSolver[Node], rules: Sequence[BranchingRule[Node]], root: Node, best_first: bool = False
    ) -> None:
        self._solver, self._rules, self._best_first = solver, rules, best_first
        self._open: list[tuple[float, int, Node]] = []
        self._age = itertools.count(0, -1)
        self.parked: list[Node] = []
        self.push(root)

    @property
    def exhausted(self) -> bool:
        return not self._open

    @property
    def best_node(self) -> Node | None:
        """Among the open and the parked nodes that are not ruled out, the one with the least bound."""
        nodes = [*(node for *_, node in self._open[: 1 if self._best_first else None]), *self.parked]
        return min((node for node in nodes if not self._solver.rules_out(node)), key=_bound_of, default=None)

    @property
    def bound(self) -> float:
        """On the solutions that beat the incumbent. Infinite if there are none."""
        bounds = [node.bound for node in self.parked if not self._solver.rules_out(node)]
        if self._best_first and self._open:
            # A key is at most its node's bound, so the least key bounds all open nodes.
            bounds.append(self._open[0][0])
        else:
            bounds += [node.bound for *_, node in self._open if not self._solver.rules_out(node)]
        return min(bounds, default=math.inf)

    def push(self, node: Node, parent_key: float = -math.inf) -> None:
        """Open a node. Whoever takes one out of `parked` must settle it, park it again, or push it."""
        is_tie = parent_key <= node.bound <= parent_key + _TIE
        key = 0.0 if not self._best_first else parent_key if is_tie else node.bound
        heapq.heappush(self._open, (key, next(self._age), node))

    def steps(self) -> Iterator[Node | None]:
        """Visits the open nodes. Yields each as it was solved, or None if it was empty; `bound` is then true."""
        while self._open:
            key, _, node = heapq.heappop(self._open)
            if self._solver.rules_out(node):
                continue
            solved = self._solver.relax(node)
            if solved is not None and not self._solver.rules_out(solved):
                self._branch(solved, key)
            yield solved

    def _branch(self, node: Node, key: float) -> None:
        for rule in self._rules:
            if (children := rule.children(node)) is not None:
                for child in reversed(children):
                    self.push(child, key)
                return
        if not self._solver.settle(node):
            self.parked.append(node)


def _bound_of(node: Bounded) -> float:
    return node.bound
