"""Tables and averages."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown."""
    for row in chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def shifted_geometric_mean(seconds: Sequence[float], shift: float = 1.0) -> float:
    return math.exp(sum(math.log(value + shift) for value in seconds) / len(seconds)) - shift
