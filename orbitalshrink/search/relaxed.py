"""Searching one model on behalf of another."""

from collections.abc import Callable

from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import LP_ERROR, SUM_ERROR, sum_error
from orbitalshrink.search.state import SearchState, Status


class RelaxedState(SearchState):
    """The state of a model whose optimum is no worse than the `outer` one's.

    Its bounds hold for the outer model. Its solutions go out through `restore` and are checked there, so a way back
    that fails costs the proof but cannot fake one.
    """

    def __init__(self, model: Model, outer: SearchState, restore: Callable[[Floats], Floats] = lambda x: x) -> None:
        self._outer, self._restore = outer, restore
        self.faithful = model is outer.model  # Whether the outer model is unbounded if this one is.
        self._shift = model.sense * (model.offset - outer.model.offset)
        self._shift_error = sum_error([model.offset, outer.model.offset]) if self._shift else 0.0
        super().__init__(model, outer.wanted_gap)

    def __enter__(self) -> "RelaxedState":
        return self

    def __exit__(self, *_: object) -> None:
        self._pass_bound(LP_ERROR)  # An engine that has looked into an unbounded LP sets the bound directly.
        self._outer.nodes += self.nodes
        self._outer.unbounded |= self.unbounded and self.faithful

    def offer(self, values: Floats) -> str | None:
        before = self.values
        violation = super().offer(values)
        if self.values is not None and self.values is not before:
            self._outer.offer(self._restore(self.values))
            self._pass_bound(LP_ERROR)
        return violation

    def raise_bound(self, score: float, error: float = LP_ERROR) -> None:
        super().raise_bound(score, error)
        self._pass_bound(error)

    def listen(self, listener: Callable[[Floats], object]) -> None:
        if self.model is self._outer.model:
            self._outer.listen(listener)
        else:
            super().listen(listener)

    @property
    def cutoff(self) -> float:
        return min(super().cutoff, self._outer.cutoff - self._shift)

    @property
    def known(self) -> tuple[float | None, float | None]:
        return self._outer.known if self.model is self._outer.model else super().known

    @property
    def best_known(self) -> Floats | None:
        return self._outer.best_known if self.model is self._outer.model else self.values

    @property
    def done(self) -> bool:
        return super().done or self._outer.done

    def _pass_bound(self, error: float) -> None:
        score = self.primal if self.status == Status.OPTIMAL else self.dual
        self._outer.raise_bound(score + self._shift - self._shift_error, SUM_ERROR if self.step else error)


class SolutionsOnly(RelaxedState):
    """The state of a search whose bounds are not believed."""

    def __init__(self, outer: SearchState) -> None:
        super().__init__(outer.model, outer)

    def _pass_bound(self, error: float) -> None:
        pass
