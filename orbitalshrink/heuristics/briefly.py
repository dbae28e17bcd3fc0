"""One short solve of a restriction. It gives a solution, and never a bound."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.engines.dispatch import run_engine, try_engine
from orbitalshrink.heuristics.grid import CpSatOnAnyModel
from orbitalshrink.model.model import Model
from orbitalshrink.model.restriction import Restriction
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState


@dataclass(frozen=True)
class Attempt:
    values: Floats | None
    is_complete: bool  # More work would have found nothing better.


def solve_briefly(engine: str, model: Model, start: Floats | None, seconds: float, settings: Settings) -> Attempt:
    """With so many `seconds` of work."""
    state = SearchState(model)
    if start is not None:
        state.offer(start)
    brief = replace(settings.for_seconds(seconds), threads=1, tactic=Tactic.BRIEF)
    with unpaused():  # The engine's own clock would run on during a pause.
        if engine == "cpsat" and model.linear:
            is_complete = CpSatOnAnyModel(state).run(brief)
            return Attempt(state.values, is_complete)
        if not try_engine(engine, state, brief, proves=False):
            run_engine("scip", state, brief)
        return Attempt(state.values, state.done)


def complete_briefly(engine: str, part: Restriction, seconds: float, settings: Settings) -> Floats | None:
    """All columns of the larger model, with the free ones set by an engine. Nothing has checked them yet."""
    free = solve_briefly(engine, part.model, None, seconds, settings).values if part.model.columns else np.zeros(0)
    return None if free is None else part.restore(free)
