"""Item types that are multiples of one base item.

The master cannot tell such types apart: it sees only how many base items they make together. Points with the
same totals form a plateau of equal profit and weight, which is best branched on, refuted and lifted as a whole.
"""

from dataclasses import dataclass

import numpy as np

from orbitalshrink import Cut, ExtraColumn, Strengthening
from orbitalshrink.toolbox import Ints, members

from .instance import Knapsacks


@dataclass(frozen=True)
class Aggregates:
    """`multiples[a, k]` base items of aggregate a make one item of type k. A type is in one aggregate at most."""

    multiples: Ints

    @classmethod
    def of(cls, knapsacks: Knapsacks) -> "Aggregates":
        types = np.flatnonzero((knapsacks.weights > 0) & (knapsacks.profits > 0) & (knapsacks.counts > 0))
        density = knapsacks.profits[types] / knapsacks.weights[types]
        distinct, position = np.unique(density, return_inverse=True)
        line = np.append(0, np.cumsum(np.diff(distinct) > 1e-14 * distinct[1:]))[position]
        rows = []
        for parallel in (types[at] for at in members(line) if len(at) > 1):
            rows.append(np.zeros_like(knapsacks.weights))
            rows[-1][parallel] = knapsacks.weights[parallel] // np.gcd.reduce(knapsacks.weights[parallel])
        return cls(np.array(rows, dtype=np.int64).reshape(-1, len(knapsacks.weights)))

    def plateau_limits(self, chosen: Ints, counts: Ints) -> Ints:
        """The most of each type in any point with the same totals as `chosen`."""
        multiple = self.multiples.sum(axis=0)
        total = (self.multiples @ chosen) @ (self.multiples > 0)
        return np.where(multiple > 0, np.minimum(counts, total // np.maximum(multiple, 1)), chosen)

    def in_master(self, counts: Ints) -> Strengthening:
        """One integer column for each total, to be branched on first."""
        cuts = [
            Cut(
                {len(counts) + at: -1.0, **{int(k): float(row[k]) for k in np.flatnonzero(row)}},
                lower=0,
                upper=0,
            )
            for at, row in enumerate(self.multiples)
        ]
        return Strengthening(
            cuts, [ExtraColumn(upper=float(row @ counts), priority=1) for row in self.multiples]
        )
