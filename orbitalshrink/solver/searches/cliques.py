"""For colouring: the bound of a clique, and CP-SAT's clause learning on whether one block fewer will do."""

from dataclasses import replace
from typing import TYPE_CHECKING

from orbitalshrink.engines.dispatch import try_engine
from orbitalshrink.model.tolerances import SUM_ERROR
from orbitalshrink.search.pause import give_way, unpaused
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition, block_slave_of
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.standing import takes_all_searches

if TYPE_CHECKING:
    from orbitalshrink.blocks.cliques import Colouring

NAME = "cliques and clauses"

_FIRST_SECONDS, _GROWTH = 1.0, 4.0  # CP-SAT cannot pause, and what it has learnt is lost when it stops.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    if (blocks := block_slave_of(decomposition)) is None or not takes_all_searches(run):
        return False
    return "cpsat" in run.choices.engines and blocks.colouring is not None


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return Promise(0.8, head_start=0.5, assists=True)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    assert decomposition is not None and decomposition.blocks is not None
    colouring, reduction = decomposition.blocks.colouring, decomposition.blocks.reduction
    assert colouring is not None
    with RelaxedState(reduction.model, state, reduction.restore) as reduced:
        reduced.raise_bound(colouring.clique * colouring.price, SUM_ERROR)
        seconds = _FIRST_SECONDS
        while not (reduced.done or settings.deadline.expired):
            answer = _try_fewer_blocks(colouring, reduced, replace(settings, threads=1).for_seconds(seconds))
            if answer is None:
                return
            if not answer:
                seconds *= _GROWTH
                give_way()


def _try_fewer_blocks(colouring: "Colouring", state: SearchState, settings: Settings) -> bool | None:
    """Whether the question was settled. None if asking again would be of no use."""
    cutoff = state.cutoff
    question = SearchState(colouring.within(int(min(len(colouring.switches), cutoff / colouring.price))))
    with unpaused():
        if not try_engine("cpsat", question, replace(settings, tactic=Tactic.CLAUSES)):
            return None
    if question.values is not None:
        state.offer(question.values)
        return True if state.cutoff < cutoff else None
    if question.done:
        state.raise_bound(cutoff, SUM_ERROR)
    return question.done
