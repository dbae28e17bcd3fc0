"""The exact search over sets: a bound by column generation, and then set partitioning over ever longer lists."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink._native.sets import MOST_LISTED_ITEMS, cover
from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.branchprice.generation import Columns
from orbitalshrink.branchprice.master import MasterSettings, RestrictedMaster
from orbitalshrink.engines.dispatch import try_engine
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import DUAL_ERROR, LP_ERROR
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState, cost_unit
from orbitalshrink.splits.formulation import Formulation
from orbitalshrink.splits.listed import Listed, with_whole_blocks
from orbitalshrink.splits.listing import Lister
from orbitalshrink.splits.offering import offer_sets


@dataclass(frozen=True)
class PartitioningSettings:
    pool: int = 10_000  # The sets that one pass of pricing brings.
    entering: int = 60  # Of those, how many join the LP at a time.
    first_pass: float = 1.0  # Seconds of work. A pass that is cut short doubles this for the next.
    first_list: int = 2000
    longest_list: int = 3_000_000  # About 600 MB, with its copies.
    list_growth: int = 4
    first_cover: float = 0.1  # Seconds of work for the native search of a list.
    most_for_an_engine: int = 30_000  # Sets,
    engine_share: float = 3.0  # and its work as a multiple of the native search's.


SETTINGS = PartitioningSettings()


class Partitioning:
    """It works on the formulation, so it ends at that one's optimum, which the model's may be above."""

    def __init__(self, formulation: Formulation, state: SearchState, settings: Settings) -> None:
        self._formulation, self._state, self._settings = formulation, state, settings
        self._lister = Lister(formulation)
        model, reduced = state.model, formulation.reading.reduction.model
        self._shift = model.sense * (reduced.offset - model.offset)
        self._base = self._shift + formulation.least_beside_sets  # What a solution scores beside costs and excesses.
        self._least_for_sets = formulation.least_for_sets
        self._ceiling = math.inf  # The formulation has a solution with this score, which the model lacks.
        self._duals = np.append(formulation.item_floors, [kind.cost.best_case()[0] for kind in formulation.kinds])
        self._pass_seconds = SETTINGS.first_pass

    @property
    def _over(self) -> bool:
        return self._state.done or self._settings.deadline.expired or self._state.dual >= self._cutoff

    @property
    def _cutoff(self) -> float:
        return min(self._state.cutoff, self._ceiling - self._least_gain)

    @property
    def _least_gain(self) -> float:
        return self._state.step / 2 or 1e-10 * cost_unit(self._state.model)

    @property
    def _gap(self) -> float:
        return self._cutoff - self._base - self._least_for_sets

    def run(self) -> None:
        self._raise_bound(0.0)
        if self._lister.items > MOST_LISTED_ITEMS:
            return
        limit, seconds, generated_at = SETTINGS.first_list, SETTINGS.first_cover, None
        while not self._over and limit <= SETTINGS.longest_list:
            # A better incumbent rules out more sets by their levels, which raises the bound.
            if generated_at is None or (len(self._formulation.shared) and self._cutoff < generated_at):
                generated_at = self._cutoff
                self._generate()
            elif self._search_list(limit, seconds):
                limit *= SETTINGS.list_growth
            else:
                seconds *= 2

    def _raise_bound(self, above: float) -> None:
        """No solution that beats the incumbent pays less than this in reduced costs and excesses."""
        score = self._cutoff if above >= self._gap else self._base + self._least_for_sets + above
        self._state.raise_bound(score, DUAL_ERROR)

    def _generate(self) -> None:
        """Each pass brings a pool of sets, from which the LP is fed for as long as they improve it."""
        lister, items = self._lister, self._lister.items
        duals, thresholds = self._duals[:items], np.full(lister.kinds, math.inf)
        master: RestrictedMaster[int] | None = None
        pool: list[Listed] = []
        unit = 1.0
        while not self._over:
            step = self._settings.deadline.after_work(self._pass_seconds)
            found = lister.listed(duals, thresholds, SETTINGS.pool, self._gap, False, step)
            if found.complete:
                feasible = np.append(duals, lister.least_ranks(found, duals))
                if (bound := lister.bound(feasible)) >= self._least_for_sets:
                    self._duals, self._least_for_sets = feasible, bound
                    self._raise_bound(0.0)
            else:
                self._pass_seconds *= 2
            if self._over:
                return
            pool.append(found.sets)
            sets = Listed.joined(pool)
            if master is None:
                unit = float(np.abs(sets.costs).mean()) if sets.costs.any() else 1.0
                master = _restricted_master(lister.sides)
            elif found.complete and self._least_for_sets >= objective - 1e-6 * unit:
                return
            solution = master.solve(_pricing_from(sets, lister, unit), self._settings.deadline)
            if solution is None or (found.complete and np.array_equal(unit * solution.duals[:items], duals)):
                return
            duals, objective = unit * solution.duals[:items], unit * solution.objective
            # Sets that nearly improve the LP will do so after its next steps.
            thresholds = unit * solution.duals[items:] + min(self._gap, 0.1 * unit)
            import os

            if os.environ.get("DBG"):
                print(
                    "cg", len(sets), found.complete, objective, self._least_for_sets, self._gap, self._settings.clock()
                )

    def _search_list(self, limit: int, seconds: float) -> bool:
        """Whether the list of this length was searched to its end."""
        lister, items, gap = self._lister, self._lister.items, self._gap
        duals, of_kinds = self._duals[:items], self._duals[items:]
        found = lister.listed(duals, of_kinds + gap, limit, gap, True, self._settings.deadline)
        if not found.complete:
            return False
        sets = found.sets
        reach = math.inf if (found.thresholds == of_kinds + gap).all() else float((found.thresholds - of_kinds).min())
        reduced_costs = np.maximum(0, sets.costs - sets.entries(items, lister.kinds) @ self._duals)
        step = self._settings.deadline.after_work(seconds)
        arrays = sets.masks, reduced_costs, sets.excesses.ravel(), sets.kinds, lister.counts
        chosen, is_complete = cover(items, *arrays, gap, self._least_gain, step)
        if chosen is not None:
            self._take(sets.only(chosen))
        if not (is_complete or self._over) and len(sets) <= SETTINGS.most_for_an_engine:
            is_complete = self._hand_to_an_engine(sets, SETTINGS.engine_share * seconds)
        import os

        if os.environ.get("DBG"):
            print("list", len(sets), gap, reach, is_complete, self._gap, self._settings.clock())
        if is_complete:
            self._raise_bound(reach)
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
        score = self._base + float(chosen.costs.sum() + chosen.excesses.max(axis=0).sum())
        offer_sets(self._formulation, self._lister.blocks_of(chosen), self._state, self._settings)
        if self._state.primal > score + LP_ERROR * max(cost_unit(self._state.model), abs(score)):
            self._ceiling = min(self._ceiling, score)


def _restricted_master(sides: Floats) -> RestrictedMaster[int]:
    rows = Model(sparse.csr_array((len(sides), 1)), row_lower=sides, row_upper=sides, upper=0)
    return RestrictedMaster(rows, MasterSettings(penalty=4.0, most_penalty=1e4, most_patterns=1500, kept_patterns=600))


def _pricing_from(sets: Listed, lister: Lister, unit: float):
    entries, costs = sets.entries(lister.items, lister.kinds), sets.costs / unit

    def price(duals: Floats) -> Columns[int]:
        reduced_costs = costs - entries @ duals
        best = np.flatnonzero(reduced_costs < 0)
        if len(best) > SETTINGS.entering:
            best = best[np.argpartition(reduced_costs[best], SETTINGS.entering)[: SETTINGS.entering]]
        return Columns(entries[best].toarray(), costs[best], best.tolist())

    return price
