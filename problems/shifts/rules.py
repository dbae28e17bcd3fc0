"""An instance: demand, costs and shift types, and the check of a roster against them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink.toolbox import Floats, Ints

from .language import Pattern, matches

REST = "rest"


@dataclass(frozen=True)
class Limits:
    least: float = 0
    most: float = math.inf

    def __contains__(self, value: float) -> bool:
        return self.least <= value <= self.most


@dataclass(frozen=True)
class Count:
    """Limits on the periods of a shift that have one of these labels. `rule` names it in messages."""

    rule: str
    labels: tuple[int, ...]
    limits: Limits

    @property
    def is_length(self) -> bool:
        return self.rule.startswith("length")

    def allows(self, shift: Sequence[int]) -> bool:
        return sum(label in self.labels for label in shift) in self.limits


@dataclass(frozen=True)
class ShiftType:
    """A shift runs from its first to its last period that is not rest. It lies within the `window` of periods."""

    name: str
    pattern: Pattern
    counts: tuple[Count, ...]
    window: range
    staff: Limits
    cost: float

    def allows(self, day: Ints, rest: int) -> bool:
        on_duty = np.flatnonzero(day != rest)
        if not len(on_duty) or on_duty[0] not in self.window or on_duty[-1] not in self.window:
            return False
        shift = day[on_duty[0] : on_duty[-1] + 1].tolist()
        return all(count.allows(shift) for count in self.counts) and matches(self.pattern, shift)


@dataclass(frozen=True, eq=False)
class Rules:
    """Labels are numbered: the activities, the pauses, and then rest. Tables have a line for each period.

    `wages` has a column for each label, and the others one for each activity. `times` names the periods.
    """

    activities: tuple[str, ...]
    pauses: tuple[str, ...]
    times: tuple[str, ...]
    demand: Floats
    wages: Floats
    over: Floats
    under: Floats
    types: tuple[ShiftType, ...]
    staff: Limits

    @property
    def periods(self) -> int:
        return len(self.demand)

    @property
    def rest(self) -> int:
        return len(self.activities) + len(self.pauses)

    @cached_property
    def labels(self) -> list[str]:
        """As they stand in an answer."""
        return [*map(str, range(len(self.activities))), *self.pauses, REST]

    def days_in(self, shifts: Sequence[Sequence[str]]) -> list[Ints]:
        """An answer's shifts, with their labels numbered."""
        number = {label: at for at, label in enumerate(self.labels)}
        return [np.array([number[label] for label in shift]) for shift in shifts]

    def coverage(self, days: Sequence[Ints]) -> Ints:
        table = np.array(days, dtype=np.int64).reshape(len(days), self.periods)
        return np.asarray((table[:, :, None] == np.arange(len(self.activities))).sum(axis=0))

    def cost(self, roster: Sequence[tuple[int, Ints]]) -> float:
        """Of shifts, each given by its type and its labels. Infinite if a rule is broken."""
        if not self._allows(roster):
            return math.inf
        surplus = self.coverage([day for _, day in roster]) - self.demand
        missed = surplus != 0  # The other cells may have an infinite cost.
        penalties = np.where(surplus > 0, self.over, self.under)[missed] @ np.abs(surplus[missed])
        periods = np.arange(self.periods)
        wages = sum(self.types[number].cost + self.wages[periods, day].sum() for number, day in roster)
        return float(penalties + wages)

    def _allows(self, roster: Sequence[tuple[int, Ints]]) -> bool:
        head_counts = np.bincount([number for number, _ in roster], minlength=len(self.types))
        return (
            len(roster) in self.staff
            and all(count in shift_type.staff for count, shift_type in zip(head_counts, self.types, strict=True))
            and all(self.types[number].allows(day, self.rest) for number, day in roster)
        )
