"""Whether chosen items fit into the bins: a quick search, the pattern LP, dives, and exact searches, ever harder."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Floats, Ints

from .benders import WholeDuals, whole_duals
from .checkers import by_completion, on_engine
from .cover import Cover
from .diving import Partial, PatternDiver
from .heuristics import split
from .instance import Answer, ByWeight, Knapsacks, NoPacking
from .pattern_lp import PatternLp, suits_pattern_lp
from .patterns import Patterns

NAME = "packing"


@dataclass(frozen=True)
class PackerSettings:
    quick_nodes: int = 300_000  # For a bin completion that should take no time.
    # For an effort of 1:
    completion_nodes: int = 10_000_000
    cover_patterns: int = 5_000
    cover_seconds: float = 0.4
    dive_steps: int = 100

    engine_effort: float = 4  # From this effort on, an engine tries the cover too.
    dive_steps_a_bin: int = 2  # Then one dive gives way to the next.
    end_game_bins: int = 20  # Bin completion tries to finish a dive that has no more bins left.
    packed_profit: float = 1024.0  # What a unit of weight earns in the LP, where a unit of an empty bin earns 1.
    # How closely the LP is solved, in bins:
    root_precision: float = 1 / 1000
    dive_precision: float = 1 / 50


SETTINGS = PackerSettings()


class Packer:
    """One choice of items. It goes on from one call of `decide` to the next.

    A `salt` gives it other random choices, from its first dive on.
    """

    def __init__(
        self,
        knapsacks: Knapsacks,
        chosen: Ints,
        context: Context,
        max_patterns: int,
        start: Patterns | None = None,
        salt: int = 0,
    ) -> None:
        self.items = ByWeight.of(knapsacks, chosen)
        self.duals: Floats | None = None  # Of the distinct weights, once the LP is solved.
        self._deadline, self._max_patterns, self._start = context.deadline, max_patterns, start
        alone = self.items.alone()
        self._knapsacks = replace(alone, profits=SETTINGS.packed_profit * alone.profits)
        self._profit_of_all = float(self._knapsacks.profits @ alone.counts)
        self._random = np.random.default_rng([context.seed, salt])
        self._takes_chances = salt > 0
        self._lp: PatternLp | None = None
        self._cover: Cover | None = None
        self._furthest = alone.empty_packing()

    def decide(self, context: Context, effort: float) -> Answer:
        if math.isfinite(effort):
            answer = self._decide(context, effort)
            return answer if isinstance(answer, NoPacking) else self.items.packing(answer)
        for power in itertools.count(1):
            answer = self.decide(context, 2.0**power)
            if answer is not NoPacking.UNKNOWN or context.over:
                break
        return answer

    def relax(self, precision: float) -> WholeDuals | None:
        """Leave as much room in empty bins as the pattern LP can, to within `precision` bins. Returns its duals."""
        knapsacks = self._knapsacks
        if self._lp is None:
            if not (suits_pattern_lp(knapsacks) and len(knapsacks.capacities)):
                return None
            start = self._start or Patterns.of(knapsacks, split(knapsacks, knapsacks.counts, self._deadline))
            self._lp = PatternLp(knapsacks, self._deadline, start=start, idle_profit=1)
        step = precision * float(knapsacks.capacities[-1])
        solution = self._lp.solve(self._lp.everything(), knapsacks.capacities, self._profit_of_all, step)
        self.duals = None if solution is None else solution.duals
        return None if self.duals is None else whole_duals(knapsacks, self.duals, self._deadline)

    def is_refuted_by_the_lp(self) -> bool:
        """By duals at which the items have more value than the bins can hold."""
        duals = self.relax(SETTINGS.root_precision)
        return duals is not None and duals.of(self._knapsacks.counts) > duals.in_bins(self._knapsacks.capacities)

    def nearest(self) -> Ints:
        """A packing of most of the items: the furthest that a dive has come, and a split of the rest."""
        knapsacks, packing = self._knapsacks, self._furthest.copy()
        is_empty = ~packing.any(axis=1)
        unpacked = knapsacks.counts - packing.sum(axis=0)
        rest = replace(knapsacks, counts=unpacked, capacities=knapsacks.capacities[is_empty])
        packing[is_empty] = split(rest, unpacked, self._deadline)
        # What is left out goes into one more bin, which is then dropped.
        left_out = knapsacks.counts - packing.sum(axis=0)
        with_extra_bin = replace(self.items.knapsacks, capacities=np.append(knapsacks.capacities, 0))
        return replace(self.items, knapsacks=with_extra_bin).packing(np.vstack([packing, left_out]))[:-1]

    def patterns(self) -> Patterns | None:
        return self._lp.useful_patterns() if self._lp else None

    def dive(self, context: Context, steps: float) -> Ints | None:
        """A packing by weights. Dives after the first take chances, and each is given up after a while."""
        if self._lp is None:
            return None
        capacities = self._knapsacks.capacities
        precision, most_steps = SETTINGS.dive_precision * capacities[-1], SETTINGS.dive_steps_a_bin * len(capacities)
        while steps > 0:
            random = self._random if self._takes_chances else None
            self._takes_chances = True
            diver = PatternDiver(self._lp, self._profit_of_all, float(precision), random)
            for partial, solution in itertools.islice(diver.steps(self._lp.everything(), discrepancies=1), most_steps):
                steps -= 1
                if solution is not None:
                    self._furthest = max(self._furthest, partial.packing, key=_used_bins)
                if context.over:
                    return None
                is_dead_end = solution is None and partial.limits.upper.any()
                if not is_dead_end and (packing := self._end_game(partial)) is not None:
                    return packing
        return None

    def _decide(self, context: Context, effort: float) -> Answer:
        knapsacks, counts = self._knapsacks, self._knapsacks.counts
        if self._lp is None and (answer := self._at_first_sight()) is not NoPacking.UNKNOWN:
            return answer
        if self._cover is None:
            limit = int(min(SETTINGS.cover_patterns * effort, self._max_patterns))
            self._cover = Cover.of_all(ByWeight.of(knapsacks, counts), limit, self._deadline, self.duals)
        if self._cover is not None:
            answer = self._cover.search(self._deadline.after_work(SETTINGS.cover_seconds * effort))
            if answer is not NoPacking.UNKNOWN:
                return answer
        if (packing := self.dive(context, SETTINGS.dive_steps * effort)) is not None:
            return packing
        if self._cover is not None and effort >= SETTINGS.engine_effort and not context.over:
            answer = on_engine(self._cover, "scip", context.with_effort(effort / SETTINGS.engine_effort))
            if answer is not NoPacking.UNKNOWN:
                return answer
        return by_completion(knapsacks, counts, SETTINGS.completion_nodes * effort, self._deadline)

    def _at_first_sight(self) -> Answer:
        knapsacks = self._knapsacks
        answer = by_completion(knapsacks, knapsacks.counts, SETTINGS.quick_nodes, self._deadline)
        if answer is not NoPacking.UNKNOWN:
            return answer
        return NoPacking.IMPOSSIBLE if self.is_refuted_by_the_lp() else NoPacking.UNKNOWN

    def _end_game(self, partial: Partial) -> Ints | None:
        left, capacities = partial.limits.upper, self._knapsacks.capacities[partial.empty]
        if len(capacities) > SETTINGS.end_game_bins and left.any():
            return None
        rest = replace(self._knapsacks, capacities=capacities)
        answer = by_completion(rest, left, SETTINGS.quick_nodes, self._deadline)
        if isinstance(answer, NoPacking):
            return None
        packing = partial.packing.copy()
        packing[partial.empty] = answer
        return packing


def _used_bins(packing: Ints) -> int:
    return int(packing.any(axis=1).sum())
