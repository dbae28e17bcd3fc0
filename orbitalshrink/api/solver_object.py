"""A solver object for PuLP and Pyomo."""

import inspect
import logging
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, Self

import numpy as np

from orbitalshrink.api.functions import solve
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.files import PathLike
from orbitalshrink.libraries import keywords
from orbitalshrink.libraries.conversion import adapter_of
from orbitalshrink.libraries.link import Ending, Link, Stop
from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Result
from orbitalshrink.search.state import SearchState, Status

log = logging.getLogger(__name__)

_OF_SOLVE = tuple(inspect.signature(solve).parameters)[1:]
_NEARLY_ALL = 0.9  # An engine may stop a little before the time limit.


class _Options(dict[str, Any]):
    """Pyomo's users write `solver.options.threads = 2` as well as `solver.options["threads"] = 2`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


class OrbitalShrink:
    """Takes the keywords of `solve`, and those of PuLP's and Pyomo's solvers. `result` is that of the last solve."""

    name = "orbitalshrink"

    def __init__(self, **options: Any) -> None:
        self.options = _Options(keywords.translated(options, _OF_SOLVE))
        self.result: Result | None = None

    def __setattr__(self, name: str, value: Any) -> None:
        """PuLP's users write `solver.timeLimit = 60`."""
        if name in _OF_SOLVE or keywords.is_theirs(name):
            self.options.pop(keywords.our_name(name), None)
            self.set_options({name: value})
        super().__setattr__(name, value)

    def set_options(self, options: Mapping[str, Any] | str) -> None:
        self.options.update(keywords.translated({"options": options}, _OF_SOLVE))

    def solve(self, model: Any, options: Any = None, **more: Any) -> Any:
        """Write the solution into the model. Returns what the library's own solvers return."""
        if not hasattr(adapter := adapter_of(model), "connect"):
            raise InputError("a solver object is for models of PuLP and Pyomo; give others to orbitalshrink.solve")
        self.result = None
        chosen = keywords.translated({"options": self.options}, _OF_SOLVE)
        chosen |= keywords.translated({"options": options, **more}, _OF_SOLVE)
        link: Link = adapter.connect(model, relax=not chosen.get("mip", True))
        with _progress_shown(chosen.get("msg", False), chosen.get("logPath")):
            ending = _run(link, chosen)
        self.result = ending.result
        if chosen.get("raise_exception_on_nonoptimal_result") and ending.result.status != Status.OPTIMAL:
            raise RuntimeError(f"the status is {ending.result.status}, and raise_exception_on_nonoptimal_result is set")
        if loaded := chosen.get("load_solutions", True):
            link.load(ending)
        return link.answer(ending, loaded)

    # What PuLP calls.
    actualSolve = actualResolve = resolve = solve

    # What Pyomo asks.
    def available(self, exception_flag: bool = False) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Pyomo's solvers may stand in a `with` statement."""


def _run(link: Link, chosen: dict[str, Any]) -> Ending:
    for limit in keywords.WORK_LIMITS:
        if limit in chosen:
            log.warning("%s has no effect: only the time limit and the gap end a search early", limit)
    cpu_started = time.process_time()
    result = solve(link.model, **{name: value for name, value in chosen.items() if name in _OF_SOLVE})
    if chosen.get("warmStart"):
        result = _no_worse_than(link.current_values(), link.model, result)
    stop = _stop(result, chosen.get("time_limit"), chosen.get("gap", 0.0))
    log.info("%s: objective %s, bound %s, %.2f s", result.status, result.objective, result.bound, result.seconds)
    return Ending(result, stop, time.process_time() - cpu_started, chosen)


def _no_worse_than(start: list[float | None], model: Model, result: Result) -> Result:
    """The start takes the incumbent's place if it is feasible and better. A missing value counts as 0."""
    if result.status not in (Status.FEASIBLE, Status.UNKNOWN) or len(start) != model.columns:
        return result
    state = SearchState(model)
    state.offer(np.array([value or 0.0 for value in start], dtype=float))
    objective, bound = state.objective, result.bound
    if state.values is None or objective is None:
        return result
    if result.objective is not None and model.sense * result.objective <= model.sense * objective:
        return result
    gap = None if bound is None else abs(objective - bound) / (max(abs(objective), abs(bound)) or 1.0)
    solution = {name: value for name, value in zip(model.column_names, state.values.tolist(), strict=True) if value}
    return replace(result, status=Status.FEASIBLE, objective=objective, gap=gap, solution=solution)


def _stop(result: Result, time_limit: float | None, wanted_gap: float) -> Stop:
    if result.status not in (Status.FEASIBLE, Status.UNKNOWN):
        return Stop.PROOF
    if result.stats.interrupted:
        return Stop.INTERRUPT
    if wanted_gap > 0 and result.gap is not None and result.gap <= wanted_gap:
        return Stop.GAP
    if time_limit is not None and result.seconds >= _NEARLY_ALL * time_limit:
        return Stop.TIME
    return Stop.NO_PROOF


@contextmanager
def _progress_shown(on_screen: bool, path: PathLike | None) -> Iterator[None]:
    package_log = logging.getLogger("orbitalshrink")
    handlers: list[logging.Handler] = [logging.StreamHandler()] if on_screen else []
    if path:
        try:
            handlers.append(logging.FileHandler(path, "w", encoding="utf-8"))
        except OSError as error:
            raise InputError(f"the log {path} cannot be written: {error.strerror}") from None
    with ExitStack() as stack:
        stack.callback(package_log.setLevel, package_log.level)
        for handler in handlers:
            package_log.setLevel(logging.INFO)
            package_log.addHandler(handler)
            stack.callback(handler.close)
            stack.callback(package_log.removeHandler, handler)
        yield
