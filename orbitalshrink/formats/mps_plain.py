"""Taking the matrix out of an MPS file at once, which is several times faster than checking and reading it by lines."""

from itertools import repeat
from typing import NamedTuple

import numpy as np
from scipy import sparse

from orbitalshrink.arrays import Matrix

_END = "\0"  # No text file has it.
_DIGITS = dict.fromkeys(map(ord, "0123456789+-.eE"))


class Plain(NamedTuple):
    """The section without the matrix, as `fields` by line: the markers, and each column's cost."""

    fields: list[list[str]]
    matrix: Matrix


def plain_columns(lines: list[str], rows: list[str], objective: str) -> Plain | None:
    """None unless these lines of COLUMNS hold only markers, and entries of ordinary size in these rows, in order."""
    words = np.array(f" {_END} ".join([*lines, ""]).split(), dtype=object)
    ends = np.flatnonzero(words == np.array(_END, dtype=object))
    starts = np.append(0, ends[:-1] + 1)
    if not np.isin(ends - starts, (3, 5)).all() or "'MARKER'" in rows:
        return None
    names, marker = words[starts], (words[starts + 1] == "'MARKER'") & (ends - starts == 3)
    first = np.append(True, (names[1:] != names[:-1]) | marker[:-1]) & ~marker
    column, long = np.cumsum(first) - 1, ends - starts == 5
    at, column = np.append(starts[~marker] + 1, starts[long] + 3), np.append(column[~marker], column[long])
    number = {name: row for row, name in enumerate([*rows, objective])}
    row = np.fromiter(map(number.get, words[at], repeat(-1)), np.int64, len(at))
    try:
        values = words[at + 1].astype(float)
    except ValueError:
        return None
    ordinary = (values == 0) | ((np.abs(values) > 1e-12) & (np.abs(values) < 1e15))
    if not len(at) or (row < 0).any() or not ordinary.all() or "".join(words[at + 1]).translate(_DIGITS):
        return None
    whole = sparse.csr_array((values, (row, column)), shape=(len(number), first.sum()))
    if whole.nnz < len(values) or "*" in (distinct := set(names[first])) or len(distinct) < first.sum():
        return None
    costs = whole[[len(rows)]].toarray()[0][np.cumsum(first) - 1]
    fields = [
        words[starts[line] : ends[line]].tolist() if marker[line] else [names[line], objective, str(costs[line])]
        for line in np.flatnonzero(first | marker).tolist()
    ]
    return Plain(fields, whole[: len(rows)])
