"""The best plan so far, which the searches share. A plan is a list of sheets."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orbitalshrink import Context

from .parts import Parts, Sheet
from .ring import ring_values


class Plans:
    """`best` is empty until the first offer."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self.best: list[Sheet] = []
        self._lock = threading.Lock()  # A search may be paused in its context, so that is called outside.

    def offer(self, sheets: Sequence[Sheet], context: Context) -> None:
        """The sheets may hold more than is needed. Equal ones are put together."""
        plan = sorted(self.parts.exactly(sheets), key=lambda sheet: (-len(sheet), sheet.tobytes()))
        with self._lock:
            is_better = not self.best or len(plan) < len(self.best)
            if is_better:
                self.best = plan
        if is_better:
            context.offer(ring_values(self.parts, plan))


def sheets_to_beat(context: Context) -> float:
    """The incumbent's number of sheets. It may come from a search outside this plug-in."""
    return math.inf if context.incumbent is None else context.incumbent


def left_after(parts: Parts, sheets: Sequence[Sheet]) -> Parts:
    """The parts that are still to be cut."""
    cut = parts.entries(sheets).sum(axis=0).astype(np.int64)
    return replace(parts, counts=np.maximum(0, parts.counts - cut))
