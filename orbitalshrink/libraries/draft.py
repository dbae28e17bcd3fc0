"""A model that is put together column by column and row by row."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NoReturn

import numpy as np
from scipy import sparse

from orbitalshrink.errors import InputError
from orbitalshrink.model.constraints import Constraint
from orbitalshrink.model.model import Model, distinct
from orbitalshrink.model.terms import Key, Terms


@dataclass
class Draft:
    """None stands for a missing limit. Names may repeat or be empty."""

    constraints: list[Constraint] = field(default_factory=list)
    _columns: list[tuple[float, float, bool]] = field(default_factory=list)
    _column_names: list[str] = field(default_factory=list)
    _sides: list[tuple[float, float]] = field(default_factory=list)
    _row_names: list[str] = field(default_factory=list)
    _start: list[int] = field(default_factory=lambda: [0])
    _indices: list[int] = field(default_factory=list)
    _entries: list[float] = field(default_factory=list)

    def column(self, name: str, lower: float | None, upper: float | None, integer: bool) -> int:
        self._column_names.append(name or f"x{len(self._columns)}")
        self._columns.append((*limits(lower, upper), integer))
        return len(self._columns) - 1

    def row(
        self, name: str, columns: Iterable[int], entries: Iterable[float], lower: float | None, upper: float | None
    ) -> None:
        self._row_names.append(name or f"r{len(self._sides)}")
        self._sides.append(limits(lower, upper))
        self._indices += columns
        self._entries += entries
        self._start.append(len(self._indices))

    def model(self, objective: Iterable[tuple[Key, float]], offset: float, maximize: bool) -> Model:
        if not self._columns:
            raise InputError("the model has no variables")
        terms, shape = Terms(objective), (len(self._sides), len(self._columns))
        linear = terms.second < 0
        (lower, upper, integer), sides = np.array(self._columns, dtype=float).T, np.reshape(self._sides, (-1, 2))
        matrix = np.array(self._entries, dtype=np.float64), np.array(self._indices, dtype=np.int64), self._start
        return Model(
            sparse.csr_array(matrix, shape=shape),
            np.bincount(terms.first[linear], terms.coefficients[linear], shape[1]),
            row_lower=sides[:, 0],
            row_upper=sides[:, 1],
            lower=lower,
            upper=upper,
            integer=integer,
            maximize=maximize,
            offset=offset,
            column_names=distinct(self._column_names),
            row_names=distinct(self._row_names),
            products={key: value for key, value in terms.items() if isinstance(key, tuple)},
            constraints=self.constraints,
        )


def limits(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else float(lower), math.inf if upper is None else float(upper)


def refuse(what: str) -> NoReturn:
    raise InputError(f"{what} is not supported, and leaving it out would give another model")
