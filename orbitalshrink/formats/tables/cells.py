"""The number in one cell, as people and spreadsheets write it."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import filterfalse
from typing import NamedTuple, TypeAlias

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.formats.numbers import is_number
from orbitalshrink.formats.tables.units import Unit, unit_named

Row: TypeAlias = tuple[int, list[str]]  # A line of the file, and its cells.

_LONGEST = 60  # Characters of anything but a plain number.
_PLAIN = re.compile(r"\d{1,30}+(?:[.,]\d{1,30})?", re.ASCII)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,. '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?", re.ASCII)
_FRACTION = re.compile(r"(?:(\d+)(?: +| *- *))?(\d+) */ *(\d+)", re.ASCII)
_WITH_UNIT = re.compile(r"(.*?\d) *([^\d\s.,/][^\d]*[23]?)", re.ASCII)
_FEET_AND_INCHES = re.compile(r"""(\d+) *(?:'|ft\.?) *-? *(\d[\d ./-]*?) *(?:"|''|in\.?)""", re.ASCII)
_TYPOGRAPHY = str.maketrans(
    {
        **{
            chr(code): " " + unicodedata.normalize("NFKC", chr(code)).replace("\u2044", "/") for code in b"\xbc\xbd\xbe"
        },
        **{chr(0x215B + at): f" {2 * at + 1}/8" for at in range(4)},
        **{chr(0xFF01 + at): chr(0x21 + at) for at in range(94)},  # Full-width forms.
        **dict.fromkeys("\xa0\u2009\u202f", " "),
        **dict.fromkeys("\u2019\u2032", "'"),
        **dict.fromkeys("\u201d\u2033", '"'),
        "\u2044": "/",
        "\u2212": "-",
    }
)


class Stored(str):
    """A cell that a workbook holds as a number. Its point is a decimal point, whatever the user's language."""


class Uncalculated(str):
    """A formula whose value the workbook does not hold."""


class Numeral(NamedTuple):
    """`mark` is the decimal mark that the cell shows, if any.

    If it is `ambiguous`, as 1.800 is, the mark may group digits instead. The number is then 1000 times the `value`.
    """

    value: float
    mark: str = ""
    ambiguous: bool = False
    unit: Unit | None = None


@dataclass(frozen=True)
class Cells:
    """Cells that belong together, with their lines, and for each the unit that holds unless it has its own.

    `place` names them in messages. `remark` is what their heading has in brackets.
    """

    place: str
    texts: list[str]
    lines: list[int]
    units: list[Unit | None]
    remark: str = ""

    def __len__(self) -> int:
        return len(self.texts)

    def __add__(self, other: "Cells") -> "Cells":
        first = self if len(self) else other
        return Cells(
            first.place, self.texts + other.texts, self.lines + other.lines, self.units + other.units, first.remark
        )

    def where(self, at: int) -> str:
        return f"line {self.lines[at]}, {self.place}"


def plain_values(texts: list[str]) -> Floats | None:
    """The quick way through a long column, if it has only digits and decimal marks. 1.800 is taken for 1.8."""
    if not all(map(_PLAIN.fullmatch, texts)):
        return None
    return np.array("\n".join(texts).replace(",", ".").split(), dtype=np.float64)


def is_ambiguous(text: str) -> bool:
    return _AMBIGUOUS.fullmatch(text) is not None and not isinstance(text, Stored)


def number_in(text: str) -> Numeral | None:
    """With a decimal point or comma, and with or without grouped digits."""
    if isinstance(text, Stored):
        return Numeral(float(text))
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY).strip()
    if ambiguous := _AMBIGUOUS.fullmatch(text):
        return Numeral(float(text.replace(",", ".")), ambiguous[1], ambiguous=True)
    mark = "." if "." in text else "," if "," in text else ""
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
        mark = grouped[2] or {".": ",", ",": "."}.get(grouped[1], "")
    text = text.replace(",", ".")
    return Numeral(float(text), mark) if is_number(text) else None


def measure_in(text: str) -> Numeral | None:
    """A number, which may also be a fraction such as 23 1/2, and may have a unit."""
    if (number := number_in(text)) is not None or len(text) > _LONGEST:
        return number
    text = text.translate(_TYPOGRAPHY).strip()
    if mixed := _FEET_AND_INCHES.fullmatch(text):
        inches = number_in(mixed[2]) or _fraction_in(mixed[2])
        return inches and Numeral(12 * int(mixed[1]) + inches.value, unit=unit_named("in"))
    if (parts := _WITH_UNIT.fullmatch(text)) and (unit := unit_named(parts[2])):
        number = number_in(parts[1]) or _fraction_in(parts[1])
        return number and number._replace(unit=unit)
    return _fraction_in(text)


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Those that these cells show beyond doubt."""
    marked = {text for text in texts if ("." in text or "," in text) and not isinstance(text, Stored)}
    numerals = map(measure_in, filterfalse(_AMBIGUOUS.fullmatch, marked))
    return {numeral.mark for numeral in numerals if numeral and numeral.mark and not numeral.ambiguous}


def _fraction_in(text: str) -> Numeral | None:
    """Only a proper one: 231/2 is more likely 23 1/2 without its space than a half of 231."""
    if (parts := _FRACTION.fullmatch(text)) and int(parts[2]) < int(parts[3]):
        return Numeral(int(parts[1] or 0) + int(parts[2]) / int(parts[3]))
    return None
