"""Drawing groups of columns that have to do with each other, by a random walk over the rows."""

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Matrix
from orbitalshrink.heuristics.groupings import NO_GROUP, Grouping
from orbitalshrink.model.model import Model
from orbitalshrink.structure.incidence import incidence_of

_STEPS = 4
_AT_ZERO = 0.01  # A walk along the solution visits a column at 0 this much less often.
_NOISE = 0.3, 3.0  # Deviations of the logarithm of a group's visits: closely related groups, and loosely related ones.
_BESIDE_DOUBTS = 0.2  # The power to which relatedness counts beside them.
_UNVISITED = 1e-12  # Groups that no walk reaches come in a random order.


class Relatedness:
    def __init__(self, model: Model, dependent: Bools, random: np.random.Generator) -> None:
        self._model, self._dependent, self._random = model, dependent, random
        self._rows = incidence_of(model)
        self._columns: Matrix = sparse.csr_array(self._rows.T)
        self._degrees = np.maximum(1, np.diff(self._columns.indptr))

    def draw(self, grouping: Grouping, share: float, values: Floats, doubts: Floats | None = None) -> Bools:
        """The columns that are freed with this share of the groups. Those with more `doubts` are likelier."""
        groups, in_a_group = grouping.groups, grouping.groups != NO_GROUP
        visits = self._visits(grouping, values)
        noise = self._random.lognormal(0, self._random.choice(_NOISE), grouping.count)
        ranks = (visits + _UNVISITED) * noise
        if doubts is not None:
            ranks = ranks**_BESIDE_DOUBTS * np.bincount(groups[in_a_group], doubts[in_a_group])
        candidates = np.arange(grouping.count)
        if grouping.keeps_only_nonzeros:
            candidates = groups[in_a_group & (values != 0)]
        count = max(2, int(share * len(candidates) + self._random.random()))
        chosen = candidates[np.argsort(-ranks[candidates])[:count]]

        free = np.isin(groups, chosen, kind="table")
        shares_a_row = self._columns @ (self._rows @ free) > 0
        free |= self._dependent | (~in_a_group & shares_a_row)
        return free | (values == 0) if grouping.keeps_only_nonzeros else free

    def _visits(self, grouping: Grouping, values: Floats) -> Floats:
        """How often a walk comes to each group. It goes from a column to a row and on, and jumps within groups."""
        along_the_solution = self._random.random() < 0.5
        weights = np.where(values == 0, _AT_ZERO if along_the_solution else 1.0, 1.0)
        row_weights = np.maximum(self._rows @ weights, _AT_ZERO)
        members = np.flatnonzero(grouping.groups != NO_GROUP)
        groups = grouping.groups[members]
        group_weights = np.bincount(groups, weights[members])

        chances = np.zeros(self._model.columns)
        chances[self._start(values)] = 1
        visits = np.zeros(grouping.count)
        for _ in range(_STEPS):
            chances = weights * (self._columns @ (self._rows @ (chances / self._degrees) / row_weights))
            in_groups = np.bincount(groups, chances[members])
            chances[members] = (in_groups / group_weights)[groups] * weights[members]
            visits += in_groups
        return visits

    def _start(self, values: Floats) -> int:
        """Mostly a column that could cost less, since there is something to gain around it."""
        model = self._model
        costs = model.sense * model.costs
        cheapest = np.where(costs > 0, model.lower, model.upper)
        regrets = np.abs(costs * (values - np.where(np.isfinite(cheapest), cheapest, 0)))
        if not regrets.any() or self._random.random() < 0.25:
            return int(self._random.integers(model.columns))
        return int(self._random.choice(model.columns, p=regrets / regrets.sum()))
