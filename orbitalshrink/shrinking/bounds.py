"""The LP bound, the shrunk bound, and how much of the gap lies between them."""

import math
from dataclasses import dataclass

from orbitalshrink.base.errors import InputError
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.model import Model
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState, Status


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
    if (relaxed := LinearProgram(master.model).bound(settings.deadline)) < math.inf:
        master.raise_bound(relaxed)
    run_engine("scip", master, settings)


def gap_closed(model: Model, lp_bound: float | None, shrunk_bound: float | None, optimum: float | None) -> float | None:
    """The share of the gap between LP bound and optimum that the shrunk bound closes; 1 where there is no gap."""
    if optimum is None or lp_bound is None or shrunk_bound is None:
        return None
    tolerance = 1e-6 * max(1.0, abs(optimum))
    if not math.isfinite(optimum) or model.sense * (shrunk_bound - optimum) > 100 * tolerance:  # Optima get rounded.
        raise InputError(f"the optimum cannot be {optimum:.12g}: no solution is better than {shrunk_bound:.12g}")
    gap = model.sense * (optimum - lp_bound)
    return 1.0 if gap <= tolerance else min(1.0, max(0.0, model.sense * (shrunk_bound - lp_bound) / gap))
