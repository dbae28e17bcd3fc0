"""The default method: cheap answers first, and every refutation as wide as it can be made."""

from collections import Counter

import numpy as np

from orbitalshrink import Context, Lifted, Refuted, Strengthening, Undecided, Verdict
from orbitalshrink.toolbox import Deadline, Ints, knapsack

from .checkers import by_completion, by_patterns
from .cuts import benders_cut
from .heuristics import Dive, split
from .instance import Answer, NoPacking
from .pattern_lp import Mix, PatternLp
from .plateau import Plateau, find_aggregates, sum_columns
from .recognise import Layout
from .shares import by_shares

_QUICK_NODES = 100_000
_NODES_PER_EFFORT = 20_000_000
_PATTERNS_PER_EFFORT = 2_000
_DETOURS = 2
_STEPS_PER_VISIT = 5_000
_LP_ERROR = 1e-8
_MAX_LP_TYPES = 2_000  # Beyond this, column generation takes longer than it saves.


class Tuned:
    def __init__(self, layout: Layout, max_patterns: int, deadline: Deadline) -> None:
        self._layout, self._knapsacks = layout, layout.knapsacks
        self._max_patterns, self._deadline = max_patterns, deadline
        self._aggregates = find_aggregates(layout.knapsacks)
        self._lp = PatternLp(deadline)
        self._best = self._knapsacks.empty_packing()
        self._visits: Counter[bytes] = Counter()

    def strengthen(self, context: Context) -> Strengthening:
        """Start from the one large knapsack, whose optimum often packs; then from the pattern relaxation."""
        knapsacks, deadline = self._knapsacks, self._deadline
        room = int(knapsacks.capacities.sum())
        chosen, most = knapsack(knapsacks.weights, knapsacks.integer_profits, knapsacks.counts, room, deadline)
        if knapsacks.profit_unit is not None:
            model = context.shrinking.model
            context.offer_bound(model.offset - model.sense * most * knapsacks.profit_unit)
        answer = by_completion(knapsacks, chosen, _QUICK_NODES, deadline)
        self._offer(split(knapsacks, chosen, deadline) if isinstance(answer, NoPacking) else answer, context)
        if context.done:
            return Strengthening()

        # Branching on the number of items helps where profits are weights plus a constant.
        extra = sum_columns(np.vstack([self._aggregates, np.ones_like(chosen)]), knapsacks.counts)
        everything = Plateau.point(knapsacks.counts)
        if (mix := self._relax(everything)) is None:
            return extra
        cut = benders_cut(knapsacks, mix.prices, deadline)
        self._dive(everything, mix, knapsacks.profit(self._best), 0, context)
        return Strengthening([*extra.cuts, cut], extra.columns)

    def lift(self, chosen: Ints, context: Context) -> Verdict:
        knapsacks = self._knapsacks
        chosen = chosen * (knapsacks.profits > 0)
        point = Plateau.point(chosen)
        answer = by_completion(knapsacks, chosen, _QUICK_NODES, self._deadline)
        if isinstance(answer, NoPacking):
            self._offer(split(knapsacks, chosen, self._deadline), context)
            if verdict := self._by_plateau(chosen, context):
                return verdict
            mix = self._relax(point)
            if verdict := self._by_cut(mix, chosen):
                return verdict
            if answer is NoPacking.UNKNOWN and (verdict := self._by_dive(point, mix, chosen, context)):
                return verdict
        if answer is NoPacking.UNKNOWN:
            answer = self._by_patterns(chosen, context)
        if answer is NoPacking.UNKNOWN:
            answer = by_completion(knapsacks, chosen, _NODES_PER_EFFORT * context.effort, self._deadline)
        return self._verdict(answer, point) or Undecided()

    def _by_plateau(self, chosen: Ints, context: Context) -> Verdict | None:
        plateau = Plateau.around(chosen, self._aggregates, self._knapsacks.counts)
        if np.array_equal(plateau.limits, chosen):
            return None
        self._visits[plateau.key] += 1
        visits = self._visits[plateau.key]
        # The more a plateau has cost point by point, the more deciding all of it may cost.
        if visits.bit_count() > 1:
            return None
        mix = self._relax(plateau) if visits == 1 else None
        return (
            self._by_cut(mix, chosen)
            or self._verdict(by_shares(self._knapsacks, plateau, _STEPS_PER_VISIT * visits, self._deadline), plateau)
            or self._by_dive(plateau, mix, chosen, context)
        )

    def _by_cut(self, mix: Mix | None, chosen: Ints) -> Verdict | None:
        """If the patterns cannot carry the point's profit, their prices cut off all that the relaxation covered."""
        if mix is None or mix.profit >= float(chosen @ self._knapsacks.profits) * (1 - _LP_ERROR):
            return None
        cut = benders_cut(self._knapsacks, mix.prices, self._deadline)
        return Refuted([cut]) if cut.excludes(chosen.astype(float)) else None

    def _by_dive(self, plateau: Plateau, mix: Mix | None, chosen: Ints, context: Context) -> Verdict | None:
        profit = float(chosen @ self._knapsacks.profits)
        if mix is not None:
            self._dive(plateau, mix, profit, _DETOURS, context)
        return Lifted(self._layout.values(self._best)) if self._knapsacks.profit(self._best) >= profit else None

    def _by_patterns(self, chosen: Ints, context: Context) -> Answer:
        limit = int(min(_PATTERNS_PER_EFFORT * context.effort, self._max_patterns))
        answer = by_patterns(self._knapsacks, chosen, limit, "scip", context)
        return NoPacking.UNKNOWN if answer is None else answer

    def _verdict(self, answer: Answer, plateau: Plateau) -> Verdict | None:
        if isinstance(answer, NoPacking):
            return Refuted(nogood=plateau.nogood()) if answer is NoPacking.IMPOSSIBLE else None
        return Lifted(self._layout.values(answer))

    def _relax(self, plateau: Plateau) -> Mix | None:
        return self._lp.solve(self._knapsacks, plateau) if len(plateau.limits) <= _MAX_LP_TYPES else None

    def _dive(self, plateau: Plateau, mix: Mix, profit: float, detours: int, context: Context) -> None:
        for packing in Dive(self._knapsacks, plateau, self._lp, self._deadline).packings(
            mix, profit * (1 - _LP_ERROR), detours
        ):
            self._offer(packing, context)
            if self._knapsacks.profit(packing) >= profit:
                return

    def _offer(self, packing: Ints, context: Context) -> None:
        self._lp.remember(packing)
        if self._knapsacks.profit(packing) > self._knapsacks.profit(self._best):
            self._best = packing
            context.offer(self._layout.values(packing))
