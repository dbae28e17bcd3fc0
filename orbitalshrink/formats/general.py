"""Gurobi's general constraints as a file gives them, and what their words mean."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from orbitalshrink._native import kernels
from orbitalshrink.base.errors import InputError
from orbitalshrink.model.terms import INFINITY

log = logging.getLogger(__name__)

FUNCTIONS = ("MAX", "MIN", "ABS", "AND", "OR")
LOGICAL = ("AND", "OR")


class Operand(NamedTuple):
    """`factor * x[column] + constant`, where the factor is 1 or -1. A number has the factor 0."""

    label: str
    column: int
    factor: int = 1
    constant: float = 0.0

    def negated(self) -> "Operand":
        return self._replace(factor=-self.factor, constant=-self.constant)

    def complemented(self) -> "Operand":
        return self._replace(factor=-self.factor, constant=1 - self.constant)


@dataclass
class GeneralConstraint:
    """`result = function(operands)`, in the file's words. It starts on this `line`."""

    line: int
    name: str
    function: str
    result: str = ""
    operands: list[str] = field(default_factory=list)

    def fault(self, message: str) -> InputError:
        return InputError(f"line {self.line}: the {self.function} constraint {self.name!r} {message}")

    def resolved(self, index: Mapping[str, int]) -> tuple[Operand, list[Operand]]:
        """The result, and each distinct operand. Of several numbers, only the one that decides is kept."""
        if not self.result:
            raise self.fault("has no result")
        operands = [self._operand(word, index) for word in self.operands]
        columns = [operand for operand in operands if operand.factor]
        numbers = [operand for operand in operands if not operand.factor]
        if self.function == "ABS" and (len(columns) != 1 or numbers):
            raise self.fault("takes one column")
        if self.function in LOGICAL and numbers:
            raise self.fault("takes columns, not numbers")
        operands = [*dict.fromkeys(columns), *self._deciding(numbers)]
        if not operands and self.function not in LOGICAL:
            raise self.fault("has no operands")
        return Operand(self.result, index[self.result]), operands

    def _operand(self, word: str, index: Mapping[str, int]) -> Operand:
        if word in index:
            return Operand(word, index[word])
        if (number := kernels.mps_number(word)) is not None:
            return Operand("constant", 0, 0, number)
        sign, name = word[0], word[1:]
        if name not in index or sign not in ("!~" if self.function in LOGICAL else "-"):
            raise self.fault(f"has the operand {word!r}, which is neither a number nor a column of the model")
        log.warning("line %d: %r is read as the negation of %r, which Gurobi does not do", self.line, word, name)
        if sign == "-":
            return Operand(f"minus_{name}", index[name]).negated()
        return Operand(f"not_{name}", index[name]).complemented()

    def _deciding(self, numbers: list[Operand]) -> list[Operand]:
        """Minus infinity in a MAX, and plus infinity in a MIN, stand for no number at all."""
        direction = -1 if self.function == "MIN" else 1
        numbers = [number for number in numbers if direction * number.constant > -INFINITY]
        if any(abs(number.constant) >= INFINITY for number in numbers):
            raise self.fault("has an infinite result")
        return [max(numbers, key=lambda number: direction * number.constant)] if numbers else []


def unsupported(function: str) -> str:
    return f"general constraints of type {function!r} are not supported, only MAX, MIN, ABS, AND and OR"
