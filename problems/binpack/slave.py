"""The slave: recognises the model, and hands each master point to the chosen method."""

import pkgutil
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from orbitalshrink import Context, Cut, Model, Partition, Refuted, Strengthening, Verdict
from orbitalshrink.toolbox import Floats, one_of, origin_of

from .layout import Layout
from .options import CUTS, PRUNINGS, STEPS, Options
from .recognise import Misfit, recognise
from .recognise_bins import recognise_bins

if TYPE_CHECKING:  # Every solve asks this slave, so the searches are loaded only once it fits.
    from .bins import Bins
    from .knapsack_state import KnapsackState
    from .method import Method

# Each method's module and class.
METHODS = {
    "default": "default_method:DefaultMethod",
    "mulknap": "published:BoundAndBound",
    "bin-completion": "published:BinCompletion",
    "arcflow": "published:ArcFlow",
    "reflect": "published:Reflect",
    "knapsack-decomposition": "published:KnapsackDecomposition",
    "reflect-decomposition": "published:ReflectDecomposition",
    "hy-mkp": "published:Hybrid",
    "BPstd": "paper_checkers:Assignment",
    "BPcgCP": "paper_checkers:PatternsOnCpSat",
    "BPcgMIP": "paper_checkers:PatternsOnScip",
}


class BinPack:
    """Multiple knapsack and bin packing models."""

    _layout: Layout
    _state: "KnapsackState"
    _bins: "Bins"

    def __init__(
        self,
        method: str = "default",
        max_patterns: int | str = 100_000,
        preprocessing: str = "all",
        pruning: str = "path",
        cuts: str = "lp",
    ) -> None:
        if not str(max_patterns).isdecimal():
            raise ValueError(f"max_patterns must be a whole number, not {max_patterns!r}")
        steps = {one_of("preprocessing", step, ("all", "none", *STEPS)) for step in str(preprocessing).split(",")}
        pruning, cuts = one_of("pruning", pruning, PRUNINGS), one_of("cuts", cuts, CUTS)
        self._options = Options(int(max_patterns), frozenset(STEPS if "all" in steps else steps), pruning, cuts)
        self._method_name = one_of("method", method, tuple(METHODS))
        if self._method_name == "default":
            self.companion = self._companion

    @cached_property
    def _method(self) -> "Method":
        method: Method = pkgutil.resolve_name(f"{__package__}.{METHODS[self._method_name]}")(self._options)
        return method

    def declines(self, model: Model) -> str | None:
        self._column_names = model.column_names
        if (layout := origin_of(model, Layout)) is not None:
            self._layout = layout
            return None
        has_bins_to_pay = (model.sense * model.costs >= 0).all() and 0 < np.count_nonzero(model.costs) < model.columns
        readers = [recognise_bins, recognise] if has_bins_to_pay else [recognise]
        reasons = []
        for read in readers:
            try:
                self._layout = read(model)
                return None
            except Misfit as misfit:
                reasons.append(str(misfit))
        return reasons[0]

    def partition(self, model: Model) -> Partition:
        return self._layout.partition

    def strengthen(self, context: Context) -> Strengthening:
        if self._layout.used is not None:
            from .bins import Bins

            self._bins = Bins(self._layout, self._method, context)
            self._bins.start()
            return Strengthening()
        self._state = state = self._new_state(context)
        extra = self._method.strengthen(state)
        state.offer(state.best)
        return Strengthening([] if state.over else [*state.reduced.cuts(), *extra.cuts], extra.columns)

    def lift(self, point: Floats, context: Context) -> Verdict:
        if self._layout.used is not None:
            return self._bins.lift(point, context)
        counts = self._layout.knapsacks.counts
        # Sums of fractional right-hand sides let the master take more of a type than there is.
        if len(excess := np.flatnonzero(point > counts)):
            return Refuted([Cut({int(k): 1.0}, upper=float(counts[k])) for k in excess])
        is_open = self._state.knapsacks.counts > 0  # Preprocessing has settled the other types.
        return self._method.lift(point.astype(np.int64) * is_open, self._state, context)

    def picture(self, values: Floats) -> str:
        """An item goes by the name of the column that packs it, and weights are in their common unit."""
        from .views import View

        layout, knapsacks = self._layout, self._layout.knapsacks
        copies = np.append(values, 0)[layout.column].astype(np.int64).T
        bins = [np.repeat(np.arange(len(line)), line).tolist() for line in copies if line.any() or layout.used is None]
        names = [
            self._column_names[places[at]] for places, at in zip(layout.column, copies.argmax(axis=0), strict=True)
        ]
        view = View(knapsacks.weights[layout.item_type].astype(float), knapsacks.capacities.astype(float), names)
        return view.picture({"bins": bins})

    def _companion(self, context: Context) -> None:
        from .bins import Bins
        from .default_method import DefaultMethod

        assert isinstance(self._method, DefaultMethod)
        if self._layout.used is None:
            self._method.companion(self._new_state(context))
        else:
            Bins(self._layout, self._method, context, salt=1).keep_improving()

    def _new_state(self, context: Context) -> "KnapsackState":
        from .knapsack_state import KnapsackState
        from .preprocess import reduced

        steps = self._method.options.preprocessing if self._method.preprocessed else frozenset()
        return KnapsackState(self._layout, reduced(self._layout.knapsacks, steps, context.deadline), context)
