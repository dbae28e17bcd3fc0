"""Orbital branching, with orbital fixing and isomorphism pruning (Ostrowski and others; Margot).

The tree is searched depth first. A node has made some literals true, its bases. Whatever it learns is a statement about
the model: no better solution has those bases and that literal. A symmetry keeps such a statement true, so all of its
images hold too. That one rule gives orbital branching, orbital fixing, and the pruning of isomorphic nodes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink._native.groups import Stabiliser, implied_by_images
from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.engines.highs import LinearProgram, WeakDuality
from orbitalshrink.model.model import free_binaries
from orbitalshrink.model.propagation import Propagator
from orbitalshrink.model.tolerances import INTEGRALITY, LP_ERROR, margin, round_up
from orbitalshrink.orbital.node_masters import NodeMasters
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import spend
from orbitalshrink.symmetry.literals import LiteralGroup, opposite, truth_of


@dataclass(frozen=True)
class TreeSettings:
    image_steps: int = 400_000  # For the images of the statements, in one node.
    rounds: int = 4  # Of propagation and images.
    work_a_node: float = 3e-4  # Seconds, for the work clock.
    work_a_nonzero: float = 5e-8


SETTINGS = TreeSettings()


@dataclass(frozen=True, eq=False)
class Node:
    """Level k of the `chain` fixes the first k bases. Where those are true, the literals `excluded[k]` are false."""

    chain: tuple[Stabiliser, ...]
    excluded: tuple[Bools, ...]
    bound: float

    def excluding(self, literals: Bools) -> "Node":
        return replace(self, excluded=(*self.excluded[:-1], self.excluded[-1] | literals))


class OrbitalTree:
    def __init__(self, group: LiteralGroup, state: SearchState, engine: str, settings: Settings) -> None:
        self._model, self._state, self._engine, self._settings = group.model, state, engine, settings
        self._is_binary = free_binaries(self._model)
        self._program = LinearProgram(self._model)
        self._propagator = Propagator(self._model.matrix, self._model.integer)
        self._masters = NodeMasters(state, settings)
        root = group.stabiliser(settings.seed)
        self._orbits = root.orbits()
        self._open = [Node((root,), (np.zeros(2 * self._model.columns, dtype=bool),), state.dual)]
        self._parked = math.inf  # The least bound of the nodes that could be neither closed nor split.

    def steps(self) -> Iterator[None]:
        """One node each."""
        while self._open:
            spend(SETTINGS.work_a_node + SETTINGS.work_a_nonzero * self._model.matrix.nnz)
            self._state.nodes += 1
            self._open += self._children(self._open.pop())
            self._state.raise_bound(min([self._parked, self._state.primal, *(node.bound for node in self._open)]))
            yield

    def _children(self, node: Node) -> list[Node]:
        """The last is searched first."""
        if self._is_hopeless(node.bound) or (propagated := self._propagated(node)) is None:
            return []
        node, orbits = propagated
        lower, upper = self._bounds(node)
        relaxed = self._program.within(lower, upper, self._settings.deadline)
        node = replace(node, bound=max(node.bound, relaxed.bound))
        if self._is_hopeless(node.bound):
            return []
        is_open = self._is_binary & (lower < upper)
        if relaxed.values is None or not _fractional(relaxed.values)[is_open].any():
            self._finish(node, relaxed)
            return []
        if self._masters.refute(self._model, lower, upper, orbits, len(node.chain)):
            return []

        node = node.excluding(self._too_costly(relaxed) & np.tile(is_open, 2))
        literal = self._branching_literal(relaxed.values, is_open, orbits)
        is_chosen = np.arange(len(orbits)) == literal
        chain, excluded = (*node.chain, node.chain[-1].fixing(literal)), node.excluded[-1] | opposite(is_chosen)
        return [node.excluding(is_chosen), Node(chain, (*self._closed(node).excluded, excluded), node.bound)]

    def _is_hopeless(self, bound: float) -> bool:
        return round_up(bound, self._state.step, LP_ERROR) >= self._state.cutoff

    def _bounds(self, node: Node) -> tuple[Floats, Floats]:
        not_one, not_zero = node.excluded[-1].reshape(2, -1)
        return np.where(not_zero, 1.0, self._model.lower), np.where(not_one, 0.0, self._model.upper)

    def _closed(self, node: Node) -> Node:
        """With the whole orbit of each excluded literal, under the group that fixes the bases."""
        orbits = node.chain[-1].orbits()
        return node.excluding(np.bincount(orbits, node.excluded[-1])[orbits] > 0)

    def _propagated(self, node: Node) -> tuple[Node, Ints] | None:
        """With what the rows and the images imply, and the orbits of the node's stabiliser. None if it is empty."""
        model, is_binary = self._model, np.tile(self._is_binary, 2)
        for turn in range(SETTINGS.rounds):
            if (bounds := self._propagator.tighten(model.row_lower, model.row_upper, *self._bounds(node))) is None:
                return None
            implied = np.append(bounds[1] < 1, bounds[0] > 0) & is_binary
            if turn and not (implied & ~node.excluded[-1]).any():
                break
            node = self._closed(node.excluding(implied))
            is_true, deadline = opposite(node.excluded[-1]), self._settings.deadline
            images = implied_by_images(node.chain, node.excluded, is_true, SETTINGS.image_steps, deadline)
            if images is None:
                return None
            node, orbits = node.excluding(images[0] > 0), images[1]
            if (node.excluded[-1] & opposite(node.excluded[-1])).any():
                return None
        return node, orbits

    def _too_costly(self, relaxed: WeakDuality) -> Bools:
        """The literals whose reduced cost alone would close the gap."""
        state = self._state
        if state.cutoff == math.inf:
            return np.zeros(len(self._orbits), dtype=bool)
        bounds = relaxed.bound + np.maximum(0, np.append(relaxed.reduced_costs, -relaxed.reduced_costs))
        worst_of_use = state.cutoff - state.step / 2
        return bounds > worst_of_use + 2 * margin(abs(worst_of_use), state.step, LP_ERROR)

    def _branching_literal(self, values: Floats, is_open: Bools, orbits: Ints) -> int:
        """The largest of the orbit with the most LP value. A base is of the value that is rarer in the incumbent."""
        shares = np.append(values, 1 - values)
        best = self._state.best_known
        usual = np.bincount(self._orbits, shares if best is None else truth_of(best))[self._orbits]
        is_rare = usual <= opposite(usual)
        is_candidate = is_rare & np.tile(is_open, 2)
        weights = np.bincount(orbits, shares * is_candidate * (shares < 1 - INTEGRALITY))[orbits] * is_candidate
        return int(np.lexsort((shares, weights.round(6), is_candidate))[-1])

    def _finish(self, node: Node, relaxed: WeakDuality) -> None:
        """The LP has no binary left to branch on. Unless its solution closes the node, an engine gets the rest."""
        if relaxed.values is not None:
            self._state.offer(relaxed.values)
        if self._is_hopeless(node.bound):
            return
        lower, upper = self._bounds(node)
        rest = SearchState(replace(self._model, lower=lower, upper=upper))
        run_engine(self._engine, rest, self._settings)
        if rest.values is not None:
            self._state.offer(rest.values)
        self._parked = min(self._parked, max(node.bound, rest.least_score))


def _fractional(values: Floats) -> Bools:
    is_fractional: Bools = np.abs(values - np.rint(values)) > INTEGRALITY
    return is_fractional
