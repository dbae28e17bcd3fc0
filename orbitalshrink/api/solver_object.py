"""The object that takes the place of a modelling library's own solver."""

import inspect
import logging
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, Self

from orbitalshrink.api.functions import result_for, solve
from orbitalshrink.api.request import Request
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.files import PathLike
from orbitalshrink.libraries import keywords
from orbitalshrink.libraries.conversion import FirstValues, ModelLike, adapter_of, library_of, stored_start
from orbitalshrink.libraries.link import Ending, Link, Stop, stop_of
from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Moment, Result
from orbitalshrink.search.state import Status

if TYPE_CHECKING:
    from orbitalshrink.libraries.cp_sat.solver_face import SolverFace

log = logging.getLogger(__name__)

_OF_SOLVE = tuple(inspect.signature(solve).parameters)[1:]
_TIME_FOR_A_PROOF = 1.0  # Seconds before another solver's absolute gap counts.


class _Options(dict[str, Any]):
    """Pyomo's users write `solver.options.threads = 2` as well as `solver.options["threads"] = 2`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


class OrbitalShrink:
    """Takes the keywords of `solve`, and those of PuLP's and Pyomo's solvers. `result` is that of the last solve.

    Once OR-Tools' `cp_model` is loaded, it also has the attributes of a `CpSolver`.
    """

    name = "orbitalshrink"

    def __init__(self, **options: Any) -> None:
        self.options = _Options(keywords.translated(options, _OF_SOLVE))
        self.result: Result | None = None
        self._link: Link | None = None
        self._face: SolverFace | None = None
        self._stopping: threading.Event | None = None

    def __setattr__(self, name: str, value: Any) -> None:
        """PuLP's users write `solver.timeLimit = 60`."""
        if name in _OF_SOLVE or keywords.is_theirs(name):
            self.options.pop(keywords.our_name(name), None)
            self.set_options({name: value})
        if name in ("parameters", "best_bound_callback", "log_callback"):
            setattr(self._cp_solver(), name, value)
        else:
            super().__setattr__(name, value)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "ortools.sat.python.cp_model" not in sys.modules:
            raise AttributeError(f"'OrbitalShrink' object has no attribute {name!r}")
        return getattr(self._cp_solver(), name)

    def set_options(self, options: Mapping[str, Any] | str) -> None:
        self.options.update(keywords.translated({"options": options}, _OF_SOLVE))

    def solve(self, model: Any, options: Any = None, **more: Any) -> Any:
        """Write the solution into the model. Returns what the library's own solvers return."""
        self.result = self._link = None
        if library_of(model) == "cp_sat":  # Its second argument is a callback.
            callback = more.pop("solution_callback", more.pop("callback", options))
            return self._solve_for_cp_sat(model, callback, more)
        if library_of(model) == "cvxpy":
            return model.solve(solver=self.for_cvxpy(), **{**(options or {}), **more})
        if not hasattr(adapter := adapter_of(model), "connect"):
            libraries = "PuLP, Pyomo, CP-SAT, gurobipy, docplex, highspy, linopy and cvxpy"
            raise InputError(f"a solver object is for models of {libraries}; give others to orbitalshrink.solve")
        stored = adapter.keywords(model) if hasattr(adapter, "keywords") else {}
        chosen = self._chosen(stored, {"options": options, **more})
        self._link = link = adapter.connect(model, relax=not chosen.get("mip", True))
        present = FirstValues(link.current_values() if chosen.get("warmStart") else [])
        ending = self._run(link.model, present or stored_start(model), chosen)
        if loaded := chosen.get("load_solutions", True):
            link.load(ending)
        return link.answer(ending, loaded)

    # What PuLP calls, and what programs for older versions of OR-Tools do.
    actualSolve = actualResolve = resolve = Solve = solve

    def for_cvxpy(self) -> Any:
        """What cvxpy's `problem.solve(solver=...)` takes."""
        from orbitalshrink.libraries.from_cvxpy import CvxpySolver

        def run(model: Model, start: list[float | None], given: dict[str, Any]) -> Result:
            return self._run(model, start, self._chosen({}, given)).result

        return CvxpySolver(run)

    def value(self, expression: Any) -> Any:
        """Of a variable or an expression of CP-SAT or gurobipy."""
        if hasattr(self._link, "value"):
            return self._link.value(expression)  # type: ignore[union-attr]
        if self._face is None:
            raise InputError("only a solved model of CP-SAT or gurobipy has its values here")
        return self._face.value(expression)

    def stop_search(self) -> None:
        """From any thread."""
        if self._stopping is not None:
            self._stopping.set()
        if self._face is not None:
            self._face.stop_search()

    StopSearch = stop_search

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

    def _cp_solver(self) -> "SolverFace":
        from orbitalshrink.libraries.cp_sat.solver_face import SolverFace

        self._face = self._face or SolverFace()
        return self._face

    def _solve_for_cp_sat(self, model: Any, callback: Any, more: dict[str, Any]) -> Any:
        face = self._cp_solver()
        if face.needs_cp_sat(model):
            return face.leave_to_cp_sat(model, callback)
        chosen = self._chosen(face.keywords(), more)
        with face.calling(model, callback, self.stop_search) as theirs:
            own = chosen.get("on_solution")

            def on_solution(result: Result) -> bool:
                return theirs(result) or self._is_stopping() or bool(own and own(result))

            ending = self._run(model, stored_start(model), chosen | {"on_solution": on_solution})
        return face.take(model, ending.result)

    def _chosen(self, stored: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
        """What the model has stored gives way to our own options, and those to the keywords of the call."""
        sources = stored, {"options": self.options}, given
        return {name: value for each in sources for name, value in keywords.translated(each, _OF_SOLVE).items()}

    def _is_stopping(self) -> bool:
        return self._stopping is not None and self._stopping.is_set()

    def _run(self, model: ModelLike, start: Any, chosen: dict[str, Any]) -> Ending:
        for limit in keywords.WORK_LIMITS:
            if limit in chosen:
                log.warning("%s has no effect: only the time limit and the gaps end a search early", limit)
        their_gap = chosen.get("gapAbs", 0.0)

        def stops_when(now: Moment) -> bool:
            is_close = (
                now.objective is not None and now.bound is not None and abs(now.objective - now.bound) < their_gap
            )
            return self._is_stopping() or (is_close and now.seconds >= _TIME_FOR_A_PROOF)

        self._stopping, cpu_started = threading.Event(), time.process_time()
        try:
            with _progress_shown(chosen.get("msg", False), chosen.get("logPath")):
                request = Request.picked_from({"start": start or None, **chosen, "stops_when": stops_when})
                self.result = result = result_for(model, request, time.monotonic(), report=chosen.get("report"))
                log.info(
                    "%s: objective %s, bound %s, %.2f s", result.status, result.objective, result.bound, result.seconds
                )
            stop = stop_of(result, request.time_limit, request.gap, max(request.absolute_gap, their_gap))
            stop = Stop.INTERRUPT if stop == Stop.NO_PROOF and self._is_stopping() else stop
        finally:
            self._stopping = None
        if chosen.get("raise_exception_on_nonoptimal_result") and result.status != Status.OPTIMAL:
            raise RuntimeError(f"the status is {result.status}, and raise_exception_on_nonoptimal_result is set")
        return Ending(result, stop, time.process_time() - cpu_started, chosen)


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
