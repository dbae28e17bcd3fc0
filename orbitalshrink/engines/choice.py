"""Running an engine by name."""

import logging

import numpy as np

from orbitalshrink.engines import scip
from orbitalshrink.engines.settings import Settings
from orbitalshrink.errors import InputError
from orbitalshrink.model.model import Model
from orbitalshrink.model.standing import Standing

log = logging.getLogger(__name__)

ENGINES = ("scip", "cpsat")


def require_engine(name: str) -> None:
    if name not in ENGINES:
        raise InputError(f"there is no engine {name!r}: choose {' or '.join(ENGINES)}")


def run_engine(name: str, standing: Standing, settings: Settings) -> None:
    """Search the standing's model. Where the named engine cannot be trusted with its numbers, the other goes first."""
    require_engine(name)
    if (name == "cpsat" or _needs_integer_arithmetic(standing.model)) and _try_cpsat(standing, settings):
        return
    if not scip.solve(standing, settings) and not _try_cpsat(standing, settings):
        log.warning("SCIP's best solution holds only within its tolerances; the model may be badly scaled")


def _needs_integer_arithmetic(model: Model) -> bool:
    """SCIP takes 10^10 and 10^10 + 1 for equal, and has been seen to miss the optimum by 10% that way."""
    return bool(max(np.abs(model.matrix.data).max(initial=0), np.abs(model.costs).max(initial=0)) >= 1e8)


def _try_cpsat(standing: Standing, settings: Settings) -> bool:
    if not standing.model.integer.all():
        return False
    from orbitalshrink.engines import cpsat  # Half a second that most routes never need.

    return cpsat.solve(standing, settings)
