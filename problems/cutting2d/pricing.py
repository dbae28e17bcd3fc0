"""The levels of pricing. Each is asked only if those before it have found nothing.

A sheet's dual value is the sum of its pieces' duals. It costs 1, so it improves the LP if its value is above that.
"""

import itertools
import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from orbitalshrink import Context, InputError, Lifted, Model
from orbitalshrink.toolbox import Floats, tolerances

from . import _sheets
from .branches import Branch
from .compact import Compact
from .parts import Sheet, tidied

IMPROVING = 1 + 1e-6  # The dual value that a new sheet must pass: clearly beyond the LP's own tolerance.

_ENGINE_ERROR = 10 * tolerances.FEASIBILITY  # How far above an engine's optimum a sheet's dual value may truly be.


@dataclass(frozen=True)
class PricingSettings:
    """The limits of the slow levels."""

    first_nodes: int = 1_000_000  # Of the exact search. They double until it has an answer.
    restricted_seconds: float = 3.0  # The work on the restricted model.


SETTINGS = PricingSettings()


class Pricing:
    def __init__(self, context: Context, levels: Collection[str]) -> None:
        self._context, self._levels = context, levels
        self._seeds = itertools.count(context.seed << 32)

    def heuristically(self, branch: Branch, duals: Floats, evolve: bool = True) -> list[Sheet]:
        """Some improving sheets, or none."""
        given = branch.parts, duals, branch.groups, branch.conflicts, IMPROVING
        for level in ("greedy", "evolution") if evolve else ("greedy",):
            if level in self._levels:
                found = _sheets.heuristic(*given, level == "evolution", next(self._seeds), self._context.deadline)
                if found:
                    return list(map(tidied, found))
        return []

    def loosely(self, branch: Branch, duals: Floats) -> tuple[float, Floats]:
        """A bound on a sheet's dual value, and counts that reach it but may fit no sheet."""
        given = branch.parts, duals, branch.groups, branch.conflicts
        _, bound, counts = _sheets.exact(*given, 0, 0, self._context.deadline)
        return bound, counts

    def exactly(self, branch: Branch, duals: Floats, threshold: float) -> tuple[list[Sheet], float]:
        """Sheets above the threshold, and a bound on all. Without sheets, that is the threshold if time allows."""
        if "restricted" in self._levels and (sheets := self._by_restricted_model(branch, duals, threshold)):
            return sheets, math.inf
        given = branch.parts, duals, branch.groups, branch.conflicts, threshold
        nodes = SETTINGS.first_nodes
        while not self._context.over:
            found, bound, _ = _sheets.exact(*given, nodes, self._context.deadline)
            if found or bound <= threshold:
                return list(map(tidied, found)), bound
            if bound == math.inf:  # The native search's tables would be too large.
                return self._by_whole_model(branch, duals, threshold)
            nodes *= 2
        return [], math.inf

    def _by_restricted_model(self, branch: Branch, duals: Floats, threshold: float) -> list[Sheet]:
        """It lacks some sheets, so it gives no bound."""
        if (built := _pricing_model(branch, duals, restricted=True)) is None:
            return []
        compact, model = built
        deadline = self._context.deadline.after_work(SETTINGS.restricted_seconds)
        best = self._context.with_effort(math.inf).until(deadline).attempt(model, "highs")
        return compact.sheets(best) if best is not None and model.objective(best) > threshold else []

    def _by_whole_model(self, branch: Branch, duals: Floats, threshold: float) -> tuple[list[Sheet], float]:
        if (built := _pricing_model(branch, duals, restricted=False)) is None:
            return [], math.inf
        compact, model = built
        verdict = self._context.with_effort(math.inf).decide(model)
        if not isinstance(verdict, Lifted):
            return [], math.inf
        best = np.asarray(verdict.values, dtype=np.float64)
        best_value = model.objective(best)
        return (compact.sheets(best) if best_value > threshold else []), best_value + _ENGINE_ERROR


def _pricing_model(branch: Branch, duals: Floats, restricted: bool) -> tuple[Compact, Model] | None:
    """None if there are too many pieces."""
    try:
        compact = Compact(branch.parts, restricted)
        return compact, compact.pricing_model(duals, branch.pairs)
    except InputError:
        return None
