"""Shrinking rows with expression trees, by Jensen's inequality.

The rows that shrink alike are averaged. Then the average moves inwards: the mean of f(u) over several u is at least
f(mean u) for a convex f, and equal to it if all u are the same. Once it has reached the columns, all of a class
must have one coefficient, which makes a function of the class sums. This needs no group, and holds for any partition.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from orbitalshrink.base.arrays import Ints
from orbitalshrink.model.constraints import ExpressionRow
from orbitalshrink.model.expressions import Call, Expression, Function, applied, number, weighted_sum
from orbitalshrink.model.model import Model
from orbitalshrink.model.ranges import needs_a_nonnegative_operand, range_of

_Weighted: TypeAlias = Sequence[tuple[float, Expression]]  # The weights are positive and add up to 1.

_BELOW, _EXACTLY, _ABOVE = 1, 0, -1  # How an estimate lies to what it stands for.
_ROUNDING = 1e-13  # Relative to the terms that it comes from, a number of this size is 0.


def shrunk_expression_rows(model: Model, column_class: Ints) -> tuple[ExpressionRow, ...]:
    return tuple(row for row in _shrunk_sides(model, column_class) if row is not None)


def keeps_all_expression_rows(model: Model, column_class: Ints) -> bool:
    """Then they hold wherever a master point is spread evenly, for all rows that were averaged are equal there."""
    return all(row is not None for row in _shrunk_sides(model, column_class))


def _shrunk_sides(model: Model, column_class: Ints) -> Iterator[ExpressionRow | None]:
    """Each side of a row is taken alone, as an upper side. None stands for those that cannot be kept."""
    shrinker, alike = _Shrinker(model, column_class), defaultdict[object, list[tuple[Expression, str]]](list)
    for row in model.constraints:
        if isinstance(row, ExpressionRow):
            for sign, side in ((1, row.upper), (-1, row.lower)):
                if math.isfinite(side):
                    excess = weighted_sum([(sign, row.expression), (-sign, number(side))])
                    alike[shrinker.shape(excess)].append((excess, row.name))
    for rows in alike.values():
        mean = shrinker.mean([(1 / len(rows), excess) for excess, _ in rows], _BELOW)
        yield None if mean is None or not mean.parts else ExpressionRow(mean, upper=0, name=rows[0][1])


class _Shrinker:
    def __init__(self, model: Model, column_class: Ints) -> None:
        self._class, self._sizes = column_class.tolist(), np.bincount(column_class).tolist()
        self._bounds = model.lower, model.upper
        self._master_bounds = [np.bincount(column_class, each).astype(float) for each in self._bounds]

    def shape(self, expression: Expression) -> object:
        """The same for expressions that a symmetry exchanges. It only decides what is tried together."""
        parts = defaultdict[object, float](float)
        for atom, factor in expression.parts.items():
            parts[self._class[atom] if isinstance(atom, int) else self._shape_of_call(atom)] += factor
        printed_parts = frozenset((key, _printed(value)) for key, value in parts.items())
        return printed_parts, _printed(expression.constant)

    def _shape_of_call(self, call: Call) -> object:
        return call.function, call.exponent, frozenset(map(self.shape, call.operands))

    def mean(self, expressions: _Weighted, side: int) -> Expression | None:
        """An expression in the class sums that is on this side of the weighted mean. None if none is found."""
        calls = defaultdict[object, list[tuple[float, Call]]](list)
        columns = defaultdict[int, list[float]](list)
        for weight, expression in expressions:
            for atom, factor in expression.parts.items():
                if isinstance(atom, int):
                    columns[atom].append(weight * factor)
                else:
                    calls[self._shape_of_call(atom), factor > 0].append((weight * factor, atom))
        if (linear := self._in_sums(columns)) is None:
            return None
        parts = [(1.0, linear), *((weight, number(expression.constant)) for weight, expression in expressions)]
        for group in calls.values():
            total = math.fsum(weight for weight, _ in group)
            estimate = self._mean_of_calls(
                [(weight / total, call) for weight, call in group], side if total > 0 else -side
            )
            if estimate is None:
                return None
            parts.append((total, estimate))
        return weighted_sum(parts)

    def _in_sums(self, columns: dict[int, list[float]]) -> Expression | None:
        by_class = defaultdict[int, list[float]](list)
        for column, terms in columns.items():
            if abs(total := math.fsum(terms)) > _ROUNDING * sum(map(abs, terms)):
                by_class[self._class[column]].append(total)
        for index, totals in by_class.items():
            if len(totals) < self._sizes[index] or max(totals) - min(totals) > _ROUNDING * abs(totals[0]):
                return None
        return Expression({index: totals[0] for index, totals in by_class.items()})

    def _mean_of_calls(self, calls: Sequence[tuple[float, Call]], side: int) -> Expression | None:
        first = calls[0][1]
        is_single = all(call == first for _, call in calls)
        if is_single and (exact := self._exactly(first)) is not None:
            return exact
        if first.function == Function.PRODUCT or side == _EXACTLY:
            return None
        operands = [(weight, call.operands[0]) for weight, call in calls]
        least = min(range_of(operand, *self._bounds)[0] for _, operand in operands)
        if not is_single and _curvature(first, least) != side:
            return None
        inner = self.mean(operands, _EXACTLY)
        if inner is None and (slope := _slope(first, least)):
            inner = self.mean(operands, side * slope)
            # The estimate must stay where the function is defined and has this slope.
            if inner is not None and side * slope == _BELOW and not self._stays_in_range(first, inner):
                return None
        return None if inner is None or not inner.parts else applied(first.function, inner, exponent=first.exponent)

    def _exactly(self, call: Call) -> Expression | None:
        operands = [self.mean([(1.0, operand)], _EXACTLY) for operand in call.operands]
        known = [operand for operand in operands if operand is not None and operand.parts]
        return applied(call.function, *known, exponent=call.exponent) if len(known) == len(operands) else None

    def _stays_in_range(self, call: Call, estimate: Expression) -> bool:
        least = range_of(estimate, *self._master_bounds)[0]
        return (
            call.function == Function.EXP
            or least > 0
            or (least == 0 and call.function != Function.LOG and call.exponent >= 0)
        )


def _printed(value: float) -> str:
    return f"{value + 0.0:.9g}"  # Adding 0.0 turns -0.0 into 0.0.


def _curvature(call: Call, least: float) -> int:
    """1 if it is convex from the `least` operand on, -1 if concave, and else 0."""
    if call.function != Function.POWER:
        return -1 if call.function == Function.LOG else 1
    is_even = call.exponent > 0 and call.exponent % 2 == 0
    if not (is_even or least >= 0 or needs_a_nonnegative_operand(call)):
        return 0
    return -1 if 0 < call.exponent < 1 else 1


def _slope(call: Call, least: float) -> int:
    """The same for rising and falling."""
    if call.function in (Function.LOG, Function.EXP):
        return 1
    if call.function == Function.X_LOG_X or not (least >= 0 or needs_a_nonnegative_operand(call)):
        return 0
    return -1 if call.exponent < 0 else 1
