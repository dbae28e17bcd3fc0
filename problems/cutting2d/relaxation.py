"""The set covering LP: a row for each type of part, and a pattern for each sheet that pricing has found."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Model
from orbitalshrink.toolbox import (
    Columns,
    Floats,
    MasterSettings,
    MasterSolution,
    Matrix,
    RestrictedMaster,
    classes,
    members,
    tolerances,
)

from .branches import Branch
from .parts import Parts, Sheet, whole_sheets
from .plans import sheets_to_beat
from .pricing import IMPROVING, Pricing

Pattern: TypeAlias = Sheet | None  # None for counts of parts that may fit no sheet.


@dataclass(frozen=True)
class RelaxationSettings:
    """The numbers that steer column generation. None of them bears on the validity of its bound."""

    penalty_a_piece: float = 2.0  # An uncut piece costs this times the number of pieces, more than any plan.
    slack: float = 2e-4  # Of a sheet. An LP this little above a whole number proves no more than that number.
    least_amount: float = 1e-7  # Of a sheet that counts as used.
    kept_a_type: int = 4  # So many sheets for each row are passed on to the next LP.
    paired_types: int = 20  # A swap of two parts for one takes them from so many lowest types of a width.


SETTINGS = RelaxationSettings()


class Relaxation:
    """The LP of a branch, from these first `sheets`. Its `bound` is a whole number, and only rises."""

    def __init__(
        self,
        context: Context,
        pricing: Pricing,
        branch: Branch,
        sheets: Sequence[Sheet],
        bound: float,
        with_swaps: bool = False,
    ) -> None:
        self._context, self._pricing, self._branch, self.bound = context, pricing, branch, bound
        self._parts = parts = branch.parts
        self._master = RestrictedMaster[Pattern](
            Model(sparse.csr_array((len(parts), 0)), row_lower=parts.counts),
            MasterSettings(penalty=SETTINGS.penalty_a_piece * parts.counts.sum()),
            stabilisers=_swaps(parts) if with_swaps else None,
        )
        self._master.add(self._columns(branch.allowed(sheets)))
        self._solution: MasterSolution[Pattern] | None = None

    def used_sheets(self) -> tuple[list[Sheet], Floats]:
        """The sheets of the master's solution, and their amounts."""
        if self._solution is None:
            return [], np.zeros(0)
        used = [
            (sheet, amount)
            for sheet, amount in zip(self._solution.patterns, self._solution.amounts, strict=True)
            if sheet is not None and amount > SETTINGS.least_amount
        ]
        return [sheet for sheet, _ in used], np.array([amount for _, amount in used])

    def useful_sheets(self) -> list[Sheet]:
        """Those with the best reduced costs: a start for the next LP."""
        if self._solution is None:
            return []
        patterns = self._master.most_useful(SETTINGS.kept_a_type * len(self._parts))
        return [sheet for sheet in patterns if sheet is not None]

    def solve_heuristically(self, target: float) -> None:
        """No further than to the `target`. This gives no bound."""
        self._solve(self._price_heuristically, lambda objective: objective <= target)

    def solve_loosely(self) -> None:
        """Beside sheets, it takes counts that may fit none. That ends soon, and in a valid bound."""
        self._solve(self._price_loosely, self._cannot_raise_bound)

    def solve_exactly(self) -> None:
        """Until the bound is the LP's, rounded up."""
        if not self._over:
            self._solve(self._price_exactly, self._cannot_raise_bound)

    def _solve(self, price: Callable[[Floats], Columns[Pattern]], is_low_enough: Callable[[float], bool]) -> None:
        self._solution = self._master.solve(
            price, self._context.deadline, lambda solution: is_low_enough(solution.objective) or self._over
        )

    @property
    def _over(self) -> bool:
        return self._context.over or self.bound >= sheets_to_beat(self._context)

    def _cannot_raise_bound(self, objective: float) -> bool:
        """More patterns only lower the objective."""
        return whole_sheets(objective - SETTINGS.slack) <= self.bound

    def _price_heuristically(self, duals: Floats) -> Columns[Pattern]:
        return self._columns(self._pricing.heuristically(self._branch, duals))

    def _price_loosely(self, duals: Floats) -> Columns[Pattern]:
        """With fine units the dynamic program is slow, so it comes only once the heuristics have failed."""
        is_fine = self._parts.is_fine
        sheets = self._pricing.heuristically(self._branch, duals, evolve=is_fine)
        if sheets and is_fine:
            return self._columns(sheets)
        best_value, counts = self._pricing.loosely(self._branch, duals)
        loose = counts.reshape(-1, len(duals))  # One line, or none if the tables are too large.
        entries = np.vstack([self._parts.entries(sheets), loose])
        patterns: list[Pattern] = [*sheets, *[None] * len(loose)]
        return Columns(entries, np.ones(len(entries)), patterns, self._farley_bound(duals, best_value))

    def _price_exactly(self, duals: Floats) -> Columns[Pattern]:
        """The master hears of no bound: it would smooth the duals, and the threshold is meant for the LP's own."""
        sheets = self._pricing.heuristically(self._branch, duals)
        if not sheets:
            sheets, best_value = self._pricing.exactly(self._branch, duals, self._threshold(duals))
            self._farley_bound(duals, best_value)
        return self._columns(sheets)

    def _threshold(self, duals: Floats) -> float:
        """If no sheet's dual value is above this, Farley's bound rounds up to all that this LP can prove."""
        objective = float(duals @ self._parts.counts)
        wanted = min(whole_sheets(objective - SETTINGS.slack), sheets_to_beat(self._context))
        just_enough = wanted - 1 + 2 * tolerances.margin(wanted, 1, tolerances.DUAL_ERROR)
        return max(IMPROVING, objective / just_enough)

    def _farley_bound(self, duals: Floats, best_value: float) -> float:
        """Raises `bound`, given that no sheet's dual value is above `best_value`.

        With the duals divided by that, no reduced cost is negative, so the sheets add nothing to the Lagrangian bound.
        """
        bound = self._master.lagrangian_bound(duals / best_value, from_patterns=0.0) if best_value > 0 else 0.0
        self.bound = max(self.bound, whole_sheets(bound))
        return bound

    def _columns(self, sheets: Sequence[Sheet]) -> Columns[Pattern]:
        return Columns(self._parts.entries(sheets), np.ones(len(sheets)), sheets)


def _swaps(parts: Parts) -> Matrix:
    """The dual subset inequalities, as stabilisers: a part's place holds one or two lower ones of its width."""
    swaps = list(_replacements(parts))
    matrix = np.zeros((len(parts), len(swaps)))
    for column, (replaced, *replacing) in enumerate(swaps):
        matrix[replaced, column] -= 1
        for type_ in replacing:
            matrix[type_, column] += 1
    return sparse.csr_array(matrix)


def _replacements(parts: Parts) -> Iterator[tuple[int, ...]]:
    """A type, and those that take its place. Only the lowest type that can hold them is named: the rest follows."""
    for same_width in members(classes(parts.widths)):
        types = same_width[np.argsort(parts.heights[same_width])]
        heights = parts.heights[types]
        yield from zip(types[1:], types[:-1], strict=True)
        lowest = range(min(len(types), SETTINGS.paired_types))
        for one, other in itertools.combinations_with_replacement(lowest, 2):
            holder = heights.searchsorted(heights[one] + heights[other])
            are_two_pieces = one != other or parts.counts[types[one]] > 1
            if holder < len(types) and are_two_pieces:
                yield types[holder], types[one], types[other]
