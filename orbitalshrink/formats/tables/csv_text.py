"""CSV text: split into cells, and written so that no text becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.tables.cells import Row

DELIMITERS = ",;\t|"


def csv_rows(lines: Sequence[str], delimiter: str, strict: bool) -> list[Row]:
    """Each row that is not blank, with its line and without empty cells at its end."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=strict)
    rows = []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        if strict:
            raise InputError(f"line {reader.line_num} is not CSV: {error}") from None
    return rows


def csv_bytes(rows: Iterable[Sequence[object]], mark: bool = True) -> bytes:
    """With a byte-order `mark`, spreadsheets take the file for UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([defused(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig" if mark else "utf-8", errors="replace")


def defused(cell: object) -> object:
    """A spreadsheet may split at other delimiters than ours, so each piece between them counts as a cell."""
    return re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@])", r"\1'", cell) if isinstance(cell, str) else cell
