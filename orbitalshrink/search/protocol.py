"""What the portfolio needs from a search."""

import math
from dataclasses import dataclass
from typing import Protocol

from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.state import SearchState

# A search keeps its turn for narrowing the gap by this share. With less, a bound that creeps would keep it for ever.
_PROGRESS = 0.05
_WITHOUT_INCUMBENT = 4.0  # A bounding search's work counts so many times while there is no solution.
_WIDE_GAP = 0.03  # Relative.
_WIDE_GAP_OF_FEW_STEPS, _FEW_STEPS = 0.1, 2  # The last bin or two of a packing are a proof's work.
_LONGEST_WITHOUT_INCUMBENT = 0.4  # Seconds that a turn of a search that closes gaps may then take.


@dataclass(frozen=True)
class Promise:
    """What a search deserves before it has shown anything.

    It gets this `share` of each round's work. With a `head_start`, its first turn has so many seconds. A negative
    one is a debt, such as the cost of loading a solver, which its share must pay off before it begins.
    """

    share: float = 1.0
    head_start: float = 0.0
    bounding: bool = False  # It seeks bounds rather than solutions, so it gets less while there is no incumbent.
    stands_in: bool = False  # If the portfolio's first search ends and leaves the model open, it takes over that share.
    fades_to: float = 1.0  # Below 1, its share grows with each turn that gains, and falls to this part of it otherwise.
    closes_gaps: bool = False  # It is slow to find solutions, so it also gets less while the gap is wide.
    assists: bool = False  # It might never end, so it is stopped once all searches that do not assist have ended.


class Turn:
    """So many seconds of work. The count starts again whenever the gap has narrowed by a real share."""

    def __init__(self, seconds: float, state: SearchState, deadline: Deadline, promise: Promise) -> None:
        self._seconds, self._state, self._deadline = seconds, state, deadline
        self._promise = promise
        self._gap = self._first_gap = self._current_gap()
        self._first_primal = state.primal
        self.is_given_up = False
        self.fruitless = 0.0  # The work since the last progress, which is all that the search is charged for.

    def count(self, seconds: float) -> None:
        gap = self._current_gap()
        is_first_solution = self._gap is None and gap is not None
        has_narrowed = self._gap is not None and gap is not None and gap < (1 - _PROGRESS) * self._gap
        is_progress = is_first_solution or has_narrowed
        if is_progress:
            self._gap = gap
        # Several assistants could make the same easy progress, so none keeps the turn for it.
        if is_progress and not self._promise.assists:
            self.fruitless = 0.0
        else:
            self.fruitless += seconds * self._charge

    def give_up(self) -> None:
        """The rest of the turn lapses, through no fault of the search."""
        self.fruitless, self.is_given_up = max(self.fruitless, self._seconds), True

    @property
    def has_gained(self) -> bool:
        """A better solution, or a bound that has narrowed the gap by a real share."""
        return self._state.primal < self._first_primal or self._gap != self._first_gap

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._seconds - self.fruitless) / self._charge

    @property
    def used_up(self) -> bool:
        return self.fruitless >= self._seconds

    @property
    def over(self) -> bool:
        return self.used_up or self._state.done or self._deadline.expired

    @property
    def _charge(self) -> float:
        """What a second of work counts as. The first solution lowers it at once, also in the middle of a turn."""
        state, promise = self._state, self._promise
        if state.values is None and promise.closes_gaps:
            return max(_WITHOUT_INCUMBENT, self._seconds / _LONGEST_WITHOUT_INCUMBENT)
        if state.values is None:
            return _WITHOUT_INCUMBENT if promise.bounding else 1.0
        if not promise.closes_gaps:
            return 1.0
        wide = _WIDE_GAP_OF_FEW_STEPS if state.primal - state.dual <= _FEW_STEPS * state.step else _WIDE_GAP
        return _WITHOUT_INCUMBENT if (gap := state.gap) is None or gap > wide else 1.0

    def _current_gap(self) -> float | None:
        """None without an incumbent: then no gain of the bound counts as progress."""
        state = self._state
        return None if state.primal == math.inf else state.primal - state.dual


class Search(Protocol):
    """Improves the shared incumbent or bound, a turn at a time, and goes on from where it stopped."""

    @property
    def name(self) -> str: ...

    @property
    def promise(self) -> Promise: ...

    def advance(self, turn: Turn) -> bool:
        """Work until the turn is over, and count that work in it. False once there is nothing left to do."""
