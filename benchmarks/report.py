"""Tables and averages."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from orbitalshrink.formats.files import write_atomically
from orbitalshrink.formats.tables.csv_text import csv_bytes


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown."""
    for row in chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def print_aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """As Markdown that reads well in a terminal too."""
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, ["-" * (width - 1) + ":" for width in widths], *rows):
        print("| " + " | ".join(map(str.rjust, row, widths)) + " |")
    print()


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """No text becomes a formula in a spreadsheet."""
    write_atomically(path, csv_bytes(rows, mark=False))


def shifted_geometric_mean(seconds: Sequence[float], shift: float = 1.0) -> float:
    return math.exp(sum(math.log(value + shift) for value in seconds) / len(seconds)) - shift
