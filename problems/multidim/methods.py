"""Which searches each method runs on one knapsack."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Floats, Promise, Stepwise

from . import native
from .neighbourhoods import Neighbourhoods
from .progress import KnapsackContext
from .tabu_search import tabu_search

_BY_ENGINE = "branch-and-cut"


@dataclass(frozen=True)
class MethodSettings:
    """How the work is given out."""

    first_round: float = 5.0  # The seconds of work in the default companion's first round.
    growth: float = 2.0  # Each round is so many times as long as the last.
    tabu_share: float = 0.95
    memetic_share: float = 0.05
    engine_share: float = 0.08
    idle_seconds_an_item: float = 1e-2  # Without a time limit, a heuristic ends after so much work without a gain.


SETTINGS = MethodSettings()


@dataclass(frozen=True)
class Method:
    """The user's choices: the method's `name`, the `measure` of efficiency and the `engine`."""

    name: str
    measure: str
    engine: str

    def run_heuristic(self, view: KnapsackContext) -> None:
        if self.name == "core":
            with view.context.working_as("core"):
                self._neighbourhoods(view).in_the_core()
        else:
            _run_until_idle(self._heuristic(view), view)

    def run_exact(self, view: KnapsackContext) -> None:
        """The engine finishes what local branching leaves, or a tree that has run out of memory."""
        context = view.context
        if self.name == "local-branching":
            with context.working_as("local branching"):
                self._neighbourhoods(view).near_the_lp()
        else:
            _run_to_the_end(Stepwise("branch-and-bound", native.branch_and_bound(view)), view)
        if not context.over:
            with context.working_as(_BY_ENGINE):
                context.delegate(context.shrinking.model, lambda values: values, self.engine)

    def run_beside_the_tree(self, view: KnapsackContext) -> None:
        if self.name != "default":
            _run_to_the_end(self._heuristic(view), view)
            return
        searches = [
            Stepwise("tabu search", tabu_search(view), Promise(SETTINGS.tabu_share)),
            self._heuristic(view, SETTINGS.memetic_share),
            Stepwise(_BY_ENGINE, self._engine_runs(view), Promise(SETTINGS.engine_share)),
        ]
        view.context.take_turns(searches, SETTINGS.first_round, SETTINGS.growth)

    def _neighbourhoods(self, view: KnapsackContext) -> Neighbourhoods:
        return Neighbourhoods(view, self.measure, self.engine)

    def _heuristic(self, view: KnapsackContext, share: float = 1.0) -> Stepwise:
        if self.name.endswith("rgvns"):
            return Stepwise("neighbourhood search", self._neighbourhoods(view).variable_search(), Promise(share))
        return Stepwise("memetic algorithm", native.memetic_algorithm(view, self.measure), Promise(share))

    def _engine_runs(self, view: KnapsackContext) -> Iterator[None]:
        """Cuts and presolving settle some models on which the plain tree would never end.

        Each run starts afresh, so it is as long as a whole turn.
        """
        assert view.layout is not None
        columns = view.layout.columns[0]

        def adopted(values: Floats) -> Floats:
            view.progress.improve(values[columns].astype(np.int64))
            return values

        seconds = SETTINGS.engine_share * SETTINGS.first_round
        while not view.over:
            view.for_work(seconds).context.delegate(view.context.shrinking.model, adopted, self.engine)
            seconds *= SETTINGS.growth
            yield


def _run_to_the_end(search: Stepwise, view: KnapsackContext) -> None:
    with view.context.working_as(search.name):
        for _ in search.steps:
            pass


def _run_until_idle(search: Stepwise, view: KnapsackContext) -> None:
    deadline, progress = view.context.deadline, view.progress
    has_time_limit = deadline.remaining < math.inf
    patience = math.inf if has_time_limit else SETTINGS.idle_seconds_an_item * len(view.knapsack)
    profit, end = -1, deadline
    with view.context.working_as(search.name):
        for _ in search.steps:
            if progress.profit > profit:
                profit, end = progress.profit, deadline.after_work(patience)
            if end.expired:
                break
