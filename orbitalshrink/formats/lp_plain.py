"""Linear LP files as programs write them, read several times faster than through the guard and HiGHS."""

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.formats.entries import added_up, binary_bounds, costs_and_matrix
from orbitalshrink.model.model import Model, distinct
from orbitalshrink.model.terms import INFINITY


def read_plain(text: str) -> Model | None:
    """None if the file is unusual or faulty. Otherwise the model is the one that the guard and HiGHS give."""
    if (found := kernels.plain_lp(text)) is None:
        return None
    names, labels = found.column_names(), found.labels()
    lower, upper = np.nan_to_num(found.lower()), np.nan_to_num(found.upper(), nan=INFINITY)
    table = added_up(found.entries(), 1 + len(labels), len(names))
    costs, matrix = costs_and_matrix(table, np.array([0]), 1 + np.arange(len(labels)))
    integer, binary = np.zeros((2, len(names)), dtype=bool)
    integer[found.general()] = binary[found.binary()] = True
    lower, upper = binary_bounds(names, lower, upper, binary)
    return Model(
        matrix,
        costs,
        row_lower=found.row_lower(),
        row_upper=found.row_upper(),
        lower=lower,
        upper=upper,
        integer=integer | binary,
        maximize=found.maximize,
        offset=found.offset,
        column_names=names,
        row_names=distinct(label or f"HiGHS_R{row}" for row, label in enumerate(labels)),
    )
