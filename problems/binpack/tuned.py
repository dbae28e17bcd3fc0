"""The default method: cheap answers first, and every refutation as wide as it can be made."""

import numpy as np

from orbitalshrink import Context, Lifted, Nogood, Refuted, Strengthening, Undecided, Verdict
from orbitalshrink.toolbox import Deadline, Ints, integer_form, knapsack

from .aggregates import Aggregates
from .checkers import by_completion, by_patterns
from .heuristics import Dive, split
from .instance import NoPacking, Selection
from .pattern_lp import PatternLp, as_integers, benders_cut
from .recognise import Layout

_QUICK_NODES = 100_000
_NODES_PER_EFFORT = 20_000_000


class Tuned:
    def __init__(self, layout: Layout, max_patterns: int, deadline: Deadline) -> None:
        self._layout, self._knapsacks, self._max_patterns = layout, layout.knapsacks, max_patterns
        self._aggregates = Aggregates.of(layout.knapsacks)
        self._lp = PatternLp(deadline)
        self._deadline = deadline
        self._best = 0.0
        self._dived: set[bytes] = set()

    def strengthen(self, context: Context) -> Strengthening:
        knapsacks, aggregates = self._knapsacks, self._aggregates
        extra = aggregates.in_master(knapsacks.counts)
        values = as_integers(knapsacks.profits, knapsacks.counts)
        chosen, _ = knapsack(
            knapsacks.weights, values, knapsacks.counts, int(knapsacks.capacities.sum()), self._deadline
        )
        self._offer(split(knapsacks, chosen, self._deadline), context)
        totals = aggregates.multiples @ knapsacks.counts
        mix = self._lp.solve(knapsacks, knapsacks.counts, aggregates, totals)
        if mix is None:
            return extra
        return Strengthening([*extra.cuts, benders_cut(knapsacks, mix.prices, self._deadline)], extra.columns)

    def lift(self, chosen: Ints, context: Context) -> Verdict:
        knapsacks, aggregates = self._knapsacks, self._aggregates
        chosen = chosen * (knapsacks.profits > 0)
        selection, target = Selection.of(knapsacks, chosen), float(chosen @ knapsacks.profits)
        answer = by_completion(selection, _QUICK_NODES, self._deadline)
        if not isinstance(answer, NoPacking):
            return Lifted(self._layout.values(answer))
        repaired = split(knapsacks, chosen, self._deadline)
        self._offer(repaired, context)
        totals = aggregates.multiples @ chosen
        for limits in (aggregates.plateau_limits(chosen, knapsacks.counts), chosen):
            key = limits.tobytes() + totals.tobytes()
            if key in self._dived:
                continue
            self._dived.add(key)
            mix = self._lp.solve(knapsacks, limits, aggregates, totals)
            if mix is None:
                continue
            if mix.profit < target * (1 - 1e-7):
                cut = benders_cut(knapsacks, mix.prices, self._deadline)
                if cut.excludes(chosen):
                    return Refuted([cut])
            elif answer is NoPacking.UNKNOWN or limits is not chosen:
                dive = Dive(knapsacks, self._lp, aggregates, self._deadline)
                reached = dive.run(mix, limits, totals, target, 2)
                self._offer(dive.best, context)
                if reached:
                    return Lifted(self._layout.values(dive.best))
        if answer is NoPacking.UNKNOWN:
            answer = by_completion(selection, _NODES_PER_EFFORT * context.effort, self._deadline)
        if answer is NoPacking.UNKNOWN:
            return Undecided()
        if answer is NoPacking.IMPOSSIBLE:
            return Refuted(nogood=Nogood(at_least={int(k): float(chosen[k]) for k in np.flatnonzero(chosen)}))
        return Lifted(self._layout.values(answer))

    def _offer(self, packing: Ints, context: Context) -> None:
        self._lp.remember(packing)
        if (profit := self._knapsacks.profit(packing)) >= self._best:
            self._best = profit
            context.offer(self._layout.values(packing))
