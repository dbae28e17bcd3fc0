"""Recovering the integers behind a row that was scaled or written in decimals."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.model.tolerances import EXACT_BELOW, NEARLY_WHOLE, PRINTING, ROUNDING

_DECIMAL = ROUNDING / 2  # The relative error of one number that was printed with 15 digits.
_FEW_PLACES = 1e4


@dataclass(frozen=True)
class IntegerForm:
    """Some numbers as `unit * integers`, up to a relative `error`. The integers are coprime, the unit positive."""

    integers: Ints
    unit: float
    error: float

    @property
    def precise(self) -> bool:
        """Whether the numbers are these multiples to 15 digits, and not only to 10."""
        return self.error <= ROUNDING

    def at_most(self, side: float) -> float:
        """The limit on `integers @ x` that `numbers @ x <= side` sets for integer x."""
        if math.isinf(side):
            return side
        if self.error == 0:
            return float(math.floor(side + NEARLY_WHOLE) // int(self.unit))
        quotient = side / self.unit
        return float(math.floor(quotient + self.error * abs(quotient) + NEARLY_WHOLE / max(1.0, self.unit)))

    def at_least(self, side: float) -> float:
        return -self.at_most(-side)


def integer_form(numbers: Floats) -> IntegerForm | None:
    """Write the numbers as integer multiples of one unit; None if no unit of reasonable size does it."""
    largest = float(np.abs(numbers).max(initial=0))
    if largest > EXACT_BELOW:
        return None
    if (numbers == np.rint(numbers)).all():
        return _reduced(numbers, 1.0, 0.0)
    # Long decimals come last: 0.333333333333 more likely stands for a third than for itself. But a few places stand
    # for themselves, however large the number is.
    return (
        _decimals(numbers, max(1e9 / largest, min(_FEW_PLACES, 1e13 / largest)))
        or _ratios(numbers, PRINTING, max_denominator=10**4)
        or _ratios(numbers, ROUNDING, max_denominator=10**6)
        or _decimals(numbers, 1e12 / largest)
    )


def _reduced(multiples: Floats, unit: float, error: float) -> IntegerForm:
    integers = np.rint(multiples).astype(np.int64)
    divisor = int(np.gcd.reduce(integers)) or 1
    return IntegerForm(integers // divisor, unit * divisor, error)


def _near_integers(numbers: Floats, error: float) -> np.ndarray:
    return np.abs(numbers - np.rint(numbers)) <= error * np.abs(numbers)


def _decimals(numbers: Floats, max_scale: float) -> IntegerForm | None:
    for digits in range(1, min(30, math.floor(math.log10(max_scale))) + 1):
        if _near_integers(numbers * 10.0**digits, _DECIMAL).all():
            return _reduced(numbers * 10.0**digits, 10.0**-digits, _DECIMAL)
    return None


def _ratios(numbers: Floats, error: float, max_denominator: int) -> IntegerForm | None:
    smallest = float(np.abs(numbers[numbers != 0]).min())
    ratios, denominator = numbers / smallest, 1
    while not (near := _near_integers(ratios * denominator, error)).all():
        factor = Fraction(ratios[near.argmin()] * denominator).limit_denominator(max_denominator).denominator
        denominator *= factor
        if factor == 1 or denominator > max_denominator:
            return None
    if np.abs(ratios).max() * denominator * error > 1e-3:  # Such large numbers are near an integer by chance.
        return None
    precise = _near_integers(ratios * denominator, ROUNDING).all()
    return _reduced(ratios * denominator, smallest / denominator, ROUNDING if precise else error)
