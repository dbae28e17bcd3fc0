"""Better solutions by native local search, where the blocks share out items."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.partition import without_rows
from orbitalshrink.model.propagation import tightened
from orbitalshrink.pricing.native_program import native_program, steps_below
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.structure.items import without_overlaps
from orbitalshrink.structure.roles import Structure


@dataclass(frozen=True)
class LocalSearchSettings:
    entries_a_step: int = 3_000_000  # About a hundredth of a second.
    least_passes: int = 4  # On a large model, a step visits each entry at least so often.
    most_copies: int = 100_000  # Of all items together, since they are moved one at a time.


SETTINGS = LocalSearchSettings()


class LocalSearch:
    """It goes on from wherever it stopped, or from the incumbent if another search has found a better one."""

    def __init__(self, structure: Structure, state: SearchState, settings: Settings) -> None:
        self._structure, self._state, self._settings = structure, state, settings
        self._known: Floats | None = None

    def steps(self) -> Iterator[None]:
        state, deadline = self._state, self._settings.deadline
        entries = max(SETTINGS.entries_a_step, SETTINGS.least_passes * state.model.matrix.nnz)
        while not (state.done or deadline.expired) and (kernel := self._kernel) is not None:
            if state.values is not None and state.values is not self._known:
                kernel.start_from(state.values.astype(np.int64))
            values = kernel.advance(steps_below(state.cutoff, state.step), entries, deadline)
            if values is not None:
                state.offer(values.astype(float))
            self._known = state.values
            yield

    @cached_property
    def _kernel(self) -> kernels.Exchange | None:
        """Its moves keep each item's number of copies, so it needs equations, and sees only the other rows."""
        model, step = self._structure.model, self._state.step
        if not step:
            return None
        items = self._structure.items
        items = without_overlaps(items.only(items.least == items.most))
        if not len(items.rows) or np.abs(items.most).sum() > SETTINGS.most_copies:
            return None
        if (bounded := tightened(model, 2)) is None:
            return None
        other_rows = without_rows(bounded, np.isin(np.arange(model.rows), items.rows))
        if (native := native_program(other_rows, model.sense * model.costs / step)) is None:
            return None
        copies = np.rint(items.most).astype(np.int64)
        return kernels.Exchange(native[0], items.columns.ravel(), copies, self._settings.seed)
