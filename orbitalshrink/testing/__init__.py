"""A test kit for slaves: their every claim about a small model, against a plain solver."""

import math
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError, SlaveError
from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.decomposition.hooks import Hooks
from orbitalshrink.decomposition.registry import SlaveChoice, choose_slave
from orbitalshrink.decomposition.slave import Context, Lifted, Refuted, Undecided
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.libraries.conversion import ModelLike, as_model
from orbitalshrink.model.cuts import Cut, Nogood, Strengthening, strengthened, with_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import tightened
from orbitalshrink.search.deadline import Deadline, require_seconds
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.shrunk import shrunk
from orbitalshrink.symmetry.group import formulation_group

__all__ = ["check_slave"]

_Member = TypeVar("_Member")

_BETWEEN_LINES = 2.0  # Seconds.


def check_slave(
    slave: SlaveChoice,
    model: ModelLike,
    *,
    options: Mapping[str, Any] | None = None,
    max_points: int = 2000,
    time_limit: float | None = None,
    progress: bool | None = None,
) -> dict[str, int]:
    """Ask the slave about each point of the master, and count its verdicts. A false claim is a `SlaveError`.

    At the time limit, the points that are left count as "unchecked". By default, progress shows on a terminal.
    """
    require_seconds(time_limit)
    clock = _Clock(Deadline(time_limit), sys.stderr.isatty() if progress is None else progress)
    model = as_model(model)
    if not model.linear or (chosen := choose_slave(slave, options or {}, model)) is None:
        raise InputError("the kit needs a linear model and a slave that fits it")
    hooks = Hooks.of(chosen[1])
    with blaming_the_slave():
        own = None if hooks.partition is None else hooks.partition(model)
    shrinking = shrunk(model, own or formulation_group(model, clock.deadline).partition)
    points = list(islice(clock.counting("points listed", _points(shrinking.master, clock.deadline)), max_points + 1))
    if clock.deadline.expired:
        raise InputError("the master's points could not be listed within the time limit: take a smaller model")
    if len(points) > max_points:
        raise InputError(f"the master has more than {max_points:,} points: take a smaller model")
    return _Examination(hooks, shrinking, points, clock).run()


class _Clock:
    def __init__(self, deadline: Deadline, is_shown: bool) -> None:
        self.deadline, self._is_shown, self._shown = deadline, is_shown, time.monotonic()

    def counting(self, what: str, members: Iterable[_Member], total: int | None = None) -> Iterator[_Member]:
        """Those for which there is time."""
        for done, member in enumerate(members):
            if self.deadline.expired:
                return
            if self._is_shown and time.monotonic() - self._shown >= _BETWEEN_LINES:
                self._shown = time.monotonic()
                print(f"check_slave: {done:,}{'' if total is None else f' of {total:,}'} {what}", file=sys.stderr)
            yield member


