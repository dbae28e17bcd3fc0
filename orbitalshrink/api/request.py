"""The arguments of a solve, checked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, Self

from orbitalshrink.api.starts import Start
from orbitalshrink.base.errors import require
from orbitalshrink.base.machine import cores
from orbitalshrink.decomposition.registry import SlaveChoice
from orbitalshrink.engines.dispatch import require_engine
from orbitalshrink.families.problem import Problem
from orbitalshrink.model.model import Model
from orbitalshrink.search.deadline import Deadline, require_seconds
from orbitalshrink.search.result import Moment, Result
from orbitalshrink.search.settings import SEEDS, Settings
from orbitalshrink.solver.run import AUTO, Choices
from orbitalshrink.symmetry.subgroup import Names, Subgroup

_MOST_THREADS = 8  # Unless the user asks for more.


@dataclass(frozen=True, kw_only=True)
class Request:
    """The fields are those of `solve`.

    `stops_when` is asked some twenty times a second. `keep` gets the latest incumbent now and then.
    """

    slave: SlaveChoice = AUTO
    time_limit: float | None = None
    gap: float = 0.0
    absolute_gap: float = 0.0
    threads: int | None = None
    seed: int | None = None
    engine: str = AUTO
    method: str | None = None
    slave_options: Mapping[str, Any] | None = None
    stabilise: Names = ()
    drop_rows: Names = ()
    start: Start = None
    on_solution: Callable[[Result], object] | None = None
    stops_when: Callable[[Moment], bool] | None = None
    keep: Callable[[Result], object] | None = None
    scheduler: str | None = None
    searches: tuple[str, ...] | None = None  # For checks of one search alone.

    def __post_init__(self) -> None:
        threads = 1 if self.threads is None else self.threads
        seed = self.seed or 0
        require_seconds(self.time_limit)
        require(self.gap >= 0, "the gap must be 0 or more")
        require(self.absolute_gap >= 0, "the absolute gap must be 0 or more")
        require(self.on_solution is None or callable(self.on_solution), "on_solution must be a function")
        require(isinstance(threads, Integral) and 1 <= threads <= 1024, "the number of threads must be 1 to 1024")
        require(isinstance(seed, Integral) and 0 <= seed < SEEDS, "the seed must be an integer from 0 to 2147483647")
        if self.engine != AUTO:
            require_engine(self.engine)

    @classmethod
    def picked_from(cls, keywords: Mapping[str, Any]) -> Self:
        """Keywords that are no fields are left to the caller."""
        return cls(**{field.name: keywords[field.name] for field in fields(cls) if field.name in keywords})

    def settings(self, deadline: Deadline) -> Settings:
        """Whoever gives a seed wants a run that repeats, and only one thread does that."""
        threads = self.threads or (min(cores(), _MOST_THREADS) if self.seed is None else 1)
        repeatable = threads == 1 and (self.seed is not None or self.time_limit is None)
        return Settings(deadline, int(threads), int(self.seed or 0), repeatable=repeatable)

    def choices(self, given: Model | Problem) -> Choices:
        """A problem names its own slave."""
        slave, options = self.slave, dict(self.slave_options or {})
        if self.method is not None:
            options["method"] = self.method
        if isinstance(given, Problem) and slave == AUTO:
            slave = given.slave
            options = {} if slave == "none" else options
        subgroup = Subgroup.named(model_of(given), self.stabilise, self.drop_rows)
        return Choices(slave, options, self.engine, subgroup, self.searches)


def model_of(given: Model | Problem) -> Model:
    return given.model if isinstance(given, Problem) else given
