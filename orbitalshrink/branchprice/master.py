"""The restricted master: an LP over the patterns that pricing has found so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Matrix
from orbitalshrink.branchprice.generation import ColumnGeneration, Columns, Tag
from orbitalshrink.engines.highs import LinearSolution
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import FEASIBILITY, SUM_ERROR, safe_sum
from orbitalshrink.search.deadline import Deadline

_NOISE = 1e-9  # An amount or a reduced cost of this size is the LP's rounding error.
_DENSE_CELLS = 40_000  # Up to this size, a dense product takes less time than the call of a sparse one.
_ARTIFICIAL = 1e-7  # The most that the artificial columns of a feasible solution add up to.


@dataclass(frozen=True)
class MasterSettings:
    """The numbers that steer a restricted master. None of them bears on the validity of its bound."""

    penalty: float  # The cost of a unit of an artificial column.
    most_penalty: float = 0.0  # While artificial columns stay in the optimum, the penalty grows up to this.
    penalty_growth: float = 16.0
    most_patterns: float = math.inf  # The pool: with more patterns than this in the LP,
    kept_patterns: int = 0  # only so many stay, those with the best reduced costs.


@dataclass(frozen=True)
class MasterSolution(Generic[Tag]):
    """The LP's optimum: positive `amounts` of `patterns`, and the values of the model's own, `outer` columns.

    It is `feasible` if it needs no artificial column. No mix of any patterns costs less than `bound`.
    """

    patterns: list[Tag]
    amounts: Floats
    outer: Floats
    duals: Floats
    objective: float
    bound: float
    feasible: bool


class RestrictedMaster(Generic[Tag]):
    """Minimises over the columns of a `model`, and over patterns, which its rows link.

    Artificial columns keep the LP feasible: rows that are `short` may fall below their lower side, and those in
    `excess` may pass their upper one. By default, that is every finite side.
    The `stabilisers` are more columns without cost that steady the duals, such as an item's place taken by a smaller
    one. The bound rests on neither sort.
    """

    def __init__(
        self,
        model: Model,
        settings: MasterSettings,
        *,
        short: Bools | None = None,
        excess: Bools | None = None,
        stabilisers: "Matrix | None" = None,
    ) -> None:
        self._model, self._settings, self._penalty = model, settings, settings.penalty
        is_small = model.rows * model.columns <= _DENSE_CELLS
        self._transposed = model.matrix.toarray().T if is_small else model.matrix.T.tocsr()
        self._entry_sizes = abs(self._transposed)
        self._lower, self._upper = model.lower, model.upper
        self._row_lower, self._row_upper = model.row_lower, model.row_upper
        artificial = _artificial_columns(
            np.isfinite(model.row_lower) if short is None else short,
            np.isfinite(model.row_upper) if excess is None else excess,
        )
        self._artificial = model.columns + np.arange(artificial.shape[1])
        extended = _extended(model, artificial, settings.penalty, stabilisers)
        self._first_pattern = extended.columns
        self._generation: ColumnGeneration[Tag] = ColumnGeneration(extended)
        self._most_patterns = settings.most_patterns

    @property
    def bound(self) -> float:
        """The best Lagrangian bound of the last solve."""
        return self._generation.bound

    @property
    def centre(self) -> Floats | None:
        """The duals behind `bound`. Smoothing draws the LP's towards them, and the next solve prices them first."""
        centre = self._generation.centre
        return None if centre is None else self._signed(centre)

    @centre.setter
    def centre(self, duals: Floats | None) -> None:
        self._generation.centre = duals

    def add(self, columns: Columns[Tag]) -> bool:
        """False if none of them is new."""
        return self._generation.add(columns)

    def most_useful(self, count: int) -> list[Tag]:
        """The patterns with the best reduced costs: a start for a master like this one."""
        return self._generation.most_useful(count)

    def set_sides(self, lower: Floats, upper: Floats) -> None:
        self._row_lower, self._row_upper = lower, upper
        self._generation.program.set_sides(lower, upper)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        """Of the model's own columns."""
        self._lower, self._upper = lower, upper
        self._generation.program.set_bounds(lower, upper)

    def lagrangian_bound(self, duals: Floats, from_patterns: float, with_costs: bool = True) -> float:
        """Move the rows into the objective, at any dual values, and let each column go where it costs least.

        `from_patterns` is what the patterns can then add at least: for each kind of block, its count times the least
        reduced cost, if that is negative. Without the costs, a positive bound shows that there is no solution at all.
        """
        by_rows = duals * _cheapest(duals, self._row_lower, self._row_upper)
        reduced_costs = with_costs * self._model.costs - self._transposed @ duals
        values = _cheapest(reduced_costs, self._lower, self._upper)
        if not np.isfinite(values).all():
            return -math.inf
        # A reduced cost is what is left of larger terms, and a column that is far from 0 multiplies their error.
        error = SUM_ERROR * float(np.abs(values) @ (self._entry_sizes @ np.abs(duals)))
        constants = [from_patterns, with_costs * self._model.offset, -error]
        return safe_sum(np.concatenate([by_rows, reduced_costs * values, constants]))

    def solve(
        self,
        price: Callable[[Floats], Columns[Tag]],
        deadline: Deadline,
        enough: Callable[[MasterSolution[Tag]], bool] = lambda _: False,
        bound_without_costs: Callable[[Floats], float] | None = None,
    ) -> MasterSolution[Tag] | None:
        """Solve and price until no pattern improves, a solution is `enough`, or time is up. None if the LP failed.

        The `bound` of what `price` returns should be the Lagrangian bound at its duals.
        If artificial columns remain, `bound_without_costs` may prove the master infeasible; its bound is then infinite.
        """
        bound = -math.inf
        while (solution := self._generate(price, deadline, enough, bound)) is not None:
            bound = solution.bound
            if deadline.expired or enough(solution):
                return solution
            if self._pool_is_full:
                self._thin_pool()
            elif solution.feasible:
                return solution
            elif bound_without_costs and self._is_infeasible(bound_without_costs, solution.duals):
                return self._infeasible(solution)
            elif not self._raise_penalty():
                return solution
        return None

    def _generate(
        self,
        price: Callable[[Floats], Columns[Tag]],
        deadline: Deadline,
        enough: Callable[[MasterSolution[Tag]], bool],
        bound: float,
    ) -> MasterSolution[Tag] | None:
        """One run of column generation, which ends early if the pool is full. `bound` is known from earlier runs."""

        def stop(optimum: LinearSolution) -> bool:
            return enough(self._solution(optimum)) or self._pool_is_full

        optimum = self._generation.run(lambda duals: price(self._signed(duals)), deadline, stop, bound)
        return None if optimum is None else self._solution(optimum)

    def _signed(self, duals: Floats) -> Floats:
        """A dual value that pulls towards an infinite side is rounding error, and would void the bound."""
        sides = np.where(duals > 0, self._row_lower, self._row_upper)
        return np.where(np.isfinite(sides), duals, 0.0)

    def _solution(self, optimum: LinearSolution) -> MasterSolution[Tag]:
        amounts = optimum.values[self._first_pattern :]
        used = np.flatnonzero(amounts > _NOISE)
        return MasterSolution(
            patterns=[self._generation.tags[at] for at in used.tolist()],
            amounts=amounts[used],
            outer=optimum.values[: self._model.columns],
            duals=self._signed(optimum.duals),
            objective=optimum.objective,
            bound=self.bound,
            feasible=bool(optimum.values[self._artificial].sum() < _ARTIFICIAL),
        )

    @property
    def _pool_is_full(self) -> bool:
        return len(self._generation.tags) > self._most_patterns

    def _thin_pool(self) -> None:
        """The limit grows a little each time, so that the same patterns cannot come and go for ever."""
        self._generation.keep_most_useful(self._settings.kept_patterns)
        self._most_patterns = 1.05 * max(self._most_patterns, len(self._generation.tags)) + 1

    def _is_infeasible(self, bound_without_costs: Callable[[Floats], float], duals: Floats) -> bool:
        """Farkas's lemma. The duals are about as large as the penalty, so the tolerance is scaled by it."""
        return bound_without_costs(duals) > FEASIBILITY * self._penalty

    def _infeasible(self, solution: MasterSolution[Tag]) -> MasterSolution[Tag]:
        self._generation.bound, self.centre = math.inf, solution.duals
        return replace(solution, objective=math.inf, bound=math.inf)

    def _raise_penalty(self) -> bool:
        if self._penalty >= self._settings.most_penalty:
            return False
        self._penalty *= self._settings.penalty_growth
        self._generation.program.set_costs(self._artificial, np.full(len(self._artificial), self._penalty))
        return True


