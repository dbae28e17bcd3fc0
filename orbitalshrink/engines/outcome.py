"""What HiGHS and CBC have in common: which models they are trusted with, and how their answers are taken."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.engines.polish import offer_or_polish
from orbitalshrink.engines.rays import has_improving_ray
from orbitalshrink.engines.scaling import rounding_slack, solver_unit
from orbitalshrink.engines.work import WORK
from orbitalshrink.model.model import Model
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState

_SMALLEST = 1e-5  # Smaller coefficients drown in absolute tolerances.
_LARGEST = 1e15  # Larger limits count as infinite.
_STEPS_A_UNIT = 1000  # At most: one step of the objective must be far more than the engines' absolute tolerances.
_MOST_NODES = 2**31 - 1


@dataclass(frozen=True)
class Outcome:
    """An engine's word so far, on the model that it was given. If it is `final`, the search was complete."""

    values: Floats | None = None
    bound: float = -math.inf
    final: bool = False
    nodes: int = 0
    promised: float = math.inf  # The value of a solution that the engine hands over only when it stops.


Listener = Callable[[Outcome], bool]
BestKnown = Callable[[], Floats | None]
EngineCall = Callable[[Model, Settings, Listener, BestKnown], Outcome]


def solve(search: EngineCall, state: SearchState, settings: Settings) -> bool:
    """`search` minimises a model, and stops when its listener returns True. False if SCIP has to take over."""
    if state.done or settings.deadline.expired:
        return True
    model = state.model
    if not _well_scaled(model) or not _bounded(state, settings):
        return settings.deadline.expired
    unit = solver_unit(model)
    if state.step:
        unit = min(unit, _STEPS_A_UNIT * state.step)

    def listen(outcome: Outcome) -> bool:
        if outcome.values is not None:
            offer_or_polish(state, outcome.values, settings.deadline)
        if -math.inf < outcome.bound * unit < state.cutoff:  # Only the final word is a proof.
            state.raise_bound(outcome.bound * unit)
        return state.done or _within_gap(state, outcome.promised * unit)

    minimised = replace(model, costs=model.sense * model.costs / unit, maximize=False, offset=0)
    outcome = search(minimised, settings, listen, lambda: state.best_known)
    state.nodes += outcome.nodes
    if outcome.final and outcome.values is None:
        if state.best_known is None:  # "Infeasible" is not believed if a solution is known.
            state.raise_bound(math.inf)
    elif not listen(outcome) and outcome.final:
        slack = rounding_slack(unit * max(1.0, abs(outcome.bound)), state.step)
        if abs(state.primal - outcome.bound * unit) <= slack:
            state.raise_bound(math.inf)
    out_of_effort = settings.effort < math.inf and not outcome.final
    return state.done or settings.deadline.expired or out_of_effort


def max_nodes(settings: Settings) -> int:
    return math.ceil(min(WORK.nodes_an_effort * settings.effort, _MOST_NODES))


def _within_gap(state: SearchState, score: float) -> bool:
    if not (state.wanted_gap and math.isfinite(score - state.dual)):
        return False
    offset = state.model.sense * state.model.offset
    return score - state.dual <= state.wanted_gap * max(abs(score + offset), abs(state.dual + offset))


def _well_scaled(model: Model) -> bool:
    limits = np.abs(np.concatenate([model.lower, model.upper, model.row_lower, model.row_upper]))
    sizes = np.abs(model.matrix.data)
    largest_limit = limits[limits < math.inf].max(initial=0)
    return bool(len(sizes) and sizes.min() >= _SMALLEST and largest_limit < _LARGEST)


def _bounded(state: SearchState, settings: Settings) -> bool:
    """Neither engine tells an unbounded model from an infeasible one reliably."""
    return state.dual > -math.inf or has_improving_ray(state.model, settings.deadline) is False
