"""The generic slave of the portfolio. A point that it cannot lift still shows where good solutions are."""

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition.generic import MipSlave
from orbitalshrink.decomposition.slave import Context, Lifted, Verdict
from orbitalshrink.heuristics.briefly import solve_briefly
from orbitalshrink.model.model import Model
from orbitalshrink.model.restriction import with_columns_fixed, without_slack

_SECONDS = 0.3  # For each of lifting and repairing,
_SECONDS_A_NONZERO = 1e-5  # and more on a large model.


class GuidedSlave(MipSlave):
    def __init__(self, engines: tuple[str, ...], model: Model) -> None:
        super().__init__()
        self._engine = "cpsat" if "cpsat" in engines and model.integer.all() else engines[0]
        self._quick_engine = "highs" if "highs" in engines and not model.integer.all() else self._engine
        self._seconds = _SECONDS + _SECONDS_A_NONZERO * model.matrix.nnz
        self._unlifted = 0

    def lift(self, point: Floats, context: Context) -> Verdict:
        verdict = super().lift(point, context)
        if not isinstance(verdict, Lifted):
            self._unlifted += 1
            if self._unlifted.bit_count() == 1:  # Later points are much like earlier ones, so they get fewer repairs.
                self._repair(point, context)
        return verdict

    def follow(self, point: Floats, context: Context) -> None:
        """Look for a solution at or near a point, with no verdict on it."""
        held = context.shrinking.restriction(point)
        lifted = solve_briefly(self._quick_engine, held, None, self._seconds, context._settings).values
        if lifted is None or context._state.offer(lifted) is not None:
            self._repair(point, context)

    def _repair(self, point: Floats, context: Context) -> None:
        """Search the orbits that the point or the incumbent uses, with any sums."""
        state, model, orbit = context._state, context.shrinking.model, context.shrinking.partition.columns
        best = state.best_known
        is_used = point != 0
        if best is not None:
            is_used[orbit[best != 0]] = True
        unused = ~is_used[orbit] & model.integer & (model.lower == 0)
        if not unused.any():
            return
        part = without_slack(with_columns_fixed(model, unused, np.zeros(model.columns)))
        start = None if best is None else best[part.columns]
        found = solve_briefly(self._quick_engine, part.model, start, self._seconds, context._settings).values
        if found is not None:
            state.offer(part.restore(found))
