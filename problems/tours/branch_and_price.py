"""Branch, cut and price. A round of cuts is a node with one child, so the tree can pause after each."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink import Context, Lifted, Refuted
from orbitalshrink.toolbox import Floats, MasterSolution, Tree, tolerances

from .branching import candidates, strongest
from .cuts import EntryCuts, with_violated_triples
from .fleet import Route
from .master import ArcRow, RouteMaster, arcs_of, paths_of, rows_of_the_fleet
from .pricing import Pricer, Triples
from .progress import Progress


@dataclass(frozen=True)
class TreeSettings:
    inherited_routes: int = 500
    real_gain: float = 0.03  # A round of cuts that closes less of the gap has stalled.
    stalls_at_the_root: int = 5
    stalls_below: int = 1
    stalls_before_triples: int = 1
    most_labels_for_triples: int = 60_000  # Each subset-row cut makes pricing harder.
    listed_routes: int = 800  # While cuts still pay.
    last_listed_routes: int = 15_000  # Before the root is split.
    labels_a_listed_route: int = 30
    routes_a_second: int = 2000  # An engine's effort on a list.
    listing_again: float = 0.6  # After a list that was too long, the gap must fall to this share.
    most_refuted: int = 30  # Whole solutions. If the model refuses more, the fleet says too little about it.


SETTINGS = TreeSettings()
_BINDING = 1e-7  # A cut with a smaller dual value is dropped.
_WORK_A_ROUND, _WORK_A_NODE_CUBED = 5e-3, 2e-7  # Seconds, for the work clock.


@dataclass(frozen=True, eq=False)
class Node:
    """The `branches` make the node, and its cuts hold everywhere. `solved` has its LP's answer."""

    bound: float
    branches: tuple[ArcRow, ...]
    cuts: tuple[ArcRow, ...]
    triples: Triples
    routes: list[Route]
    stalls: int = 0
    solved: "Solved | None" = None


@dataclass(frozen=True, eq=False)
class Solved:
    master: RouteMaster
    solution: MasterSolution[Route]
    flows: Floats  # By kind, tail and head.


@dataclass(frozen=True)
class _Rule:
    children: Callable[[Node], Sequence[Node] | None]


