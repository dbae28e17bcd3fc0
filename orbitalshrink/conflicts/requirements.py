"""A model's rows and bounds, in groups that are kept or left out together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from orbitalshrink.base.arrays import Bools, Ints, members, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.restriction import with_columns_fixed
from orbitalshrink.model.terms import NO_TERMS
from orbitalshrink.structure.assignment import item_rows
from orbitalshrink.symmetry.blocks import find_blocks


class Sort(Enum):
    ITEM = auto()  # A row that gives one item to the blocks.
    ROW = auto()
    CONSTRAINT = auto()
    LOWER = auto()
    UPPER = auto()


@dataclass(frozen=True, eq=False)
class Requirement:
    """One row, constraint or bound, or the like ones of all interchangeable blocks. `members` are their numbers."""

    sort: Sort
    members: Ints


def requirements_of(model: Model) -> tuple[list[Requirement], int]:
    """Those that are the likeliest to be of no account come first. And the number of interchangeable blocks.

    Leaving out a row of just one block would break the symmetry, and then each proof of infeasibility would be slow.
    """
    blocks = find_blocks(model) if model.linear else None
    is_item = np.zeros(model.rows, dtype=bool)
    row_classes, column_classes = np.arange(model.rows), np.arange(model.columns)
    if blocks is not None:
        row_classes, column_classes = blocks.partition.rows, blocks.partition.columns
        is_item = item_rows(model, np.isin(np.arange(model.rows), blocks.linking_rows())) & _demands_something(model)

    # The heaviest items make the shortest list.
    loads = np.bincount(model.matrix.indices, np.abs(model.matrix.data), model.columns)
    weights = np.bincount(owners(model.matrix.indptr), loads[model.matrix.indices], model.rows)
    groups = sorted(members(row_classes), key=lambda rows: (len(rows) > 1, is_item[rows[0]], weights[rows[0]]))
    rows = [Requirement(Sort.ITEM if is_item[each[0]] else Sort.ROW, each) for each in groups]
    constraints = [Requirement(Sort.CONSTRAINT, np.array([at])) for at in range(len(model.constraints))]
    lower, upper = _own_bounds(model)
    bounds = [
        Requirement(sort, columns)
        for sort, is_own in ((Sort.LOWER, lower), (Sort.UPPER, upper))
        for columns in members(column_classes)
        if is_own[columns[0]]
    ]
    return [*constraints, *rows, *bounds], 0 if blocks is None else blocks.count


def _demands_something(model: Model) -> Bools:
    return np.asarray((model.row_lower > 0) | (model.row_upper < 0))


def _own_bounds(model: Model) -> tuple[Bools, Bools]:
    """That a column is binary or not negative belongs to its type, and is no requirement."""
    is_binary = model.binary
    return np.isfinite(model.lower) & (model.lower != 0), np.isfinite(model.upper) & ~(is_binary & (model.upper == 1))


def with_only(model: Model, kept: Sequence[Requirement]) -> Model:
    """All columns stay, and there is no objective."""

    def numbers(*sorts: Sort) -> Ints:
        groups = [each.members for each in kept if each.sort in sorts]
        return np.sort(np.concatenate([np.zeros(0, dtype=np.int64), *groups]))

    lower = np.where(model.lower >= 0, 0.0, -np.inf)
    upper = np.where(model.binary, 1.0, np.inf)
    with_lower, with_upper = numbers(Sort.LOWER), numbers(Sort.UPPER)
    lower[with_lower] = model.lower[with_lower]
    upper[with_upper] = model.upper[with_upper]
    rows = numbers(Sort.ITEM, Sort.ROW)
    return replace(
        model,
        matrix=model.matrix[rows],
        costs=np.zeros(model.columns),
        offset=0.0,
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        lower=lower,
        upper=upper,
        row_names=tuple(model.row_names[row] for row in rows.tolist()),
        products=NO_TERMS,
        constraints=tuple(model.constraints[at] for at in numbers(Sort.CONSTRAINT).tolist()),
    )


def without_harmless_columns(model: Model) -> Model:
    """A column that no row wants larger may as well be at its lower bound. So an item that is left out vanishes."""
    if not model.linear or (model.lower > model.upper).any():
        return model
    matrix, row = model.matrix, owners(model.matrix.indptr)
    has_floor, has_ceiling = np.isfinite(model.row_lower)[row], np.isfinite(model.row_upper)[row]
    wants_more = np.bincount(matrix.indices, np.where(matrix.data > 0, has_floor, has_ceiling), model.columns) > 0
    wants_less = np.bincount(matrix.indices, np.where(matrix.data > 0, has_ceiling, has_floor), model.columns) > 0
    best = np.select([wants_more, wants_less], [model.upper, model.lower], np.clip(0, model.lower, model.upper))
    is_fixed = ~(wants_more & wants_less) & np.isfinite(best)
    # Each row keeps a column, so that it is still looked at.
    is_whole_row = np.bincount(row, ~is_fixed[matrix.indices], model.rows) == 0
    is_fixed[matrix.indices[is_whole_row[row]]] = False
    if is_fixed.all() or (np.diff(matrix.indptr) == 0).any():
        return model
    return with_columns_fixed(model, is_fixed, np.where(is_fixed, best, 0.0)).model
