"""Checking the values of a planner's file. Each message names the key."""

import difflib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from orbitalshrink import InputError
from orbitalshrink.toolbox import Floats, Table, is_number, naming, open_tables

from .rules import Limits

_LARGEST = 1e9
_CLOCK_COLUMNS = "time", "clock", "start", "start time", "from", "period", "hour", "slot", "interval"
_CLOCK = re.compile(r"(?:.*\s)?\d{1,2}(?::\d\d|h\d\d| ?[ap]m\b).*", re.IGNORECASE)


def keyed(given: Any, what: str, keys: Sequence[str]) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be a table with keys among {', '.join(keys)}")
    for key in given:
        if key not in keys:
            close = difflib.get_close_matches(str(key), keys, 1)
            hint = f"is {close[0]!r} meant?" if close else f"its keys are {', '.join(keys)}"
            raise InputError(f"there is no key {key!r} in {what}: {hint}")
    return given


def is_list(given: Any) -> bool:
    return isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim > 0)


def names(given: Any, what: str) -> tuple[str, ...]:
    if not (is_list(given) and all(isinstance(name, str) and name.strip() for name in given)):
        raise InputError(f"{what} must be a list of names")
    return tuple(map(str, given))


def unquoted(given: Any) -> Any:
    """The number in a text that holds nothing else. "1.800" stays text, since it may mean 1800."""
    is_plain = (
        isinstance(given, str) and is_number(given.strip()) and not re.fullmatch(r"\s*[1-9]\d{0,2}\.\d{3}\s*", given)
    )
    return float(given) if is_plain else given


def number(given: Any, what: str, infinite: bool = False) -> float:
    given = unquoted(given)
    if infinite and (given == "inf" if isinstance(given, str) else isinstance(given, Real) and given == math.inf):
        return math.inf
    if isinstance(given, bool) or not isinstance(given, Real) or not 0 <= given <= _LARGEST:  # type: ignore[operator]
        raise InputError(f"{what} must be a number from 0 to 10^9{' or inf' * infinite}, not {str(given)[:30]!r}")
    return float(given)


def whole(given: Any, what: str) -> int:
    if (value := number(given, what)) % 1:
        raise InputError(f"{what} must be a whole number, not {value:g}")
    return int(value)


def limits(given: Any, what: str, alone_is_most: bool = False) -> Limits:
    """One number, a pair, or a table with `min` and `max`."""
    if isinstance(given, Mapping):
        given = keyed(given, what, ["min", "max"]).get("min", 0), given.get("max", math.inf)
    elif not is_list(given):
        given = 0 if alone_is_most else given, given
    if len(given) != 2:
        raise InputError(f"{what} must be one number, or two: the least and the most")
    least = whole(given[0], what)
    most = math.inf if number(given[1], what, infinite=True) == math.inf else whole(given[1], what)
    if least > most:
        raise InputError(f"{what}: the least, {least}, is more than the most, {most}")
    return Limits(least, most)


def csv_table(path: Path, activities: Sequence[str]) -> tuple[Floats, Table]:
    """A line for each period; and the table, with the column that names the periods first."""
    with naming(path):
        table = _one_table(path, activities)
        columns = np.array([table.numbers(name) for name in activities]).T
        for line, row in zip(table.lines, columns, strict=True):
            for name, value in zip(activities, row, strict=True):
                number(value, f"line {line}, column {name!r}")
        clock = _clock_column(table, activities)
        span = ""
        if clock is not None and table.rows:
            table.use(clock, "time")
            span = f", {table.rows[0][clock]} to {table.rows[-1][clock]}"
        table.report(f"{len(table.rows):,} periods{span}")
        # A worksheet's table may start after some empty columns.
        return columns, _with_first(table, clock if clock is not None else table.column(activities[0]) or 0)


def _one_table(path: Path, activities: Sequence[str]) -> Table:
    tables, _ = open_tables(path, activities)
    if not tables:
        raise InputError(f"no line names the activities: {', '.join(activities)}")
    if len(tables) > 1:
        raise InputError(f"{len(tables)} worksheets name the activities: hide all but one, or save that one alone")
    return tables[0]


def _clock_column(table: Table, activities: Sequence[str]) -> int | None:
    """One that holds times of day, or is named like such a one; or else the first, unless that is an activity."""
    taken = {table.column(name) for name in activities}
    free = [column for column in range(len(table.header)) if column not in taken]
    clocks = [column for column in free if all(_CLOCK.fullmatch(row[column][:60]) for row in table.rows)]
    named = [column for column in free if table.header[column].casefold() in _CLOCK_COLUMNS]
    first = [0] if 0 in free and any(row[0] for row in table.rows) else []
    # Rules may call the periods by the first column's texts, so it keeps its place if it tells them all apart.
    is_label = bool(first) and len({row[0] for row in table.rows if not is_number(row[0])}) == len(table.rows)
    if is_label and 0 not in clocks:
        return 0
    choices = [column for column in clocks if column in named] + clocks + named + first
    return choices[0] if choices else None


def _with_first(table: Table, column: int) -> Table:
    def moved(cells: list[str]) -> list[str]:
        return [cells[column], *cells[:column], *cells[column + 1 :]]

    return replace(table, header=moved(table.header), rows=list(map(moved, table.rows)))


def grid(given: Any, what: str, activities: Sequence[str], periods: int | None, infinite: bool = False) -> Floats:
    """A line for each period: from one number, from such lines, or from a number or a list for each activity."""
    if isinstance(given, Mapping):
        if missing := [name for name in activities if name not in keyed(given, what, activities)]:
            raise InputError(f"{what} has nothing for {missing[0]!r}")
        periods = periods or next((len(line) for line in given.values() if is_list(line)), None)
        return np.hstack([grid(given[name], f"{what} of {name!r}", [name], periods, infinite) for name in activities])
    if not is_list(given):
        if periods is None:
            raise InputError(f"{what} is one number, so the key 'periods' is needed")
        return np.full((periods, len(activities)), number(given, what, infinite))
    if len(given) != (periods or len(given)):
        raise InputError(f"{what} has {len(given)} rows, but there are {periods} periods")
    table = np.empty((len(given), len(activities)))
    for at, row in enumerate(given):
        if len(row := row if is_list(row) else [row]) != len(activities):
            raise InputError(f"{what}: row {at + 1} has {len(row)} numbers, but there are {len(activities)} activities")
        table[at] = [number(cell, f"{what}: row {at + 1}", infinite) for cell in row]
    return table
