"""Neighbourhoods of blocks and items. Before there is a solution they build one, block by block."""

import math
from collections import deque

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.engines.polish import polished
from orbitalshrink.heuristics.elastic import elastic_around
from orbitalshrink.heuristics.groupings import groupings_of
from orbitalshrink.heuristics.neighbourhoods import Neighbourhoods
from orbitalshrink.heuristics.recombination import PatternPool
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.reductions.ordering import blocks_behind_ordering
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import spend
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import promise_of, takes_all_searches
from orbitalshrink.structure.assignment import blocks_by_assignment
from orbitalshrink.structure.blocks import Blocks
from orbitalshrink.structure.dependents import dependent_columns

NAME = "neighbourhoods"

_IN_BLOCKS = 0.1  # The least share of the columns. Blocks may own few, beside shared ones for pairs of items.
_ANALYSIS_A_NONZERO = 1.5e-6  # Seconds of work.
_MORE_PATTERNS = 1.5  # The pool is recombined whenever it has grown by this factor.
_RECOMBINING = 0.2  # Seconds of work.
_UNPOOLED = 20  # Solutions of other searches that may wait for this one's turn.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return takes_all_searches(run)


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(NAME, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    searcher = _Searcher(state, run.choices.engines, settings)
    if searcher.groupings and state.model.linear:
        with working_as("construction"):
            searcher.construct()
    if searcher.groupings:
        searcher.improve()


class _Searcher:
    """It works without the modeller's ordering rows, which would forbid most moves, and sorts what it finds."""

    def __init__(self, state: SearchState, engines: tuple[str, ...], settings: Settings) -> None:
        self._state, self._settings = state, settings
        spend(_ANALYSIS_A_NONZERO * state.model.matrix.nnz)
        self._unordered, self._blocks = _blocks_of(state.model)
        self._model = model = self._unordered.model
        self._dependent = dependent_columns(model)
        self.groupings = groupings_of(model, self._blocks, self._dependent)
        # SCIP takes long to load, so it gets only what the others cannot state.
        self._engines = [name for name in engines if name != "scip" and model.linear] or ["scip"]

    @property
    def _over(self) -> bool:
        return self._state.done or self._settings.deadline.expired

    def construct(self) -> None:
        """Lower the slack of the rows that the empty solution breaks, until none is left."""
        model = self._model
        if self._state.best_known is not None:
            return
        elastic = elastic_around(model, np.clip(0, model.lower, model.upper))
        slacks = elastic.model.columns - model.columns
        partial = SearchState(elastic.model)
        if partial.offer(elastic.start) is not None:
            return
        groupings = [grouping.with_more_columns(slacks) for grouping in self.groupings]
        dependent = np.append(self._dependent, np.ones(slacks, dtype=bool))
        neighbourhoods = Neighbourhoods(partial, groupings, dependent, self._engines, self._settings)
        while not self._over and self._state.best_known is None and partial.primal > FEASIBILITY:
            neighbourhoods.step()
        if partial.values is not None and partial.primal <= FEASIBILITY:
            self._offer(polished(model, partial.values[: model.columns], self._settings.deadline))

    def improve(self) -> None:
        own = SearchState(self._model)
        neighbourhoods = Neighbourhoods(own, self.groupings, self._dependent, self._engines, self._settings)
        pool = None if self._blocks is None else PatternPool(self._model, self._blocks)
        found: deque[Floats] = deque(maxlen=_UNPOOLED)
        self._state.listen(found.append)
        recombine_at, offered = 0.0, math.inf
        while not self._over:
            if (best := self._state.best_known) is not None and own.score(best) < own.primal:
                own.offer(best)
            if own.values is None:
                spend(_RECOMBINING)  # Waiting for a solution uses up the turn.
                continue
            found.append(neighbourhoods.step())
            if pool is not None and pool.is_of_use:
                while found:
                    pool.add(found.popleft())
                if len(pool) >= recombine_at > 0:
                    own.offer(pool.recombined(own.values, self._engines[-1], _RECOMBINING, self._settings))
                if len(pool) >= recombine_at:
                    recombine_at = _MORE_PATTERNS * len(pool) + 10
            if own.primal < offered:
                offered = own.primal
                self._offer(own.values)

    def _offer(self, values: Floats) -> None:
        self._state.offer(self._unordered.restore(values))


def _blocks_of(model: Model) -> tuple[Reduction, Blocks | None]:
    found = blocks_behind_ordering(model, _IN_BLOCKS) if model.linear else None
    return found or (Reduction(model), blocks_by_assignment(model))
