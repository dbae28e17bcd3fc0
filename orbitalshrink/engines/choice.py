"""Running an engine by name."""

from orbitalshrink.engines import scip
from orbitalshrink.engines.settings import Settings
from orbitalshrink.errors import InputError
from orbitalshrink.model.standing import Standing

ENGINES = ("scip", "cpsat")


def require_engine(name: str) -> None:
    if name not in ENGINES:
        raise InputError(f"there is no engine {name!r}: choose {' or '.join(ENGINES)}")


def run_engine(name: str, standing: Standing, settings: Settings) -> None:
    """Search the standing's model. SCIP takes over what CP-SAT cannot state exactly."""
    require_engine(name)
    if name == "cpsat":
        from orbitalshrink.engines import cpsat  # Half a second that most routes never need.

        if cpsat.solve(standing, settings):
            return
    scip.solve(standing, settings)
