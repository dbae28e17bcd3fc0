"""Several materials. They share no sheet, so each is a problem of its own, and their plans and bounds add up."""

import itertools
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, cast

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Lifted, Model, Partition, Verdict
from orbitalshrink.toolbox import Deadline, Floats, Stepwise

from .parts import Materials, whole_sheets

_FIRST_ROUND = 0.5  # Seconds of work. A turn starts its search afresh, so each round is twice as long as the last.
_MOST_DOUBLINGS = 30


def side_by_side(models: Sequence[Model]) -> Model:
    """One model that minimises the sum of these."""
    if len(models) < 2:
        return models[0] if models else Model(np.zeros((0, 0)))
    vectors: dict[str, Any] = {
        name: np.concatenate([getattr(model, name) for model in models])
        for name in ("costs", "row_lower", "row_upper", "lower", "upper", "integer")
    }
    return Model(sparse.block_diag([model.matrix for model in models], format="csr"), **vectors)


class OneMaterial(Protocol):
    """The slave of one material."""

    def partition(self, model: Model) -> Partition: ...

    def own_search(self, context: Context) -> None: ...

    def improve(self, context: Context) -> None: ...


class ByMaterial:
    """The materials take turns until each is proven.

    `slave_for` gives a model's slave with the chosen method, or with first fit. Unless that method `goes_on`, it ends
    after one run.
    """

    def __init__(self, materials: Materials, slave_for: Callable[[Model, bool], OneMaterial], goes_on: bool) -> None:
        self._tally, self._slave_for, self._goes_on = _Tally(materials.models), slave_for, goes_on
        self._slaves = [slave_for(model, False) for model in materials.models]

    def partition(self, model: Model) -> Partition:
        partitions = [slave.partition(each) for slave, each in zip(self._slaves, self._tally.models, strict=True)]
        return Partition(_apart([each.columns for each in partitions]), _apart([each.rows for each in partitions]))

    def own_search(self, context: Context) -> None:
        # The whole has a plan only once each material has one.
        for at, model in enumerate(self._tally.models):
            self._turn(at, self._slave_for(model, True).own_search, context)
        if self._goes_on:
            self._in_rounds([slave.own_search for slave in self._slaves], context)
        else:
            waiting = self._tally.unproven()
            for done, at in enumerate(waiting):
                share = context.deadline.within(context.deadline.remaining / (len(waiting) - done))
                self._turn(at, self._slaves[at].own_search, context.until(share))
        if not self._goes_on or context.deadline.expired:
            context.deadline.cancel()

    def improve(self, context: Context) -> None:
        self._in_rounds([slave.improve for slave in self._slaves], context)

    def _in_rounds(self, searches: Sequence[Callable[[Context], object]], context: Context) -> None:
        """No hard material keeps the others waiting, and the last one is not interrupted."""
        waiting = self._tally.unproven()
        runs = [Stepwise("cutting2d", self._runs(at, searches[at], context)) for at in waiting]
        context.take_turns(runs, _FIRST_ROUND / max(1, len(waiting)), growth=2)

    def _runs(self, at: int, search: Callable[[Context], object], context: Context) -> Iterator[None]:
        for round_ in itertools.count():
            waiting = self._tally.unproven()
            if at not in waiting:
                return
            if len(waiting) == 1:
                self._turn(at, search, context, math.inf, round_)
                return
            self._turn(at, search, context, _FIRST_ROUND * 2 ** min(round_, _MOST_DOUBLINGS) / len(waiting), round_)
            yield

    def _turn(
        self, at: int, search: Callable[[Context], object], context: Context, work: float = math.inf, round_: int = 0
    ) -> None:
        # A search cancels its deadline when it ends, which must not end those of the other materials.
        deadline = Deadline(context.deadline.remaining)
        with context.deadline.interrupting(deadline.cancel):
            if context.deadline.remaining == 0:  # It may have been cancelled just now.
                deadline.cancel()
            turn = context.until(deadline.after_work(work) if work < math.inf else deadline)
            search(cast("Context", _MaterialContext(turn, self._tally, at, round_)))


