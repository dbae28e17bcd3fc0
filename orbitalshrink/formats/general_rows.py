"""General constraints, stated exactly by rows, indicators and binary columns."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.formats.additions import Additions
from orbitalshrink.formats.general import LOGICAL, GeneralConstraint, Operand
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import Propagator

log = logging.getLogger(__name__)

# Engines take a binary within 1e-6 of 0 for 0, so a row can give way by 1e-6 M. Above this, an indicator is safer.
_LARGEST_M = 10_000
_PROPAGATION_ROUNDS = 3


@dataclass(frozen=True)
class Selectors:
    """A binary column for each operand that may be the largest. One of them is 0, and the result equals that operand.

    The opposite convention would put M on a row's side, where relative tolerances let the row give way by 1e-6 M.
    """

    columns: list[int]
    operands: list[Operand]

    def fill_in(self, values: Floats) -> None:
        """Set these columns from the file's own. If this choice breaks a row, so does every other."""
        sizes = [operand.factor * values[operand.column] + operand.constant for operand in self.operands]
        values[self.columns] = 1
        values[self.columns[np.argmax(sizes)]] = 0


def with_general_constraints(model: Model, general: Sequence[GeneralConstraint]) -> tuple[Model, list[Selectors]]:
    """The file's own columns and rows keep their places and names."""
    index = {name: column for column, name in enumerate(model.column_names)}
    resolved = [(constraint, *constraint.resolved(index)) for constraint in general]
    logical = [each for each in resolved if each[0].function in LOGICAL]
    maxima = [_Maximum.of(*each) for each in resolved if each[0].function not in LOGICAL]

    model = _with_binary_columns(model, logical)
    additions = Additions(model)
    for constraint, result, operands in logical:
        _add_logical(additions, constraint, result, operands)
    bounds = _implied_bounds(model, maxima)
    selectors = [_add_maximum(additions, maximum, bounds) for maximum in maxima]
    return additions.extended_model(), [each for each in selectors if each is not None]


def _with_binary_columns(model: Model, logical: list[tuple[GeneralConstraint, Operand, list[Operand]]]) -> Model:
    """AND and OR make their results and operands binary, however those were declared."""
    binary = np.zeros(model.columns, dtype=bool)
    binary[[result.column for _, result, _ in logical]] = True
    is_result = binary.copy()
    for constraint, _, operands in logical:
        for column in (operand.column for operand in operands):
            # Gurobi lets such an operand stay negative, so no reading is safe.
            if model.lower[column] < 0 and not is_result[column]:
                raise constraint.fault(f"has the operand {model.column_names[column]!r}, which may be negative")
            binary[column] = True
    narrowed = binary & ~is_result & (~model.integer | (model.upper > 1))
    if narrowed.any():
        log.warning("column %r is an operand of AND or OR, so it is made binary", model.column_names[narrowed.argmax()])
    return replace(
        model,
        lower=np.where(binary, np.maximum(model.lower, 0), model.lower),
        upper=np.where(binary, np.minimum(model.upper, 1), model.upper),
        integer=model.integer | binary,
    )


def _add_logical(additions: Additions, constraint: GeneralConstraint, result: Operand, operands: list[Operand]) -> None:
    """An OR is at least each operand and at most their sum. By De Morgan's law, AND is OR on the complements."""
    if constraint.function == "AND":
        result, operands = result.complemented(), [operand.complemented() for operand in operands]
    for operand in operands:
        additions.row(f"{constraint.name}_{operand.label}", [(1, result), (-1, operand)], lower=0)
    additions.row(constraint.name, [(1, result), *((-1, operand) for operand in operands)], upper=0)


