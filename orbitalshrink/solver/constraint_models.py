"""The order of the work on a model that was written for CP-SAT."""

import logging
from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats
from orbitalshrink.heuristics.layout import Layout
from orbitalshrink.heuristics.relatedness import Relatedness
from orbitalshrink.libraries.constraint_problem import ConstraintProblem
from orbitalshrink.search.deadline import short_step
from orbitalshrink.search.lanes import Entry
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import SEEDS, Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver import start as starting
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.steps import carry_out
from orbitalshrink.solver.telling import tell

log = logging.getLogger(__name__)

NAME = "CP-SAT on the original"

_FIRST_SECONDS, _GROWTH = 1.0, 3.0  # It cannot be paused, so it starts again with ever more time.
# With one thread, subsolvers take turns of these lengths. Schedules go best without an LP, and routes with one.
_TURNS = {Tactic.CORES: 0.4, Tactic.CLAUSES: 1.0, Tactic.DEFAULT: 1.0}
_AS_A_GUEST = Promise(0.5, head_start=0.3, fades_to=0.5, assists=True)
_RELAXED_SECONDS, _RELAXED_SHARE = 5.0, 0.1  # The most that the rows alone may take, also of the time left.
_NEIGHBOURHOOD_SECONDS = 0.15
_FIRST_SHARE, _RESIZING = 0.25, 1.15  # Of the groups that a neighbourhood frees.


def carry_out_with_the_original(run: Run, problem: ConstraintProblem, start: Floats | None) -> None:
    searches = _Searches(problem, run.state, start)
    if problem.left_out:
        tell("structure", f"rows cannot say the constraints of the kinds {', '.join(problem.left_out)}")
        searches.without_all_rows(run)
        return
    if start is not None:
        starting.start_from(run.state, problem.column_values(start), run.settings)
    if not problem.is_plain and run.choices.automatic and "cpsat" in run.choices.engines:
        run.guests = (Entry(NAME, _AS_A_GUEST, lambda _, settings: searches.again_and_again(settings)),)
    carry_out(run)


class _Searches:
    def __init__(self, problem: ConstraintProblem, state: SearchState, start: Floats | None) -> None:
        self._problem, self._state, self._start = problem, state, start
        self._share = _FIRST_SHARE

    def again_and_again(self, settings: Settings) -> None:
        seconds = _FIRST_SECONDS / 2
        if self._is_over(settings) or self._search(settings.for_seconds(seconds)):
            return
        while not self._take_turns(settings, seconds):
            settings, seconds = settings.reseeded(), seconds * _GROWTH

    def without_all_rows(self, run: Run) -> None:
        """The rows give a bound. With several threads, CP-SAT has neighbourhoods of its own."""
        settings, seconds = run.settings, _FIRST_SECONDS
        self._complete_the_start(settings)
        if self._is_over(settings) or self._search(settings.for_seconds(seconds)):
            return
        self._bound_by_the_rows(run)
        if settings.threads > 1:
            if not self._is_over(settings):
                self._search(settings)
            return
        while not self._take_turns(settings, seconds):
            self._search_neighbourhoods(run.layout, settings.for_seconds(seconds))
            settings, seconds = settings.reseeded(), seconds * _GROWTH

    def _take_turns(self, settings: Settings, seconds: float) -> bool:
        """Whether the search is over. With several threads, CP-SAT runs its subsolvers side by side by itself."""
        turns = _TURNS if settings.threads == 1 else {Tactic.DEFAULT: _GROWTH}
        return any(
            self._is_over(settings) or self._search(replace(settings.for_seconds(length * seconds), tactic=tactic))
            for tactic, length in turns.items()
        )

    def _is_over(self, settings: Settings) -> bool:
        return self._state.done or settings.deadline.expired

    def _search(self, settings: Settings, fixed: Bools | None = None, name: str = NAME) -> bool:
        problem, best = self._problem, self._state.values
        hint = self._start if best is None else problem.variable_values(best)

        def offer(values: Floats) -> str | None:
            return self._state.offer(problem.column_values(values))

        with working_as(name):
            return problem.original.search(self._state, offer, settings, hint, fixed)

    def _complete_the_start(self, settings: Settings) -> None:
        if self._start is None:
            return
        is_complete = self._search(settings.for_seconds(_FIRST_SECONDS), ~np.isnan(self._start), starting.NAME)
        if is_complete and self._state.values is None:
            log.warning("the start is only a hint: no solution has these values")

    def _bound_by_the_rows(self, run: Run) -> None:
        if self._is_over(run.settings) or not run.model.rows:
            return
        deadline = short_step(run.settings.deadline, _RELAXED_SECONDS, _RELAXED_SHARE)
        settings = replace(run.settings, deadline=deadline)
        # A copy of the model tells the state that the outer incumbent is not its own.
        with RelaxedState(replace(run.model), self._state) as relaxed:
            carry_out(Run(relaxed, settings, run.choices, tally=run.tally))

    def _search_neighbourhoods(self, layout: Layout, settings: Settings) -> None:
        """The rows tell which columns belong together. Where there are binaries, times and amounts stay free."""
        model, random = self._state.model, np.random.default_rng(settings.seed)
        groupings = [grouping for grouping in layout.groupings if not grouping.follows_the_lp]
        relatedness = Relatedness(model, layout.dependent, random)
        is_binary = model.upper - model.lower <= 1
        always_free = ~is_binary if is_binary.any() else np.zeros(model.columns, dtype=bool)
        while (
            groupings and model.costs.any() and (best := self._state.values) is not None and not self._is_over(settings)
        ):
            free = always_free | relatedness.draw(groupings[random.integers(len(groupings))], self._share, best)
            brief = replace(
                settings.for_seconds(_NEIGHBOURHOOD_SECONDS), tactic=Tactic.BRIEF, seed=int(random.integers(SEEDS))
            )
            is_complete = self._search(brief, ~self._problem.variables_with(free), "neighbourhoods")
            self._share = min(0.9, self._share * _RESIZING if is_complete else self._share / _RESIZING)
