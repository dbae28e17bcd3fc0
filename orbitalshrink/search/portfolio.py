"""Giving out work to several searches of one model: by their promise, and then by what they do to the gap."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.protocol import Search, Turn
from orbitalshrink.search.state import SearchState

_LONGEST_ROUND = 3600.0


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
    inherited_share: float = 0.0
    ended: bool = False

    def __post_init__(self) -> None:
        self.credit = self.search.promise.head_start

    @property
    def share(self) -> float:
        """Asked anew in each round, since a search may learn when it is of more use or of less."""
        return self.search.promise.share + self.inherited_share


class Portfolio:
    """Deficit round robin on the work clock, so that a run repeats. The first proof ends it, or the deadline."""

    def __init__(self, searches: Sequence[Search], state: SearchState, deadline: Deadline, rounds: Rounds) -> None:
        self._members = [_Member(search) for search in searches]
        self._state, self._deadline, self._rounds = state, deadline, rounds

    @property
    def over(self) -> bool:
        return self._state.done or self._deadline.expired

    def run(self, lane: slice = slice(None)) -> None:
        for _ in self.turns(lane):
            pass

    def turns(self, lane: slice = slice(None)) -> Iterator[Search]:
        """Yields each search after its turn. Each thread that works on the portfolio takes another `lane`."""
        members = self._members[lane]
        for round_, length in enumerate(self._rounds.lengths()):
            for member in members:
                if self.over:
                    return
                if round_ > 0 or member.credit <= 0:  # A head start takes the place of the first turn.
                    member.credit += member.share * length
                if member.credit > 0 and not member.ended:
                    self._give_turn(member)
                    yield member.search
            if all(member.ended for member in members):
                return

    def _give_turn(self, member: _Member) -> None:
        turn = Turn(member.credit, self._state, self._deadline, member.search.promise.bounding)
        member.ended = not member.search.advance(turn)
        member.credit -= turn.fruitless
        if member.ended and member is self._members[0]:
            self._pass_on(member.share)

    def _pass_on(self, share: float) -> None:
        for member in self._members:
            if member.search.promise.stands_in:
                member.inherited_share += share
                member.credit = max(member.credit, 0.0)
