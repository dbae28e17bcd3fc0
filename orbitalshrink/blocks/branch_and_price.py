"""Branch-and-price on the blocks' patterns, depth first."""

from collections.abc import Iterator
from dataclasses import replace

from orbitalshrink.blocks.diving import dive_steps
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.node import Node
from orbitalshrink.blocks.node_master import NodeMaster
from orbitalshrink.blocks.partial import PartialSolution
from orbitalshrink.blocks.rules import branching_rules
from orbitalshrink.branchprice.tree import Tree


class BranchAndPrice:
    def __init__(self, formulation: Formulation, root: Node) -> None:
        self._formulation = formulation
        self._master: NodeMaster | None = None  # That of the latest node.
        self.tree = Tree(self, branching_rules(formulation.structure, formulation.pricers), root)

    def steps(self) -> Iterator[None]:
        """It dives from the first, second, fourth, eighth node and so on, so that dives take an ever smaller share."""
        visited = 0
        for node in self.tree.steps():
            if node is not None:
                visited += 1
                self._formulation.state.nodes += 1
                if visited.bit_count() == 1 and self._master is not None and not self.rules_out(node):
                    yield from dive_steps(self._master)
            yield

    def rules_out(self, node: Node) -> bool:
        return self._formulation.rules_out(node.bound, node)

    def relax(self, node: Node) -> Node | None:
        if (narrowed := self._formulation.narrowed(node)) is None:
            return None
        # The rules need the amounts of real patterns, so demands must be met without surplus.
        self._master = master = NodeMaster(self._formulation, narrowed, node.start, surplus=False)
        if (solution := master.solve()) is None:
            return replace(narrowed, solution=None)
        solved = replace(narrowed, bound=solution.bound, solution=solution)
        return solved if self.rules_out(solved) else replace(solved, start=master.best_patterns())

    def settle(self, node: Node) -> bool:
        """All amounts are whole, or the LP has failed."""
        if (solution := node.feasible_solution) is not None:
            empty = PartialSolution.empty(self._formulation.structure, node)
            self._formulation.offer(empty.taking_whole_amounts(solution.patterns, solution.amounts))
        return self.rules_out(node)
