"""The default method: cheap answers first, and every refutation as wide as it can be made."""

import math
from dataclasses import dataclass

import numpy as np

from orbitalshrink import Context, Refuted, Strengthening, Undecided, Verdict
from orbitalshrink.toolbox import Ints, tolerances

from . import packer, surrogate
from .benders import benders_cut
from .checkers import by_completion
from .diving import DIVE
from .heuristics import improved, split
from .instance import Answer, Knapsacks, NoPacking
from .knapsack_state import KnapsackState
from .method import Method
from .packer import Packer
from .pattern_lp import PATTERN_LP, PatternLp, suits_pattern_lp
from .patterns import Limits, Patterns, PatternSolution
from .plateau import Plateau, find_aggregates, sum_columns
from .plateau_packing import PlateauVisits
from .profit_dive import dive_for_profit


@dataclass(frozen=True)
class LoopSettings:
    root_precision: float = 0.01  # Of a step of the profits: how closely the first LP is solved, for a strong cut.
    plateau_discrepancies: int = 2


SETTINGS = LoopSettings()


class DefaultMethod(Method):
    """The loop does well where few master points fail. Where many do, the `companion` is better."""

    preprocessed = True
    _aggregates: Ints
    _lp: PatternLp | None
    _plateaus: PlateauVisits

    def pack(self, knapsacks: Knapsacks, chosen: Ints, context: Context) -> Answer:
        return Packer(knapsacks, chosen, context, self.options.max_patterns).decide(context, context.effort)

    def strengthen(self, state: KnapsackState) -> Strengthening:
        """Start from the surrogate knapsack, whose optimum often packs; then from the pattern LP."""
        knapsacks, context = state.knapsacks, state.context
        chosen = _split_the_surrogate(state)
        if chosen is not None and not state.over:
            with context.working_as(packer.NAME):
                self._pack(chosen, state, context)
        if state.over:
            return Strengthening()

        self._aggregates = find_aggregates(knapsacks)
        self._plateaus = PlateauVisits(knapsacks, self._aggregates)
        # Branching on the number of items helps where profits are weights plus a constant.
        sums = sum_columns(np.vstack([self._aggregates, _number_of_items(knapsacks)]), knapsacks.counts)
        self._lp = lp = _pattern_lp(state, self._aggregates)
        if lp is None:
            return sums
        with context.working_as(PATTERN_LP):
            root = lp.solve(lp.everything(), knapsacks.capacities, state.cutoff, SETTINGS.root_precision * state.step)
            if root is None:
                return sums
            state.prove(root.bound)
        with context.working_as(DIVE):
            for _ in dive_for_profit(state, lp, lp.everything()):
                pass
        return Strengthening([*sums.cuts, benders_cut(knapsacks, root.duals, state.deadline)], sums.columns)

    def companion(self, state: KnapsackState) -> None:
        from .knapsack_searches import search_in_turns  # Most solves end before they need it.

        _split_the_surrogate(state)
        if not state.over and (lp := _pattern_lp(state, _number_of_items(state.knapsacks))):
            search_in_turns(state, lp, self.options.max_patterns)

    def lift(self, chosen: Ints, state: KnapsackState, context: Context) -> Verdict:
        knapsacks, point = state.knapsacks, Plateau.point(chosen)
        answer = by_completion(knapsacks, chosen, packer.SETTINGS.quick_nodes, state.deadline)
        if isinstance(answer, NoPacking):
            state.offer(split(knapsacks, chosen, state.deadline))
            if verdict := self._by_plateau(chosen, state):
                return verdict
            if verdict := _by_cut(self._relax(point, chosen, state), chosen, state):
                return verdict
        if answer is NoPacking.UNKNOWN:
            answer = self._pack(chosen, state, context, self._lp.useful_patterns() if self._lp else None)
        return _verdict(answer, point, state) or Undecided()

    def _pack(self, chosen: Ints, state: KnapsackState, context: Context, start: Patterns | None = None) -> Answer:
        """Offers a packing of the items, or else of most of them."""
        attempt = Packer(state.knapsacks, chosen, context, self.options.max_patterns, start)
        answer = attempt.decide(context, context.effort)
        if isinstance(answer, NoPacking):
            state.offer(improved(state.knapsacks, attempt.nearest(), state.deadline))
        else:
            state.offer(answer)
        return answer

    def _by_plateau(self, chosen: Ints, state: KnapsackState) -> Verdict | None:
        if (plateau := self._plateaus.due_at(chosen)) is None:
            return None
        knapsacks, is_first_visit = state.knapsacks, self._plateaus.visits[plateau.key] == 1
        solution = self._relax(plateau, chosen, state) if is_first_visit else None
        if verdict := _by_cut(solution, chosen, state):
            return verdict
        answer = self._plateaus.pack(plateau, state.deadline)
        if verdict := _verdict(answer, plateau, state):
            return verdict
        return None if solution is None else self._by_dive(plateau, float(chosen @ knapsacks.profits), state)

    def _by_dive(self, plateau: Plateau, profit: float, state: KnapsackState) -> Verdict | None:
        assert self._lp is not None
        target = profit * (1 - tolerances.LP_ERROR)
        for _ in dive_for_profit(state, self._lp, self._limits(plateau), target, SETTINGS.plateau_discrepancies):
            if state.knapsacks.profit(state.best) >= profit:
                return state.lifted(state.best)
        return None

    def _limits(self, plateau: Plateau) -> Limits:
        totals = plateau.totals if len(plateau.totals) else self._aggregates @ plateau.limits
        upper = np.append(plateau.limits, totals)
        return Limits(np.zeros_like(upper), upper)

    def _relax(self, plateau: Plateau, chosen: Ints, state: KnapsackState) -> PatternSolution | None:
        if self._lp is None:
            return None
        profit, bins = float(chosen @ state.knapsacks.profits), state.knapsacks.capacities
        return self._lp.solve(self._limits(plateau), bins, cutoff=-math.inf, step=0, known_bound=profit, wide=True)


