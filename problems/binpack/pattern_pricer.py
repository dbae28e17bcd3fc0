"""Pricing for the pattern LP: a knapsack for each size of bin, in which items earn their dual values."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Deadline, Floats, Ints, knapsack

from . import _packing
from .instance import as_integers


@dataclass(frozen=True)
class PricerSettings:
    most_table_cells: int = 25_000_000  # Of the native table: 200 MB. Beyond that, the knapsack kernel searches.
    seconds_a_cell: float = 1e-9
    patterns_from_table: int = 60
    patterns_from_search: int = 4  # For each size.
    search_states: tuple[int, ...] = (5_000, 200_000)  # A longer search runs only if the shorter found nothing.


SETTINGS = PricerSettings()


@dataclass(frozen=True)
class PatternPricer:
    """A pattern holds at most `counts` items of the ascending `weights`."""

    weights: Ints
    counts: Ints
    deadline: Deadline

    def price(self, duals: Floats, sizes: Ints, thresholds: Floats) -> tuple[Floats, Ints]:
        """For each of the ascending `sizes`, a bound on the dual value in one bin; and patterns above its threshold."""
        fitting = np.minimum(self.counts, sizes[-1] // self.weights)
        table_lines = np.ceil(np.log2(1 + fitting)).sum()  # Copies of an item come in bundles of 1, 2, 4, ...
        cells = table_lines * float(sizes[-1])
        if cells > SETTINGS.most_table_cells:
            return self._by_search(duals, sizes, thresholds)
        self.deadline.spend(SETTINGS.seconds_a_cell * cells)
        best, flat = _packing.price(self.weights, duals, self.counts, sizes, thresholds, SETTINGS.patterns_from_table)
        return best, flat.reshape(-1, len(self.weights))

    def _by_search(self, duals: Floats, sizes: Ints, thresholds: Floats) -> tuple[Floats, Ints]:
        """The kernel takes integers. They are rounded up, so that its bounds hold for the dual values too."""
        values = as_integers(duals, self.counts) + (duals > 0)
        unit = float((duals / np.maximum(values, 1)).max())
        best, found = np.zeros(len(sizes)), []
        for states in SETTINGS.search_states:
            for at, size in enumerate(sizes.tolist()):
                left = self.counts
                for number in range(SETTINGS.patterns_from_search):
                    pattern, bound = knapsack(self.weights, values, left, size, self.deadline, states)
                    if number == 0:
                        best[at] = bound * unit
                    if pattern @ duals <= thresholds[at]:
                        break
                    found.append(pattern)
                    left = left - pattern  # Patterns that share no item can enter the basis together.
            if found:
                break
        return best, np.array(found, dtype=np.int64).reshape(len(found), len(self.weights))
