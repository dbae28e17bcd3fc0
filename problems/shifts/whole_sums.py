"""What the tree branches on: sums of flows and outer columns that are whole numbers for every roster.

None names a particular employee, so the tree holds no mirror images.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from orbitalshrink import Cut
from orbitalshrink.toolbox import Bools, Floats, Ints, MasterSolution, Matrix, classes, integer_form, owners, with_rows

from .staffing import Crew, Shift, Staffing

_LARGEST_WAGE = 1000  # In units of the wages' common divisor. A total of larger ones is split too finely to gain.


class SumLimit(NamedTuple):
    """A branching decision: the sum with this `number` lies between two sides."""

    number: int
    lower: float
    upper: float


class WholeSums:
    """Rows over the arcs of all crews, and then the outer columns. The broad ones have the low `ranks`."""

    def __init__(self, staffing: Staffing) -> None:
        self._staffing = staffing
        self._first_arcs = staffing.first_arcs
        by_rank = _sums_by_rank(staffing)
        self._matrix = sparse.vstack(by_rank, format="csr", dtype=np.float64)
        self.ranks = np.repeat(np.arange(len(by_rank)), [sums.shape[0] for sums in by_rank])

    def at(self, solution: MasterSolution[Shift]) -> Floats:
        """The value of each sum."""
        flows = np.zeros(self._first_arcs[-1])
        for shift, amount in zip(solution.patterns, solution.amounts, strict=True):
            flows[self._first_arcs[shift.crew] + shift.path] += amount
        return np.asarray(self._matrix @ np.append(flows, solution.outer))

    def staffing_with(self, limits: Sequence[SumLimit]) -> Staffing:
        """Each limit is one more linking row. Its dual value falls on arcs, so pricing stays a shortest path."""
        rows = self._matrix[[limit.number for limit in limits]]
        crews = []
        for number, crew in enumerate(self._staffing.crews):
            on_arcs = rows[:, self._first_arcs[number] : self._first_arcs[number + 1]]
            crews.append(replace(crew, entries=sparse.hstack([crew.entries, on_arcs.T], format="csr")))
        on_outer = rows[:, self._first_arcs[-1] :].toarray()
        cuts = [
            Cut(dict(enumerate(coefficients)), limit.upper, limit.lower)
            for coefficients, limit in zip(on_outer, limits, strict=True)
        ]
        return Staffing(tuple(crews), with_rows(self._staffing.outer, cuts))


def _sums_by_rank(staffing: Staffing) -> list[Matrix]:
    """Totals; head counts; idle employees and single outer columns; the flow into each node; and single arcs."""
    crews, outer = staffing.crews, staffing.outer
    crew_of_arc = owners(staffing.first_arcs)
    heads = np.concatenate([crew.graph.heads for crew in crews])
    arcs = len(heads)

    def over_classes(*keys: np.ndarray) -> Matrix:
        """A sum for each class of arcs with the same keys."""
        places = classes(*keys), np.arange(arcs)
        return sparse.csr_array((np.ones(arcs), places), shape=(arcs, arcs + outer.columns))

    def over_arcs(lines: list[Floats]) -> list[Floats]:
        return [np.append(line, np.zeros(outer.columns)) for line in lines]

    # Where the outer columns are slack, these are all people missing, and all people too many.
    column_sums: Floats = outer.matrix.sum(axis=0)
    slack_totals = [np.append(np.zeros(arcs), outer.integer & (sign * column_sums > 0)) for sign in (1, -1)]
    starts = np.concatenate([crew.starts for crew in crews])
    head_counts = [starts, *(starts * (crew_of_arc == number) for number in range(len(crews)))]
    # In each period, those who have not begun, those who pause, and those who have ended.
    is_idle = np.concatenate([~_is_active(crew) for crew in crews])
    periods = np.concatenate([crew.graph.depths for crew in crews])
    stages = np.concatenate([_stages(crew) for crew in crews])
    idle_counts = over_classes(is_idle, periods * is_idle, stages * is_idle)
    single = sparse.eye_array(arcs + outer.columns, format="csr")
    return [
        sparse.csr_array(np.array(over_arcs(_wage_totals(crews)) + slack_totals)),
        sparse.csr_array(np.array(over_arcs(head_counts))),
        sparse.vstack([idle_counts, single[arcs + np.flatnonzero(outer.integer)]]),
        over_classes(crew_of_arc, heads),
        single[:arcs],
    ]


def _wage_totals(crews: Sequence[Crew]) -> list[Floats]:
    """The costs of all arcs, and of those in no linking row, each as whole numbers if they are small ones."""
    costs = np.concatenate([crew.costs for crew in crews])
    is_unlinked = np.concatenate([crew.marks == 0 for crew in crews])
    forms = [integer_form(costs), integer_form(costs * is_unlinked)]
    wages = [form.integers.astype(np.float64) for form in forms if form is not None]
    return [line for line in wages if np.abs(line).max() < _LARGEST_WAGE]


def _is_active(crew: Crew) -> Bools:
    """For each arc, whether it costs anything or is in a linking row."""
    return np.asarray((crew.marks > 0) | (crew.costs != 0))


def _stages(crew: Crew) -> Ints:
    """For each arc, a number that tells whether all its shifts have worked before it, and whether all will after."""
    is_work = _is_active(crew) * (1 - crew.starts)  # The first arc is in the rows of staff, even if it is rest.
    work_before, work_after = crew.graph.distances(is_work)
    has_begun = work_before[crew.graph.heads] > 0
    will_go_on = work_after[crew.graph.tails] > 0
    return np.asarray(2 * has_begun + will_go_on)
