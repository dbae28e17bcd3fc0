"""Columns, rows and indicators that a reader adds to those of the file."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from scipy import sparse

from orbitalshrink.formats.entries import added_up
from orbitalshrink.formats.general import Operand
from orbitalshrink.model.constraints import Indicator
from orbitalshrink.model.model import Model, distinct

Sum: TypeAlias = list[tuple[float, Operand]]  # Each operand with its weight.


def with_columns(model: Model, names: Iterable[str]) -> Model:
    """Each name that is new becomes a continuous column from 0, in no row."""
    known = set(model.column_names)
    new = [name for name in dict.fromkeys(names) if name not in known]
    return _widened(model, new, binary=False) if new else model


def _widened(model: Model, names: list[str], *, binary: bool) -> Model:
    count = len(names)
    return replace(
        model,
        matrix=sparse.hstack([model.matrix, sparse.csr_array((model.rows, count))]),
        costs=np.append(model.costs, np.zeros(count)),
        lower=np.append(model.lower, np.zeros(count)),
        upper=np.append(model.upper, np.full(count, 1 if binary else np.inf)),
        integer=np.append(model.integer, np.full(count, binary)),
        column_names=distinct([*model.column_names, *names]),
    )


class Additions:
    """New binary columns, rows and indicators. A name that is taken gets a suffix."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._column_names: list[str] = []
        self._row_names: list[str] = []
        self._entries: list[tuple[int, int, float]] = []
        self._sides: list[tuple[float, float]] = []
        self._indicators: list[Indicator] = []

    def binary(self, name: str) -> int:
        self._column_names.append(name)
        return self._model.columns + len(self._column_names) - 1

    def row(self, name: str, terms: Sum, lower: float = -math.inf, upper: float = math.inf) -> None:
        entries, constant = _expanded(terms)
        self._entries += [(len(self._row_names), column, value) for column, value in entries]
        self._sides.append((lower - constant, upper - constant))
        self._row_names.append(name)

    def indicator(self, name: str, switch: int, terms: Sum) -> None:
        """If the switch is 0, the sum is at most 0."""
        entries, constant = _expanded(terms)
        self._indicators.append(Indicator(switch, 0, entries, upper=0 - constant, name=name))

    def extended_model(self) -> Model:
        model = _widened(self._model, self._column_names, binary=True)
        rows, columns, values = np.array(self._entries).reshape(-1, 3).T
        matrix = added_up((rows, columns, values), len(self._row_names), model.columns)
        lower, upper = np.array(self._sides).reshape(-1, 2).T
        return replace(
            model,
            matrix=sparse.vstack([model.matrix, matrix]),
            row_lower=np.append(model.row_lower, lower),
            row_upper=np.append(model.row_upper, upper),
            row_names=distinct([*model.row_names, *self._row_names]),
            constraints=(*model.constraints, *self._indicators),
        )


def _expanded(terms: Sum) -> tuple[list[tuple[int, float]], float]:
    entries = [(operand.column, weight * operand.factor) for weight, operand in terms if operand.factor]
    return entries, sum(weight * operand.constant for weight, operand in terms)
