"""Diving on a node's master."""

import math
from collections.abc import Iterator

import numpy as np

from orbitalshrink.blocks.greedy import greedy
from orbitalshrink.blocks.node import NodeSolution
from orbitalshrink.blocks.node_master import NodeMaster
from orbitalshrink.blocks.partial import PartialSolution
from orbitalshrink.branchprice.dive import Tabu, dive
from orbitalshrink.model.tolerances import INTEGRALITY

_GREEDY_AFTER = 0.75  # A dive tries to finish greedily each time the blocks that it needs fall to this share.


def dive_steps(master: NodeMaster, discrepancies: int = 0, start: PartialSolution | None = None) -> Iterator[None]:
    """Yields after each LP, and ends as soon as the node can no longer beat the incumbent."""
    formulation, node = master.formulation, master.node
    visits = dive(_Diver(master), start or PartialSolution.empty(formulation.structure, node), discrepancies)
    while not (formulation.over or formulation.rules_out(node.bound, node)) and next(visits, None) is not None:
        yield


class _Diver:
    def __init__(self, master: NodeMaster) -> None:
        self._master, self._formulation = master, master.formulation
        self._finish_below = math.inf

    def relax(self, partial: PartialSolution) -> NodeSolution | None:
        formulation = self._formulation
        if partial.complete:
            formulation.offer(partial)
            return None
        solution = self._master.solve(partial, exact=False)
        if solution is None or not solution.feasible or formulation.rules_out(solution.score, self._master.node):
            return None
        is_busy = [not formulation.is_idle(pattern) for pattern in solution.patterns]
        needed = float(solution.amounts[is_busy].sum())
        # The greedy method knows nothing of what cover costs.
        if partial.chosen and formulation.pricers.orders is None and needed < self._finish_below:
            greedy(formulation, partial)
            self._finish_below = _GREEDY_AFTER * needed
        return solution

    def choices(
        self, partial: PartialSolution, solution: NodeSolution, tabu: Tabu
    ) -> Iterator[tuple[PartialSolution, Tabu]]:
        """The first choice is all whole amounts at once, or else the pattern with the largest amount."""
        patterns, amounts = solution.patterns, solution.amounts
        order = np.argsort(-amounts, kind="stable").tolist()
        if (np.abs(amounts - np.rint(amounts)) > INTEGRALITY).any():
            # Fixing empty blocks decides nothing, and may leave too few.
            order = [at for at in order if not self._formulation.is_idle(patterns[at])] or order
        for at in order:
            key = patterns[at].kind, patterns[at].values.tobytes()
            if key in tabu:
                continue
            if at == order[0] and amounts[at] > 1 - INTEGRALITY:
                child = partial.taking_whole_amounts([patterns[each] for each in order], amounts[order])
            else:
                child = partial.taking(patterns[at])
            if child is not partial:
                yield child, frozenset([key])
