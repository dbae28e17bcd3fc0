"""Jobs as intervals of time, for an engine that reasons about those."""

from dataclasses import dataclass

from orbitalshrink.base.arrays import Ints


@dataclass(frozen=True, eq=False)
class Tasks:
    """Each begins at its column in `times` plus its offset, and lasts its duration. At most `machines` run at once.

    `places` may have a line for each machine, with each task's binary. Tasks on one machine then do not overlap.
    """

    times: Ints
    offsets: Ints
    durations: Ints
    machines: int
    places: Ints | None = None
