"""Finding the table in a file: its delimiter or worksheet, its header, and the rows that are data."""

import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.encodings import decode
from orbitalshrink.formats.files import WORKBOOK_STARTS, PathLike, read_bytes, with_plain_line_ends
from orbitalshrink.formats.numbers import is_number
from orbitalshrink.formats.tables.cells import Row
from orbitalshrink.formats.tables.csv_text import DELIMITERS, csv_rows
from orbitalshrink.formats.tables.notation import Notation
from orbitalshrink.formats.tables.reading import Reading
from orbitalshrink.formats.tables.table import Table
from orbitalshrink.formats.tables.totals import without_totals
from orbitalshrink.formats.tables.units import before_brackets, plain, split_heading, unit_named
from orbitalshrink.formats.tables.workbooks import read_workbook

_HEADER_WITHIN = 30  # Rows that are not blank.
_TOP = 10 * _HEADER_WITHIN  # Lines that are looked at to find it.
_NO_UNIT = re.compile(r"|[-#%$€£]|[(\[].*[)\]]|pcs?\.?|pieces|ea\.?|each|units?|count|text|eur|usd|gbp", re.IGNORECASE)


class _Header(NamedTuple):
    """The best has most of the names, and then the fewest rows that are longer than it."""

    names_found: int
    fewer_long_rows: int
    at: int


def open_tables(path: PathLike, names: Sequence[str]) -> tuple[list[Table], list[str]]:
    """The tables whose header has some of these names, and the lines of the file for a reader of other formats.

    A text file has one table or none. A workbook has one for each worksheet that fits, and no lines.
    """
    content = read_bytes(Path(path), may_be_workbook=True)
    if content.startswith(WORKBOOK_STARTS):
        return _in_workbook(bytes(content), names, Path(path).name), []
    decoded = decode(content, guess_code_page=True, expected=names)
    lines = with_plain_line_ends(decoded.text).split("\n")
    reading = Reading(Path(path).name, assumed_encoding=decoded.assumed)
    if decoded.assumed:
        reading.warn(decoded.warning)
    # Such a file is no table, although the comments after its numbers may hold the name of a column.
    is_numbers = _starts_with_numbers(lines) and not any(name[:1].isdigit() for name in names)
    table = None if is_numbers else _in_text(lines, names, reading)
    return [table] if table else [], lines


def read_table(lines: Sequence[str], names: Sequence[str]) -> Table | None:
    """The table under the line that has most of these column names. None if no line near the top has one."""
    return _in_text(lines, names, Reading())


def _starts_with_numbers(lines: Sequence[str]) -> bool:
    return all(is_number(line.split(maxsplit=1)[0]) for line in islice(filter(str.strip, lines), _HEADER_WITHIN))


def _in_text(lines: Sequence[str], names: Sequence[str], reading: Reading) -> Table | None:
    headers = {each: _header(csv_rows(lines[:_TOP], each, strict=False), names) for each in DELIMITERS}
    delimiter = max(headers, key=headers.__getitem__)
    if not headers[delimiter].names_found:
        return None
    rows = csv_rows(lines, delimiter, strict=True)
    if rows[-1][1] == ["```"]:  # The table was copied with its fence.
        rows.pop()
    return _table(rows, headers[delimiter].at, delimiter, reading)


def _in_workbook(content: bytes, names: Sequence[str], file: str) -> list[Table]:
    sheets = read_workbook(content)
    headers = [_header(sheet.rows[:_TOP], names) for sheet in sheets]
    most = max((header.names_found for header in headers), default=0)
    if not most:
        raise InputError(f"no worksheet has a column named {names[0]!r}")
    needed = min(2, most)  # One name alone may be a word in a page of notes.
    fitting = [(sheet, header) for sheet, header in zip(sheets, headers, strict=True) if header.names_found >= needed]
    instances = ", ".join(f"{at} for {sheet.name!r}" for at, (sheet, _) in enumerate(fitting))
    tables = []
    for sheet, header in fitting:
        reading = Reading(file, sheet.name)
        if len(fitting) > 1:
            reading.warn(f"only worksheet {sheet.name!r} is read; --instance is {instances}")
        if sheet.formulas_are_zero:
            reading.warn("every formula has the value 0: if that is wrong, recalculate the workbook and save it")
        try:
            tables.append(_table(sheet.rows, header.at, "", reading))
        except InputError as error:
            raise InputError(f"worksheet {sheet.name!r}: {error}") from None
    return tables


def _header(rows: Sequence[Row], names: Sequence[str]) -> _Header:
    wanted, best = {plain(name) for name in names}, _Header(0, 0, 0)
    for at, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        spellings = {name for cell in cells for name in (plain(cell), before_brackets(cell), split_heading(cell)[0])}
        if found := len(wanted & spellings):
            longer = sum(len(other) > len(cells) for _, other in rows[at:])
            best = max(best, _Header(found, -longer, at))
    return best


def _table(rows: list[Row], at: int, delimiter: str, reading: Reading) -> Table:
    above, (_, header), body = rows[:at], rows[at], rows[at + 1 :]
    width = max(len(cells) for _, cells in rows[at:])
    if width > len(header) and delimiter:  # In text, a stray delimiter may have shifted the cells.
        line, cells = next(row for row in body if len(row[1]) > len(header))
        raise InputError(f"line {line} has {len(cells)} cells, but the header has {len(header)}")
    header = header + [""] * (width - len(header))
    for _, cells in body:
        if len(cells) < width:
            cells += [""] * (width - len(cells))
    if body and _is_row_of_units(body[0][1]):
        units = body.pop(0)[1]
        header = [
            f"{name} ({unit.strip('()[]')})" if unit_named(unit) else name
            for name, unit in zip(header, units, strict=True)
        ]
    body = without_totals(header, body, reading)
    notation = Notation(delimiter, [*above, *body])
    return Table(header, [cells for _, cells in body], [line for line, _ in body], above, notation, reading)


def _is_row_of_units(cells: list[str]) -> bool:
    """An item may be named like a unit, as "foot" is, so every cell must be a unit or stand in for one."""
    return all(unit_named(cell) or _NO_UNIT.fullmatch(cell) for cell in cells)
