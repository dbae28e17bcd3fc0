"""Column generation over all sets. A pass over them brings a pool, which feeds the LP until none improves it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats
from orbitalshrink.branchprice.generation import Columns
from orbitalshrink.branchprice.master import MasterSettings, RestrictedMaster
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import safe_sum
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.splits.listed import Listed
from orbitalshrink.splits.listing import Lister, Pass


@dataclass(frozen=True)
class GenerationSettings:
    """Costs are counted in units of a usual set's."""

    pool: int = 10_000  # The sets that one pass brings.
    most_pools: int = 20
    entering: int = 60  # How many of them join the LP at a time.
    nearly: float = 0.1  # A set with a reduced cost up to this may well improve the LP after its next steps.
    converged: float = 1e-6
    first_pass: float = 1.0  # Seconds of work. A pass that is cut short doubles them for the next.


SETTINGS = GenerationSettings()
_MASTER = MasterSettings(penalty=4.0, most_penalty=1e4, most_patterns=1500, kept_patterns=600)


class Generation:
    """Its `duals`, for the items and then for the kinds, leave no reduced cost negative.

    So their `bound` holds for the total cost of the sets in any solution that beats the incumbent.
    """

    def __init__(self, lister: Lister, deadline: Deadline) -> None:
        self._lister, self._deadline, self._seconds = lister, deadline, SETTINGS.first_pass
        self.duals = lister.formulation.first_duals()
        self.bound = self._bound_of(self.duals)

    def passes(self, gap: Callable[[], float]) -> Iterator[None]:
        """Yields after each. A set whose excess alone uses up the `gap` is left out."""
        lister, items = self._lister, self._lister.items
        rows = Model(sparse.csr_array((len(lister.sides), 1)), row_lower=lister.sides, row_upper=lister.sides, upper=0)
        master: RestrictedMaster[int] = RestrictedMaster(rows, _MASTER)
        duals, thresholds = self.duals[:items], np.full(lister.kinds, math.inf)
        pools: list[Listed] = []
        unit, objective = 0.0, math.inf
        while True:
            found = self._pass(duals, thresholds, gap())
            yield
            pools = [*pools[-SETTINGS.most_pools :], found.sets]
            unit = unit or float(np.abs(found.sets.costs).sum() / max(1, len(found.sets))) or 1.0
            if found.complete and self.bound >= objective - SETTINGS.converged * unit:
                return
            solution = master.solve(self._pricing_from(Listed.joined(pools), unit), self._deadline)
            if solution is None or (found.complete and np.array_equal(unit * solution.duals[:items], duals)):
                return
            duals, objective = unit * solution.duals[:items], unit * solution.objective
            thresholds = unit * solution.duals[items:] + min(gap(), SETTINGS.nearly * unit)

    def _pass(self, duals: Floats, thresholds: Floats, gap: float) -> Pass:
        step = self._deadline.after_work(self._seconds)
        found = self._lister.listed(duals, thresholds, SETTINGS.pool, gap, False, step)
        if not found.complete:
            self._seconds *= 2
            return found
        # A kind's dual value is the least that any of its sets costs beyond its items' dual values.
        of_kinds = found.thresholds.copy()
        np.minimum.at(of_kinds, found.sets.kinds, found.sets.costs - found.sets.totals(duals))
        if (bound := self._bound_of(np.append(duals, of_kinds))) >= self.bound:
            self.duals, self.bound = np.append(duals, of_kinds), bound
        return found

    def _bound_of(self, duals: Floats) -> float:
        return math.inf if (duals == math.inf).any() else safe_sum(duals * self._lister.sides)

    def _pricing_from(self, sets: Listed, unit: float) -> Callable[[Floats], Columns[int]]:
        entries, costs = sets.entries(self._lister.items, self._lister.kinds), sets.costs / unit

        def price(duals: Floats) -> Columns[int]:
            reduced_costs = costs - entries @ duals
            best = np.flatnonzero(reduced_costs < 0)
            if len(best) > SETTINGS.entering:
                best = best[np.argpartition(reduced_costs[best], SETTINGS.entering)[: SETTINGS.entering]]
            return Columns(entries[best].toarray(), costs[best], best.tolist())

        return price
