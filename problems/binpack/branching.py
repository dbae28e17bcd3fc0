"""The nodes of branch-and-price, and the rules that split them. They branch on items, and never name a bin."""

import math
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Floats, Ints

from .knapsack_state import KnapsackState
from .patterns import Limits

WHOLE = 1e-5  # An LP value this close to an integer is not branched on.
_LEAST_DISTANCE = 0.1  # A shorter move of an LP value says too little about the loss for a whole item.
_TINY_LOSS = 1e-9  # Before anything is known, the weights alone then rank the types.


@dataclass(frozen=True)
class Branch:
    """It has moved a variable `up` or down, by this `distance` from an LP solution that earned `profit`."""

    variable: int
    up: bool
    distance: float
    profit: float


@dataclass(frozen=True, eq=False)
class Node:
    """No packing within the `limits` earns more than `most_profit`. The variables are the types, and then the sums.

    Once it is solved, it has their LP values in `point`, and the LP's `profit` unless that failed.
    It is `stalled` if many nodes have had its bound.
    """

    limits: Limits
    most_profit: float
    branch: Branch | None = None
    point: Floats | None = None
    profit: float | None = None
    stalled: bool = False

    @property
    def bound(self) -> float:
        """For the tree, which minimises."""
        return -self.most_profit


@dataclass(frozen=True)
class Splitter:
    """Makes the children of a node, for all rules."""

    state: KnapsackState
    sums: Ints

    def chosen(self, node: Node) -> Ints:
        """The items of a node whose point is whole."""
        assert node.point is not None
        return np.rint(node.point[: len(self.state.knapsacks.counts)]).astype(np.int64)

    def split(self, node: Node, variable: int, most: int, fraction: float | None = None) -> list[Node]:
        """At `most`, or more. With the `fraction` of the variable's LP value, the nearer side comes first."""
        children = []
        for up in (True, False) if fraction is not None and fraction > 0.5 else (False, True):
            branch = None
            if fraction is not None and node.profit is not None:
                branch = Branch(variable, up, 1 - fraction if up else fraction, node.profit)
            if (limits := self._limits(node.limits, variable, most + up, up)) is not None:
                children.append(Node(limits, node.most_profit, branch))
        return children

    def _limits(self, limits: Limits, variable: int, value: int, up: bool) -> Limits | None:
        """None if they contradict each other.

        A lighter item that earns as much can take another's place. So some best packing takes an item only together
        with all that dominate it, and the other packings are left out.
        """
        knapsacks = self.state.knapsacks
        rank, profits, types = knapsacks.rank, knapsacks.profits, len(knapsacks.counts)
        lower, upper = limits.lower.copy(), limits.upper.copy()
        (lower if up else upper)[variable] = value
        if variable < types and up:
            better = (rank < rank[variable]) & (profits >= profits[variable])
            lower[:types][better] = knapsacks.counts[better]
        elif variable < types:
            worse = (rank > rank[variable]) & (profits <= profits[variable])
            upper[:types][worse] = 0
        is_consistent = (lower <= upper).all() and (self.sums @ lower[:types] <= upper[types:]).all()
        return Limits(lower, upper) if is_consistent else None


@dataclass(frozen=True)
class FixNumber:
    """Where branching no longer lowers the bound, fix the number of items, which an exact cover needs."""

    splitter: Splitter

    def children(self, node: Node) -> list[Node] | None:
        least, most = int(node.limits.lower[-1]), int(node.limits.upper[-1])
        if not node.stalled or least == most:
            return None
        assert node.point is not None
        number = min(int(node.point[-1] + WHOLE), most - 1)
        return self.splitter.split(node, len(node.point) - 1, number)


class PseudoCosts:
    """A fractional sum, or else the type on which branching has cost the most profit so far."""

    def __init__(self, splitter: Splitter) -> None:
        self._splitter, self._weights = splitter, splitter.state.knapsacks.weights
        # A line for the branches down, and one for those up.
        self._losses, self._tries = np.zeros((2, 2, len(self._weights)))

    def learn(self, branch: Branch, profit: float) -> None:
        """The LP of the node that this branch made has earned `profit`."""
        if branch.variable < len(self._weights):
            loss = max(0, branch.profit - max(profit, self._splitter.state.profit))
            self._losses[int(branch.up), branch.variable] += loss / max(branch.distance, _LEAST_DISTANCE)
            self._tries[int(branch.up), branch.variable] += 1

    def children(self, node: Node) -> list[Node] | None:
        assert node.point is not None
        fractional = np.flatnonzero(np.abs(node.point - np.rint(node.point)) > WHOLE)
        if not len(fractional):
            return None
        fractions = node.point % 1
        has_sum = fractional[-1] >= len(self._weights)
        variable = int(fractional[-1]) if has_sum else self._costliest(fractional, fractions[fractional])
        return self._splitter.split(node, variable, math.floor(node.point[variable]), fractions[variable])

    def _costliest(self, types: Ints, fractions: Floats) -> int:
        """By the product of both branches' losses. Each type starts with one made-up try, in line with its weight."""
        loss_for_weight = (self._losses.sum() + _TINY_LOSS) / ((self._tries @ self._weights).sum() + 1)
        guess = loss_for_weight * self._weights[types]
        down, up = (self._losses[:, types] + guess) / (self._tries[:, types] + 1)
        return int(types[(down * fractions * up * (1 - fractions)).argmax()])


class LeaveOut:
    """If the chosen items are known not to fit, one of them must go. The heaviest is the likeliest."""

    def __init__(self, splitter: Splitter) -> None:
        self._splitter = splitter
        self._refuted: set[bytes] = set()

    def refute(self, chosen: Ints) -> None:
        self._refuted.add(chosen.tobytes())

    def children(self, node: Node) -> list[Node] | None:
        chosen = self._splitter.chosen(node)
        if chosen.tobytes() not in self._refuted:
            return None
        may_go = chosen > node.limits.lower[: len(chosen)]
        if not may_go.any():
            return []  # Every choice in the node holds all these items.
        heaviest = int((self._splitter.state.knapsacks.weights * may_go).argmax())
        return self._splitter.split(node, heaviest, chosen[heaviest] - 1)


@dataclass(frozen=True)
class TakeMore:
    """If the chosen items earn too little, another must join them. That happens where the LP stopped early."""

    splitter: Splitter

    def children(self, node: Node) -> list[Node] | None:
        state, chosen = self.splitter.state, self.splitter.chosen(node)
        if chosen @ state.knapsacks.profits >= state.cutoff:
            return None
        may_join = chosen < node.limits.upper[: len(chosen)]
        if not may_join.any():
            return []  # Every choice in the node is among these items, and all profits are positive.
        heaviest = int((state.knapsacks.weights * may_join).argmax())
        return self.splitter.split(node, heaviest, chosen[heaviest])
