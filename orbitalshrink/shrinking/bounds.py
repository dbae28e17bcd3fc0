"""The LP bound, the shrunk bound, and how much of the gap lies between them."""

import math
from dataclasses import dataclass

from orbitalshrink.base.errors import InputError
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.model import Model
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState, Status

_NO_GAP = 1e-6  # Relative. A smaller gap counts as none.
_PRINTED_OPTIMUM = 1e-4  # Relative. A published optimum may have been rounded by this much.


@dataclass(frozen=True)
class Bounds:
    """A bound is None if its relaxation is infeasible or unbounded, or if time ran out before there was one.

    `master_status` tells these apart. Unless it is "optimal", the shrunk bound is valid but may be weak.
    """

    lp_bound: float | None
    shrunk_bound: float | None
    gap_closed: float | None
    master_status: Status
    interrupted: bool
    seconds: float


@dataclass(frozen=True)
class Link(Bounds):
    """The bounds of one subgroup in a chain: the one that fixes the `stabilised` columns."""

    stabilised: tuple[str, ...]
    log10_order: float | None
    master_columns: int
    master_rows: int


def solve_master(master: SearchState, settings: Settings) -> None:
    """The LP goes first: it gives a bound even if there is no time for more."""
    lp_bound = LinearProgram(master.model).bound(settings.deadline)
    if lp_bound < math.inf:
        master.raise_bound(lp_bound)
    run_engine("scip", master, settings)


def gap_closed(model: Model, lp_bound: float | None, shrunk_bound: float | None, optimum: float | None) -> float | None:
    """The share of the gap between LP bound and optimum that the shrunk bound closes; 1 where there is no gap."""
    if optimum is None or lp_bound is None or shrunk_bound is None:
        return None
    size = max(1.0, abs(optimum))
    if not math.isfinite(optimum) or model.sense * (shrunk_bound - optimum) > _PRINTED_OPTIMUM * size:
        raise InputError(f"the optimum cannot be {optimum:.12g}: no solution is better than {shrunk_bound:.12g}")
    gap = model.sense * (optimum - lp_bound)
    if gap <= _NO_GAP * size:
        return 1.0
    closed = model.sense * (shrunk_bound - lp_bound)
    return min(1.0, max(0.0, closed / gap))
