"""Settings on the lines above a header, such as "capacity,100" or "Sheet: 2440 x 1220 mm"."""

import re
from collections.abc import Iterator, Sequence

from orbitalshrink.formats.tables.cells import Cells, Row, measure_in
from orbitalshrink.formats.tables.reading import Reading
from orbitalshrink.formats.tables.units import Unit, unit_in, unit_named

_AFTER_LABEL = (
    r"[\s_]*+(?:(?P<remark>\(.*\)|\[.*\])|(?P<unit>(?:in )?[^\W\d_]+))?"
    r"\s*+[:=,;]?\s*+(?P<values>[-+.]?\d.*)?"
)
_TIMES = re.compile(r"\s*[xX\xd7*]\s*(?=\d)")
_LABEL_AND_VALUE = re.compile(r"[^\W\d][^:=,;]*+[:=,;]\s*+(.+)")
_SWITCHES = "yes", "no", "true", "false", "on", "off"
_COMMON_UNIT = re.compile(r"(?:units?|uom|all \w+(?: are)? in)\b[\s:=]*(.+)", re.IGNORECASE)


def setting(above: Sequence[Row], label: str, reading: Reading) -> Cells:
    """The values that follow a label, which is a regular expression, in its own cell and in the next ones."""
    pattern, found = re.compile(f"(?:{label}){_AFTER_LABEL}", re.IGNORECASE), Cells("", [], [], [])
    for line, cells in above:
        for at, cell in enumerate(cells):
            start = pattern.fullmatch(cell)
            if start is None or (start["unit"] and not unit_named(start["unit"])):
                continue
            texts = _TIMES.split(start["values"]) if start["values"] else []
            if not all(map(measure_in, texts)):  # A title, such as "Sheet 2 of 3".
                continue
            remark = (start["remark"] or start["unit"] or "").strip("()[] ")
            unit = unit_in(remark)
            reading.used_above.add((line, at))
            for place, following in enumerate(cells[at + 1 :], at + 1):
                if unit_named(following):
                    unit = unit_named(following)
                elif following[:1].isalpha() and following not in ("x", "X") and (texts or any(cells[:at])):
                    break  # The label of another setting.
                elif following not in ("", "x", "X", "\xd7"):
                    texts += _sizes_in(following)
                reading.used_above.add((line, place))
            last = measure_in(texts[-1]) if texts else None
            units = [unit or (last.unit if last else None)] * len(texts)  # In "4 x 8 ft" both are feet.
            name = cell.removesuffix(start["values"] or "").rstrip(" :=,;")
            found += Cells(f"setting {name!r}", texts, [line] * len(texts), units, remark)
    return found


def common_unit(above: Sequence[Row], reading: Reading) -> Unit | None:
    """That of a line such as "unit,mm" or "All sizes in mm"."""
    for line, cells in above:
        if (found := _COMMON_UNIT.fullmatch(" ".join(filter(None, cells)))) and (unit := unit_named(found[1])):
            reading.used_above.update((line, at) for at in range(len(cells)))
            return unit
    return None


def unused_settings(above: Sequence[Row], reading: Reading) -> Iterator[tuple[int, str]]:
    """The lines on which a label and its value are left over, and their text."""
    for line, cells in above:
        left = [cell for at, cell in enumerate(cells) if cell and (line, at) not in reading.used_above]
        if not left:
            continue
        values = left[1:] if any(map(str.isalpha, left[0])) else []
        values += [inline[1] for cell in left if (inline := _LABEL_AND_VALUE.fullmatch(cell))]
        # A title may end in a year or a number too, but seldom in a measure.
        ends_in_measure = (last := measure_in(left[0].partition(" ")[2])) is not None and last.unit is not None
        if ends_in_measure or any(map(_is_value, values)):
            yield line, ", ".join(left)


def _sizes_in(cell: str) -> list[str]:
    sizes = _TIMES.split(cell)
    return sizes if len(sizes) > 1 else [cell]  # Splitting would lose the class of a workbook's cell.


def _is_value(text: str) -> bool:
    return text.casefold() in _SWITCHES or all(measure_in(size.rstrip("% ")) for size in _TIMES.split(text))
