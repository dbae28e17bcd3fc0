"""Running an engine by name."""

import logging
import math
import sys
from importlib.util import find_spec

from orbitalshrink.base.errors import InputError
from orbitalshrink.engines import cbc, cpsat_child, highs_mip, outcome
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.engines.scaling import blurs_rows, loses_terms, needs_integer_arithmetic, widest_row
from orbitalshrink.model.model import Model
from orbitalshrink.model.tasks import Tasks
from orbitalshrink.model.translation import near_the_origin
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState

log = logging.getLogger(__name__)

ENGINES = ("scip", "highs", "cpsat", "cbc")
_LARGEST_FOR_CBC = 1e5  # With entries from 10^6 on, it has called feasible models of eight binaries infeasible.
_WIDEST_FOR_HIGHS = 1e6  # Its tolerance on a row's largest term then equals the smallest. That goes for CBC too.


def require_engine(name: str) -> None:
    if name not in ENGINES:
        raise InputError(f"there is no engine {name!r}: choose {', '.join(ENGINES[:-1])} or {ENGINES[-1]}")
    if name == "cbc" and find_spec("mip") is None:
        raise InputError("engine 'cbc' needs python-mip: pip install 'orbitalshrink[cbc]'")


def run_engine(name: str, state: SearchState, settings: Settings) -> None:
    """Search the state's model. Where the named engine cannot be trusted with it, another does."""
    require_engine(name)
    translation = near_the_origin(state.model)
    if translation.model is state.model:
        _run_trusted(name, state, settings)
    else:
        with RelaxedState(translation.model, state, translation.restore) as translated:
            translated.faithful = True
            _run_trusted(name, translated, settings)


def _run_trusted(name: str, state: SearchState, settings: Settings) -> None:
    if try_engine("cpsat" if needs_integer_arithmetic(state.model) else name, state, settings):
        return
    if loses_terms(state.model) or blurs_rows(state.model):
        _search_without_proof(state, settings)
    elif not _on_scip(state, settings) and not try_engine("cpsat", state, settings):
        log.warning("SCIP's best solution holds only within its tolerances; the model may be badly scaled")


def _on_scip(state: SearchState, settings: Settings) -> bool:
    from orbitalshrink.engines import scip  # Most solves by a plug-in end without it.

    return scip.solve(state, settings)


def _search_without_proof(state: SearchState, settings: Settings) -> None:
    """Only SCIP's solutions count. The LP's bound is computed again from its duals, so it holds."""
    log.warning("some coefficients are too large or too small for SCIP's proofs to be trusted: rescale the model")
    lp_bound = LinearProgram(state.model).bound(settings.deadline)
    if lp_bound < math.inf:
        state.raise_bound(lp_bound)
    attempt = SearchState(state.model, state.wanted_gap)
    _on_scip(attempt, settings)
    state.nodes += attempt.nodes
    if attempt.values is not None:
        state.offer(attempt.values)


def try_engine(name: str, state: SearchState, settings: Settings, proves: bool = True) -> bool:
    """The only way to an engine other than SCIP. False if the model is left to SCIP.

    Unless it `proves` anything to the caller, it may take numbers that it cannot be trusted with.
    """
    if name == "scip" or not state.model.linear or (proves and not is_trusted(name, state.model)):
        return False
    if name == "cpsat":
        return try_cpsat(state, settings)
    return outcome.solve(highs_mip.search if name == "highs" else cbc.search, state, settings)


def try_cpsat(state: SearchState, settings: Settings, tasks: Tasks | None = None) -> bool:
    """With `tasks`, the state's solutions and bounds are those of the model and the tasks together."""
    if "mip" in sys.modules:
        return cpsat_child.solve(state, settings, tasks)
    from orbitalshrink.engines import cpsat  # Most routes never need it.

    return cpsat.solve(state, settings, tasks)


def is_trusted(name: str, model: Model) -> bool:
    """Whether to try an engine in SCIP's place. It may still decline for reasons of its own."""
    if name == "cpsat":
        return bool(model.integer.all())
    if name == "cbc" and abs(model.matrix.data).max(initial=0) >= _LARGEST_FOR_CBC:
        return False
    return widest_row(model) < _WIDEST_FOR_HIGHS and not needs_integer_arithmetic(model)
