"""The slave's options. Every solve checks them, so this imports none of the searches."""

from dataclasses import dataclass

STEPS = ("reduction", "lifting", "dominance", "number")  # Of preprocessing.
PRUNINGS = ("none", "swap", "path", "dominance")
CUTS = ("nogood", "combinatorial", "lp")


@dataclass(frozen=True)
class Options:
    max_patterns: int = 100_000
    preprocessing: frozenset[str] = frozenset(STEPS)
    pruning: str = "path"
    cuts: str = "lp"
