"""Where a search stands: its checked incumbent, its bound, and the status that follows from the two."""

import copy
import math
import threading
from collections.abc import Callable
from enum import StrEnum

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.check import find_violation, rounded
from orbitalshrink.model.integers import integer_form
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import LP_ERROR, OPTIMALITY, SUM_ERROR, round_up, safe_sum
from orbitalshrink.search.pause import pause_if_due


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"


class SearchState:
    """Every route reports here, and nothing else decides a status.

    `primal` and `dual` are scores: objective values without the offset, signed so that less is better.
    """

    def __init__(self, model: Model, wanted_gap: float = 0.0) -> None:
        self.model = model
        self.wanted_gap = wanted_gap
        self.step = _objective_step(model)
        self.values: Floats | None = None
        self.primal = math.inf
        self.dual = -math.inf
        self.unbounded = False
        self.nodes = 0
        self._listeners: list[Callable[[Floats], object]] = []
        self._lock = threading.Lock()  # Searches that run side by side report from their own threads.
        self.raise_bound(_best_score_within_bounds(model), SUM_ERROR)

    def score(self, values: Floats) -> float:
        return self.model.sense * (float(self.model.costs @ values) + self.model.products.at(values))

    def offer(self, values: Floats) -> str | None:
        """Keep a solution if it is the best so far. Returns what is wrong with it, if anything."""
        violation = find_violation(self.model, values)
        if violation is None:
            values = rounded(self.model, values)
            score = self.score(values)
            with self._lock:
                if score < self.primal:
                    self.primal, self.values = score, values
            for listener in self._listeners:
                listener(values)
        return violation

    def listen(self, listener: Callable[[Floats], object]) -> None:
        """It hears of each solution from now on, those of other searches of the same model included."""
        self._listeners.append(listener)

    def raise_bound(self, score: float, error: float = LP_ERROR) -> None:
        """Record that no solution but the incumbent scores less than `score`, which has this relative `error`."""
        score = round_up(score, self.step, error)
        with self._lock:
            self.dual = max(self.dual, score)

    def snapshot(self) -> "SearchState":
        with self._lock:
            return copy.copy(self)

    @property
    def cutoff(self) -> float:
        """A solution must score less than this to count as better than the incumbent."""
        if self.values is None:
            return math.inf
        return self.primal - (self.step / 2 or OPTIMALITY * max(abs(self.primal), cost_unit(self.model)))

    @property
    def least_score(self) -> float:
        """No solution scores less. `dual` alone speaks of all solutions but the incumbent."""
        return min(self.dual, self.primal)

    @property
    def known(self) -> tuple[float | None, float | None]:
        """The best objective value and bound, those of other searches of the same model included."""
        return self.objective, self.bound

    @property
    def best_known(self) -> Floats | None:
        """The best solution, those of other searches of the same model included."""
        return self.values

    @property
    def status(self) -> Status:
        if self.unbounded:
            return Status.UNBOUNDED
        if self.values is None:
            return Status.INFEASIBLE if self.dual == math.inf else Status.UNKNOWN
        return Status.OPTIMAL if self.dual >= self.cutoff else Status.FEASIBLE

    @property
    def done(self) -> bool:
        """Whether a search may stop. Asking is also where it waits for its next turn."""
        pause_if_due()
        if self.status not in (Status.FEASIBLE, Status.UNKNOWN):
            return True
        # Beside a large offset, the gap may be 0 by rounding.
        return self.wanted_gap > 0 and (gap := self.gap) is not None and gap <= self.wanted_gap

    @property
    def objective(self) -> float | None:
        return self._as_objective(self.primal)

    @property
    def bound(self) -> float | None:
        return self.objective if self.status == Status.OPTIMAL else self._as_objective(self.dual)

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    def _as_objective(self, score: float) -> float | None:
        return self.model.sense * score + self.model.offset if math.isfinite(score) and not self.unbounded else None


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return 0.0 if objective == bound else abs(objective - bound) / max(abs(objective), abs(bound))


def cost_unit(model: Model) -> float:
    """A power of two that brings tiny costs up to where solvers' absolute tolerances work; else 1."""
    largest = float(np.abs(_objective_coefficients(model)).max(initial=0))
    return 2.0 ** math.floor(math.log2(largest)) if 0 < largest < 1 else 1.0


def _objective_coefficients(model: Model) -> Floats:
    return np.append(model.costs, model.products.coefficients) if model.products else model.costs


def _objective_step(model: Model) -> float:
    """A number that divides every solution's score, or 0."""
    form = integer_form(_objective_coefficients(model))
    continuous = model.costs[~model.integer].any() or not model.integer[model.products.columns].all()
    if form is None or not form.precise or continuous:
        return 0.0
    return form.unit if form.unit > 1e-6 * cost_unit(model) else 0.0


def _best_score_within_bounds(model: Model) -> float:
    if (model.lower > model.upper).any():
        return math.inf
    costs = model.sense * model.costs
    products = model.products.times(model.sense).least(model.lower, model.upper) if model.products else 0.0
    cheapest = np.select([costs > 0, costs < 0], [model.lower, model.upper], 0.0)
    terms = (costs * cheapest)[cheapest != 0]
    return safe_sum(np.append(terms, products))
