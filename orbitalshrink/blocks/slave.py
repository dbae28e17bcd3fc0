"""The `blocks` slave."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.cliques import Colouring, as_colouring
from orbitalshrink.blocks.clusters import Clusters
from orbitalshrink.blocks.finding import blocks_over_time, interchangeable_blocks
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.node import Node
from orbitalshrink.blocks.node_master import NodeMaster
from orbitalshrink.blocks.pricers import BlockPricers
from orbitalshrink.blocks.root import RootSearch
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
from orbitalshrink.reductions.probing import are_on_off
from orbitalshrink.reductions.twins import with_twins_merged
from orbitalshrink.search.ledger import working_as
from orbitalshrink.shrinking.clashes import way_back_by_clashes
from orbitalshrink.shrinking.exact import WayBack, way_back
from orbitalshrink.shrinking.master import Shrinking, shrink_by
from orbitalshrink.structure.assignment import blocks_by_assignment
from orbitalshrink.structure.blocks import Blocks
from orbitalshrink.structure.roles import Structure


@dataclass(frozen=True)
class BlockSlaveSettings:
    few_costs: int = 8  # With more costly sums, the master has too many points with each score.
    few_values: int = 50  # The same holds if a shared column with more values has a cost beside others.
    cut_scale: float = 1e5  # The largest coefficient of a cut.
    seconds_per_effort: float = 1.5


SETTINGS = BlockSlaveSettings()


class BlockSlave:
    """Column generation on any model with interchangeable blocks.

    It works on its `reduction` of the model. `whole` sums that over the blocks of each kind.
    Of a master point it holds only the sums that have a cost, so that one verdict covers all points that agree on them.
    Where the master's points are a poor guide, it searches the root at once.
    """

    reduction: Reduction
    whole: Shrinking
    count: int
    _blocks: Blocks
    _search: RootSearch

    def __init__(self, pricer: str | PricerType | None = None) -> None:
        self._pricer_types = pricer_types(pricer)

    def declines(self, model: Model) -> str | None:
        """A user who names this slave gets it even for blocks of which no two are alike."""
        if (found := interchangeable_blocks(model, 0.0) or blocks_over_time(model)) is None:
            lattice = on_a_lattice(model)
            if (blocks := blocks_by_assignment(lattice.model)) is None:
                return "it has no interchangeable blocks, and none that share out items"
            found = lattice, blocks
        self.take(*found)
        return None

    def take(self, reduction: Reduction, blocks: Blocks) -> None:
        bounded = with_ceilings(with_demands_met_exactly(reduction.model))
        merged, self._blocks = with_twins_merged(bounded, blocks)
        self.reduction, self.count = reduction.followed_by(merged), blocks.count
        self.whole = shrink_by(merged.model, self._blocks.partition)

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.whole.model, self._blocks, self.whole.master)

    @cached_property
    def pricers(self) -> BlockPricers:
        pricers = BlockPricers(self.structure, self._pricer_types)
        warn_if_unused(self._pricer_types, [chain.first for chain in pricers.at_root])
        return pricers

    def way_back(self) -> WayBack | None:
        """From any point of `whole` to a solution of the reduced model, if that needs no search."""
        if self.whole.master.columns == self.whole.model.columns:  # No two blocks are alike.
            return None
        return way_back(self.whole) or way_back_by_clashes(self.whole.model, self._blocks)

    @cached_property
    def are_on_off(self) -> bool:
        return are_on_off(self.whole.model, self._blocks)

    def clusters(self) -> Clusters:
        return Clusters(self.whole.model, self._blocks)

    @cached_property
    def colouring(self) -> Colouring | None:
        return as_colouring(self.structure)

    @cached_property
    def shrinking(self) -> Shrinking:
        """The master that the loop searches. Only the sums that the slave holds are integer there."""
        master = self.whole.master
        return replace(self.whole, master=replace(master, integer=master.costs != 0)) if self._by_points else self.whole

    @cached_property
    def _by_points(self) -> bool:
        master, costly = self.whole.master, np.flatnonzero(self.whole.master.costs)
        if len(costly) > SETTINGS.few_costs or not master.integer[costly].all():
            return False
        # The loop would refute each value of a load or a makespan in turn, where the tree halves their range.
        shared = np.intersect1d(costly, self.structure.shared)
        is_wide = master.upper[shared] - master.lower[shared] > SETTINGS.few_values
        return len(costly) == 1 or not is_wide.any()

    def strengthen(self, context: Context) -> Strengthening:
        state, subtree = context._state, context.shrinking.master
        formulation = Formulation(self.structure, self.pricers, state, context._settings)
        root = replace(Node.root(self.structure), lower=subtree.lower, upper=subtree.upper)
        self._search = search = RootSearch(formulation, root)
        with working_as("the master's LP"):
            # Where few blocks are alike, that LP is as large as the model, and slower than column generation.
            is_spared = self.pricers.orders is not None and state.dual > -math.inf
            relaxed = state.dual if is_spared else LinearProgram(subtree).bound(context.deadline)
            if relaxed == -math.inf:
                return Strengthening()
            if relaxed < math.inf:
                state.raise_bound(relaxed)
        cuts = []
        if (master := search.start()) is not None:
            cuts = self._cuts(master)
            search.dive(master)
        if not self._by_points and not formulation.over:
            search.exhaust(replace(root, bound=state.dual), math.inf)
        return Strengthening(cuts)

    def lift(self, point: Floats, context: Context) -> Verdict:
        if not self._by_points:
            return context.decide(context.shrinking.restriction(point))
        search, state = self._search, context._state
        costly, score = np.flatnonzero(self.structure.costs), float(self.structure.costs @ point)
        node = replace(search.root.within(costly, point[costly], point[costly]), bound=score, ceiling=score)
        master, is_closed = search.relax(node)
        cuts = self._cuts(master) if is_closed else []
        if not is_closed:
            search.dive(master)
            is_closed = score >= state.cutoff or search.exhaust(node, SETTINGS.seconds_per_effort * context.effort)
        if score >= state.cutoff and state.values is not None:
            return Lifted(state.values)
        return Refuted(cuts) if is_closed else Undecided()

    def _cuts(self, master: NodeMaster) -> list[Cut]:
        """No block earns more than its best pattern at the rounded profits, whatever they are."""
        formulation, structure = master.formulation, self.structure
        if not self._by_points or (profits := master.profits()) is None:
            return []
        cuts, settings = [], formulation.settings
        for own, kind, pricer in zip(structure.own, structure.kinds, self.pricers.at_root, strict=True):
            block = pricer.block
            if formulation.over or not profits[own].any() or not block.integer.all():
                continue
            whole = np.rint(profits[own] / np.abs(profits[own]).max() * SETTINGS.cut_scale)
            request = PricingRequest(whole, block.lower, block.upper, deadline=settings.deadline, seed=settings.seed)
            if math.isfinite(most := pricer.price(request).bound):
                terms = {int(column): float(value) for column, value in zip(own, whole, strict=True) if value}
                cuts.append(Cut(terms, upper=kind.count * math.floor(most + 0.5)))
        return cuts
