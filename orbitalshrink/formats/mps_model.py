"""What the rows, columns, sides, ranges and bounds of an MPS file mean."""

from itertools import compress

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, first_members
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.entries import added_up, costs_and_matrix
from orbitalshrink.formats.extras import USER_CUTS_ARE_LEFT_OUT, Extras
from orbitalshrink.model.model import Model


def model_of(lines: kernels.MpsLines, maximize: bool, user_cuts: list[int], extras: Extras) -> Model:
    rows, columns, types = lines.row_names(), lines.column_names(), lines.row_types()
    table = added_up(entries := lines.entries(), len(rows), len(columns))
    if table.nnz < len(entries[0]):
        row, column = _repeated(*entries[:2])
        twice = f"column {columns[column]!r} has two entries in row {rows[row]!r}: they are added up"
        extras.readings["entries"] = twice
    kept, sides = types != ord("N"), np.nan_to_num(lines.sides())
    if user_cuts:
        kept[user_cuts] = False
        extras.readings["cuts"] = USER_CUTS_ARE_LEFT_OUT
    objective = np.array([rows.index(lines.objective)] if lines.has_row(lines.objective) else [], dtype=np.int64)
    costs, matrix = costs_and_matrix(table, objective, np.flatnonzero(kept))
    row_lower, row_upper = _row_limits(types[kept], sides[kept], lines.ranges()[kept])
    lower, upper, integer = _domains(lines, columns, extras)
    model = Model(
        matrix,
        costs,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        integer=integer,
        maximize=maximize,
        offset=0 - sides[objective].sum(),
        column_names=columns,
        row_names=list(compress(rows, kept.tolist())),
    )
    return extras.attached_to(model)


def _repeated(rows: Ints, columns: Ints) -> tuple[int, int]:
    first = np.zeros(len(rows), dtype=bool)
    first[first_members(classes(rows, columns))] = True
    return rows[first.argmin()], columns[first.argmin()]


def _row_limits(types: Ints, sides: Floats, ranges: Floats) -> tuple[Floats, Floats]:
    equation = types == ord("E")
    width = np.where(np.isnan(ranges), np.inf, np.abs(ranges))
    downwards, upwards = (
        (types == ord("L")) | (equation & (ranges < 0)),
        (types == ord("G")) | (equation & (ranges > 0)),
    )
    return np.where(downwards, sides - width, sides), np.where(upwards, sides + width, sides)


def _domains(lines: kernels.MpsLines, names: list[str], extras: Extras) -> tuple[Floats, Floats, Bools]:
    lower, upper, integer, semi = lines.lower(), lines.upper(), lines.integer() != 0, lines.semi()
    upper[integer & np.isnan(lower) & np.isnan(upper)] = 1
    lower, upper = np.nan_to_num(lower), np.nan_to_num(upper, nan=np.inf)
    if (unclear := (semi != 0) & (upper == 0) & (lower > 0)).any():
        raise InputError(f"column {names[unclear.argmax()]!r} has the SC bound 0, which some solvers take for none")
    # CPLEX and SCIP mean semi-integer by a marker and SC, and HiGHS does not. Only whole bounds go with the first.
    for at in np.flatnonzero(integer & (semi == ord("C"))):
        integer[at] = lower[at].is_integer() and upper[at].is_integer()
        reading = "semi-integer" if integer[at] else "semi-continuous, as a bound is fractional"
        extras.readings[reading] = (
            f"column {names[at]!r} is marked integer and has an SC bound: it is read as {reading}"
        )
    extras.semi_continuous += [names[at] for at in np.flatnonzero(semi)]
    return lower, upper, integer | (semi == ord("I"))
