"""The names and numbers on a line of an MPS file."""

import re
from functools import lru_cache

from orbitalshrink.errors import InputError

MARK = "\x1b"  # Starts each column's name, so that none is taken for a section's.
NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([de][-+]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)
_SPACE = "\x7f"  # Stands for a space inside a name.
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


def restore(name: str) -> str:
    return name.removeprefix(MARK).replace(_SPACE, " ")


def fixed_fields(line: str) -> list[str]:
    if any(line[gap : gap + 1].strip() for gap in (3, 12, 13, 22, 23, 36, 37, 38, 47, 48, 61)):
        raise InputError("the line is neither free nor fixed format")
    return [field.replace(" ", _SPACE) for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]


@lru_cache(maxsize=4096)
def number(field: str) -> str:
    """The number as HiGHS reads it. Fortran's exponents, such as 1D3, and fractions, such as 9/10, are allowed."""
    if not NUMBER.fullmatch(field):
        if fraction := re.fullmatch(r"([-+]?\d{1,30})/([1-9]\d{0,30})", field, re.ASCII):
            return repr(int(fraction[1]) / int(fraction[2]))
        raise InputError(f"{restore(field)!r} is not a number")
    return repr(max(-1e30, min(float(field.lower().replace("d", "e")), 1e30)))
