"""Sets of master points that the master cannot tell apart.

Item types with the same profit for their weight are multiples of one base item, and the master sees only how
many base items they make together: their aggregate. Points with the same aggregates have the same profit and
weight. There can be millions of them, so they are branched on, refuted and lifted as a whole.
"""

from dataclasses import dataclass

import numpy as np

from orbitalshrink import Cut, ExtraColumn, Nogood, Strengthening
from orbitalshrink.toolbox import Ints, members, tolerances

from .instance import Knapsacks

_MAX_SUM = 100_000  # A sum with a wider range is no help to branch on, and strains the master's tolerances.
_MAX_AGGREGATES = 100


def find_aggregates(knapsacks: Knapsacks) -> Ints:
    """A row for each aggregate: how many of its base items make one item of each type."""
    types = np.flatnonzero((knapsacks.weights > 0) & (knapsacks.profits > 0) & (knapsacks.counts > 0))
    density, position = np.unique(knapsacks.profits[types] / knapsacks.weights[types], return_inverse=True)
    differs_from_previous = np.diff(density) > tolerances.SUM_ERROR * density[1:]
    density_class = np.append(0, np.cumsum(differs_from_previous))[position]
    groups = [types[at] for at in members(density_class) if len(at) > 1]
    parallel = sorted(groups, key=len, reverse=True)[:_MAX_AGGREGATES]
    aggregates = np.zeros((len(parallel), len(knapsacks.weights)), dtype=np.int64)
    for row, group in zip(aggregates, parallel, strict=True):
        row[group] = knapsacks.weights[group] // np.gcd.reduce(knapsacks.weights[group])
    return aggregates[aggregates @ knapsacks.counts <= _MAX_SUM]


def sum_columns(sums: Ints, counts: Ints) -> Strengthening:
    """For each row of `sums`, an integer column of the master that equals it and is branched on first."""
    cuts = [Cut({**terms(row), len(counts) + at: -1.0}, lower=0, upper=0) for at, row in enumerate(sums)]
    return Strengthening(cuts, [ExtraColumn(upper=float(row @ counts), priority=1) for row in sums])


def terms(vector: Ints) -> dict[int, float]:
    return {int(at): float(vector[at]) for at in np.flatnonzero(vector)}


@dataclass(frozen=True)
class Plateau:
    """The choices of items with `aggregates @ choice == totals`, and with `limits` of every type in no aggregate."""

    limits: Ints
    aggregates: Ints
    totals: Ints

    @classmethod
    def around(cls, chosen: Ints, aggregates: Ints, counts: Ints) -> "Plateau":
        totals, multiple = aggregates @ chosen, aggregates.sum(axis=0)
        total_by_type = totals @ (aggregates > 0)
        most = np.minimum(counts, total_by_type // np.maximum(multiple, 1))
        return cls(np.where(multiple > 0, most, chosen), aggregates, totals)

    @classmethod
    def point(cls, chosen: Ints) -> "Plateau":
        return cls.around(chosen, np.zeros((0, len(chosen)), dtype=np.int64), chosen)

    @property
    def required(self) -> Ints:
        """The items that every choice has."""
        return np.where(self.aggregates.any(axis=0), 0, self.limits)

    @property
    def key(self) -> bytes:
        return self.limits.tobytes() + self.totals.tobytes()

    def nogood(self) -> Nogood:
        """If no choice can be packed, then none can with more of the required items. Aggregates follow the types."""
        totals = {len(self.limits) + at: float(total) for at, total in enumerate(self.totals)}
        return Nogood(at_least=terms(self.required) | totals, at_most=totals)
