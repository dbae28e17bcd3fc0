"""The state of the user's own model, which remembers how it came about."""

import math
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import LP_ERROR
from orbitalshrink.search.ledger import Ledger
from orbitalshrink.search.result import Moment
from orbitalshrink.search.state import SearchState

_MOMENTS = 2000

# It gets a solution before the check, and returns the one to take, or what is wrong with it.
Review: TypeAlias = Callable[[Floats], Floats | str]


class Find(NamedTuple):
    """A new incumbent."""

    moment: Moment
    search: str | None
    values: Floats


class RecordedState(SearchState):
    """A state with the `history` of its changes, thinned out if they are many, and a `ledger` of who made them.

    `finds` has the incumbents that nobody has taken from there yet.
    """

    def __init__(
        self, model: Model, wanted_gap: float, started: float, absolute_gap: float = 0.0, review: Review | None = None
    ) -> None:
        self.history: list[Moment] = []
        self.finds: deque[Find] = deque()
        self.ledger = Ledger()
        self._started, self._absolute_gap, self._review = started, absolute_gap, review
        self._noted_primal, self._noted_dual = math.inf, -math.inf
        super().__init__(model, wanted_gap)

    @property
    def done(self) -> bool:
        return super().done or self.is_within_the_absolute_gap

    @property
    def is_within_the_absolute_gap(self) -> bool:
        return self._absolute_gap > 0 and self.primal - self.dual <= self._absolute_gap

    def offer(self, values: Floats) -> str | None:
        reviewed = values if self._review is None else self._review(values)
        if isinstance(reviewed, str):
            return reviewed
        violation = super().offer(reviewed)
        self._remember()
        return violation

    def raise_bound(self, score: float, error: float = LP_ERROR) -> None:
        super().raise_bound(score, error)
        self._remember()

    def _remember(self) -> None:
        with self._lock:
            now = Moment(time.monotonic() - self._started, self.objective, self.bound)
            if self.values is not None and self.primal < self._noted_primal:
                self.ledger.note_solution()
                self.finds.append(Find(now, self.ledger.solution_by, self.values))
            # A bound beyond the incumbent says no more than one at it.
            if self.dual > self._noted_dual and self._noted_dual < self.cutoff:
                self.ledger.note_bound()
            self._noted_primal, self._noted_dual = self.primal, self.dual
            if not self.history or self.history[-1][1:] != now[1:]:
                self.history = self.history[::2] if len(self.history) >= _MOMENTS else self.history
                self.history.append(now)