@dataclass(frozen=True)
class _Maximum:
    name: str
    result: Operand
    operands: list[Operand]

    @classmethod
    def of(cls, constraint: GeneralConstraint, result: Operand, operands: list[Operand]) -> "_Maximum":
        """r = MIN(x, y) says -r = MAX(-x, -y), and ABS(x) is MAX(x, -x)."""
        if constraint.function == "MIN":
            return cls(constraint.name, result.negated(), [operand.negated() for operand in operands])
        if constraint.function == "ABS":
            opposite = operands[0].negated()._replace(label=f"minus_{operands[0].label}")
            return cls(constraint.name, result, [operands[0], opposite])
        return cls(constraint.name, result, operands)


@dataclass
class _Bounds:
    lower: Floats
    upper: Floats

    def least(self, operand: Operand) -> float:
        if not operand.factor:
            return operand.constant
        ends = self.lower if operand.factor > 0 else self.upper
        return operand.factor * float(ends[operand.column]) + operand.constant

    def most(self, operand: Operand) -> float:
        return -self.least(operand.negated())

    def narrow_result(self, maximum: _Maximum) -> None:
        """A maximum lies between the largest of its operands' lower bounds and the largest of their upper bounds."""
        least, most = max(map(self.least, maximum.operands)), max(map(self.most, maximum.operands))
        if maximum.result.factor < 0:
            least, most = -most, -least
        column = maximum.result.column
        self.lower[column] = max(self.lower[column], least)
        self.upper[column] = min(self.upper[column], most)


def _implied_bounds(model: Model, maxima: list[_Maximum]) -> _Bounds:
    """Bounds that every solution keeps. An operand such as a machine's load seldom has its own, but a row gives one."""
    bounds = _Bounds(model.lower.copy(), model.upper.copy())
    if not maxima:
        return bounds
    propagator = Propagator(model.matrix, model.integer)
    for _ in range(_PROPAGATION_ROUNDS):
        tightened = propagator.tighten(model.row_lower, model.row_upper, bounds.lower, bounds.upper)
        if tightened is None:  # Whether the model is infeasible is left to the solve.
            return _Bounds(model.lower, model.upper)
        bounds = _Bounds(*tightened)
        for maximum in maxima:
            bounds.narrow_result(maximum)
    return bounds


def _add_maximum(additions: Additions, maximum: _Maximum, bounds: _Bounds) -> Selectors | None:
    """The result is at least each operand, and at most one that is selected."""
    name, result = maximum.name, maximum.result
    for operand in maximum.operands:
        additions.row(f"{name}_{operand.label}", [(1, result), (-1, operand)], lower=0)
    if any((operand.column, operand.factor) == (result.column, result.factor) for operand in maximum.operands):
        return None  # The result is among the operands, so it equals one of them anyway.

    candidates = _candidates(maximum.operands, bounds)
    if len(candidates) == 1:
        additions.row(name, [(1, result), (-1, candidates[0])], upper=0)
        return None
    skips = []
    for operand in candidates:
        skip = Operand("", additions.binary(f"{name}_skips_{operand.label}"))
        skips.append(skip)
        row_name, excess = f"{name}_equals_{operand.label}", [(1.0, result), (-1.0, operand)]
        largest_excess = bounds.most(result) - bounds.least(operand)
        if largest_excess < _LARGEST_M:
            big_m = math.floor(max(largest_excess, 0)) + 1  # Whole, and with room for the bounds' tolerances.
            additions.row(row_name, [*excess, (-big_m, skip)], upper=0)
        else:
            additions.indicator(row_name, skip.column, excess)
    additions.row(name, [(1, skip) for skip in skips], lower=len(skips) - 1, upper=len(skips) - 1)
    return Selectors([skip.column for skip in skips], candidates)


def _candidates(operands: list[Operand], bounds: _Bounds) -> list[Operand]:
    """Operands among which the largest always is. Those with equal bounds fare alike, which keeps their symmetry."""
    floor = max(map(bounds.least, operands))
    rising = [operand for operand in operands if bounds.most(operand) > floor]
    if any(bounds.least(operand) == floor for operand in rising):
        return rising  # That one is never below the floor, and the other operands are never above it.
    return rising + [operand for operand in operands if bounds.least(operand) == floor]
