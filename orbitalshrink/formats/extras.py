"""What a file holds besides a linear model. The readers set it aside; here it joins the model."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import TypeAlias

import numpy as np

from orbitalshrink.base.errors import InputError
from orbitalshrink.model.constraints import Constraint, Indicator, QuadraticRow, SemiContinuous, Sos
from orbitalshrink.model.model import Model
from orbitalshrink.model.terms import Key, Terms

log = logging.getLogger(__name__)

# A solver may use a user cut or not, so it is no part of the model. As a row it could hide the model's symmetry.
USER_CUTS_ARE_LEFT_OUT = "the user cuts are left out: if they must hold, list them among the rows"

Product: TypeAlias = tuple[str, str, float]


@dataclass
class WeightedSet:
    kind: int
    name: str
    members: list[tuple[str, float]] = field(default_factory=list)


@dataclass
class Cone:
    """With one `head`, its square is at least the sum of the others' squares. With two, twice their product is."""

    heads: int
    name: str
    members: list[str] = field(default_factory=list)


@dataclass
class Extras:
    """Rows and columns go by name. `products` are those of each row, and under None those of the objective."""

    products: dict[str | None, list[Product]] = field(default_factory=dict)
    indicators: dict[str, tuple[str, int]] = field(default_factory=dict)
    sets: list[WeightedSet] = field(default_factory=list)
    semi_continuous: list[str] = field(default_factory=list)
    cones: list[Cone] = field(default_factory=list)
    readings: dict[str, str] = field(default_factory=dict, compare=False)  # A warning for each kind of doubt.

    def attached_to(self, model: Model) -> Model:
        """Rows with products or an indicator leave the matrix, and semi-continuous columns' bounds take in 0."""
        for reading in self.readings.values():
            log.warning("%s", reading)
        if self == Extras():
            return model
        index = {name: column for column, name in enumerate(model.column_names)}
        special = np.array([name in self.products or name in self.indicators for name in model.row_names], dtype=bool)
        constraints: list[Constraint] = [self._row(model, row, index) for row in np.flatnonzero(special).tolist()]
        constraints += [_ordered(weighted, index) for weighted in self.sets]
        lower, upper = model.lower.copy(), model.upper.copy()
        for cone in self.cones:
            members = [index[name] for name in cone.members]
            heads, rest = members[: cone.heads], members[cone.heads :]
            if len(heads) < cone.heads:
                raise InputError(f"the cone {cone.name!r} has too few members")
            squares = [((column, column), 1.0) for column in rest]
            constraints.append(QuadraticRow([*squares, ((heads[0], heads[-1]), -cone.heads)], upper=0, name=cone.name))
            lower[heads] = np.maximum(lower[heads], 0)
        for column in sorted({index[name] for name in self.semi_continuous}):
            if not lower[column] <= 0 <= upper[column]:
                constraints.append(SemiContinuous(column, lower[column], upper[column]))
                lower[column], upper[column] = min(lower[column], 0), max(upper[column], 0)
        return replace(
            model,
            matrix=model.matrix[~special],
            row_lower=model.row_lower[~special],
            row_upper=model.row_upper[~special],
            row_names=tuple(compress(model.row_names, ~special)),
            lower=lower,
            upper=upper,
            products=Terms(_indexed(self.products.get(None, ()), index)),
            constraints=tuple(constraints),
        )

    def _row(self, model: Model, row: int, index: dict[str, int]) -> Constraint:
        matrix, name, lower, upper = model.matrix, model.row_names[row], model.row_lower[row], model.row_upper[row]
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = _indexed(self.products.get(name, ()), index)
        terms += zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
        if name not in self.indicators:
            return QuadraticRow(terms, lower=lower, upper=upper, name=name)
        column, value = self.indicators[name]
        return Indicator(index[column], value, terms, lower=lower, upper=upper, name=name)


def _indexed(products: Iterable[Product], index: dict[str, int]) -> list[tuple[Key, float]]:
    return [((index[one], index[other]), value) for one, other, value in products]


def _ordered(weighted: WeightedSet, index: dict[str, int]) -> Sos:
    members = sorted(weighted.members, key=lambda member: member[1])
    if stray := [name for name, _ in members if name not in index]:
        raise InputError(f"column {stray[0]!r} is in a special ordered set but nowhere else")
    if weighted.kind == 2 and len({weight for _, weight in members}) < len(members):
        raise InputError(f"the SOS2 set of column {members[0][0]!r} has two equal weights, which leaves its order open")
    return Sos(weighted.kind, [index[name] for name, _ in members], name=weighted.name)
