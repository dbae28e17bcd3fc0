"""What an engine may spend on one model."""

import math
from dataclasses import dataclass, field

from orbitalshrink.search.deadline import Deadline


@dataclass(frozen=True)
class Settings:
    """`effort` limits work in a repeatable way: 1 is roughly a second on a small model.

    Unless the search is of the `whole` master, its bounds hold for a part only, and solutions elsewhere may beat them.
    """

    deadline: Deadline = field(default_factory=Deadline)
    threads: int = 1
    seed: int = 0
    effort: float = math.inf
    whole: bool = True
