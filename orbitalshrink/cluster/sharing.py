"""One solve over a cluster: workers search subtrees of the master, or the whole model, and exchange incumbents."""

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
from orbitalshrink.solver.run import BLOCKS, ENGINE, EXACT, Choices, Run
from orbitalshrink.solver.searches import cpsat, highs, invariant, neighbourhoods, slices
from orbitalshrink.solver.searches.standing import takes_all_searches
from orbitalshrink.solver.steps import carry_out

log = logging.getLogger(__name__)

_SUBTREES_A_SLOT = 4
_HEAD_START = 0.5  # Seconds. A model that is solved here by then is never sent.
_LONGEST_START = 10.0  # Seconds that the subtrees wait for the searches of the whole model to start.
_EXCHANGE = 0.2  # Seconds between a worker's exchanges of solutions and bounds.
_TICK = 0.05  # Seconds between the client's looks for news.
_WHOLE_MODEL = -1  # In the place of a subtree's number.
# What the workers on the whole model do, in turn. Each has a seed of its own.
_SPREAD = neighbourhoods.NAME, cpsat.NAME, highs.NAME, neighbourhoods.NAME
_ON_EACH_WORKER = slices.NAME, invariant.NAME  # They depend on their seeds, and most models have no use for them.


@dataclass(frozen=True)
class _Job:
    """What a worker needs to take the same route as the client."""

    model: Model
    choices: Choices
    gap: float


@dataclass(frozen=True)
class _Task:
    """A numbered subtree for slave and engine, or some `searches` of the whole model."""

    number: int
    subtree: Subtree | None = None
    searches: tuple[str, ...] | None = None


@dataclass(frozen=True)
class _News:
    """No solution in this subtree scores less than `bound`. `values` are a solution, in the subtree or not."""

    subtree: int
    bound: float
    values: Floats | None
    nodes: int = 0
    is_first: bool = False  # The task has just started.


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

    def search(self) -> None:
        started = time.monotonic()
        while not self._run.over and not (self._masters and time.monotonic() > started + _HEAD_START):
            time.sleep(_TICK / 5)
        try:
            if not self._run.over:
                with working_as("cluster"):
                    self._distribute()
        except (OSError, RuntimeError, AttributeError, distributed.CancelledError) as error:  # From a closed client.
            log.warning("the cluster is lost, and the search goes on here alone: %s", error)
        if self._state.done:
            self._run.settings.deadline.cancel()

    def _distribute(self) -> None:
        client = self._client
        settings = self._run.settings
        tasks = self._tasks(scheduler.slots(client))

        news = distributed.Queue(client=client)
        best = distributed.Variable(client=client)
        sent = self._state.values
        best.set(cloudpickle.dumps(sent))
        with warnings.catch_warnings(action="ignore"):  # Dask would rather scatter, but a lost worker loses that.
            job = client.submit(bytes, self._job, pure=False)
        seconds = settings.deadline.remaining
        running = {}
        on_the_whole = sum(task.subtree is None for task in tasks)
        try:
            for place, task in enumerate(tasks):
                if place == on_the_whole:
                    self._await_starts(news, on_the_whole)
                arguments = task, settings.reseeded(1 + place).seed, job, seconds, news, best
                running[client.submit(_carry_out_task, *arguments, pure=False, priority=-place)] = task

            # A search of neighbourhoods never ends by itself.
            while any(task.subtree is not None for task in running.values()) and not self._run.over:
                time.sleep(_TICK)
                for message in news.get(batch=True):
                    self._hear(cloudpickle.loads(message))
                for future in [future for future in running if future.done()]:
                    del running[future]
                    self._collect(future)
                if self._state.values is not sent:
                    sent = self._state.values
                    best.set(cloudpickle.dumps(sent))
        finally:
            with suppress(OSError):
                client.cancel(list(running))
                best.delete()
                news.close()

    def _await_starts(self, news: Any, count: int) -> None:
        """Priorities alone will not do: a subtree that reaches a worker first may keep its slot for the whole run."""
        latest = time.monotonic() + _LONGEST_START
        while count > 0 and not self._run.over and time.monotonic() < latest:
            time.sleep(_TICK / 5)
            for heard in map(cloudpickle.loads, news.get(batch=True)):
                count -= heard.is_first
                self._hear(heard)

    def _tasks(self, slots: int) -> list[_Task]:
        """Half of the slots search the whole model, unless one slave is to do all the work."""
        run = self._run
        on_the_whole = slots // 2 if takes_all_searches(run) and run.route in (ENGINE, EXACT, BLOCKS) else 0
        subtrees = split(self._masters[0], _SUBTREES_A_SLOT * (slots - on_the_whole), run.settings.deadline)
        run.tally.parts = len(subtrees)
        self._bounds = [-math.inf] * len(subtrees)
        spread = [_SPREAD[slot % len(_SPREAD) :: on_the_whole] for slot in range(on_the_whole)]
        wholes = [_Task(_WHOLE_MODEL, searches=(*searches, *_ON_EACH_WORKER)) for searches in spread]
        return wholes + [_Task(number, subtree) for number, subtree in enumerate(subtrees)]

    def _collect(self, future: Any) -> None:
        try:
            last: _News = future.result()
        except Exception as error:
            reason = str(error).partition("\n")[0] or type(error).__name__
            log.warning("a task has failed, and any subtree of it stays open: %s", reason)
        else:
            self._state.nodes += last.nodes
            self._hear(last)

    def _hear(self, news: _News) -> None:
        """The subtrees cover the master, so the least of their bounds holds. One without news blocks the proof."""
        if news.values is not None and self._state.offer(news.values) is not None:
            return
        if news.subtree == _WHOLE_MODEL:
            self._state.raise_bound(news.bound, SUM_ERROR)
        else:
            self._bounds[news.subtree] = max(self._bounds[news.subtree], news.bound)
            self._state.raise_bound(min(self._bounds), SUM_ERROR)


def _carry_out_task(task: _Task, seed: int, pickled_job: bytes, seconds: float, news: Any, best: Any) -> _News:
    job: _Job = cloudpickle.loads(pickled_job)
    state = SearchState(job.model, job.gap)
    deadline = Deadline(seconds)
    settings = Settings(deadline, seed=seed, whole=task.subtree is None, repeatable=False)
    run = Run(state, settings, replace(job.choices, searches=task.searches))
    if task.subtree is not None:
        run.narrow = task.subtree.narrow
    link = _Link(task.number, state, deadline, news, best)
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
        self._told: _News | None = None
        self._heard = b""
        self._due = 0.0

    def current(self) -> _News:
        now = self._state.snapshot()
        bound = -math.inf if now.unbounded else now.least_score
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
        now = replace(self.current(), is_first=self._told is None)
        if self._told is None or now.bound > self._told.bound or now.values is not self._told.values:
            self._told = now
            self._news.put(cloudpickle.dumps(now))
