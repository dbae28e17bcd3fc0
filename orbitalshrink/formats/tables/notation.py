"""Deciding whether 1.800 is 1.8 or 1800."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.tables.cells import Row, decimal_marks
from orbitalshrink.formats.tables.reading import Reading

_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Doubt:
    """The first of some cells that are ambiguous by the same mark."""

    where: str
    text: str
    value: float
    mark: str

    def read_as(self, grouped: bool) -> str:
        return f"{self.value * (1000 if grouped else 1):g}"


@dataclass(frozen=True)
class Notation:
    """How a file writes its numbers. A workbook has no `delimiter`."""

    delimiter: str
    rows: Sequence[Row]

    def groups_digits(self, doubt: Doubt, beside: Iterable[str], by_size: bool | None, reading: Reading) -> bool:
        """Whether the doubtful mark groups digits. The numbers `beside` it count first, and then the whole file.

        `by_size` is the answer that the sizes of the numbers suggest, if any.
        """
        mark, nearby = doubt.mark, decimal_marks(beside)
        marks = nearby or self._decimal_marks
        if len(marks) == 1:
            (decimal_mark,) = marks
            grouped, reason = mark != decimal_mark, f"other numbers have a decimal {_MARK_NAMES[decimal_mark]}"
            is_sure = bool(nearby) or by_size in (None, grouped)
        elif self.delimiter == ",":  # Spreadsheets split by commas only where the decimal mark is the point.
            grouped, reason = mark == ",", "commas split the cells"
            is_sure = by_size == grouped
        elif by_size is not None:
            grouped, reason, is_sure = by_size, "that fits the sizes of the other numbers", False
        else:
            choice = f"{doubt.read_as(False)} or {doubt.read_as(True)}"
            raise InputError(f"{doubt.where}: {doubt.text!r} is ambiguous: write {choice}, and the like elsewhere")
        decision = f"{doubt.where}: {doubt.text!r} is read as {doubt.read_as(grouped)}, since {reason}"
        if is_sure:
            reading.note(decision)
        else:
            reading.warn(f"{decision}; it is ambiguous, so write {doubt.read_as(not grouped)} if that is meant")
        return grouped

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return decimal_marks(cell for _, cells in self.rows for cell in cells)


def grouped_by_size(values: Floats, doubtful: Bools, rooms: int) -> bool | None:
    """Whether the doubtful values go better with the others at 1000 times their size; None if that is not clear.

    The first `rooms` values are capacities, which the others should fit into.
    """
    if 0 < rooms < len(values):
        large = np.where(doubtful, 1000 * values, values)
        fit_as_decimals, fit_as_grouped = (each[rooms:].max() <= each[:rooms].max() for each in (values, large))
        if fit_as_decimals != fit_as_grouped:
            return bool(fit_as_grouped)
    others = values[~doubtful & (values != 0)]
    if not len(others):  # All would grow alike.
        return False
    ratio = np.median(np.abs(others)) / np.abs(values[doubtful]).max()
    return True if ratio > 100 else False if ratio < 10 else None
