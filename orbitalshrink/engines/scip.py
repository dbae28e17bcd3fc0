"""SCIP on a plain model."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE

from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.engines.polish import offer_or_polish
from orbitalshrink.engines.rays import has_improving_ray
from orbitalshrink.engines.scaling import blurs_steps, solver_unit
from orbitalshrink.engines.scip_model import ScipModel
from orbitalshrink.model.pieces import piece_around
from orbitalshrink.model.terms import NO_TERMS
from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.search.pause import can_pause
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState, cost_unit

_TIGHT_FEASIBILITY = 1e-9  # For a second try, when SCIP's optimum fails our check.
# SCIP's own incumbent is half a step above our cutoff. One that is further above it is worse than ours.
_WORSE_BY_STEPS = 0.75
_WORSE_BY_FRACTION = 1e-5
_FIRST_SILENCE, _SILENCE_GROWTH = 2.0, 3.0  # Seconds, and a factor for each time that they have passed.
_ENDLESS = ("unbounded", "inforunbd")
_FLOORS = (-1e4, -1e6, -1e8, -1e10, -1e12, -1e14)  # In units of the costs.


def solve(state: SearchState, settings: Settings) -> bool:
    """Search the state's model with SCIP's defaults. False if SCIP's optimum fails our check."""
    model = state.model
    if model.linear and has_improving_ray(model, settings.deadline):  # SCIP has called such a model solved.
        _settle_unbounded(state, settings)
        return True
    if model.linear or LinearProgram(model).bound(settings.deadline) > -math.inf:
        return _solve(state, settings, -math.inf)
    # Over an unbounded LP, SCIP has passed unbounded models with sets or indicators as solved, and found no bound
    # for convex objectives. A floor under the score keeps the LP bounded, and an optimum above it is the true one.
    for seconds, floor in enumerate(np.multiply(_FLOORS, cost_unit(model)), 1):
        if state.primal <= floor / 2:
            continue
        holds = _solve(state, settings, floor)
        if state.done or state.values is None or state.primal > floor / 2:
            return holds
        # The score has gone down to the floor. If the piece around this solution is unbounded, so is the model.
        piece = SearchState(piece_around(model, state.values))
        brief = replace(settings, deadline=settings.deadline.after_work(seconds))
        if _search(piece, brief, FEASIBILITY) in _ENDLESS:
            state.unbounded = True
            break
    return True


def _solve(state: SearchState, settings: Settings, floor: float) -> bool:
    # SCIP's tolerance is relative and ours is not, so a tighter one gets a second try.
    for tolerance in (FEASIBILITY, _TIGHT_FEASIBILITY):
        if state.done or settings.deadline.expired:
            return True
        status = _search(state, settings, tolerance, floor)
        if status in _ENDLESS:
            _settle_unbounded(state, settings)
        at_floor = floor > -math.inf and state.primal <= floor / 2
        if status != "optimal" or at_floor:
            return True
    return state.done


def _search(state: SearchState, settings: Settings, tolerance: float, floor: float = -math.inf) -> str:
    """Where other searches wait, SCIP is broken off after a long step, and starts afresh with more patience."""
    silence = _FIRST_SILENCE if settings.tactic == Tactic.PAUSING else math.inf
    while True:
        status = _search_once(state, settings, tolerance, floor, silence)
        if status != "timelimit" or silence == math.inf or state.done or settings.deadline.expired:
            return status
        silence *= _SILENCE_GROWTH


def _search_once(state: SearchState, settings: Settings, tolerance: float, floor: float, silence: float) -> str:
    loaded = ScipModel(state.model, settings, solver_unit(state.model), floor)
    scip = loaded.scip
    scip.setParam("numerics/feastol", tolerance)
    limit = math.inf  # SCIP's objective limit, in its unit.

    if (start := state.best_known) is not None and state.model.linear:
        loaded.start_from(start)

    def note_solution(*_: Any) -> None:
        offer_or_polish(state, loaded.values(scip.getBestSol()), settings.deadline)
        if state.done:
            loaded.interrupt()
        loaded.pause_if_due()

    def heed_others() -> None:
        """A better solution from another search lets SCIP prune. "Infeasible" then means that nothing beats it."""
        nonlocal limit
        cutoff = state.cutoff / loaded.unit
        clearly_worse = cutoff + _WORSE_BY_STEPS * state.step / loaded.unit + _WORSE_BY_FRACTION * (1 + abs(cutoff))
        if clearly_worse < scip.getPrimalbound() and cutoff < limit and floor == -math.inf:
            limit = cutoff
            scip.setObjlimit(limit)

    def pass_on_bound() -> None:
        # Only SCIP's final status proves its incumbent optimal.
        bound = loaded.dual_bound()
        if -math.inf < bound < scip.getPrimalbound() * loaded.unit:
            state.raise_bound(bound)

    def note_bound() -> None:
        pass_on_bound()
        heed_others()
        if state.done:
            loaded.interrupt()

    scip.attachEventHandlerCallback(note_solution, [SCIP_EVENTTYPE.BESTSOLFOUND])
    loaded.on_progress(note_bound)
    if can_pause() or settings.deadline.work_left == settings.effort == math.inf:  # It is no short step.
        loaded.watch_the_root(pass_on_bound)
    status = loaded.optimize(silence)
    state.nodes += scip.getNTotalNodes()
    if status not in _ENDLESS:
        _take_final_answer(loaded, state, status, limit)
    scip.free()
    return status


def _take_final_answer(loaded: ScipModel, state: SearchState, status: str, limit: float) -> None:
    """SCIP's "optimal" is a proof only if its best solution passes our check, at the value that it claims."""
    scip = loaded.scip
    best_holds = scip.getNSols() > 0 and state.offer(loaded.values(scip.getBestSol())) is None
    bound = loaded.dual_bound()
    proven = status == "optimal" and best_holds and loaded.meets_bound(state, bound)
    if proven or status == "infeasible":
        # Where SCIP may have missed a step, the bound stays finite, and so gets room for a relative error.
        blurred = blurs_steps(state.model, state.step)
        bound = min(state.primal, limit * loaded.unit) if blurred else math.inf
    state.raise_bound(bound)


def _settle_unbounded(state: SearchState, settings: Settings) -> None:
    """With rational data and an unbounded relaxation, a linear model is unbounded as soon as it has a solution."""
    model = state.model
    feasibility = SearchState(replace(model, costs=np.zeros(model.columns), products=NO_TERMS))
    if state.values is None:
        _search(feasibility, settings, _TIGHT_FEASIBILITY)
    has_solution = state.values is not None or feasibility.values is not None
    state.unbounded = model.linear and has_solution
    infeasible = feasibility.dual == math.inf and not state.unbounded
    state.dual = math.inf if infeasible else -math.inf
