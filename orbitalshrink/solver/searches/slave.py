"""The slave's work: its own search, if it has one, and then the master and slave loop."""

import logging
from contextlib import nullcontext
from dataclasses import replace

from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.decomposition.loop import decompose
from orbitalshrink.decomposition.slave import Context
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import ENGINE, Run
from orbitalshrink.solver.searches import engine
from orbitalshrink.solver.searches.shares import Weight, promise_of, shares_for
from orbitalshrink.solver.searches.standing import is_led_by_others

log = logging.getLogger(__name__)

NAME = "master and slave"

_BESIDE_OTHERS = Weight(symmetric=0.2, plain=0.2, fades_to=0.25, imports=0.1, assists=False)


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return decomposition is not None


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    assert decomposition is not None
    if is_led_by_others(run, decomposition):
        return promise_of(_BESIDE_OTHERS, run, decomposition)
    shares = shares_for(decomposition)
    is_general = decomposition.blocks is not None and not (decomposition.named or shares.finds_solutions)
    return Promise(shares.slave, shares.patience, bounding=True, fades_to=shares.fades_to, closes_gaps=is_general)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    assert decomposition is not None
    reduction = decomposition.reduction
    with (
        nullcontext(state) if reduction is None else RelaxedState(reduction.model, state, reduction.restore) as reduced
    ):
        has_answered = _decompose(run, decomposition, reduced, settings)
    # A slave that was named has the last word, unless it could not search, or has searched only a relaxation.
    is_final = decomposition.named and has_answered and reduction is None
    if not (is_final or state.done or settings.deadline.expired or engine.supports(run, decomposition)):
        run.route = ENGINE
        with working_as(engine.NAME):
            engine.search(run, decomposition, state, settings)


def _decompose(run: Run, decomposition: Decomposition, state: SearchState, settings: Settings) -> bool:
    """False if the master's search might never end."""
    hooks, shrinking = decomposition.hooks, decomposition.shrinking
    if (subtree := run.narrow(shrinking.master)) is not shrinking.master:
        shrinking = replace(shrinking, master=subtree)
    if hooks.own_search is not None:
        with working_as(decomposition.name), blaming_the_slave():
            hooks.own_search(Context(shrinking, state, settings).with_effort(1))
        if hooks.lift is None or state.done or settings.deadline.expired:
            return True
    has_answered = decompose(hooks, shrinking, state, run.tally, settings, run.choices.engines[0])
    if not has_answered:
        log.info("the master may have no last point, so the engine takes over")
    return has_answered
