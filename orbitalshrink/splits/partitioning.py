"""The exact search over sets: a bound by column generation, and then set partitioning over ever longer lists.

At any dual values, a solution scores the Lagrangian bound plus its sets' reduced costs, none of which is negative.
So a solution that beats the incumbent has only sets whose reduced cost is less than the gap.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink._native.sets import MOST_LISTED_ITEMS, cover
from orbitalshrink.base.arrays import Ints
from orbitalshrink.engines.dispatch import try_engine
from orbitalshrink.model.tolerances import DUAL_ERROR, LP_ERROR, OPTIMALITY
from orbitalshrink.search.ledger import count_patterns
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState, cost_unit
from orbitalshrink.splits.compiling import formulation_if_any
from orbitalshrink.splits.formulation import Formulation
from orbitalshrink.splits.generation import Generation
from orbitalshrink.splits.listed import Listed, with_whole_blocks
from orbitalshrink.splits.listing import Lister
from orbitalshrink.splits.offering import offer_sets


@dataclass(frozen=True)
class PartitioningSettings:
    first_list: int = 2000
    longest_list: int = 2_100_000  # About 500 MB, with its copies.
    list_growth: int = 4
    first_cover: float = 0.1  # Seconds of work for the native search of a list. One that is cut short doubles them.
    most_for_an_engine: int = 40_000  # Sets,
    engine_share: float = 3.0  # and its work as a multiple of the native search's.


SETTINGS = PartitioningSettings()


def partition(formulation: Formulation | None, state: SearchState, settings: Settings) -> None:
    """It ends at the formulation's optimum. If the model's is above that, better minorants may let it go on."""
    while formulation is not None:
        blocks = _Search(formulation, state, settings).run()
        if blocks is None or state.done or settings.deadline.expired:
            return
        reading = formulation.reading.refined(blocks, settings.deadline)
        formulation = None if reading is None else formulation_if_any(reading, settings.deadline)


class _Search:
    def __init__(self, formulation: Formulation, state: SearchState, settings: Settings) -> None:
        self._formulation, self._state, self._settings = formulation, state, settings
        self._lister = Lister(formulation)
        self._generation = Generation(self._lister, settings.deadline)
        model, reduced = state.model, formulation.reading.reduction.model
        # What a solution scores beside its sets' costs and excesses.
        self._base = model.sense * (reduced.offset - model.offset) + formulation.least_beside_sets
        self._least_gain = state.step / 2 or OPTIMALITY * cost_unit(model)
        # The best solution of the formulation that costs more in the model, or is none there, and its score.
        self._unreal: Ints | None = None
        self._ceiling = math.inf
        self._is_exhausted = False

    def run(self) -> Ints | None:
        """The block of each item in the formulation's best solution, if that is not as good in the model."""
        self._raise_bound(0.0)
        limit, seconds, generated_at = SETTINGS.first_list, SETTINGS.first_cover, None
        while not self._over and limit <= SETTINGS.longest_list and self._lister.items <= MOST_LISTED_ITEMS:
            # A better incumbent rules out more sets by their levels, which raises the bound.
            if generated_at is None or (len(self._formulation.level_costs) and self._cutoff < generated_at):
                generated_at = self._cutoff
                self._generate()
            elif self._search_list(limit, seconds):
                limit *= SETTINGS.list_growth
            else:
                seconds *= 2
        return self._unreal

    @property
    def _over(self) -> bool:
        return self._is_exhausted or self._state.done or self._settings.deadline.expired

    @property
    def _cutoff(self) -> float:
        return min(self._state.cutoff, self._ceiling - self._least_gain)

    @property
    def _gap(self) -> float:
        """A better solution pays less than this in reduced costs and excesses."""
        bound = self._generation.bound
        return -math.inf if bound == math.inf else self._cutoff - self._base - bound

    def _raise_bound(self, paid: float) -> None:
        """No better solution pays less."""
        self._is_exhausted = paid >= self._gap
        self._state.raise_bound(
            self._cutoff if self._is_exhausted else self._base + self._generation.bound + paid, DUAL_ERROR
        )

    def _generate(self) -> None:
        for _ in self._generation.passes(lambda: self._gap):
            self._raise_bound(0.0)
            if self._over:
                return

    def _search_list(self, limit: int, seconds: float) -> bool:
        """Whether the list of this length was searched to its end."""
        lister, gap, duals = self._lister, self._gap, self._generation.duals
        of_items, of_kinds = np.split(duals, [lister.items])
        found = lister.listed(of_items, of_kinds + gap, limit, gap, True, self._settings.deadline)
        if not found.complete:
            return False
        sets = found.sets
        count_patterns(len(sets))
        reduced_costs = np.maximum(0, sets.costs - sets.totals(of_items) - of_kinds[sets.kinds])
        arrays = sets.masks, reduced_costs, sets.excesses.ravel(), sets.kinds, lister.counts
        chosen, is_complete = cover(
            lister.items, *arrays, gap, self._least_gain, self._settings.deadline.after_work(seconds)
        )
        if chosen is not None:
            self._take(sets.only(chosen))
        if not (is_complete or self._over or self._gap < gap / 2) and len(sets) <= SETTINGS.most_for_an_engine:
            is_complete = self._hand_to_an_engine(sets, SETTINGS.engine_share * seconds)
        if is_complete:
            # Any better solution has a set that the list was too short for.
            is_cut_short = found.thresholds < of_kinds + gap
            self._raise_bound(float((found.thresholds - of_kinds)[is_cut_short].min(initial=math.inf)))
        return is_complete

    def _hand_to_an_engine(self, sets: Listed, seconds: float) -> bool:
        """Its LPs and its clique cuts pay where many sets cost the same."""
        lister = self._lister
        settings = replace(self._settings.for_seconds(seconds), threads=1, tactic=Tactic.BRIEF)
        with unpaused():
            model = sets.as_a_model(lister.items, lister.sides, self._cutoff - self._base)
            choice = SearchState(with_whole_blocks(model, sets, settings.deadline))
            try_engine("highs", choice, settings)
        if choice.values is not None:
            self._take(sets.only(np.arange(len(sets)).repeat(choice.values[: len(sets)].astype(np.int64))))
        return choice.done

    def _take(self, chosen: Listed) -> None:
        state, blocks = self._state, self._lister.blocks_of(chosen)
        offer_sets(self._formulation, blocks, state, self._settings)
        score = self._base + float(chosen.costs.sum() + chosen.excesses.max(axis=0).sum())
        if score < self._ceiling and state.primal > score + LP_ERROR * max(cost_unit(state.model), abs(score)):
            self._ceiling, self._unreal = score, blocks
