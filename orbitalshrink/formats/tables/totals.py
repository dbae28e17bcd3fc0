"""Telling a line of sums from an item."""

import re
from collections.abc import Sequence

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.tables.cells import Row, measure_in, plain_values
from orbitalshrink.formats.tables.reading import Reading
from orbitalshrink.formats.tables.units import plain

_SURE_LABELS = "total", "totals", "sum", "grand total"  # At the start of the last line.
_LABEL = re.compile(r"(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt|totale?|totaal|somme|suma)\b.*", re.IGNORECASE)
_SUBTOTAL = re.compile(r"^(?:grand |sub-? ?)?total:?$", re.IGNORECASE | re.MULTILINE)
_SHARED = re.compile("capacit|sheet", re.IGNORECASE)
_ROUNDED, _EXACT = 1e-2, 1e-6  # How near a sum must be, with a label and without.


def without_totals(header: list[str], body: list[Row], reading: Reading) -> list[Row]:
    """The rows, which are all equally long, without lines of sums at their end."""
    while body and _ends_in_totals(_without_filled_down(header, body), reading):
        body = body[:-1]
    if inner := _SUBTOTAL.search(starts := "\n".join(cells[0].replace("\n", " ") for _, cells in body)):
        line = body[starts.count("\n", 0, inner.start())][0]
        reading.warn(f"line {line} starts with {inner[0]!r} but is read as an item: delete it if it holds sums")
    return body


def _without_filled_down(header: list[str], body: list[Row]) -> list[Row]:
    """A capacity, a sheet's size or a quantity of 1 may have been copied down into the line of sums."""
    line, last = body[-1]

    def is_copied(column: int) -> bool:
        may_be = last[column] == "1" or _SHARED.search(header[column])
        return bool(may_be) and len(body) > 1 and all(cells[column] == last[column] for _, cells in body)

    return [*body[:-1], (line, ["0" if is_copied(column) else cell for column, cell in enumerate(last)])]


def _ends_in_totals(body: list[Row], reading: Reading) -> bool:
    line, last = body[-1]
    rows = [cells for _, cells in body[:-1]]
    words = [cell for cell in last if cell and not measure_in(cell) and not cell.startswith("=")]
    if plain(last[0]).rstrip(":") in _SURE_LABELS:
        if any(map(_value, last)) and not _columns_summed(rows, last, _ROUNDED):
            raise InputError(f"line {line} starts with {last[0]!r} but has no column's sum: delete or rename it")
    elif not words:
        return len(rows) > 1 and _are_unlabelled_sums(body, reading)
    elif not (len(words) == 1 and _LABEL.fullmatch(words[0]) and len(rows) > 1 and _are_sums(rows, last, _ROUNDED)):
        return False
    reading.note(f"line {line} holds totals, so it is left out")
    return True


def _are_unlabelled_sums(body: list[Row], reading: Reading) -> bool:
    """30, 30 and 60 may be three items. So the last line must also differ from the others in its form."""
    (line_before, _), (line, last) = body[-2:]
    rows = [cells for _, cells in body[:-1]]
    if not _are_sums(rows, last, _EXACT):
        return False
    lacks_a_cell = any(not cell and all(row[column] for row in rows) for column, cell in enumerate(last))
    stands_apart = line > line_before + 1 and line_before - body[0][0] == len(rows) - 1
    if lacks_a_cell or stands_apart:
        reading.warn(f"line {line} has no name and equals the sum of the lines above, so it is left out")
        return True
    reading.warn(f"line {line} equals the sum of the lines above but is read as an item: delete it if it is a total")
    return False


def _are_sums(rows: Sequence[list[str]], last: list[str], tolerance: float) -> bool:
    numbers = {column for column, cell in enumerate(last) if _value(cell)}
    # A sum is no less than its parts, which rules out most last lines of a long list at once.
    if any(0 < _value(last[column]) < _value(row[column]) for column in numbers for row in rows[:50]):
        return False
    return bool(numbers) and numbers <= _columns_summed(rows, last, tolerance)


def _columns_summed(rows: Sequence[list[str]], last: list[str], tolerance: float) -> set[int]:
    """Those whose last cell is their sum; or their sum with each row counted as often as another column says."""
    columns = [_values([row[column] for row in rows]) for column in range(len(last))]
    factors = [np.ones(len(rows)), *columns]
    summed = set()
    for column, cell in enumerate(last):
        if total := _value(cell):
            sums = [columns[column] @ factor for factor in factors if factor is not columns[column]]
            # In 1.800 the point may group digits.
            totals = [total, 1000 * total] if (numeral := measure_in(cell)) and numeral.ambiguous else [total]
            if len(totals) > 1:
                sums.append(_values([row[column] for row in rows], grouped=True).sum())
            if np.isclose(np.array(sums)[:, None], totals, rtol=tolerance, atol=0).any():
                summed.add(column)
    return summed


def _values(texts: list[str], grouped: bool = False) -> Floats:
    if not grouped and (values := plain_values(texts)) is not None:
        return values
    return np.array([_value(text, grouped) for text in texts])


def _value(text: str, grouped: bool = False) -> float:
    """0 for what is no number."""
    if not text or text[0].isalpha() or (numeral := measure_in(text)) is None:
        return 0.0
    return max(-1e100, min(numeral.value, 1e100)) * (1000 if grouped and numeral.ambiguous else 1)
