"""From a model to a shop. Beside the pairs' rows, it reads those that limit a time or the difference of two."""

import numpy as np

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints, owners, tolerances

from ..tours.misfit import Misfit
from .pairs import find_pairs
from .shop import Charges, Shop

_MOST_COLUMNS_A_JOB = 6  # Start, end, lateness and the like.
_STEPS = 3  # From a start to an end, a lateness, and the largest of those.


def recognise(model: Model) -> Shop:
    pairs, scores = find_pairs(model), model.sense * model.costs
    jobs = len(pairs.times)
    others = np.setdiff1d(np.flatnonzero(~pairs.is_switch), pairs.times)
    if len(others) > _MOST_COLUMNS_A_JOB * jobs:
        raise Misfit("it has too many columns that are not about its jobs' times")
    columns = np.append(pairs.times, others)
    lags, lower, upper = _differences(model, columns)

    # Paths that pass no other job's time.
    reach = np.where(np.eye(jobs, len(columns)) > 0, 0.0, -np.inf)
    frontier, precedences = reach, np.full((jobs, jobs), -np.inf)
    for _ in range(_STEPS):
        frontier = np.array([(line[:, None] + lags).max(axis=0) for line in frontier])
        precedences = np.maximum(precedences, frontier[:, :jobs])
        frontier[:, :jobs] = -np.inf
        reach = np.maximum(reach, frontier)
    np.fill_diagonal(precedences, -np.inf)
    for _ in range(_STEPS + jobs):
        lower, before = np.maximum(lower, (lower[:, None] + lags).max(axis=0)), lower
        if np.array_equal(lower, before):
            break
    latest = np.subtract(upper, reach, out=np.full(reach.shape, np.inf), where=np.isfinite(reach)).min(axis=1)

    is_charged = scores[columns] > 0
    rest = np.setdiff1d(np.flatnonzero(scores), columns[is_charged])
    constant = tolerances.safe_sum(scores[rest] * np.where(scores > 0, model.lower, model.upper)[rest])
    if not (np.isfinite(constant) and np.isfinite(lower[:jobs]).all() and np.isfinite(lower[is_charged]).all()):
        raise Misfit("a time or a cost can fall without end")
    charges = Charges(scores[columns][is_charged], lower[is_charged], reach[:, is_charged])
    return Shop(
        model,
        pairs.job_rows,
        pairs.times,
        pairs.places,
        pairs.gaps,
        precedences,
        lower[:jobs],
        latest,
        charges,
        constant,
        pairs.is_sequencing,
        pairs.is_switch,
    )


def _differences(model: Model, columns: Ints) -> tuple[Floats, Floats, Floats]:
    """By how much each of these columns is at least above each other, and their bounds."""
    own, lengths = model.matrix[:, columns].tocsr(), np.diff(model.matrix.indptr)
    row = owners(own.indptr)
    is_difference = (lengths == 2) & (np.diff(own.indptr) == 2) & (own @ np.ones(len(columns)) == 0)
    lags = np.full((len(columns), len(columns)), -np.inf)
    ends, factors = own.indices[is_difference[row]].reshape(-1, 2), own.data[is_difference[row]].reshape(-1, 2)
    rising, falling = np.where(factors[:, :1] > 0, ends, ends[:, ::-1]).T
    np.maximum.at(lags, (falling, rising), model.row_lower[is_difference] / np.abs(factors[:, 0]))
    np.maximum.at(lags, (rising, falling), -model.row_upper[is_difference] / np.abs(factors[:, 0]))

    lower, upper, is_lone = model.lower[columns], model.upper[columns], (lengths == 1)[row]
    limits = np.sort([model.row_lower[row] / own.data, model.row_upper[row] / own.data], axis=0)[:, is_lone]
    np.maximum.at(lower, own.indices[is_lone], limits[0])
    np.minimum.at(upper, own.indices[is_lone], limits[1])
    return lags, lower, upper