def _artificial_columns(short: Bools, excess: Bools) -> Matrix:
    rows = np.append(np.flatnonzero(short), np.flatnonzero(excess))
    signs = np.repeat([1.0, -1.0], [short.sum(), excess.sum()])
    return sparse.csr_array((signs, (rows, np.arange(len(rows)))), shape=(len(short), len(rows)))


def _extended(model: Model, artificial: Matrix, penalty: float, stabilisers: "Matrix | None") -> Model:
    """The model's columns, then the artificial ones, then the stabilisers."""
    matrix = sparse.hstack([model.matrix, artificial, *([] if stabilisers is None else [stabilisers])], format="csr")
    added = matrix.shape[1] - model.columns
    penalties = np.where(np.arange(added) < artificial.shape[1], penalty, 0.0)
    return Model(
        matrix,
        np.append(model.costs, penalties),
        row_lower=model.row_lower,
        row_upper=model.row_upper,
        lower=np.append(model.lower, np.zeros(added)),
        upper=np.append(model.upper, np.full(added, np.inf)),
        offset=model.offset,
    )


def _cheapest(prices: Floats, lower: Floats, upper: Floats) -> Floats:
    """Where `prices @ x` is least. Towards an open end, a tiny price is rounding error."""
    ends = np.where(prices > 0, lower, upper)
    return np.where(np.isfinite(ends) | (np.abs(prices) > _NOISE), ends, 0.0)
