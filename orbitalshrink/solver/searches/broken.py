"""CP-SAT on the model with its symmetry broken, for a solution below some score or a proof that there is none."""

import math
from dataclasses import replace
from itertools import cycle
from typing import TYPE_CHECKING

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, standing_of_the_group

if TYPE_CHECKING:
    from orbitalshrink.orbital.breaking import Broken

NAME = "symmetry breaking"
WEIGHT = Weight(symmetric=0.06, plain=0.06, fades_to=0.3, imports=0.2)

_TACTICS = Tactic.CLAUSES, Tactic.LAZY_LP
_FIRST_SECONDS, _GROWTH = 0.5, 1.3
_SECONDS_A_NONZERO = 1e-5  # For presolve.
_CHAIN_SECONDS = 1.0


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    """With continuous costs, a score just below the incumbent's is no question that CP-SAT can settle."""
    has_group = standing_of_the_group(run, decomposition) != Standing.ABSENT
    return has_group and "cpsat" in run.choices.engines and run.state.step > 0


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    if standing_of_the_group(run, decomposition) == Standing.LEADING:
        return Promise(0.5, head_start=-WEIGHT.imports, fades_to=0.4, assists=True)
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.orbital.breaking import ordered_by_cost, with_leaders

    group, settings = run.whole_group, replace(settings, threads=1)
    if not group.literals.is_large:
        return
    chain = settings.deadline.after_work(_CHAIN_SECONDS)
    broken = ordered_by_cost(run.model, group.axes) or with_leaders(group.literals, settings.seed, chain)
    seconds = _FIRST_SECONDS + _SECONDS_A_NONZERO * run.model.matrix.nnz
    for tactic in cycle(_TACTICS):
        steps = 0.5  # From the bound to the score that is asked for. The tighter the question, the more it propagates.
        while not (state.done or settings.deadline.expired):
            score = min(state.cutoff, state.dual + steps * state.step) if broken.ranked else state.cutoff
            settings = replace(settings.reseeded(), tactic=tactic)
            if _ask(broken, score, state, settings, seconds):
                steps = 2 * steps + 0.5
            elif broken.ranked and steps > 0.5:
                steps = 0.5
            else:
                break
        else:
            return
        seconds *= _GROWTH


def _ask(broken: "Broken", score: float, state: SearchState, settings: Settings, seconds: float) -> bool:
    """For a solution that scores at most so much. Whether that has gained a solution or a bound."""
    from orbitalshrink.heuristics.grid import CpSatOnAnyModel
    from orbitalshrink.reductions.shared_sums import with_shared_sums

    before = state.primal, state.dual
    named = with_shared_sums(broken.model if score == math.inf else broken.below(score))
    question = SearchState(named.model)
    question.raise_bound(state.dual)
    CpSatOnAnyModel(question).run(settings, seconds)
    if question.values is not None:
        state.offer(named.restore(question.values))
    state.raise_bound(min(score, question.least_score))
    return before != (state.primal, state.dual)