def _split_the_surrogate(state: KnapsackState) -> Ints | None:
    """Returns its items if it is still open whether they fit."""
    knapsacks, deadline = state.knapsacks, state.deadline
    with state.context.working_as(surrogate.NAME):
        chosen, bound = surrogate.solve(knapsacks, deadline)
        answer = by_completion(knapsacks, chosen, packer.SETTINGS.quick_nodes, deadline)
        state.offer(split(knapsacks, chosen, deadline) if isinstance(answer, NoPacking) else answer)
        state.prove(bound)
    return chosen if answer is NoPacking.UNKNOWN else None


def _number_of_items(knapsacks: Knapsacks) -> Ints:
    """As a matrix of one sum."""
    return (knapsacks.counts[None, :] > 0).astype(np.int64)


def _pattern_lp(state: KnapsackState, sums: Ints) -> PatternLp | None:
    knapsacks = state.knapsacks
    if not suits_pattern_lp(knapsacks):
        return None
    return PatternLp(knapsacks, state.deadline, sums=sums, start=Patterns.of(knapsacks, state.best))


def _by_cut(solution: PatternSolution | None, chosen: Ints, state: KnapsackState) -> Verdict | None:
    """If the patterns cannot carry the point's profit, their duals cut off all that the LP's limits allowed."""
    profit = float(chosen @ state.knapsacks.profits)
    if solution is None or solution.bound >= profit * (1 - tolerances.LP_ERROR):
        return None
    cut = benders_cut(state.knapsacks, solution.duals, state.deadline)
    return Refuted([cut]) if cut.excludes(chosen.astype(float)) else None


def _verdict(answer: Answer, plateau: Plateau, state: KnapsackState) -> Verdict | None:
    if isinstance(answer, NoPacking):
        return Refuted(nogood=plateau.nogood()) if answer is NoPacking.IMPOSSIBLE else None
    return state.lifted(answer)
