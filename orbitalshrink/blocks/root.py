"""The work at the root: cheap solutions first, then the bound of column generation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.blocks.compact import by_orbital_branching
from orbitalshrink.blocks.diving import dive_steps
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.greedy import greedy
from orbitalshrink.blocks.node import Node, NodeSolution, Pattern, patterns_of
from orbitalshrink.blocks.node_master import NodeMaster
from orbitalshrink.blocks.node_search import NodeSearch
from orbitalshrink.blocks.partial import PartialSolution
from orbitalshrink.heuristics.local_search import LocalSearch
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.portfolio import Portfolio, Rounds
from orbitalshrink.search.stepwise import Stepwise

COLUMN_GENERATION = "column generation"


@dataclass(frozen=True)
class RootSettings:
    many_rows: int = 120  # With fewer linking rows, column generation and a dive are quicker than local search.
    rows_an_idle_step: int = 15  # Local search gives up after one step without a gain for so many linking rows.
    local_share: float = 1 / 3  # Of the time left, what that first local search may take.
    bound_share: float = 0.85  # Of the time left, what column generation may take,
    bound_share_without_incumbent: float = 0.5  # and less while a dive from it is needed more than its bound.
    wide_gap: float = 0.25  # Above it, column generation takes turns with searches that need no LP.
    first_round: float = 1.0  # Seconds of work for each of those turns. Each round doubles it.
    most_targets: int = 40
    target_growth: int = 4  # Of the stride from one target to the next, while they are missed.
    finest_target: float = 1e-4  # Relative, where scores have no step.


SETTINGS = RootSettings()


class RootSearch:
    """Remembers the patterns that were last useful, as a start for the next master."""

    def __init__(self, formulation: Formulation, root: Node) -> None:
        self.formulation, self.root = formulation, root
        self._state, self._deadline = formulation.state, formulation.settings.deadline
        self._patterns: list[Pattern] = []
        self._local = LocalSearch(formulation.structure, formulation.state, formulation.settings)

    def start(self) -> NodeMaster | None:
        """Bound the root. Returns its master, unless the search is over or goes by targets."""
        structure = self.formulation.structure
        if structure.costs.any() and not np.delete(structure.costs, structure.shared).any():
            self._try_targets()
            return None
        self._greedy(self.root)
        if len(structure.linking_rows) > SETTINGS.many_rows:
            self._improve()
        return None if self.formulation.over else self._bound_root()

    def relax(self, node: Node, seconds: float = math.inf) -> tuple[NodeMaster, bool]:
        """The node's master, solved, and whether its bound rules the node out."""
        with working_as(COLUMN_GENERATION):
            master = NodeMaster(self.formulation, node, self._patterns)
            solution = self._solve(master, self._deadline.within(seconds))
        return master, solution is not None and self.formulation.rules_out(solution.bound, node)

    def dive(self, master: NodeMaster) -> None:
        with working_as("dive"):
            for _ in dive_steps(master):
                pass

    def exhaust(self, node: Node, seconds: float) -> bool:
        """Whether the node was searched to its end within about this much work."""
        return NodeSearch(self.formulation, node, self._patterns, self._local, seconds).run()

    def _solve(self, master: NodeMaster, deadline: Deadline) -> NodeSolution | None:
        solution = master.solve(deadline=deadline)
        if solution is not None and solution.patterns:
            self._patterns = master.best_patterns()
        return solution

    def _bound_root(self) -> NodeMaster:
        """Where column generation is slow, as for colouring a sparse graph, other searches narrow the gap meanwhile."""
        formulation, state = self.formulation, self._state
        share = SETTINGS.bound_share_without_incumbent if state.values is None else SETTINGS.bound_share
        end = self._deadline.within(share * self._deadline.remaining)
        master = NodeMaster(formulation, replace(self.root, bound=state.dual), self._patterns)
        has_ended = False

        def generate() -> Iterator[None]:
            nonlocal has_ended
            seconds = SETTINGS.first_round
            while not has_ended:
                step = end.after_work(seconds) if (state.gap or 0) > SETTINGS.wide_gap else end
                if (solution := self._solve(master, step)) is not None:
                    formulation.raise_bound(solution.bound, self.root)
                has_ended = end.expired or not step.expired
                seconds *= 2
                if not has_ended:
                    yield

        searches = [
            Stepwise(COLUMN_GENERATION, generate()),
            Stepwise("local search", self._local.steps()),
            Stepwise("orbital branching", self._refute_from_below()),
        ]
        for _ in Portfolio(searches, state, self._deadline, Rounds(SETTINGS.first_round, growth=2)).turns():
            if has_ended:
                break
        return master

    def _refute_from_below(self) -> Iterator[None]:
        """Each complete search for a solution at the bound raises that by a step."""
        while math.isfinite(self._state.dual):
            node = replace(self.root, ceiling=self._state.dual)
            for is_complete in by_orbital_branching(self.formulation, node):
                if is_complete:
                    self.formulation.raise_bound(math.inf, node)
                    break
                yield
            else:
                return
            yield

    def _improve(self) -> None:
        """Search locally for as long as that pays. The best solution's patterns are a good start for the master."""
        structure, state = self.formulation.structure, self._state
        patience = len(structure.linking_rows) // SETTINGS.rows_an_idle_step
        end = self._deadline.within(SETTINGS.local_share * self._deadline.remaining)
        best, idle_steps = state.primal, 0
        with working_as("local search"):
            for _ in self._local.steps():
                idle_steps = idle_steps + 1 if state.primal == best else 0
                best = state.primal
                if idle_steps > patience or end.expired:
                    break
        if state.values is not None:
            self._patterns += patterns_of(structure, state.values)

    def _greedy(self, node: Node) -> None:
        with working_as("greedy"):
            partial = greedy(self.formulation, PartialSolution.empty(self.formulation.structure, node))
        self._patterns += [pattern for pattern, _ in partial.chosen]

    def _try_targets(self) -> None:
        """With the cost in the blocks' rows, as a makespan is, the master can only say yes or no to a target."""
        for node in self._targets():
            self._greedy(node)
        self._improve()
        for node in self._targets():
            master, is_ruled_out = self.relax(node, self._deadline.remaining / 2)
            if is_ruled_out:
                with working_as(COLUMN_GENERATION):
                    self.formulation.raise_bound(math.inf, node)
            elif self._state.primal > node.ceiling:
                self.dive(master)

    def _targets(self) -> Iterator[Node]:
        """Nodes with ceilings: the bound first, then in growing strides, and by halves once there is a solution."""
        formulation, state = self.formulation, self._state
        least, stride = state.dual, 0.0
        finest = state.step or SETTINGS.finest_target * max(abs(least), formulation.unit)
        for _ in range(SETTINGS.most_targets):
            least = max(least, state.dual)
            if formulation.over or not -math.inf < least < state.cutoff:
                return
            reach = min(stride, (state.primal - least) / 2)
            target = replace(self.root, bound=state.dual, ceiling=least + finest * (reach // finest))
            if (node := formulation.narrowed(target)) is not None:
                yield node
            else:
                formulation.raise_bound(math.inf, target)
            if state.primal > target.ceiling + finest / 2:
                least, stride = target.ceiling + finest, SETTINGS.target_growth * stride + finest
