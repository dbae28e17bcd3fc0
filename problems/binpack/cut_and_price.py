"""Whether items fit into equal bins, by branch-cut-and-price (after da Silva and Schouery).

Each node is a packing problem of its own: a remainder, without the bins that dominance forces. Its LP has subset-row
cuts. Where the LP's reduced costs leave few patterns, an exact cover may decide it. Else two weights share a bin, or
they never do (Ryan and Foster).
"""

from dataclasses import dataclass, field

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Deadline, ItemPairs, MasterSolution, Tree

from .instance import NoPacking
from .pattern_lp import AMOUNT_NOISE
from .remainder import Group, Remainder, as_group
from .remainder_lp import RemainderLp

_CUT_ROUNDS = 5  # At the root. Other nodes separate once, and leave the new cuts to their children.
_TRIALS = 8  # Pairs that strong branching tries.
_BLUR = 0.05  # Of their scores, so that two trees side by side take different ways.
_COVER_SECONDS = 0.02  # The work for a node's exact cover: about as much as for its LP.


@dataclass(frozen=True, eq=False)
class _Node:
    """A remainder, with the patterns and the cuts that its LP starts from. Once that is solved, it has a `solution`."""

    remainder: Remainder
    start: list[Group] = field(default_factory=list)
    triples: list[Group] = field(default_factory=list)
    solution: MasterSolution[Group] | None = None
    bound: float = 0.0  # Any packing will do.


class CutAndPrice:
    """Depth first. It goes on from one call of `search` to the next."""

    def __init__(self, root: Remainder, deadline: Deadline, random: np.random.Generator) -> None:
        self._root, self._deadline, self._random = root, deadline, random
        self._tree: Tree[_Node] = Tree(self, [self], _Node(root))
        self._packed: Remainder | None = None

    def search(self, context: Context, seconds: float) -> Remainder | NoPacking:
        """For about so much work, which cuts no LP short. A packing is a remainder with nothing left."""
        end = self._deadline.after_work(seconds)
        for _ in self._tree.steps():
            context.count_nodes()
            if self._packed is not None:
                return self._packed
            if end.expired or context.over:
                break
        return NoPacking.IMPOSSIBLE if self._tree.exhausted and not self._tree.parked else NoPacking.UNKNOWN

    def rules_out(self, node: _Node) -> bool:
        return False

    def relax(self, node: _Node) -> _Node | None:
        if (remainder := node.remainder.reduced(self._deadline)) is None:
            return None
        if not remainder.items:
            return _Node(remainder)
        start, triples = node.start, node.triples
        for _ in range(1 + _CUT_ROUNDS * (node.remainder is self._root)):
            lp = RemainderLp(remainder, start, triples)
            solution = lp.solve(self._deadline)
            if lp.is_refuted:
                return None
            if solution is None or self._deadline.expired:
                return _Node(remainder)
            if (rounded := _rounded(remainder, solution)).is_packed:
                return _Node(rounded)
            violated = lp.violated_triples(solution)
            start, triples = lp.useful_patterns(solution), [*lp.binding_triples(solution), *violated]
            if not violated:
                break
        cover = lp.cover(self._deadline)
        bins = NoPacking.UNKNOWN if cover is None else cover.search(self._deadline.after_work(_COVER_SECONDS))
        if isinstance(bins, NoPacking):
            return None if bins is NoPacking.IMPOSSIBLE else _Node(remainder, start, triples, solution)
        return _Node(remainder.with_bins(remainder.patterns(bins)))

    def children(self, node: _Node) -> list[_Node] | None:
        """Strong branching: each of the best pairs is joined on trial, and scores for every item that this settles."""
        if node.solution is None or not (scores := _doubtful_pairs(node.remainder, node.solution, self._random)):
            return None
        remainder = node.remainder

        def score_after_trial(pair: tuple[int, int]) -> float:
            rest = remainder.together(*pair).reduced(self._deadline)
            return scores[pair] * (remainder.items.total() - (0 if rest is None else rest.items.total()))

        one, other = max(scores, key=score_after_trial)
        joined = filter(None, (_joined(pattern, one, other) for pattern in node.start))
        return [
            _Node(remainder.together(one, other), [*node.start, *joined], node.triples),
            _Node(remainder.apart(one, other), node.start, node.triples),
        ]

    def settle(self, node: _Node) -> bool:
        """All is packed, or else the LP has failed."""
        if node.remainder.is_packed:
            self._packed = node.remainder
        return node.remainder.is_packed


def _doubtful_pairs(
    remainder: Remainder, solution: MasterSolution[Group], random: np.random.Generator
) -> dict[tuple[int, int], float]:
    """The pairs of weights that the LP is least sure of, with scores. A heavy pair leaves less of its bin open."""
    meetings = ItemPairs.meetings(remainder.table(solution.patterns).astype(float), solution.amounts)
    meetings[np.diag_indices_from(meetings)] /= 2  # Two copies of one item are counted in both orders.
    meet = np.triu(meetings > AMOUNT_NOISE)
    pairs = remainder.weights[np.argwhere(meet)]
    scores = np.abs(meetings - np.rint(meetings))[meet] * pairs.sum(axis=1)
    scores *= random.uniform(1 - _BLUR, 1, len(scores))
    best = np.argsort(-scores, kind="stable")[:_TRIALS]
    return {(one, other): score for (one, other), score in zip(pairs[best].tolist(), scores[best], strict=True)}


def _rounded(remainder: Remainder, solution: MasterSolution[Group]) -> Remainder:
    chosen = np.repeat(np.arange(len(solution.patterns)), np.rint(solution.amounts).astype(int))
    return remainder.with_bins(solution.patterns[at] for at in chosen.tolist())


def _joined(pattern: Group, one: int, other: int) -> Group | None:
    """The pattern with those two items as one, if it holds them."""
    if one not in pattern or pattern.count(other) <= (one == other):
        return None
    rest = list(pattern)
    rest.remove(one)
    rest.remove(other)
    return as_group([*rest, one + other])
