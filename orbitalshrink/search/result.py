"""What a solve returns."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from orbitalshrink.search.ledger import Account
from orbitalshrink.search.state import Status


@dataclass
class Tally:
    """What a running search has found and counted so far. It ends as `Stats`."""

    master_columns: int | None = None
    master_rows: int | None = None
    log10_order: float | None = None
    blocks: int | None = None
    parts: int | None = None
    points: int = 0
    lifted: int = 0
    refuted: int = 0
    undecided: int = 0
    cached: int = 0
    cuts: int = 0


@dataclass(frozen=True)
class Stats:
    """Sizes and counts. The master's size, the group's order, blocks and parts are None where the route had none.

    `solution_by` and `bound_by` name the `searches` that gave the incumbent and the bound.
    """

    columns: int
    rows: int
    nonzeros: int
    master_columns: int | None
    master_rows: int | None
    log10_order: float | None
    blocks: int | None
    parts: int | None
    nodes: int
    points: int
    lifted: int
    refuted: int
    undecided: int
    cached: int
    cuts: int
    interrupted: bool
    patterns: int = 0
    solution_by: str | None = None
    bound_by: str | None = None
    searches: tuple[Account, ...] = ()


class Moment(NamedTuple):
    """The incumbent's value and the bound, from so many seconds on."""

    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True)
class Result:
    """`route` is the slave's name, "exact" or "engine". `solution` has the incumbent's nonzero values, if any.

    A problem's `answer` has fields of its own, such as `bins`, which can be read as attributes too.
    """

    status: Status
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    route: str
    stats: Stats
    solution: dict[str, float] | None
    answer: dict[str, Any] = field(default_factory=dict)
    history: tuple[Moment, ...] = field(default=(), compare=False, repr=False)

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("answer", ()):
            return self.answer[name]
        raise AttributeError(f"'Result' object has no attribute {name!r}")


def unread(seconds: float, interrupted: bool) -> Result:
    """The result of a solve that has not seen its model."""
    stats = Stats(0, 0, 0, nodes=0, interrupted=interrupted, **asdict(Tally()))
    return Result(Status.UNKNOWN, None, None, None, seconds, "engine", stats, None)
