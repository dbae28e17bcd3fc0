"""Files of numbers that are separated by white space."""

import re
from collections.abc import Sequence

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError

_NUMBER = re.compile(r"[-+]?(?>\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_EXTREME = 1e100  # Products and quotients of other numbers do not overflow.


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def is_extreme(number: float) -> bool:
    return number != 0 and not 1 / _EXTREME < abs(number) < _EXTREME


def read_numbers(lines: Sequence[str]) -> Floats:
    words = " ".join(lines).split()
    if odd := {word for word in set(words) if not is_number(word) or is_extreme(float(word))}:
        at, word = next((at, word) for at, line in enumerate(lines, 1) for word in line.split() if word in odd)
        raise InputError(f"line {at}: {word[:30]!r} is {'out of range' if is_number(word) else 'not a number'}")
    return np.array(words, dtype=np.float64)
