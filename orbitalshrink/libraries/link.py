"""What the solver object and a library's adapter say to each other."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Protocol

import numpy as np

from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Result
from orbitalshrink.search.state import Status

_NEARLY_ALL = 0.9  # An engine may stop a little before the time limit.


class Stop(StrEnum):
    """Why a solve ended."""

    PROOF = "the status is proven"
    GAP = "the wanted gap was reached"
    TIME = "the time limit was reached"
    INTERRUPT = "interrupted"
    NO_PROOF = "the search ended without a proof"


def stop_of(result: Result, time_limit: float | None, gap: float, absolute_gap: float) -> Stop:
    if result.status not in (Status.FEASIBLE, Status.UNKNOWN):
        return Stop.PROOF
    if result.stats.interrupted:
        return Stop.INTERRUPT
    if gap > 0 and result.gap is not None and result.gap <= gap:
        return Stop.GAP
    if (
        result.objective is not None
        and result.bound is not None
        and abs(result.objective - result.bound) <= absolute_gap
    ):
        return Stop.GAP
    if time_limit is not None and result.seconds >= _NEARLY_ALL * time_limit:
        return Stop.TIME
    return Stop.NO_PROOF


@dataclass(frozen=True)
class Ending:
    result: Result
    stop: Stop
    cpu_seconds: float
    options: dict[str, Any]


class Link(Protocol):
    """A library's model as it was read, and the way back."""

    model: Model

    def current_values(self) -> list[float | None]:
        """What the library's variables hold, in the order of the columns. Empty if they hold no values."""

    def load(self, ending: Ending) -> None:
        """Write the solution into the library's model, and clear what an earlier solve left there."""

    def answer(self, ending: Ending, loaded: bool) -> Any:
        """What the library's own solvers return."""


def relaxed(model: Model, relax: bool) -> Model:
    return replace(model, integer=np.zeros(model.columns, dtype=bool)) if relax else model


def values_of(model: Model, result: Result) -> list[float] | None:
    """The solution in the order of the columns."""
    if result.solution is None:
        return None
    return [result.solution.get(name, 0.0) for name in model.column_names]
