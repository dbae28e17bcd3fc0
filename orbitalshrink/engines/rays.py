"""Directions in which a linear model's score falls for ever."""

from dataclasses import replace

import numpy as np

from orbitalshrink.engines.highs import lp_optimum
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import part_of
from orbitalshrink.search.deadline import Deadline

_EXACT = 1e-12  # Relative to a row's terms. An LP's own tolerance would let a big M pass for no limit at all.
_CLEAR_GAIN = 1e-6  # Relative to the objective's terms.


def has_improving_ray(model: Model, deadline: Deadline) -> bool | None:
    """If so, the model is unbounded or infeasible. None if the LP cannot tell."""
    costs = model.sense * model.costs
    may_rise, may_fall = np.isinf(model.upper), np.isinf(model.lower)
    if not ((may_rise & (costs < 0)) | (may_fall & (costs > 0))).any():
        return False
    columns = np.flatnonzero(may_rise | may_fall)
    cone = replace(
        part_of(model, np.arange(model.rows), columns),
        row_lower=np.where(np.isinf(model.row_lower), -np.inf, 0.0),
        row_upper=np.where(np.isinf(model.row_upper), np.inf, 0.0),
        lower=-1.0 * may_fall[columns],
        upper=1.0 * may_rise[columns],
    )
    if (optimum := lp_optimum(cone, deadline)) is None:
        return None
    ray = np.clip(optimum.values, cone.lower, cone.upper)
    activity, slack = np.asarray(cone.matrix @ ray), _EXACT * (abs(cone.matrix) @ np.abs(ray))
    keeps_rows = ((activity >= cone.row_lower - slack) & (activity <= cone.row_upper + slack)).all()
    terms = costs[columns] * ray
    if terms.sum() >= -_EXACT * np.abs(terms).sum():
        return False
    return True if keeps_rows and terms.sum() < -_CLEAR_GAIN * np.abs(terms).sum() else None
