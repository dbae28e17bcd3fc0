"""One solve over a cluster: each worker searches a subtree of the master, and all exchange incumbents."""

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
from orbitalshrink.cluster.subtrees import Subtree, split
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

_SUBTREES_A_SLOT = 4
_HEAD_START = 0.5  # Seconds. A model that is solved here by then is never sent.
_EXCHANGE = 0.2  # Seconds between a worker's exchanges of solutions and bounds.
_TICK = 0.05  # Seconds between the client's looks for news.
_SEEDS = 2**31


@dataclass(frozen=True)
class _Job:
    """What a worker needs to take the same route as the client."""

    model: Model
    choices: Choices
    gap: float


@dataclass(frozen=True)
class _News:
    """No solution in this subtree scores less than `bound`. `values` are a solution, in the subtree or not."""

    subtree: int
    bound: float
    values: Floats | None
    nodes: int = 0


class Sharing:
    """Works beside a `run` of the whole model, whose master it splits. Make it before that starts."""

    def __init__(self, client: Any, run: Run) -> None:
        self._client = client
        self._run = run
        self._state = run.state
        self._masters: list[Model] = []
        self._bounds: list[float] = []
        run.narrow = self._note_master
        job = _Job(run.model, replace(run.choices, slave=shippable(run.choices.slave)), run.state.wanted_gap)
        try:
            self._job: bytes = cloudpickle.dumps(job)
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
                    self._distribute()
        except (OSError, RuntimeError, AttributeError, distributed.CancelledError) as error:  # From a closed client.
            log.warning("the cluster is lost, and the search goes on here alone: %s", error)
        if self._state.done:
            self._run.settings.deadline.cancel()

    def _distribute(self) -> None:
        client = self._client
        settings = self._run.settings
        subtrees = split(self._masters[0], _SUBTREES_A_SLOT * scheduler.slots(client), settings.deadline)
        self._run.tally.parts = len(subtrees)
        self._bounds = [-math.inf] * len(subtrees)

        news = distributed.Queue(client=client)
        best = distributed.Variable(client=client)
        sent = self._state.values
        best.set(cloudpickle.dumps(sent))
        with warnings.catch_warnings(action="ignore"):  # Dask would rather scatter, but a lost worker loses that.
            job = client.submit(bytes, self._job, pure=False)
        seconds = settings.deadline.remaining
        running = []
        for number, subtree in enumerate(subtrees):
            seed = (settings.seed + 1 + number) % _SEEDS
            arguments = number, subtree, seed, job, seconds, news, best
            running.append(client.submit(_search_subtree, *arguments, pure=False, priority=-number))

        try:
            while running and not self._over:
                time.sleep(_TICK)
                for message in news.get(batch=True):
                    self._hear(cloudpickle.loads(message))
                for future in [future for future in running if future.done()]:
                    running.remove(future)
                    self._collect(future)
                if self._state.values is not sent:
                    sent = self._state.values
                    best.set(cloudpickle.dumps(sent))
        finally:
            with suppress(OSError):
                client.cancel(running)
                best.delete()
                news.close()

    def _collect(self, future: Any) -> None:
        try:
            last: _News = future.result()
        except Exception as error:
            reason = str(error).partition("\n")[0] or type(error).__name__
            log.warning("a subtree has failed, and stays open: %s", reason)
        else:
            self._state.nodes += last.nodes
            self._hear(last)

    def _hear(self, news: _News) -> None:
        """The subtrees cover the master, so the least of their bounds holds. One without news blocks the proof."""
        if news.values is None or self._state.offer(news.values) is None:
            self._bounds[news.subtree] = max(self._bounds[news.subtree], news.bound)
            self._state.raise_bound(min(self._bounds), SUM_ERROR)


def _search_subtree(
    number: int, subtree: Subtree, seed: int, pickled_job: bytes, seconds: float, news: Any, best: Any
) -> _News:
    """A worker's task."""
    job: _Job = cloudpickle.loads(pickled_job)
    state = SearchState(job.model, job.gap)
    deadline = Deadline(seconds)
    run = Run(state, Settings(deadline, seed=seed, whole=False), job.choices, subtree.narrow)
    link = _Link(number, state, deadline, news, best)
    link.exchange()
    supervise([lambda: carry_out(run)], deadline, link.exchange)
    return replace(link.current(), nodes=state.nodes)


class _Link:
    """A worker's line to the client: it reads the `best` solution, and puts its own progress into `news`."""

    def __init__(self, number: int, state: SearchState, deadline: Deadline, news: Any, best: Any) -> None:
        self._number = number
        self._state = state
        self._deadline = deadline
        self._news = news
        self._best = best
        self._told = _News(number, -math.inf, None)
        self._heard = b""
        self._due = 0.0

    def current(self) -> _News:
        now = self._state.snapshot()
        # The state's bound speaks of all solutions but the incumbent.
        bound = -math.inf if now.unbounded else min(now.dual, now.primal)
        return _News(self._number, bound, now.values)

    def exchange(self) -> None:
        if scheduler.abandoned():
            self._deadline.cancel()
        elif time.monotonic() > self._due:
            self._due = time.monotonic() + _EXCHANGE
            try:
                self._hear()
                self._tell()
            except (OSError, KeyError):
                self._deadline.cancel()

    def _hear(self) -> None:
        pickled = self._best.get(timeout=1)
        if pickled != self._heard:
            self._heard = pickled
            values = cloudpickle.loads(pickled)
            if values is not None:
                self._state.offer(values)

    def _tell(self) -> None:
        now = self.current()
        if now.bound > self._told.bound or now.values is not self._told.values:
            self._told = now
            self._news.put(cloudpickle.dumps(now))
