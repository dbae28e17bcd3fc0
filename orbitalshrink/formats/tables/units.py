"""Units of measure, and the headings that name them."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Unit:
    """`size` is in the base unit of its `dimension`. Only units of one dimension convert."""

    symbol: str
    dimension: str
    size: Fraction

    @property
    def is_decimal(self) -> bool:
        """Whether it is a power of ten of the base unit, so that other units are finite decimals of it."""
        return str(self.size.numerator * self.size.denominator).rstrip("0") == "1"


# For each dimension: the spellings of a unit, its symbol first, and its size.
_SIZES = {
    "length": {
        "µm um micron": "0.001",
        "mm millimetre millimeter": "1",
        "cm centimetre centimeter": "10",
        "dm": "100",
        "m metre meter mtr": "1000",
        "km": "1000000",
        "in inch inches \" ''": "25.4",
        "ft foot feet '": "304.8",
        "yd yard": "914.4",
    },
    "mass": {
        "mg": "0.001",
        "g gr gram": "1",
        "kg kilo kilogram": "1000",
        "t tonne": "1000000",
        "oz ounce": "28.349523125",
        "lb pound": "453.59237",
    },
    "volume": {
        "ml cm3 cc ccm": "1",
        "cl": "10",
        "dl": "100",
        "l dm3 litre liter ltr": "1000",
        "hl": "100000",
        "m3 cbm": "1000000",
        "in3": "16.387064",
        "ft3 cft cuft": "28316.846592",
    },
    "area": {"mm2": "1", "cm2": "100", "m2 sqm": "1000000", "in2": "645.16", "ft2 sqft": "92903.04"},
    "time": {"ms": "0.001", "s sec second": "1", "min minute": "60", "h hr hour": "3600"},
    "data": {"kB": "1e3", "MB": "1e6", "GB": "1e9", "TB": "1e12"},
    "binary data": {"KiB": "1", "MiB": "1024", "GiB": "1048576", "TiB": "1073741824"},
    # These differ from country to country, so they convert into nothing else.
    "tons": {"ton": "1"},
    "gallons": {"gal gallon": "1"},
}


def plain(name: str) -> str:
    """A name as it is compared: without case, underscores, or the differences between forms of one letter."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def _units_by_spelling() -> dict[str, Unit]:
    """All spellings of a unit share one object, since cells are matched to their unit by identity."""
    units: dict[str, Unit] = {}
    for dimension, sizes in _SIZES.items():
        for words, size in sizes.items():
            spellings = words.split()
            units |= dict.fromkeys(map(plain, spellings), Unit(spellings[0], dimension, Fraction(size)))
    return units


_UNITS = _units_by_spelling()
_LAST_WORD = re.compile(r"(.*?)(?: in |, ?| ?/ ?| - | )(\S+)")


def unit_named(text: str) -> Unit | None:
    """For "mm", "(mm)", "in mm" or "millimetres"."""
    name = plain(text).strip("()[]. ").removeprefix("in ")
    return _UNITS.get(name) or (_UNITS.get(name[:-1]) if len(name) > 2 and name.endswith("s") else None)


def before_brackets(heading: str) -> str:
    return plain(re.split(r"[(\[]", heading)[0])


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the remark in "length (mm)". Without brackets, as in "length_mm", a remark must be a unit."""
    name = before_brackets(heading)
    remark = plain(heading)[len(name) :].strip(" ()[]:*")
    name = name.rstrip(".:* ")
    if remark and remark in (name[:1], "x", "y", "z"):  # "Length (L)" is not in litres.
        return name, ""
    if not remark and len(name) < 100 and (words := _LAST_WORD.fullmatch(name)):
        is_minimum = words[2] == "min"
        if unit_named(words[2]) and not is_minimum:
            return words[1], words[2]
    return name, remark


def unit_in(remark: str) -> Unit | None:
    """For a remark such as "kg", "kg each" or "net, kg"."""
    words = [word for word in re.split(r"[\s,;/]+", remark) if word not in ("in", "min")]
    found = {unit for word in words if (unit := unit_named(word))}
    return unit_named(remark) or (found.pop() if len(found) == 1 else None)
