"""Giving out work to several searches of one model: by their promise, and then by what they do to the gap."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.protocol import Search, Turn
from orbitalshrink.search.state import SearchState

_LONGEST_ROUND = 3600.0
# What a turn does to the share of a search that may fade.
_FAVOUR_GAINED = 1.4
_FAVOUR_KEPT = 0.7
_MOST_FAVOUR = 2.0


@dataclass(frozen=True)
class Rounds:
    """The first round has so many `seconds` of work for a share of 1. Each is `growth` times the one before."""

    seconds: float
    growth: float = 1.0

    def lengths(self) -> Iterator[float]:
        length = self.seconds
        while True:
            yield length
            length = min(length * self.growth, _LONGEST_ROUND)


@dataclass(eq=False)
class _Member:
    """Its `credit` is the work that it is owed. A step that overruns a turn leaves a debt for the next rounds."""

    search: Search
    credit: float = field(init=False)
    favour: float = 1.0  # A factor on its share.
    inherited_share: float = 0.0
    has_begun: bool = False
    ended: bool = False
    in_hand: threading.Lock = field(default_factory=threading.Lock)  # Of the thread that gives it a turn.

    def __post_init__(self) -> None:
        self.credit = self.search.promise.head_start

    def earn(self, length: float) -> None:
        """The promise is read anew in each round, since a search may learn when it is of more use or of less."""
        if self.has_begun or self.credit <= 0:  # A head start takes the place of the first turn.
            self.credit += self.favour * (self.search.promise.share + self.inherited_share) * length
        self.has_begun = True

    def settle(self, turn: Turn) -> None:
        self.credit -= turn.fruitless
        if (least := self.search.promise.fades_to) < 1 and not turn.is_given_up:
            raised = min(_MOST_FAVOUR, _FAVOUR_GAINED * max(1.0, self.favour))
            self.favour = raised if turn.has_gained else max(least, _FAVOUR_KEPT * self.favour)


class Portfolio:
    """Deficit round robin on the work clock, so that a run repeats. The first proof ends it, or the deadline."""

    def __init__(self, searches: Sequence[Search], state: SearchState, deadline: Deadline, rounds: Rounds) -> None:
        self._members = [_Member(search) for search in searches]
        self._leaders = [member for member in self._members if not member.search.promise.assists]
        self._state, self._deadline, self._rounds = state, deadline, rounds

    @property
    def over(self) -> bool:
        is_given_up = bool(self._leaders) and all(member.ended for member in self._leaders)
        return self._state.done or self._deadline.expired or is_given_up

    def run(self) -> None:
        for _ in self.turns():
            pass

    def turns(self) -> Iterator[Search]:
        """Yields each search after its turn. Several threads may do this, each passing over the others' searches."""
        for length in self._rounds.lengths():
            is_needed = False
            for member in self._members:
                if self.over:
                    return
                if member.in_hand.acquire(blocking=False):
                    try:
                        has_worked = self._visit(member, length)
                    finally:
                        member.in_hand.release()
                    is_needed |= not member.ended
                    if has_worked:
                        yield member.search
            if not is_needed:
                return

    def _visit(self, member: _Member, length: float) -> bool:
        """Whether it had the credit for a turn."""
        member.earn(length)
        if member.ended or member.credit <= 0:
            return False
        turn = Turn(member.credit, self._state, self._deadline, member.search.promise)
        member.ended = not member.search.advance(turn)
        member.settle(turn)
        if member.ended and member is self._members[0]:
            self._pass_on(member.search.promise.share)
        return True

    def _pass_on(self, share: float) -> None:
        heirs = [member for member in self._members if member.search.promise.stands_in]
        for heir in heirs:
            heir.inherited_share += share / len(heirs)
            heir.credit = max(heir.credit, 0.0)
