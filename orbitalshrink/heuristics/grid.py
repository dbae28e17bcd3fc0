"""CP-SAT on any linear model. Where it cannot state one exactly, it searches a grid and gives candidates only."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from orbitalshrink.base.arrays import Floats, owners, row_maxima, scaled
from orbitalshrink.engines.dispatch import try_engine
from orbitalshrink.engines.polish import polished
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import tightened
from orbitalshrink.reductions.ceilings import with_ceilings
from orbitalshrink.reductions.lattice import on_a_lattice
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState

_SPACINGS = 1.0, 0.1, 0.01, 0.001  # A finer grid slows propagation down.
_FARTHEST = 1e7  # In points of the grid, for a column without a bound.
_DIGITS = 1e6  # The largest cost, or the largest entry of a row with fractions, is rounded to so many units.
_LEAST_DIGITS, _MOST_DIGITS = 1e2, 1e12  # Beside a big M, a row gets more, so that its small entries survive.
_WHOLE = 1e-9


class CpSatOnAnyModel:
    """Made once for a state, and run as often as wanted. Each run starts from the best solution known."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        lattice = on_a_lattice(state.model)
        self._model = with_ceilings(lattice.model)
        self._units = lattice.restore(np.ones(state.model.columns))
        self.is_exact = bool(self._model.integer.all())
        self._grid: tuple[Model, Floats] | None = None

    def run(self, settings: Settings, seconds: float = math.inf) -> bool:
        """Whether its search was complete, if only on the grid."""
        with unpaused():  # Its own clock would run on during a pause.
            return self._run(settings.for_seconds(seconds) if seconds < math.inf else settings)

    def runs(self, tactics: Sequence[Tactic], settings: Settings, seconds: float, growth: float) -> Iterator[None]:
        """The tactics in turn, with ever more time. One that has gained goes again. It yields before each run."""
        state = self._state
        for tactic in cycle(tactics):
            while not (state.done or settings.deadline.expired):
                yield
                before, settings = state.best_known, settings.reseeded()
                if self.run(replace(settings, tactic=tactic), seconds):
                    return
                if before is None or state.score(before) <= state.primal:
                    break
            else:
                return
            seconds *= growth

    def _run(self, settings: Settings) -> bool:
        if self.is_exact:
            with RelaxedState(self._model, self._state, lambda values: values * self._units) as exact:
                self._start(exact, self._units)
                self.is_exact = try_engine("cpsat", exact, settings)
            if self.is_exact:
                return exact.done
        return self._run_on_a_grid(settings)

    def _run_on_a_grid(self, settings: Settings) -> bool:
        """The grid is a restriction, so its bounds stay here."""
        if self._grid is None:
            self._grid = on_a_grid(self._model)
        model, units = self._grid[0], self._grid[1] * self._units
        candidates = SearchState(model)
        self._start(candidates, units)
        start = candidates.values
        if not try_engine("cpsat", candidates, settings):
            return True
        if candidates.values is not None and candidates.values is not start:
            self._state.offer(polished(self._state.model, candidates.values * units, settings.deadline.overall()))
        return candidates.done

    def _start(self, state: SearchState, units: Floats) -> None:
        if (known := self._state.best_known) is not None:
            state.offer(np.rint(known / units))


def on_a_grid(model: Model) -> tuple[Model, Floats]:
    """A bounded model in whole numbers that is close to this one, and the unit of each of its columns."""
    units = np.where(model.integer, 1.0, _spacing(model))
    matrix = scaled(model.matrix, columns=units)

    # Rounding moves a row by a few millionths. The LP that completes a candidate makes up for that, or rejects it.
    row = owners(matrix.indptr)
    has_fractions = np.bincount(row, ~_is_whole(matrix.data), model.rows) > 0
    largest = row_maxima(matrix.indptr, abs(matrix.data), 1.0)
    smallest = -row_maxima(matrix.indptr, -abs(matrix.data), -1.0)
    wanted = np.maximum(_DIGITS / largest, np.minimum(_LEAST_DIGITS / smallest, _MOST_DIGITS / largest))
    factors = np.where(has_fractions, _power_of_ten(wanted), 1.0)
    matrix = scaled(matrix, rows=factors)
    matrix.data = np.rint(matrix.data)
    costs = model.costs * units
    if not _is_whole(costs).all():
        costs = costs * _power_of_ten(_DIGITS / np.abs(costs).max())

    whole = replace(
        model,
        matrix=matrix,
        costs=np.rint(costs),
        row_lower=np.rint(model.row_lower * factors),
        row_upper=np.rint(model.row_upper * factors),
        lower=model.lower / units,
        upper=model.upper / units,
        integer=np.ones(model.columns, dtype=bool),
    )
    whole = tightened(whole) or whole
    lower, upper = np.clip([whole.lower, whole.upper], -_FARTHEST, _FARTHEST)
    return replace(whole, lower=lower, upper=upper), units


def _spacing(model: Model) -> float:
    """The widest that divides all bounds of continuous columns, and the other numbers in their rows."""
    matrix, continuous = model.matrix, ~model.integer
    row, is_continuous = owners(matrix.indptr), continuous[matrix.indices]
    divisor = row_maxima(matrix.indptr, np.abs(matrix.data) * is_continuous)
    divisor[divisor == 0] = np.inf
    sides = np.array([model.row_lower, model.row_upper])
    sides[np.isinf(sides)] = 0
    entries = matrix.data[~is_continuous] / divisor[row[~is_continuous]]
    numbers = np.concatenate([entries, *(sides / divisor), model.lower[continuous], model.upper[continuous]])
    numbers = numbers[np.isfinite(numbers)]
    return next((spacing for spacing in _SPACINGS if _is_whole(numbers / spacing).all()), _SPACINGS[-1])


def _is_whole(numbers: Floats) -> np.ndarray:
    return np.asarray(np.abs(numbers - np.rint(numbers)) <= _WHOLE * np.abs(numbers))


def _power_of_ten(numbers: Floats) -> Floats:
    """At most as large."""
    return np.asarray(10.0 ** np.floor(np.log10(numbers)))
