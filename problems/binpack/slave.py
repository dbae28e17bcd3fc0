"""The slave: recognises the model, and hands each master point to the chosen method."""

import numpy as np

from orbitalshrink import Context, Cut, Lifted, Model, Partition, Refuted, Strengthening, Undecided, Verdict
from orbitalshrink.toolbox import Floats

from .checkers import by_assignment, by_patterns
from .instance import Answer, NoPacking, Selection
from .recognise import Layout, Misfit, recognise
from .tuned import Tuned

METHODS = ("default", "BPstd", "BPcgCP", "BPcgMIP")


class BinPack:
    """`method` is ours or a checker from the papers. Past `max_patterns` those that enumerate fall back on BPstd."""

    _layout: Layout
    _tuned: Tuned

    def __init__(self, method: str = "default", max_patterns: int | str = 100_000) -> None:
        self._method = {name.lower(): name for name in METHODS}.get(str(method).lower())
        if self._method is None:
            raise ValueError(f"there is no method {method!r}: choose {', '.join(METHODS)}")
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
        answer = self._check(Selection.of(knapsacks, chosen), context)
        if isinstance(answer, NoPacking):
            return Refuted() if answer is NoPacking.IMPOSSIBLE else Undecided()
        return Lifted(self._layout.values(answer))

    def _check(self, selection: Selection, context: Context) -> Answer:
        if not len(selection.weights):
            return selection.by_type(np.zeros((1, 0), dtype=np.int64))
        answer = None
        if self._method != "BPstd":
            answer = by_patterns(
                selection, context, "cpsat" if self._method == "BPcgCP" else "scip", self._max_patterns
            )
        return by_assignment(selection, context) if answer is None else answer
