"""The cells of an .xlsx workbook as text, through openpyxl."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.files import MAX_BYTES
from orbitalshrink.formats.tables.cells import Row, Stored, Uncalculated

_ADVICE = "save it as .xlsx or CSV"


@dataclass
class Worksheet:
    """`formulas` has the line and the column of each."""

    name: str
    rows: list[Row] = field(default_factory=list)
    formulas: list[tuple[int, int]] = field(default_factory=list)

    @property
    def formulas_are_zero(self) -> bool:
        """Some programs write formulas without calculating them, and store 0 for each."""
        cells = dict(self.rows)
        return {"".join(cells.get(line, [])[column : column + 1]) for line, column in self.formulas} == {"0"}


def read_workbook(content: bytes) -> list[Worksheet]:
    """The worksheets that are not hidden."""
    if not content.startswith(b"PK"):
        raise InputError(f"this is an .xls workbook, or one with a password: {_ADVICE}, without a password")
    try:
        _require_xlsx(content)
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles and extensions that it drops.
            return list(_worksheets(content))
    except InputError:
        raise
    except Exception:  # A damaged file raises whatever the zip, XML or openpyxl layer happens to run into.
        raise InputError("the workbook is cut off or damaged") from None


def _require_xlsx(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names, size = archive.namelist(), sum(member.file_size for member in archive.infolist())
    if "content.xml" in names:
        raise InputError(f"this is an OpenDocument file, such as .ods: {_ADVICE}")
    if "xl/workbook.bin" in names:
        raise InputError(f"this is an .xlsb workbook: {_ADVICE}")
    if not any(name.startswith("xl/") for name in names):
        raise InputError("this is a zip archive, but no .xlsx workbook")
    if size > MAX_BYTES:
        raise InputError(f"the workbook, decompressed, is beyond the limit of {MAX_BYTES // 10**6} MB")


def _worksheets(content: bytes) -> Iterator[Worksheet]:
    """openpyxl gives either formulas or their values, so a worksheet with formulas is read twice."""
    with closing(_opened(content, values=False)) as book:
        for source in book.worksheets:
            if source.sheet_state != "visible":
                continue
            sheet, texts = Worksheet(source.title), dict[int, list[str]]()
            for line, cells in _lines(source):
                texts[line] = [_text(cell) for cell in cells]
                sheet.formulas += [(line, column) for column, cell in enumerate(cells) if cell.data_type == "f"]
            if sheet.formulas:
                _put_values(content, sheet, texts)
            for line, row in texts.items():
                while row and not row[-1]:
                    row.pop()
                if row:
                    sheet.rows.append((line, row))
            yield sheet


def _put_values(content: bytes, sheet: Worksheet, texts: dict[int, list[str]]) -> None:
    with closing(_opened(content, values=True)) as book:
        values = dict(_lines(book[sheet.name]))
    for line, column in sheet.formulas:
        cell = values[line][column]
        gives_empty_text = cell.data_type in ("s", "str")
        if cell.value is not None or gives_empty_text:
            texts[line][column] = _text(cell)


def _opened(content: bytes, values: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _lines(source: Any) -> Iterator[tuple[int, Any]]:
    source.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    return ((line, cells) for line, cells in enumerate(source.iter_rows(), 1) if cells)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "f":
        return Uncalculated(getattr(value, "text", value if isinstance(value, str) else None) or "=")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(value if isinstance(value, int) else f"{value:.15g}")  # The digits that a spreadsheet shows.
    if isinstance(value, datetime.datetime):
        day = value.date().isoformat()
        return day if value.time() == datetime.time() and "h" not in cell.number_format else f"{day} {_clock(value)}"
    if isinstance(value, datetime.time | datetime.timedelta):
        return _clock(value)
    return str(value).strip()


def _clock(value: datetime.datetime | datetime.time | datetime.timedelta) -> str:
    """Times are stored as fractions of a day, so 08:30 may come back as 08:29:59.999."""
    if isinstance(value, datetime.timedelta):
        seconds = round(value.total_seconds())
    else:
        seconds = round(3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")
