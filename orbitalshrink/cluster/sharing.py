"""One solve over a cluster: each worker searches a part of the master, and all share the incumbent."""

import logging
import math
import time
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import cloudpickle
import distributed

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError
from orbitalshrink.cluster import scheduler
from orbitalshrink.cluster.subtrees import Part, split
from orbitalshrink.decomposition.registry import shippable
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import SUM_ERROR
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.supervisor import supervise
from orbitalshrink.solver.run import Choices, Run
from orbitalshrink.solver.steps import carry_out

log = logging.getLogger(__name__)

_PARTS_A_SLOT = 4
_HEAD_START = 0.5  # Seconds. A model that is solved here by then is not worth sending.
_EXCHANGE, _TICK = 0.2, 0.05


@dataclass(frozen=True)
class _Order:
    """What a worker needs to take the same route as the client."""

    model: Model
    choices: Choices
    gap: float


@dataclass(frozen=True)
class _News:
    """No solution in this part scores less than `bound`. `values` are a solution, in the part or not."""

    part: int
    bound: float
    values: Floats | None
    nodes: int = 0


class Sharing:
    """Works beside a `run` of the whole model, whose master it splits. Make it before that starts."""

    def __init__(self, client: Any, run: Run) -> None:
        self._client, self._run, self._state = client, run, run.state
        self._masters: list[Model] = []
        self._bounds: list[float] = []
        run.narrow = self._note_master
        order = _Order(run.model, replace(run.choices, slave=shippable(run.choices.slave)), run.state.wanted_gap)
        try:
            self._order: bytes = cloudpickle.dumps(order)
        except (TypeError, AttributeError, cloudpickle.pickle.PicklingError) as error:
            raise InputError(f"the slave cannot be sent to the workers: {error}") from None

    def _note_master(self, master: Model) -> Model:
        self._masters.append(master)
        return master

    @property
    def _over(self) -> bool:
        return self._state.done or self._run.settings.deadline.expired

    def search(self) -> None:
        started = time.monotonic()
        while not self._over and not (self._masters and time.monotonic() > started + _HEAD_START):
            time.sleep(_TICK / 5)
        try:
            if not self._over:
                with working_as("cluster"):
                    self._share()
        except (
            OSError,
            RuntimeError,
            AttributeError,
            distributed.CancelledError,
        ) as error:  # A closed client's errors.
            log.warning("the cluster is lost, and the search goes on here alone: %s", error)
        if self._state.done:
            self._run.settings.deadline.cancel()

    def _share(self) -> None:
        client, settings = self._client, self._run.settings
        parts = split(self._masters[0], _PARTS_A_SLOT * scheduler.slots(client), settings.deadline)
        self._run.tally.parts, self._bounds = len(parts), [-math.inf] * len(parts)
        news, best = distributed.Queue(client=client), distributed.Variable(client=client)
        best.set(cloudpickle.dumps(sent := self._state.values))
        with warnings.catch_warnings(action="ignore"):  # Dask would rather scatter, but a lost worker loses that.
            order = client.submit(bytes, self._order, pure=False)
        seeds = ((settings.seed + 1 + at) % 2**31 for at in range(len(parts)))
        tasks = zip(range(len(parts)), parts, seeds, strict=True)
        shared = order, settings.deadline.remaining, news, best
        running = [client.submit(_search_part, *task, *shared, pure=False, priority=-task[0]) for task in tasks]
        try:
            while running and not self._over:
                time.sleep(_TICK)
                for message in news.get(batch=True):
                    self._hear(cloudpickle.loads(message))
                for future in [future for future in running if future.done()]:
                    running.remove(future)
                    self._collect(future)
                if self._state.values is not sent:
                    best.set(cloudpickle.dumps(sent := self._state.values))
        finally:
            with suppress(OSError):
                client.cancel(running)
                best.delete()
                news.close()

    def _collect(self, future: Any) -> None:
        try:
            last: _News = future.result()
        except Exception as error:
            log.warning("a part has failed, and stays open: %s", str(error).partition("\n")[0] or type(error).__name__)
        else:
            self._state.nodes += last.nodes
            self._hear(last)

    def _hear(self, news: _News) -> None:
        """A part without news has no bound, so it blocks the proof."""
        if news.values is None or self._state.offer(news.values) is None:
            self._bounds[news.part] = max(self._bounds[news.part], news.bound)
            self._state.raise_bound(min(self._bounds), SUM_ERROR)


def _search_part(number: int, part: Part, seed: int, pickled: bytes, seconds: float, news: Any, best: Any) -> _News:
    order: _Order = cloudpickle.loads(pickled)
    state, deadline = SearchState(order.model, order.gap), Deadline(seconds)
    run = Run(state, Settings(deadline, seed=seed, whole=False), order.choices, part.narrow)
    told, heard, due = _News(number, -math.inf, None), b"", 0.0

    def current() -> _News:
        now = state.snapshot()
        return _News(number, -math.inf if now.unbounded else min(now.dual, now.primal), now.values)

    def exchange() -> None:
        nonlocal told, heard, due
        if scheduler.abandoned():
            deadline.cancel()
        elif time.monotonic() > due:
            due = time.monotonic() + _EXCHANGE
            try:
                if heard != (heard := best.get(timeout=1)) and (values := cloudpickle.loads(heard)) is not None:
                    state.offer(values)
                if (now := current()).bound > told.bound or now.values is not told.values:
                    news.put(cloudpickle.dumps(told := now))
            except (OSError, KeyError):
                deadline.cancel()

    exchange()
    supervise([lambda: carry_out(run)], deadline, exchange)
    return replace(current(), nodes=state.nodes)
