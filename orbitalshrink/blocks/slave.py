"""The `blocks` slave."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.goal import Goal
from orbitalshrink.blocks.heuristics import dive
from orbitalshrink.blocks.relaxation import Relaxation
from orbitalshrink.blocks.search import Search
from orbitalshrink.blocks.structure import Structure
from orbitalshrink.decomposition.slave import Context, Lifted, Refuted, Undecided, Verdict
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.cuts import Cut, Strengthening
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.pricing.protocol import PricingRequest
from orbitalshrink.pricing.registry import PricerType, pricer_types, warn_if_unused
from orbitalshrink.reductions.ceilings import with_ceilings
from orbitalshrink.reductions.covers import with_demands_met_exactly
from orbitalshrink.reductions.lattice import on_a_lattice
from orbitalshrink.reductions.ordering import blocks_behind_ordering
from orbitalshrink.reductions.twins import with_twins_merged
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.shrinking.master import Shrinking, shrink_by

_FEW_COSTS = 8
_FINEST_CUT = 1e5
_SECONDS_PER_EFFORT = 1.5


class BlockSlave:
    """Column generation on any model with interchangeable blocks.

    It works on its `reduction` of the model.
    Of a master point it holds only the sums that have a cost, so that one verdict covers all points that agree on them.
    Where those are many, or continuous, the master's points are a poor guide, and it searches the root at once.
    """

    reduction: Reduction
    shrinking: Shrinking
    _search: Search

    def __init__(self, pricer: str | PricerType | None = None) -> None:
        self._pricer_types = pricer_types(pricer)

    def declines(self, model: Model) -> str | None:
        return None if self.fits(model, 0.0, Deadline()) else "it has no interchangeable blocks"

    def fits(self, model: Model, least_share: float, deadline: Deadline) -> bool:
        """Whether blocks hold more than this share of the columns."""
        lattice = on_a_lattice(model)
        if (found := blocks_behind_ordering(lattice.model, least_share)) is None or deadline.expired:
            return False
        unordered, blocks = found
        merged, self._blocks = with_twins_merged(with_ceilings(with_demands_met_exactly(unordered.model)), blocks)
        self.reduction = lattice.followed_by(unordered).followed_by(merged)
        self.count = sum(kind.count for kind in blocks.kinds)
        self.shrinking = self.whole = shrink_by(merged.model, self._blocks.partition)
        master = self.whole.master
        self._costly = np.flatnonzero(master.costs)
        self._by_points = len(self._costly) <= _FEW_COSTS and master.integer[self._costly].all()
        if self._by_points:
            self.shrinking = replace(self.whole, master=replace(master, integer=master.costs != 0))
        return True

    @cached_property
    def structure(self) -> Structure:
        structure = Structure(self.whole, self._blocks, self._pricer_types)
        chains = structure.pricers(structure.master.lower, structure.master.upper)
        warn_if_unused(self._pricer_types, [chain.first for chain in chains])
        return structure

    def strengthen(self, context: Context) -> Strengthening:
        state = context._state
        self._search = search = Search(Goal(self.structure, state, context._settings))
        part = context.shrinking.master
        search.root = replace(search.root, lower=part.lower, upper=part.upper)
        relaxed = LinearProgram(part).bound(context.deadline)
        if relaxed == -math.inf:
            return Strengthening()
        if relaxed < math.inf:
            state.raise_bound(relaxed)
        cuts = []
        if (relaxation := search.start()) is not None:
            cuts = self._cuts(relaxation)
            for _ in dive(relaxation, 0):
                pass
        if not self._by_points and not search.goal.over:
            search.exhaust(replace(search.root, bound=state.dual), math.inf)
        return Strengthening(cuts)

    def lift(self, point: Floats, context: Context) -> Verdict:
        if not self._by_points:
            return context.decide(context.shrinking.restriction(point))
        search, state, sums = self._search, context._state, point[self._costly]
        score = float(search.goal.structure.costs @ point)
        node = replace(search.root.within(self._costly, sums, sums), bound=score, ceiling=score)
        relaxation, mix = search.relax(node)
        cuts = []
        if closed := mix is not None and search.goal.rules_out(mix.bound, node):
            cuts = self._cuts(relaxation)
        else:
            for _ in dive(relaxation, 0):
                pass
            closed = score >= state.cutoff or search.exhaust(node, _SECONDS_PER_EFFORT * context.effort)
        if score >= state.cutoff and state.values is not None:
            return Lifted(state.values)
        return Refuted(cuts) if closed else Undecided()

    def _cuts(self, relaxation: Relaxation) -> list[Cut]:
        """No block is worth more than its best pattern at the rounded duals, whatever they are."""
        goal, worth, cuts = self._search.goal, relaxation.worth(), []
        structure, settings = goal.structure, goal.settings
        pricers = structure.pricers(structure.master.lower, structure.master.upper)
        for own, kind, pricer in zip(structure.own, structure.kinds, pricers, strict=True):
            if worth is not None and worth[own].any() and self._by_points and not goal.over:
                whole = np.rint(worth[own] / np.abs(worth[own]).max() * _FINEST_CUT)
                bounds = pricer.block.lower, pricer.block.upper
                request = PricingRequest(whole, *bounds, deadline=settings.deadline, seed=settings.seed)
                most = pricer.price(request).bound
                if math.isfinite(most) and pricer.block.integer.all():
                    terms = {int(column): float(value) for column, value in zip(own, whole, strict=True) if value}
                    cuts.append(Cut(terms, upper=kind.count * math.floor(most + 0.5)))
        return cuts
