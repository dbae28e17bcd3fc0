"""Column generation, with smoothed duals (Wentges, 1997)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.engines.highs import LinearProgram, LinearSolution
from orbitalshrink.model.model import Model
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.ledger import count_patterns
from orbitalshrink.search.state import Status

Tag = TypeVar("Tag")

_SMOOTHING = 0.6  # The weight of the best duals so far in those that are priced.
_IMPROVING = 1e-7


@dataclass(frozen=True)
class Columns(Generic[Tag]):
    """Nonnegative columns: a line of `entries`, a cost and a tag for each.

    From pricing, `bound` may say that by these duals no mix of any columns scores less. A score is an objective
    value, negated if the model is maximised. A `hint` is duals that promise a better bound, and are priced next.
    """

    entries: Floats
    costs: Floats
    tags: Sequence[Tag]
    bound: float = -math.inf
    hint: Floats | None = None


class ColumnGeneration(Generic[Tag]):
    """The LP relaxation of a model, and the columns that were added to it, whose `tags` are in order."""

    def __init__(self, model: Model) -> None:
        self.program = LinearProgram(model)
        self.tags: list[Tag] = []
        self.bound = -math.inf
        self.centre: Floats | None = None
        self._sense, self._first = model.sense, model.columns
        self._keys: dict[tuple[int, float], None] = {}  # Of the added columns, in their order.

    def add(self, columns: Columns[Tag], duals: Floats | None = None) -> bool:
        """Add those that are new and, given `duals`, improving. False if there are none."""
        wanted = np.arange(len(columns.tags))
        if duals is not None and len(wanted):
            wanted = wanted[self._sense * (columns.costs - columns.entries @ duals) < -_IMPROVING]
        keys = {(hash(columns.entries[at].tobytes()), columns.costs[at]): at for at in wanted.tolist()}
        if new := [at for key, at in keys.items() if key not in self._keys]:
            self._keys.update(dict.fromkeys(keys))
            count_patterns(len(new) * (duals is not None))
            self.tags += [columns.tags[at] for at in new]
            self.program.add(columns.entries[new], columns.costs[new])
        return bool(new)

    def limit(self, lower: ArrayLike, upper: ArrayLike, row_lower: Floats, row_upper: Floats) -> None:
        """Change the bounds of the model's first columns, and the sides of all rows."""
        self.program.set_bounds(np.asarray(lower, dtype=float), np.asarray(upper, dtype=float))
        self.program.set_sides(row_lower, row_upper)

    def most_useful(self, count: int) -> list[Tag]:
        """The tags of the added columns whose reduced costs were best at the last solve."""
        return [self.tags[at] for at in self._by_reduced_cost()[:count]]

    def keep_most_useful(self, count: int) -> None:
        """Drop the other added columns. The basis stays, so the next solve goes on from it."""
        kept = self.program.basic_columns()[self._first :]
        kept[self._by_reduced_cost()[:count]] = True
        self.program.delete(self._first + np.flatnonzero(~kept))
        self.tags = list(compress(self.tags, kept))
        self._keys = dict.fromkeys(compress(self._keys, kept))

    def _by_reduced_cost(self) -> Ints:
        reduced_costs = self._sense * self.program.reduced_costs()[self._first :][: len(self.tags)]
        return np.argsort(reduced_costs, kind="stable")

    def run(
        self,
        price: Callable[[Floats], Columns[Tag]],
        deadline: Deadline,
        enough: Callable[[LinearSolution], bool] = lambda _: False,
        known_bound: float = -math.inf,
    ) -> LinearSolution | None:
        """Solve and price until no column improves, or a solution is `enough`. None if an LP has no optimum.

        `bound` becomes the best that pricing gave, and `centre` its duals. A centre that is set before is tried first.
        At the deadline, the last solution is returned.
        """
        solution, self.bound = None, known_bound
        if self.centre is not None:
            self.add(self._priced(price, self.centre))
        while self.program.solve(deadline) == Status.OPTIMAL:
            solution = self.program.solution()
            if enough(solution) or not self._improve(price, solution.duals):
                return solution
            if deadline.expired:
                break
        return solution if deadline.expired else None

    def _improve(self, price: Callable[[Floats], Columns[Tag]], duals: Floats) -> bool:
        if self.centre is not None and self.add(self._priced(price, duals + _SMOOTHING * (self.centre - duals)), duals):
            return True
        return self.add(self._priced(price, duals), duals)

    def _priced(self, price: Callable[[Floats], Columns[Tag]], duals: Floats) -> Columns[Tag]:
        columns = price(duals)
        if columns.bound > self.bound:
            self.bound, self.centre = columns.bound, duals
        if columns.hint is not None and (bound := price(columns.hint).bound) > self.bound:
            self.bound, self.centre = bound, columns.hint
        return columns
