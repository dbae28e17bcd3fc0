"""Rostering of identical nurses, with the rules of work as rows over windows of days."""

import math
from dataclasses import dataclass
from typing import Self

from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

SHIFTS = EARLY, LATE, NIGHT = range(3)
LONGEST_STRETCH = 5
SHORTAGE_COST = 100
SURPLUS_COST = 1


@dataclass(frozen=True)
class Nurses:
    """Cover is soft, so any legal rosters will do, such as early shifts from Monday to Thursday."""

    nurses: int
    cover: Ints  # Days by shifts. The first day is a Monday.

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        nurses, weeks, least, most = (3, 1, 0, 1) if small else (24, 4, 3, 7)
        return cls(nurses, cover=random.integers(least, most + 1, (7 * weeks, len(SHIFTS))))

    def model(self, random: Random) -> Model:
        draft = Draft()
        rosters = draft.columns(self.nurses, *self.cover.shape)
        shortage = draft.columns(self.cover.size, cost=SHORTAGE_COST, upper=self.nurses)
        surplus = draft.columns(self.cover.size, cost=SURPLUS_COST, upper=self.nurses)
        on_duty, wanted = rosters.reshape(self.nurses, -1).T, self.cover.ravel()
        draft.rows((1, on_duty), (1, shortage), (-1, surplus), lower=wanted, upper=wanted)
        for roster in rosters:
            _rest(draft, roster)
            _stretches(draft, roster)
            _workload(draft, roster)
        return draft.shuffled(random)


def _rest(draft: Draft, roster: Ints) -> None:
    """At most one shift a day, and none that starts earlier than the one of the day before."""
    today, tomorrow = roster[:-1], roster[1:]
    draft.rows((1, roster), upper=1)
    draft.rows((1, today[:, [LATE, NIGHT]]), (1, tomorrow[:, EARLY]), upper=1)
    draft.rows((1, today[:, NIGHT]), (1, tomorrow[:, [EARLY, LATE]]), upper=1)


def _stretches(draft: Draft, roster: Ints) -> None:
    """No single day off, no single day of work, and no stretch that is too long."""
    neighbours_less_day = (1, roster[:-2]), (-1, roster[1:-1]), (1, roster[2:])
    draft.rows(*neighbours_less_day, upper=1)
    draft.rows(*neighbours_less_day, lower=0)
    windows = sliding_window_view(roster, LONGEST_STRETCH + 1, axis=0)
    draft.rows((1, windows.reshape(len(windows), -1)), upper=LONGEST_STRETCH)


def _workload(draft: Draft, roster: Ints) -> None:
    """Limits on the shifts, the nights and the weekends of the whole roster."""
    weeks = len(roster) // 7
    draft.rows((1, roster.reshape(1, -1)), lower=4 * weeks)
    draft.rows((1, roster.reshape(1, -1)), upper=math.ceil(4.5 * weeks))
    draft.rows((1, roster[None, :, NIGHT]), upper=weeks + 1)
    saturdays, sundays = roster[5::7], roster[6::7]
    weekend_worked = draft.columns(weeks)
    draft.rows((1, saturdays), (1, sundays), (-2, weekend_worked), upper=0)
    draft.rows((1, weekend_worked[None]), upper=math.ceil(weeks / 2))
