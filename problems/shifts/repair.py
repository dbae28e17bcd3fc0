"""The hybrid's heuristic: from aggregated flows to a roster, which is then improved a few employees at a time."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.toolbox import Floats, Ints

from .layouts import explicit
from .reporter import Reporter
from .staffing import Crew, Roster, Shift


@dataclass(frozen=True)
class RepairSettings:
    master_share: float = 0.5  # Of the time left, what the aggregated flow may take.
    near_best: float = 0.2  # Its solutions within this share of the best are repaired.
    freed: int = 2  # The employees who are planned again in each improving step.
    step_seconds: float = 5.0  # The work for one step.
    least_gain: float = 1e-9  # A step that saves no more is a failure.
    failures: int = 6  # So many in a row end the improvement.


SETTINGS = RepairSettings()


def peeled(crews: Sequence[Crew], flows: Sequence[Floats]) -> Roster:
    """Shifts that keep the rules, taken out of the flows one by one while there are any."""
    roster = []
    for number, (crew, flow) in enumerate(zip(crews, flows, strict=True)):
        left = flow.copy()
        while shifts := crew.exact(crew.graph.only(left > 0)):
            _, (busiest,) = shifts.cheapest(-left, crew.marks, below=np.inf, limit=1)
            left[busiest] -= 1
            roster.append(Shift(number, busiest))
    return roster


class Repair:
    """Explicit models of a few employees: first those who got no shift, and then a few at random."""

    def __init__(self, reporter: Reporter, engine: str) -> None:
        self._reporter = reporter
        self._crews = reporter.staffing.crews
        self._engine = engine
        self._random = random.Random(reporter.context.seed)

    def run(self, flows: Sequence[Floats]) -> None:
        roster = peeled(self._crews, flows)
        hired = np.array([crew.starts @ flow for crew, flow in zip(self._crews, flows, strict=True)], dtype=np.int64)
        without_shift = hired - self._head_counts(roster)
        self._improve(self._completed(roster, without_shift) or roster)

    def _improve(self, roster: Roster) -> None:
        best_cost, failures = self._reporter.offer(roster), 0
        while failures < SETTINGS.failures and not self._reporter.over:
            self._random.shuffle(roster)
            freed, kept = roster[: SETTINGS.freed], roster[SETTINGS.freed :]
            found = self._completed(kept, self._head_counts(freed))
            if found is not None and (cost := self._reporter.offer(found)) < best_cost - SETTINGS.least_gain:
                roster, best_cost, failures = found, cost, 0
            else:
                failures += 1

    def _completed(self, kept: Roster, free: Ints) -> Roster | None:
        """With one more employee of a crew than is `free`, so that a shift can change its type."""
        staffing, context = self._reporter.staffing, self._reporter.context
        sizes = free.tolist()
        sizes[self._random.randrange(len(sizes))] += 1
        model, layout = explicit(replace(staffing, outer=staffing.after(kept)), sizes)
        values = context.until(context.deadline.after_work(SETTINGS.step_seconds)).attempt(model, self._engine)
        if values is None:
            return None
        new_shifts, _ = layout.solution(values)
        return kept + new_shifts

    def _head_counts(self, roster: Roster) -> Ints:
        crews = np.array([shift.crew for shift in roster], dtype=np.int64)
        return np.bincount(crews, minlength=len(self._crews))
