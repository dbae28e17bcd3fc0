"""Files of numbers that are separated by white space."""

import re
from collections.abc import Sequence

import numpy as np

from orbitalshrink.arrays import Floats
from orbitalshrink.errors import InputError

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def read_numbers(lines: Sequence[str]) -> Floats:
    words = " ".join(lines).split()
    if odd := {word for word in set(words) if not is_number(word)}:
        at, word = next((at, word) for at, line in enumerate(lines, 1) for word in line.split() if word in odd)
        raise InputError(f"line {at}: {word[:30]!r} is not a number")
    return np.array(words, dtype=np.float64)
