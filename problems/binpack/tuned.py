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

_QUICK_NODES = 100_000
_NODES_PER_EFFORT = 20_000_000
_PATTERNS_PER_EFFORT = 2_000
_DETOURS = 2
_PATTERNS_PER_VISIT = 1_000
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
            if verdict := self._by_plateau(chosen, context) or self._by_relaxation(point, chosen, answer, context):
                return verdict
        if answer is NoPacking.UNKNOWN:
            answer = self._by_patterns(point, _PATTERNS_PER_EFFORT * context.effort, context)
        if answer is NoPacking.UNKNOWN:
            answer = by_completion(knapsacks, chosen, _NODES_PER_EFFORT * context.effort, self._deadline)
        return self._verdict(answer, point) or Undecided()

    def _by_plateau(self, chosen: Ints, context: Context) -> Verdict | None:
        plateau = Plateau.around(chosen, self._aggregates, self._knapsacks.counts)
        if np.array_equal(plateau.limits, chosen):
            return None
        self._visits[plateau.key] += 1
        if (visits := self._visits[plateau.key]) == 1:
            return self._by_relaxation(plateau, chosen, NoPacking.UNKNOWN, context)
        # The relaxation passed it and no dive did. The more it costs point by point, the more enumerating may cost.
        if visits.bit_count() == 1:
            return self._verdict(self._by_patterns(plateau, _PATTERNS_PER_VISIT * visits, context), plateau)
        return None

    def _by_relaxation(self, plateau: Plateau, chosen: Ints, known: NoPacking, context: Context) -> Verdict | None:
        """If the patterns cannot carry the point's profit, their prices cut the plateau off. If they can, dive."""
        profit, mix = float(chosen @ self._knapsacks.profits), self._relax(plateau)
        if mix is not None and mix.profit < profit * (1 - 1e-8):
            if (cut := benders_cut(self._knapsacks, mix.prices, self._deadline)).excludes(chosen.astype(float)):
                return Refuted([cut])
        elif mix is not None and known is NoPacking.UNKNOWN:
            self._dive(plateau, mix, profit, _DETOURS, context)
        return Lifted(self._layout.values(self._best)) if self._knapsacks.profit(self._best) >= profit else None

    def _by_patterns(self, plateau: Plateau, limit: float, context: Context) -> Answer:
        answer = by_patterns(self._knapsacks, plateau, int(min(limit, self._max_patterns)), "scip", context)
        return NoPacking.UNKNOWN if answer is None else answer

    def _verdict(self, answer: Answer, plateau: Plateau) -> Verdict | None:
        if isinstance(answer, NoPacking):
            return Refuted(nogood=plateau.nogood()) if answer is NoPacking.IMPOSSIBLE else None
        return Lifted(self._layout.values(answer))

    def _relax(self, plateau: Plateau) -> Mix | None:
        return self._lp.solve(self._knapsacks, plateau) if len(plateau.limits) <= _MAX_LP_TYPES else None

    def _dive(self, plateau: Plateau, mix: Mix, profit: float, detours: int, context: Context) -> None:
        for packing in Dive(self._knapsacks, plateau, self._lp, self._deadline).packings(
            mix, profit * (1 - 1e-8), detours
        ):
            self._offer(packing, context)
            if self._knapsacks.profit(packing) >= profit:
                return

    def _offer(self, packing: Ints, context: Context) -> None:
        self._lp.remember(packing)
        if self._knapsacks.profit(packing) > self._knapsacks.profit(self._best):
            self._best = packing
            context.offer(self._layout.values(packing))