class _Examination:
    def __init__(self, hooks: Hooks, shrinking: Shrinking, points: Sequence[Floats], clock: _Clock) -> None:
        self._hooks, self._shrinking, self._clock = hooks, shrinking, clock
        self._points, self._best, self._total = list[Floats](), list[Floats | None](), len(points)
        # Half of the time is for SCIP, so that the slave is asked too. Fewer known solutions only hide some faults.
        reference = clock.deadline.within(clock.deadline.remaining / 2)
        with suppress(TimeoutError):
            for point in clock.counting("points solved by SCIP", points, len(points)):
                self._best.append(_optimum(shrinking.restriction(point), reference))
                self._points.append(point)
        self._feasible = [shrinking.aggregate(values) for values in self._best if values is not None]
        self._extra = Strengthening()
        self._scores = [self._score(values) for values in self._best]

    def run(self) -> dict[str, int]:
        with blaming_the_slave():
            if self._hooks.own_search is not None:
                self._hooks.own_search(context := self._context())
                self._check_bound(context)
            if self._hooks.strengthen is not None:
                self._extra = self._hooks.strengthen(context := self._context())
                self._check_bound(context)
        verdicts, count = Counter[str](), len(self._points)
        with suppress(TimeoutError):
            self._check_rules(self._extra.cuts, "before the first point")
            for at in self._clock.counting("points given to the slave", range(count), count):
                verdicts[self._check_point(at)] += 1
        counts = {name: verdicts[name] for name in ("lifted", "refuted", "undecided")}
        return counts | ({"unchecked": left} if (left := self._total - verdicts.total()) else {})

    def _context(self) -> Context:
        """A fresh one each time: a slave that knows the optimum need not answer."""
        return Context(self._shrinking, SearchState(self._shrinking.model), Settings(self._clock.deadline, effort=1))

    def _score(self, values: Floats | None) -> float:
        model = self._shrinking.model
        return math.inf if values is None else model.sense * model.objective(values)

    def _check_point(self, at: int) -> str:
        point, best, context = self._points[at], self._best[at], self._context()
        where = f"at the point {point.tolist()}"
        try:
            with blaming_the_slave():
                verdict = Undecided() if self._hooks.lift is None else self._hooks.lift(point.copy(), context)
                if isinstance(verdict, Lifted):
                    context.offer(values := np.asarray(verdict.values, dtype=float))
        except SlaveError as error:
            raise SlaveError(f"{where}, {error}") from error
        match verdict:
            case Lifted(_, cuts):
                if _beats(self._scores[at], self._score(values)):
                    raise SlaveError(f"a wrong lift {where}: this solution is better: {self._named(best)}")
                self._check_rules(cuts, where)
            case Refuted(cuts, nogood):
                if best is not None:
                    raise SlaveError(f"a false refutation {where}: this solution has those sums: {self._named(best)}")
                self._check_rules([*cuts, *filter(None, [nogood])], where)
            case Undecided():
                pass
            case _:
                raise SlaveError(f"{where}, the slave answered {verdict!r}, which is not a verdict")
        self._check_bound(context)
        return type(verdict).__name__.lower()

    def _check_bound(self, context: Context) -> None:
        state, model = context._state, self._shrinking.model
        claimed = state.least_score + model.sense * model.offset
        if _beats(best := min(self._scores, default=math.inf), claimed):
            raise SlaveError(f"an invalid bound: the optimum is {model.sense * best:.12g}")

    def _check_rules(self, rules: Sequence[Cut | Nogood], where: str) -> None:
        width = self._shrinking.master.columns
        if not all(0 <= column < width + len(self._extra.columns) for rule in rules for column in rule.columns):
            raise SlaveError(f"an invalid cut {where}: it has a column that the master does not have")
        own = [rule for rule in rules if max(rule.columns, default=0) < width]
        for point in self._feasible if rules else []:
            broken: object = next((rule for rule in own if rule.excludes(point)), None)
            if broken is None and len(own) < len(rules) and not self._extends(point, rules):
                broken = "one on extra columns"
            if broken is not None:
                kind = "nogood" if isinstance(broken, Nogood) else "cut"
                raise SlaveError(f"an invalid {kind} {where}: {broken} excludes the feasible point {point.tolist()}")

    def _extends(self, point: Floats, rules: Sequence[Cut | Nogood]) -> bool:
        """Whether the extra columns have values that keep the rules."""
        fixed = replace(self._shrinking.master, lower=point, upper=point)
        model = with_rows(strengthened(fixed, self._extra), [rule for rule in rules if isinstance(rule, Cut)])
        values = _optimum(model, self._clock.deadline)
        return values is not None and not any(rule.excludes(values) for rule in rules if isinstance(rule, Nogood))

    def _named(self, values: Floats | None) -> dict[str, float]:
        assert values is not None
        return {self._shrinking.model.column_names[column]: float(values[column]) for column in np.flatnonzero(values)}


def _beats(score: float, other: float) -> bool:
    return score + 1e-6 * max(1.0, abs(score)) < other


def _optimum(model: Model, deadline: Deadline) -> Floats | None:
    run_engine("scip", state := SearchState(model), Settings(deadline))
    if deadline.expired:
        raise TimeoutError
    if state.unbounded:
        raise InputError("the kit needs a model that is not unbounded")
    return state.values


def _points(master: Model, deadline: Deadline) -> Iterator[Floats]:
    """Each choice of integer sums that the master allows, with the best values for its other columns."""
    stack = [master]
    while stack and not deadline.expired:
        if (model := tightened(stack.pop())) is None:
            continue
        if not (open_ := model.integer & (model.lower < model.upper)).any():
            with suppress(TimeoutError):
                if (point := _optimum(model, deadline)) is not None:
                    yield point
            continue
        column = open_.argmax()
        if not math.isfinite(middle := (model.lower[column] + model.upper[column]) // 2):
            raise InputError(f"the kit needs bounds on column {master.column_names[column]!r}")
        chosen = np.arange(model.columns) == column
        stack.append(replace(model, lower=np.where(chosen, middle + 1, model.lower)))
        stack.append(replace(model, upper=np.where(chosen, middle, model.upper)))
