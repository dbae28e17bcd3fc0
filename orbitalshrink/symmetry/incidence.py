"""Everything in a model but its columns, as rows of entries, so that one graph serves every kind of model.

After the model's own rows comes one for each pair of columns that is mentioned, and one for each constraint.
A pair has one row for all constraints, so once the columns stay in place only copies of a constraint can move.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.model.constraints import Constraint, Indicator, QuadraticRow, SemiContinuous, Sos
from orbitalshrink.model.model import Model
from orbitalshrink.model.terms import Key

_LINEAR, _PAIR, _QUADRATIC, _INDICATOR, _ORDERED_SET, _SET, _SEMI_CONTINUOUS = range(7)  # The kinds of rows.


@dataclass(frozen=True)
class Incidence:
    """Compressed rows. Their `ends` ascend, and are vertices: columns, or the rows of pairs.

    Scaling a row with its sides keeps its meaning. Rows that differ in one of the `traits` are never alike.
    """

    start: Ints
    ends: Ints
    values: Floats
    lower: Floats
    upper: Floats
    traits: tuple[Floats, ...] = ()


class _Row(NamedTuple):
    """An entry of 0 is a link that no scaling changes."""

    kind: int
    entries: dict[Key, float]
    lower: float = -math.inf
    upper: float = math.inf
    detail: float = 0


def incidence(model: Model) -> Incidence:
    matrix = model.matrix
    start, ends = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
    if model.linear:
        return Incidence(start, ends, matrix.data, model.row_lower, model.row_upper)
    constraint_rows = [_row(constraint) for constraint in model.constraints]
    keys = {*model.products, *(key for row in constraint_rows for key in row.entries)}
    pairs = sorted(key for key in keys if isinstance(key, tuple))
    pair_rows = [_Row(_PAIR, dict.fromkeys(pair, 0), detail=model.products.get(pair, 0)) for pair in pairs]
    rows = pair_rows + constraint_rows

    pair_vertex = {pair: at for at, pair in enumerate(pairs, model.columns + model.rows)}

    def vertex(key: Key) -> int:
        return pair_vertex[key] if isinstance(key, tuple) else key

    entries = []
    for row in rows:
        entries += sorted((vertex(key), value) for key, value in row.entries.items())
    kinds = np.append(np.full(model.rows, float(_LINEAR)), [row.kind for row in rows])
    details = np.append(np.zeros(model.rows), [row.detail for row in rows])
    return Incidence(
        start=np.append(start, matrix.nnz + np.cumsum([len(row.entries) for row in rows])),
        ends=np.append(ends, np.array([end for end, _ in entries], dtype=np.int64)),
        values=np.append(matrix.data, [value for _, value in entries]),
        lower=np.append(model.row_lower, [row.lower for row in rows]),
        upper=np.append(model.row_upper, [row.upper for row in rows]),
        traits=(kinds, details),
    )


def _row(constraint: Constraint) -> _Row:
    match constraint:
        case QuadraticRow(terms, lower, upper):
            return _Row(_QUADRATIC, dict(terms), lower, upper)
        case Indicator(column, value, terms, lower, upper):
            # The column may be among the terms too, so the link goes to its pair with itself.
            return _Row(_INDICATOR, {**terms, (column, column): 0}, lower, upper, detail=value)
        case Sos(2, columns) if len(columns) > 1:
            # The pairs of neighbours give the order up to reversal, which keeps the meaning.
            return _Row(_ORDERED_SET, {(min(pair), max(pair)): 0 for pair in pairwise(columns)})
        case Sos(_, columns):
            return _Row(_SET, dict.fromkeys(columns, 0))
        case SemiContinuous(column, lower, upper):
            return _Row(_SEMI_CONTINUOUS, {column: 1}, lower, upper)
