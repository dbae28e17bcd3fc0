"""Pricers from plug-ins, behind a check of their answers."""

import logging
import math
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import SlaveError
from orbitalshrink.model.check import find_violation, rounded
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.pricing.protocol import Priced, PricingRequest

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ForeignSettings:
    patterns_kept: int = 64  # The latest patterns, against which each bound is checked.
    tolerance: float = 1e-6  # By this share of its terms, a pattern's profit may exceed a bound that is not wrong.
    gap: float = 1e-9  # A bound within this share of the largest profit is tight.
    seconds_per_call: float = 1e-3  # For the work clock, besides what the pricer counts itself.


@dataclass(eq=False)
class Plugin:
    """Makes a checked pricer for each block. Unless the user `named` it, a fault in `supports` only sets it aside."""

    name: str
    create: Callable[[], Any]
    named: bool
    broken: bool = False

    def __call__(self) -> "ForeignPricer":
        return ForeignPricer(self)


class ForeignPricer:
    """Each pattern is checked against the block. A bound cannot be, but it must cover the patterns that are known."""

    def __init__(self, plugin: Plugin, settings: ForeignSettings | None = None) -> None:
        self.plugin, self._settings = plugin, settings or ForeignSettings()
        self._known: deque[Floats] = deque(maxlen=self._settings.patterns_kept)

    def supports(self, block: Model) -> bool:
        if self.plugin.broken:
            return False
        self._block = block
        try:
            with self._blaming():
                self._pricer = self.plugin.create()
                return bool(self._pricer.supports(block))
        except SlaveError as error:
            if self.plugin.named:
                raise
            log.warning("skipping a plug-in: %s", error)  # One broken plug-in must not stop every solve.
            self.plugin.broken = True
            return False

    def price(self, request: PricingRequest) -> Priced:
        request.deadline.spend(self._settings.seconds_per_call)
        with self._blaming():
            answer = self._pricer.price(_with_own_arrays(request))
        if not isinstance(answer, Priced):
            raise self._fault(f"returned {type(answer).__name__}, not Priced")
        try:
            patterns = [np.array(pattern, dtype=np.float64) for pattern in answer.patterns]
            bound = float(answer.bound)
        except (TypeError, ValueError):
            raise self._fault("returned patterns or a bound that are not made of numbers") from None
        patterns = [self._checked(pattern, request) for pattern in patterns]
        self._check_bound(bound, [*patterns, *self._known], request)
        self._known.extend(patterns)

        profits, improving = request.profits, request.improving(patterns)
        # An answer that falls short of the effort goes on to the next pricer, whether it says so or not.
        reached = float(profits @ improving[0]) if improving else request.threshold
        settled = bound <= reached + self._settings.gap * np.abs(profits).max()
        fell_short = not request.effort.is_met(bool(improving), settled)
        return Priced(improving, bound, gave_up=bool(answer.gave_up) or fell_short)

    def _checked(self, pattern: Floats, request: PricingRequest) -> Floats:
        if violation := find_violation(self._block, pattern):
            raise self._fault(f"returned a pattern that does not solve its block: {violation}")
        pattern = rounded(self._block, pattern)
        slack = np.where(self._block.integer, 0, FEASIBILITY * np.maximum(1, np.abs(pattern)))
        outside = (pattern < request.lower - slack) | (pattern > request.upper + slack)
        if outside.any():
            at = int(outside.argmax())
            raise self._fault(
                f"returned a pattern in which column {self._block.column_names[at]!r} is {pattern[at]:.12g}, "
                f"but the request allows {request.lower[at]:.12g} to {request.upper[at]:.12g}"
            )
        return pattern

    def _check_bound(self, bound: float, patterns: list[Floats], request: PricingRequest) -> None:
        if math.isnan(bound):
            raise self._fault("returned a bound that is NaN")
        table = np.reshape(patterns, (len(patterns), self._block.columns))
        table = table[((table >= request.lower) & (table <= request.upper)).all(axis=1)]
        profits = table @ request.profits
        slack = self._settings.tolerance * (np.abs(table) @ np.abs(request.profits))
        if (profits - slack > max(bound, request.threshold)).any():
            raise self._fault(f"returned the bound {bound:.12g}, but a pattern has profit {profits.max():.12g}")

    @contextmanager
    def _blaming(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).name}, line {frame.lineno}"
            raise self._fault(f"raised {type(error).__name__}: {error} ({place})") from error

    def _fault(self, what: str) -> SlaveError:
        return SlaveError(f"pricer {self.plugin.name!r} {what}")


def _with_own_arrays(request: PricingRequest) -> PricingRequest:
    """A pricer may write into the arrays that it is given."""
    items = None if request.items is None else request.items.copy()
    return replace(
        request, profits=request.profits.copy(), lower=request.lower.copy(), upper=request.upper.copy(), items=items
    )
