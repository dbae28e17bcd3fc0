"""The slave: recognises the model, and hands each master point to the chosen method."""

import numpy as np

from orbitalshrink import Context, Cut, Lifted, Model, Partition, Refuted, Strengthening, Undecided, Verdict
from orbitalshrink.toolbox import Floats, Ints

from .checkers import by_assignment, by_patterns
from .instance import Answer, NoPacking
from .recognise import Layout, Misfit, recognise
from .tuned import Tuned

_PATTERN_ENGINES = {"BPcgCP": "cpsat", "BPcgMIP": "scip"}
_METHODS = ("default", "BPstd", *_PATTERN_ENGINES)


class BinPack:
    """`method` is ours or a checker from the papers. Past `max_patterns` those that enumerate fall back on BPstd."""

    _layout: Layout
    _tuned: Tuned

    def __init__(self, method: str = "default", max_patterns: int | str = 100_000) -> None:
        self._method = {name.lower(): name for name in _METHODS}.get(str(method).lower(), "")
        if not self._method:
            raise ValueError(f"there is no method {method!r}: choose {', '.join(_METHODS)}")
        if not str(max_patterns).isdecimal():
            raise ValueError(f"max_patterns must be a whole number, not {max_patterns!r}")
        self._max_patterns = int(max_patterns)

    def declines(self, model: Model) -> str | None:
        try:
            self._layout = recognise(model)
        except Misfit as misfit:
            return str(misfit)
        return None

    def partition(self, model: Model) -> Partition:
        return self._layout.partition

    def strengthen(self, context: Context) -> Strengthening:
        context.offer(np.zeros(context.shrinking.model.columns))
        if self._method != "default":
            return Strengthening()
        self._tuned = Tuned(self._layout, self._max_patterns, context.deadline)
        return self._tuned.strengthen(context)

    def lift(self, point: Floats, context: Context) -> Verdict:
        knapsacks = self._layout.knapsacks
        # Sums of fractional right-hand sides let the master take more of a type than there is.
        if len(excess := np.flatnonzero(point > knapsacks.counts)):
            return Refuted([Cut({int(k): 1.0}, upper=float(knapsacks.counts[k])) for k in excess])
        chosen = point.astype(np.int64)
        if self._method == "default":
            return self._tuned.lift(chosen, context)
        answer = self._check(chosen, context)
        if isinstance(answer, NoPacking):
            return Refuted() if answer is NoPacking.IMPOSSIBLE else Undecided()
        return Lifted(self._layout.values(answer))

    def _check(self, chosen: Ints, context: Context) -> Answer:
        knapsacks, answer = self._layout.knapsacks, None
        if engine := _PATTERN_ENGINES.get(self._method):
            answer = by_patterns(knapsacks, chosen, self._max_patterns, engine, context)
        return by_assignment(knapsacks, chosen, context) if answer is None else answer
