"""The default method's searches beside the loop: exact covers, branch-and-price, and dives from its best node."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Promise, Stepwise, Turn

from . import branch_and_price, profit_cover
from .branch_and_price import BranchAndPrice
from .diving import DIVE
from .knapsack_state import KnapsackState
from .pattern_lp import PatternLp
from .profit_cover import BoundDescent, just_below
from .profit_dive import dive_for_profit


@dataclass(frozen=True)
class SearchSettings:
    first_round: float = 0.4  # Seconds of work for a share of 1.
    growth: float = 1.5
    tree_share: float = 1.0
    # The covers' share starts at 1. It doubles after a turn in which the tree left the bound alone, and else halves.
    least_cover_share: float = 1 / 8
    most_cover_share: float = 1.0
    dive_share: float = 0.2
    stalled_dive_share: float = 0.3  # A bound that stands still may be the optimum.
    dives_at_bound: float = 2 / 3  # The other dives take any improvement.


SETTINGS = SearchSettings()


def search_in_turns(state: KnapsackState, lp: PatternLp, max_patterns: int) -> None:
    tree = _TreeSearch(state, BranchAndPrice(state, lp, max_patterns))
    covers = _CoverSearch(state, BoundDescent(state, lp, max_patterns), tree)
    dives = _DiveSearch(state, lp, tree)
    state.context.take_turns([covers, tree, dives], SETTINGS.first_round, SETTINGS.growth)


class _TreeSearch:
    """It is `stalled` if the bound stood still in its last turn. The other two then deserve more."""

    name = branch_and_price.NAME

    def __init__(self, state: KnapsackState, tree: BranchAndPrice) -> None:
        self._state, self.tree = state, tree
        self.promise = Promise(SETTINGS.tree_share)
        self.stalled: bool | None = None

    def advance(self, turn: Turn) -> bool:
        bound = self._state.bound
        Stepwise(self.name, self.tree.steps()).advance(turn)
        if not self._state.over:
            with self._state.context.working_as(self.name):
                self.tree.retry_parked()
        self.stalled = self._state.bound == bound
        return True


class _CoverSearch:
    name = profit_cover.NAME

    def __init__(self, state: KnapsackState, descent: BoundDescent, tree: _TreeSearch) -> None:
        self._state, self._descent, self._tree = state, descent, tree
        self._last_share = 1.0

    @property
    def promise(self) -> Promise:
        if self._tree.stalled is None:
            return Promise(self._last_share)
        if self._tree.stalled:
            return Promise(min(2 * self._last_share, SETTINGS.most_cover_share))
        return Promise(max(self._last_share / 2, SETTINGS.least_cover_share))

    def advance(self, turn: Turn) -> bool:
        """A turn that is too short for the next cover is given up, not saved."""
        self._last_share, seconds = self.promise.share, turn.seconds_left
        with self._state.context.working_as(self.name):
            self._descent.advance(seconds)
        turn.count(seconds)
        return self._state.step > 0


class _DiveSearch:
    name = DIVE

    def __init__(self, state: KnapsackState, lp: PatternLp, tree: _TreeSearch) -> None:
        self._state, self._lp, self._tree = state, lp, tree
        self._stepwise = Stepwise(self.name, self._steps())

    @property
    def promise(self) -> Promise:
        return Promise(SETTINGS.stalled_dive_share if self._tree.stalled else SETTINGS.dive_share)

    def advance(self, turn: Turn) -> bool:
        return self._stepwise.advance(turn)

    def _steps(self) -> Iterator[None]:
        state, random = self._state, np.random.default_rng(self._state.context.seed)
        while True:
            target = just_below(state.bound, state) if random.random() < SETTINGS.dives_at_bound else 0.0
            limits = self._tree.tree.best_limits
            yield from dive_for_profit(state, self._lp, limits, target, discrepancies=1, random=random)
            yield