class BranchAndPrice:
    def __init__(self, progress: Progress, context: Context) -> None:
        self._progress, self._context, self._fleet = progress, context, progress.fleet
        self._rows = rows_of_the_fleet(self._fleet)
        self._pricer = Pricer(self._fleet)
        self._entry_cuts = EntryCuts(self._fleet, self._pricer, context.seed)
        self._listed_at = math.inf  # The gap of the last list that was too long.
        self._refuted = 0

    def steps(self) -> Iterator[None]:
        root = Node(-math.inf, (), (), Triples.none(self._fleet.nodes), [])
        rules = [_Rule(each) for each in (self._by_listing, self._by_cuts, self._by_branching, self._by_refuting)]
        tree = Tree(self, rules, root, best_first=True)
        for _ in tree.steps():
            self._progress.raise_bound(tree.bound)
            if self._context.over or tree.parked:
                return
            yield
        self._progress.raise_bound(tree.bound)

    def rules_out(self, node: Node) -> bool:
        return self._progress.rules_out(node.bound)

    def settle(self, node: Node) -> bool:
        return False

    def relax(self, node: Node) -> Node:
        """The node keeps only the cuts that bind."""
        fleet, progress = self._fleet, self._progress
        routes = [*filter(self._pricer.allows, node.routes), *progress.best]
        master = RouteMaster(fleet, [*self._rows, *node.branches, *node.cuts], node.triples, routes)
        solution = master.solve(self._pricer, self._context.deadline, progress.rules_out)
        self._context.count_nodes()
        if solution is None:
            return node
        bound = max(node.bound, solution.bound)
        if self._context.over or not solution.feasible or solution.bound == -math.inf:
            return replace(node, bound=bound)
        progress.offer(_rounded(solution))

        flows = np.asarray(solution.amounts @ arcs_of(solution.patterns, paths_of(solution.patterns), fleet))
        binds = np.abs(solution.duals[len(self._rows) + len(node.branches) :]) > _BINDING
        has_stalled = bound - node.bound < SETTINGS.real_gain * (progress.cutoff - node.bound)
        return replace(
            node,
            bound=bound,
            cuts=tuple(cut for cut, is_kept in zip(node.cuts, binds, strict=False) if is_kept),
            triples=node.triples.only(binds[len(node.cuts) :]),
            routes=[*solution.patterns, *master.program.most_useful(SETTINGS.inherited_routes)],
            stalls=node.stalls + has_stalled,
            solved=Solved(master, solution, flows.reshape(fleet.costs.shape)),
        )

    def _has_stalled(self, node: Node) -> bool:
        return node.stalls >= (SETTINGS.stalls_below if node.branches else SETTINGS.stalls_at_the_root)

    def _by_cuts(self, node: Node) -> list[Node] | None:
        if node.solved is None or (self._has_stalled(node) and candidates(self._fleet, node.solved.flows)):
            return None
        solution = node.solved.solution
        self._context.deadline.spend(_WORK_A_ROUND + _WORK_A_NODE_CUBED * self._fleet.nodes**3)
        forbidden = self._pricer.tighten(solution.patterns)
        cuts = self._entry_cuts.violated_by(node.solved.flows.sum(axis=0))
        triples = None
        is_their_turn = node.stalls >= SETTINGS.stalls_before_triples or node.branches or not (cuts or forbidden)
        if is_their_turn and self._pricer.labels < SETTINGS.most_labels_for_triples:
            triples = with_violated_triples(node.triples, paths_of(solution.patterns), solution.amounts)
        if not (forbidden or cuts or triples):
            return None
        return [replace(node, cuts=(*node.cuts, *cuts), triples=triples or node.triples, solved=None)]

    def _by_branching(self, node: Node) -> list[Node] | None:
        if node.solved is None or not (choices := candidates(self._fleet, node.solved.flows)):
            return None
        rows, gap = [*self._rows, *node.branches, *node.cuts], self._progress.cutoff - node.bound
        sides = strongest(self._fleet, rows, node.triples, node.routes, choices, gap, self._context.deadline)
        return [replace(node, branches=(*node.branches, side), stalls=0, solved=None) for side in sides]

    def _by_refuting(self, node: Node) -> list[Node] | None:
        """The LP's routes are whole, but the model has more to say. Once they are settled, some arc must differ."""
        if node.solved is None or self._refuted >= SETTINGS.most_refuted:
            return None
        if not self._progress.settle(_rounded(node.solved.solution)):
            return None
        self._refuted += 1
        is_driven = node.solved.flows > 0.5
        nogood = ArcRow.of(self._fleet, np.where(is_driven, 1.0, -1.0), upper=is_driven.sum() - 1)
        return [replace(node, branches=(*node.branches, nogood), solved=None)]

    def _by_listing(self, node: Node) -> list[Node] | None:
        """No route of a better solution has a reduced cost above the gap. If there are few, an engine picks the best.

        A route may be left out for a cheaper one through the same customers, so this is for the root alone.
        """
        if node.solved is None or node.branches or self._progress.is_loose or self._context.incumbent is None:
            return None
        master, highest = node.solved.master, self._progress.highest
        gap, is_last = highest - node.solved.solution.bound, self._has_stalled(node)
        if master.program.centre is None or (not is_last and gap > SETTINGS.listing_again * self._listed_at):
            return None
        self._listed_at = gap
        below = gap + tolerances.LP_ERROR * max(1, abs(highest))
        costs, penalties = master.prices(master.program.centre)
        most = SETTINGS.last_listed_routes if is_last else SETTINGS.listed_routes
        labels = most * SETTINGS.labels_a_listed_route
        routes = self._pricer.listed(costs, penalties, master.triples, below, labels, self._context.deadline)
        if routes is None or len(routes) > most:
            return None
        if not routes:  # Only the solution without any route is left.
            return None if self._fleet.allows([]) else []
        verdict = self._context.with_effort(most / SETTINGS.routes_a_second).decide(
            master.partitioning(routes, highest), "highs"
        )
        if isinstance(verdict, Lifted):
            chosen = [routes[at] for at in np.flatnonzero(np.asarray(verdict.values) > 0.5)]
            self._progress.offer(chosen)
            return [] if self._progress.rules_out(self._fleet.cost_of(chosen)) else None
        return [] if isinstance(verdict, Refuted) else None


def _rounded(solution: MasterSolution[Route]) -> list[Route]:
    """The routes with the largest amounts that have no customer in common."""
    routes, visited = [], set[int]()
    for at in np.argsort(-solution.amounts, kind="stable").tolist():
        route = solution.patterns[at]
        if visited.isdisjoint(route.customers):
            routes.append(route)
            visited.update(route.customers)
    return routes
