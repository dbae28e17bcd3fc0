"""The most valuable pattern of a block: natively if it is a path or a bounded integer program, else on an engine."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Floats
from orbitalshrink.blocks.native import native_program
from orbitalshrink.blocks.paths import as_paths
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import tightened
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState

_MAX_WIDTH = 5000
_PATIENCE = 1_000
_QUICK_STEPS = 10_000
_EXACT_STEPS = 3_000_000


class Best(NamedTuple):
    """A pattern that is worth more than the threshold, if one was found, and a bound on the worth of all."""

    pattern: Floats | None
    bound: float


class Pricer:
    def __init__(self, block: Model) -> None:
        self.block = tightened(block) or block
        self._paths = as_paths(self.block)
        self._search = None if self._paths else _native_search(self.block)

    @property
    def native(self) -> bool:
        return self._paths is not None or self._search is not None

    def accepts(self, patterns: Floats) -> np.ndarray:
        activity = np.asarray(self.block.matrix @ patterns.T).T
        slack = 1e-9 * (1 + (abs(self.block.matrix) @ np.abs(patterns.T)).T)
        return np.asarray(
            ((activity >= self.block.row_lower - slack) & (activity <= self.block.row_upper + slack)).all(1)
        )

    def best(self, values: Floats, lower: Floats, upper: Floats, threshold: float, settings: Settings) -> Best:
        """Any effort finds a good pattern. Effort 0 may miss that there is one; infinite effort finds the best."""
        lower, upper = np.maximum(lower, self.block.lower), np.minimum(upper, self.block.upper)
        if (lower > upper).any():
            return Best(None, threshold)
        if self._paths is not None:
            return _above(threshold, self._paths.best(values, lower, upper), values)
        if self._search is not None:
            steps = _EXACT_STEPS if settings.effort else _QUICK_STEPS
            patience = steps if math.isinf(settings.effort) else _PATIENCE
            limits = lower.astype(np.int64), upper.astype(np.int64)
            found, bound, complete = self._search.best(values, *limits, threshold, patience, steps, settings.deadline)
            if complete or not settings.effort or (found is not None and patience < steps):
                return Best(None if found is None else found.astype(float), bound)
        return self._by_engine(values, lower, upper, threshold, settings)

    def _by_engine(self, values: Floats, lower: Floats, upper: Floats, threshold: float, settings: Settings) -> Best:
        costs = np.where(np.abs(values) > 1e-11 * np.abs(values).max(), values, 0)
        state = SearchState(replace(self.block, costs=costs, lower=lower, upper=upper, maximize=True))
        run_engine("scip", state, replace(settings, effort=10 * settings.effort or 0.1))
        if state.unbounded or not state.done:
            return Best(_above(threshold, state.values, values).pattern, math.inf)
        return _above(threshold, state.values, values)


def _above(threshold: float, best: Floats | None, values: Floats) -> Best:
    return Best(None, threshold) if best is None or best @ values <= threshold else Best(best, float(best @ values))


def _native_search(block: Model) -> kernels.Block | None:
    native = native_program(block) if block.columns <= _MAX_WIDTH else None
    return native and kernels.Block(native[0])
