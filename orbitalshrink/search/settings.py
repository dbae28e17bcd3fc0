"""What an engine may spend on one model."""

import math
from dataclasses import dataclass, field, replace
from enum import StrEnum

from orbitalshrink.search.deadline import Deadline

SEEDS = 2**31


class Tactic(StrEnum):
    """How an engine should search. One that does not know a tactic keeps its defaults."""

    DEFAULT = "default"
    BRIEF = "brief"  # One of many small solves, on which a thorough presolve does not pay.
    # The others are subsolvers of CP-SAT.
    JUMP = "jump"  # Feasibility jump, and local search on the rows' violations.
    CLAUSES = "clauses"  # Clause learning without an LP.
    RESTARTS = "restarts"  # The same, with quick restarts and changing branching rules.
    CORES = "cores"  # Raises the bound by unsatisfiable cores.
    FULL_LP = "full LP"  # All rows in the LP, and cuts.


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
    tactic: Tactic = Tactic.DEFAULT

    def reseeded(self, by: int = 1) -> "Settings":
        return replace(self, seed=(self.seed + by) % SEEDS)
