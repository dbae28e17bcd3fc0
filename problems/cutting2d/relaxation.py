"""The set covering LP over sheets. Its bound is Farley's: the parts' worth, divided by the most that a sheet holds."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Model
from orbitalshrink.toolbox import (
    ColumnGeneration,
    Columns,
    Floats,
    LinearSolution,
    Matrix,
    classes,
    members,
    tolerances,
)

from .branches import Branch
from .parts import Parts, Sheet, whole_sheets
from .pricing import IMPROVING, Pricing

_SHORT = 2e-4  # Of a sheet. An LP this little above a whole number proves no more than that number.
_KEPT = 4  # Sheets for each row.


class Relaxation:
    """`bound` holds for the branch. A part may go uncut at a high price, so that the LP always has a solution."""

    def __init__(
        self,
        context: Context,
        pricing: Pricing,
        branch: Branch,
        sheets: Sequence[Sheet],
        bound: float,
        swaps: bool = False,
    ) -> None:
        self._context, self._pricing, self._branch, self.bound = context, pricing, branch, bound
        parts = branch.parts
        extra = _swaps(parts) if swaps else sparse.csr_array((len(parts), 0))
        costs = np.append(np.full(len(parts), 2.0 * parts.counts.sum()), np.zeros(extra.shape[1]))
        model = Model(sparse.hstack([sparse.eye_array(len(parts)), extra]), costs, row_lower=parts.counts)
        self._generation, self._first = ColumnGeneration[Sheet | None](model), model.columns
        self._generation.add(self._columns(branch.allowed(sheets)))
        self._solution: LinearSolution | None = None

    @property
    def objective(self) -> float:
        return math.inf if self._solution is None else self._solution.objective

    @property
    def mix(self) -> tuple[list[Sheet], Floats]:
        shares = np.zeros(0) if self._solution is None else self._solution.values[self._first :]
        used = [at for at in np.flatnonzero(shares > 1e-7) if self._generation.tags[at] is not None]
        return [sheet for at in used if (sheet := self._generation.tags[at]) is not None], shares[used]

    @property
    def useful(self) -> list[Sheet]:
        tags = self._generation.most_useful(_KEPT * len(self._branch.parts)) if self._solution else []
        return [sheet for sheet in tags if sheet is not None]

    def solve_quickly(self, target: float = -math.inf) -> None:
        """With heuristic pricing, and no further than to the `target`."""
        self._run(lambda values: self._columns(self._pricing.quickly(self._branch, values)), lambda z: z <= target)

    def solve_loosely(self) -> None:
        """Beside sheets, it takes counts that may fit none. That ends soon, and in a valid bound."""
        fine = self._branch.parts.fine

        def price(values: Floats) -> Columns[Sheet | None]:
            sheets = self._pricing.quickly(self._branch, values, evolve=fine)
            if sheets and fine:
                return self._columns(sheets)
            most, counts = self._pricing.loosely(self._branch, values)
            entries = np.vstack([self._branch.parts.entries(sheets), counts.reshape(-1, len(values))])
            return Columns(entries, np.ones(len(entries)), [*sheets, None][: len(entries)], self._note(values, most))

        self._run(price, self._settled)

    def solve_surely(self) -> None:
        """Until the bound is the LP's, rounded up. It is enough to show that no sheet is worth much more than 1."""
        while not self._over:
            self._run(lambda values: self._columns(self._pricing.quickly(self._branch, values)), self._settled)
            if self._solution is None or self._settled(self.objective) or self._over:
                return
            values = np.maximum(self._solution.duals, 0)
            wanted = min(whole_sheets(self.objective - _SHORT), self._ceiling)
            threshold = max(
                IMPROVING,
                float(values @ self._branch.parts.counts)
                / (wanted - 1 + 2 * tolerances.margin(wanted, 1, tolerances.DUAL_ERROR)),
            )
            sheets, most = self._pricing.surely(self._branch, values, threshold)
            self._note(values, most)
            if not self._generation.add(self._columns(sheets)):
                return

    @property
    def _ceiling(self) -> float:
        return self._context.incumbent or math.inf

    @property
    def _over(self) -> bool:
        return self._context.over or self.bound >= self._ceiling

    def _settled(self, objective: float) -> bool:
        return whole_sheets(objective - _SHORT) <= self.bound

    def _run(self, price: Callable[[Floats], Columns[Sheet | None]], enough: Callable[[float], bool]) -> None:
        self._solution = self._generation.run(
            lambda duals: price(np.maximum(duals, 0)),
            self._context.deadline,
            lambda solution: enough(solution.objective) or self._over,
        )

    def _note(self, values: Floats, most: float) -> float:
        bound = float(values @ self._branch.parts.counts) / most if most > 0 else 0.0
        self.bound = max(self.bound, whole_sheets(bound))
        return bound

    def _columns(self, sheets: Sequence[Sheet]) -> Columns[Sheet | None]:
        return Columns(self._branch.parts.entries(sheets), np.ones(len(sheets)), sheets)


def _swaps(parts: Parts) -> Matrix:
    """The dual subset inequalities, as free columns: a part's place holds one or two lower ones of its width."""
    swaps: list[tuple[int, ...]] = []
    for same in members(classes(parts.widths)):
        types = same[np.argsort(parts.heights[same])]
        heights = parts.heights[types]
        swaps += zip(types[1:], types[:-1], strict=True)
        for one, other in itertools.combinations_with_replacement(range(min(len(types), 20)), 2):
            if (above := heights.searchsorted(heights[one] + heights[other])) < len(types):
                swaps += [(types[above], types[one], types[other])] * bool(one != other or parts.counts[types[one]] > 1)
    matrix = np.zeros((len(parts), len(swaps)))
    for column, (replaced, *others) in enumerate(swaps):
        np.add.at(matrix[:, column], [replaced, *others], [-1, *[1] * len(others)])
    return sparse.csr_array(matrix)
