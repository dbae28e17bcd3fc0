"""Large neighbourhood search: free a few groups of columns, fix the rest, and let an engine solve that."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats
from orbitalshrink.heuristics.bandit import Bandit
from orbitalshrink.heuristics.briefly import solve_briefly
from orbitalshrink.heuristics.groupings import Grouping
from orbitalshrink.heuristics.relatedness import Relatedness
from orbitalshrink.heuristics.relaxation import Relaxation
from orbitalshrink.model.check import rounded
from orbitalshrink.model.model import Model
from orbitalshrink.model.restriction import with_columns_fixed, without_slack
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import spend


@dataclass(frozen=True)
class NeighbourhoodSettings:
    seconds: float = 0.08  # Of work, for one neighbourhood at first.
    seconds_a_nonzero: float = 2e-6
    patience: float = 1.02  # Each one without a gain allows the next so much more.
    first_share: float = 0.2  # Of the groups.
    largest_share: float = 0.9
    first_change: float = 0.5  # Of the share's logarithm, after the first try. It falls with the root of the tries.
    least_change: float = 0.1
    shrinking: float = 1.5  # A try that is cut short wastes more than one that is too easy.
    nudged_columns: int = 4
    nudge: float = 1e-5  # Of the score, where that has no step.
    drawing: float = 2e-3  # Seconds of work for drawing and building a neighbourhood,
    drawing_a_nonzero: float = 1.2e-7  # and for each of the model's entries.


SETTINGS = NeighbourhoodSettings()


@dataclass
class _Option:
    grouping: Grouping
    engine: str
    share: float = SETTINGS.first_share
    tries: int = 0

    def resize(self, direction: float) -> None:
        self.tries += 1
        change = max(SETTINGS.least_change, SETTINGS.first_change / math.sqrt(self.tries))
        self.share = min(SETTINGS.largest_share, self.share * math.exp(direction * change))


class Neighbourhoods:
    """Its centre is the best solution known, or one that is as good. There must be one before the first `step`."""

    def __init__(
        self,
        state: SearchState,
        groupings: list[Grouping],
        dependent: Bools,
        engines: tuple[str, ...],
        settings: Settings,
    ) -> None:
        self._state, self._model, self._settings = state, state.model, settings
        self._random = np.random.default_rng(settings.seed)
        self._relatedness = Relatedness(self._model, dependent, self._random)
        self._relaxation = Relaxation(self._model, settings)
        self._dependent = dependent
        # SCIP takes long to load, so it gets only what the others cannot state.
        engines = tuple(name for name in engines if name != "scip" and self._model.linear) or ("scip",)
        self._options = [[_Option(grouping, engine) for engine in engines] for grouping in groupings]
        self._least_seconds = SETTINGS.seconds + SETTINGS.seconds_a_nonzero * self._model.matrix.nnz
        self._seconds = self._least_seconds
        self._groupings = Bandit(len(groupings), self._seconds, self._random)
        self._engines = Bandit(len(engines), self._seconds, self._random)
        self._centre, self._score = np.zeros(0), math.inf
        self._usual_gain = 0.0
        self._failures = 0

    def round_the_lp(self) -> None:
        """Once, before the steps."""
        options = [options[-1] for options in self._options if options[-1].grouping.follows_the_lp]
        if options and (values := self._relaxation.rounded(options[0].engine)) is not None:
            self._state.offer(values)

    def step(self) -> Floats:
        """Search one neighbourhood, and return the centre."""
        best = self._state.best_known
        assert best is not None
        if self._state.score(best) < self._score:
            self._centre, self._score = best, self._state.score(best)
        grouping, engine = self._groupings.choose(), self._engines.choose()
        option, before, score = self._options[grouping][engine], self._settings.clock(), self._score
        is_complete = self._search(option)

        gain = score - self._score if self._score < score - self._least_gain(score) else 0.0
        reward, work = self._reward(gain), self._settings.clock() - before
        self._groupings.record(grouping, reward, work)
        self._engines.record(engine, reward, work)
        if not gain:
            option.resize(1 if is_complete else -SETTINGS.shrinking)
        self._failures = 0 if gain else self._failures + 1
        self._seconds = (self._seconds + self._least_seconds) / 2 if gain else self._seconds * SETTINGS.patience
        return self._centre

    def _search(self, option: _Option) -> bool:
        """Whether the engine got to the end of the neighbourhood."""
        spend(SETTINGS.drawing + SETTINGS.drawing_a_nonzero * self._model.matrix.nnz)
        doubts = self._relaxation.doubts(self._centre) if option.grouping.follows_the_lp else None
        free = self._relatedness.draw(option.grouping, option.share, self._centre, doubts)
        part = without_slack(with_columns_fixed(self._model, ~free, self._centre))
        if not part.model.columns:
            return True
        start, model = self._centre[part.columns], part.model
        if self._failures:
            model = self._nudged(model, start, ~self._dependent[part.columns])
        settings = replace(self._settings, seed=int(self._random.integers(2**31)))
        attempt = solve_briefly(option.engine, model, start, self._seconds, settings)
        if attempt.values is not None and not np.array_equal(attempt.values, start):
            self._move_to(rounded(self._model, part.restore(attempt.values)))
        return attempt.is_complete

    def _nudged(self, model: Model, start: Floats, decides: Bools) -> Model:
        """A small cost on keeping a few columns as they are lets the centre move along a plateau.

        Together these costs are less than one step of the objective, so they hide no gain.
        """
        is_set = decides & (start == 1) & (model.lower == 0) & (model.upper == 1)
        nudged = self._random.permutation(np.flatnonzero(is_set))[: SETTINGS.nudged_columns]
        size = self._state.step / (SETTINGS.nudged_columns + 1) or SETTINGS.nudge * max(1.0, abs(self._score))
        costs = model.costs.copy()
        costs[nudged] += model.sense * size
        return replace(model, costs=costs)

    def _move_to(self, values: Floats) -> None:
        score = self._state.score(values)
        if score <= self._score + self._least_gain(self._score) and self._state.offer(values) is None:
            self._centre, self._score = values, min(score, self._score)

    def _least_gain(self, score: float) -> float:
        """Less than this is an LP's noise."""
        return self._state.step / 2 or SETTINGS.nudge * abs(score) / 100

    def _reward(self, gain: float) -> float:
        """From 0 to 2, and 1 for a gain of the usual size."""
        if not gain:
            return 0.0
        self._usual_gain = (self._usual_gain + gain) / 2 if self._usual_gain else gain
        return gain / self._usual_gain