def _apart(numberings: Sequence[Any]) -> Any:
    """One numbering in which no two of these share a number."""
    starts = np.cumsum([0, *(each.max() + 1 for each in numberings)])
    return np.concatenate([each + start for each, start in zip(numberings, starts, strict=False)])


@dataclass
class _Tally:
    """The best plan and bound of each material. Two searches may share it."""

    models: Sequence[Model]
    values: dict[int, Floats] = field(default_factory=dict)
    sheets: dict[int, float] = field(default_factory=dict)
    bounds: dict[int, float] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def is_proven(self, at: int) -> bool:
        return self.bounds.get(at, 0) >= self.sheets.get(at, math.inf)

    def unproven(self) -> list[int]:
        return [at for at in range(len(self.models)) if not self.is_proven(at)]

    def with_plan(self, at: int, values: Floats) -> Floats | None:
        """The values of the whole, if these improve it and each material has some."""
        sheets = round(self.models[at].objective(values))
        with self._lock:
            if sheets >= self.sheets.get(at, math.inf):
                return None
            self.values[at], self.sheets[at] = values, sheets
            self._require_bound_unbeaten(at)
            if len(self.values) < len(self.models):
                return None
            return np.concatenate([self.values[each] for each in range(len(self.models))])

    def with_bound(self, at: int, bound: float) -> float:
        """The bound of the whole. Each material takes whole sheets, so each bound is rounded up by itself."""
        with self._lock:
            self.bounds[at] = max(self.bounds.get(at, 0), whole_sheets(bound))
            self._require_bound_unbeaten(at)
            return sum(self.bounds.values())

    def _require_bound_unbeaten(self, at: int) -> None:
        """In the sum, another material's gap could hide a wrong bound."""
        if self.bounds.get(at, 0) > self.sheets.get(at, math.inf):
            raise RuntimeError("a material's plan beats its bound")


@dataclass(frozen=True)
class _MaterialContext:
    """Stands in for the `Context` of one material's slave.

    Nothing is passed on by default, since a bound on one material must never be taken for one on the whole.
    """

    whole: Context
    tally: _Tally
    at: int
    round_: int

    @property
    def deadline(self) -> Deadline:
        return self.whole.deadline

    @property
    def seed(self) -> int:
        return (self.whole.seed + 1000 * self.round_) % 2**31

    @property
    def effort(self) -> float:
        return self.whole.effort

    @property
    def incumbent(self) -> float | None:
        return self.tally.sheets.get(self.at)

    @property
    def bound(self) -> float | None:
        return self.tally.bounds.get(self.at)

    @property
    def done(self) -> bool:
        return self.tally.is_proven(self.at) or self.whole.done

    @property
    def over(self) -> bool:
        return self.done or self.deadline.expired

    def offer(self, values: Floats) -> None:
        if (joined := self.tally.with_plan(self.at, values)) is not None:
            self.whole.offer(joined)

    def offer_bound(self, objective: float) -> None:
        self.whole.offer_bound(self.tally.with_bound(self.at, objective))

    def decide(self, model: Model, engine: str = "scip") -> Verdict:
        return self.whole.decide(model, engine)

    def attempt(self, model: Model, engine: str = "scip") -> Floats | None:
        return self.whole.attempt(model, engine)

    def delegate(self, model: Model, restore: Callable[[Floats], Floats], engine: str = "scip") -> None:
        if isinstance(verdict := self.whole.with_effort(math.inf).decide(model, engine), Lifted):
            values = np.asarray(verdict.values, dtype=np.float64)
            self.offer(restore(values))
            self.offer_bound(round(model.objective(values)))

    def take_turns(self, searches: Sequence[Any], seconds: float, growth: float = 1.0) -> None:
        self.whole.take_turns(searches, seconds, growth)

    def working_as(self, name: str) -> AbstractContextManager[None]:
        return self.whole.working_as(name)

    def count_nodes(self, count: int = 1) -> None:
        self.whole.count_nodes(count)

    def with_effort(self, effort: float) -> "_MaterialContext":
        return replace(self, whole=self.whole.with_effort(effort))

    def until(self, deadline: Deadline) -> "_MaterialContext":
        return replace(self, whole=self.whole.until(deadline))
