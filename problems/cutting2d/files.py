"""Instance files: those of Berkey and Wang and of Martello and Vigo, and tables of parts."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import takewhile
from pathlib import Path

import numpy as np

from orbitalshrink import InputError, Problem
from orbitalshrink.toolbox import Lazily, is_number, recognised_by

from .problem import sheet_cutting
from .workshop import cutting_in, open_part_tables, shows_cutting


@recognised_by(shows_cutting)
def read_cutting(path: Path) -> Sequence[Problem]:
    tables, lines = open_part_tables(path)
    if tables:
        return Lazily([partial(cutting_in, table) for table in tables])
    if not is_number(next(filter(str.strip, lines)).split()[0]) and any(sign in "".join(lines[:5]) for sign in ",;\t"):
        raise InputError("no column is named 'width', 'height' or 'length'")
    return Lazily(list(_instances(lines)))


def _instances(lines: Sequence[str]) -> Iterator[Callable[[], Problem]]:
    """Lines of the class; the number of parts; two numbers; the sheet's height and width; and each part's."""
    filled = ((at, line.split()) for at, line in enumerate(lines, 1) if line.strip())
    rows = [(at, [float(word) for word in takewhile(is_number, words)]) for at, words in filled]
    start, instance = 0, 0

    def numbers(row: int, count: int, what: str) -> list[float]:
        if row >= len(rows):
            raise InputError(f"the file has too few numbers: it ends before {what} of instance {instance}")
        if len(rows[row][1]) != count:
            have = f"has {len(rows[row][1])}"
            raise InputError(f"line {rows[row][0]}: {what} of instance {instance} needs {count} numbers, but {have}")
        return rows[row][1]

    while start < len(rows):
        numbers(start, 1, "the class")
        (count,) = numbers(start + 1, 1, "the number of parts")
        if count < 0 or count % 1:
            raise InputError(f"line {rows[start + 1][0]}: the number of parts must be a whole number")
        numbers(start + 2, 2, "the numbering")
        height, width = numbers(start + 3, 2, "the sheet")
        sizes = np.reshape([numbers(start + 4 + at, 2, f"part {at}") for at in range(int(count))], (-1, 2))
        yield partial(sheet_cutting, sizes[:, 1], sizes[:, 0], width, height)
        start, instance = start + 4 + int(count), instance + 1
