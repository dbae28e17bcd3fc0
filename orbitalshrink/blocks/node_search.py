"""Searching a node to its end, with a portfolio of searches."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from orbitalshrink.blocks.branch_and_price import BranchAndPrice
from orbitalshrink.blocks.compact import by_engine, by_orbital_branching
from orbitalshrink.blocks.diving import dive_steps
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.node import Node, Pattern
from orbitalshrink.blocks.node_master import NodeMaster
from orbitalshrink.blocks.rediving import Rediving
from orbitalshrink.heuristics.local_search import LocalSearch
from orbitalshrink.search.portfolio import Portfolio, Rounds
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.stepwise import Stepwise


@dataclass(frozen=True)
class NodeSearchSettings:
    first_round: float = 0.05  # Seconds of work for each search. Each round doubles it.
    first_engine_run: float = 0.4  # The engine starts afresh each time, so shorter runs would be wasted.
    most_discrepancies: int = 4


SETTINGS = NodeSearchSettings()
_NEAR_THE_INCUMBENT = Promise(2.0, fades_to=0.5, assists=True)


class NodeSearch:
    """`bound` holds for the node's solutions of interest, after `seconds` of work or as soon as it rules them out."""

    def __init__(
        self, formulation: Formulation, node: Node, start: Sequence[Pattern], local: LocalSearch, seconds: float
    ) -> None:
        self._formulation, self._node, self._local = formulation, replace(node, start=start), local
        self._branch_and_price = BranchAndPrice(formulation, self._node)
        self._end = formulation.settings.deadline.after_work(seconds)
        self._engine_is_last = False
        self.bound = node.bound

    @property
    def closed(self) -> bool:
        return self._formulation.rules_out(self.bound, self._node)

    def run(self) -> bool:
        """Whether the node was searched to its end."""
        formulation, searches = self._formulation, self._searches()
        rounds = Rounds(SETTINGS.first_round, growth=2)
        for _ in Portfolio(searches, formulation.state, formulation.settings.deadline, rounds).turns():
            if self.closed or self._engine_is_last or self._end.expired:
                break
        return self.closed

    def _searches(self) -> list[Stepwise]:
        """On rules over time, the searches without patterns are far behind the others."""
        dives = Stepwise("dive", self._while_open(self._dives()))
        tree = Stepwise("branch-and-price", self._while_open(self._tree()))
        if (orders := self._formulation.pricers.orders) is not None and self._node.ceiling == math.inf:
            rediving = Rediving(self._formulation, self._node, self._node.start, orders)
            return [
                Stepwise("dives in neighbourhoods", self._while_open(rediving.steps()), _NEAR_THE_INCUMBENT),
                replace(dives, promise=Promise(0.5, fades_to=0.3)),
                tree,
            ]
        late = Promise(head_start=SETTINGS.first_round - SETTINGS.first_engine_run)
        return [
            Stepwise("local search", self._while_open(self._local.steps())),
            Stepwise("orbital branching", self._while_open(self._orbital_branching())),
            dives,
            tree,
            Stepwise("engine on the blocks' sums", self._while_open(self._engine()), late),
        ]

    def _while_open(self, steps: Iterator[None]) -> Iterator[None]:
        for _ in steps:
            if self.closed:
                return
            yield

    def _prove(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        if self._node.ceiling == math.inf:  # Any other node is one master point of many.
            self._formulation.raise_bound(self.bound, self._node)

    def _orbital_branching(self) -> Iterator[None]:
        for is_complete in by_orbital_branching(self._formulation, self._node):
            if is_complete:
                self._prove(math.inf)
            yield

    def _dives(self) -> Iterator[None]:
        master = NodeMaster(self._formulation, self._node, self._node.start)
        for discrepancies in range(1, SETTINGS.most_discrepancies + 1):
            yield from dive_steps(master, discrepancies)

    def _tree(self) -> Iterator[None]:
        tree = self._branch_and_price.tree
        for _ in self._branch_and_price.steps():
            self._prove(tree.bound)
            yield
        self._prove(tree.bound)
        if not self.closed:  # Only parked nodes are left, so the engine gets all the remaining work.
            self._engine_is_last = True
            self._prove(by_engine(self._formulation, self._node, self._end))

    def _engine(self) -> Iterator[None]:
        seconds = SETTINGS.first_engine_run
        while True:
            step = self._formulation.settings.deadline.after_work(seconds)
            self._prove(by_engine(self._formulation, self._node, step))
            seconds *= 2
            yield
