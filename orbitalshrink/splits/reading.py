"""Reading a model as a split of items into blocks."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.reductions.covers import with_demands_met_exactly
from orbitalshrink.reductions.definitions import without_definitions
from orbitalshrink.reductions.ordering import without_ordering
from orbitalshrink.search.work import spend
from orbitalshrink.splits.inequalities import Inequalities, directions, priced_out
from orbitalshrink.splits.roles import Roles, find_roles
from orbitalshrink.structure.split import OUTSIDE, Split, find_split

_WORK_A_NONZERO = 1e-6


@dataclass(frozen=True, eq=False)
class Reading:
    """The `split` is that of the `reduction`, whose columns have the same numbers as the model's.

    `all_rows` are the reduction's. `rows` lack those that were priced into the costs.
    """

    reduction: Reduction
    split: Split
    all_rows: Inequalities
    rows: Inequalities
    roles: Roles
    was_ordered: bool  # The way back then sorts the blocks.

    @property
    def is_linking(self) -> Bools:
        """For each of the `rows`."""
        return np.asarray(self.split.block_of_row[self.rows.origins] == OUTSIDE)


def read_split(model: Model) -> Reading | None:
    spend(_WORK_A_NONZERO * model.matrix.nnz)
    reduction = without_definitions(with_demands_met_exactly(model) if model.linear else model)
    if (split := find_split(reduction.model)) is None:
        return None
    unordered = _unordered(reduction.model, split) if model.linear and len(split.linking_rows) else None
    if unordered is not None:
        reduction = reduction.followed_by(unordered)
        if (split := find_split(reduction.model)) is None:
            return None

    all_rows = Inequalities.of(reduction.model, split)
    rows = priced_out(all_rows, split)
    # A column that was priced out has lost its cost, but not its direction.
    is_gone = np.bincount(rows.matrix.indices, minlength=model.columns) == 0
    costs = np.where(is_gone & (rows.costs == 0), all_rows.costs, rows.costs)
    signs = directions(replace(rows, costs=costs), split.block_of_row[rows.origins] != OUTSIDE)
    rows = rows.turned(signs)
    return Reading(reduction, split, all_rows.turned(signs), rows, find_roles(rows, split), unordered is not None)


def _unordered(model: Model, split: Split) -> Reduction | None:
    """Costs that rank the blocks do not keep an ordering row from being one."""
    is_linking = np.isin(np.arange(model.rows), split.linking_rows)
    found = without_ordering(replace(model, costs=0.0), is_linking)
    return None if found is None else Reduction(replace(found[0].model, costs=model.costs), found[0].restore)
