"""Reading a model as a split of items into blocks."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Ints
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.reductions.covers import with_demands_met_exactly
from orbitalshrink.reductions.definitions import without_definitions
from orbitalshrink.reductions.ordering import without_ordering
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.work import spend
from orbitalshrink.splits.inequalities import Inequalities, directions, priced_out
from orbitalshrink.splits.minorants import Minorants
from orbitalshrink.splits.roles import Role, Roles, find_roles
from orbitalshrink.structure.split import OUTSIDE, Split, find_split

_WORK_A_NONZERO = 1e-6


@dataclass(frozen=True, eq=False)
class Reading:
    """The `split` is that of the `reduction`, whose columns have the same numbers as the model's.

    `all_rows` are the reduction's. `rows` lack those that were priced into the costs.
    With `minorants`, these stand for the small LPs of the reading that was made `before`.
    """

    reduction: Reduction
    split: Split
    all_rows: Inequalities
    rows: Inequalities
    roles: Roles
    was_ordered: bool  # The way back then sorts the blocks.
    minorants: Minorants | None = None
    before: "Reading | None" = None

    @property
    def is_linking(self) -> Bools:
        """For each of the `rows`."""
        return np.asarray(self.split.block_of_row[self.rows.origins] == OUTSIDE)

    def without_choices(self, deadline: Deadline) -> "Reading":
        """Where the columns that a set does not decide are small LPs, minorants take their place."""
        is_choice = self.roles.having(Role.CHOICE)
        minorants = Minorants.of(self.reduction.model, self.split, is_choice, deadline) if is_choice.any() else None
        return (minorants and self._with_minorants(minorants)) or self

    def refined(self, blocks: Ints, deadline: Deadline) -> "Reading | None":
        """With minorants that are exact where the items are in these blocks. None if they were so already."""
        if self.before is None or self.minorants is None:
            return None
        has_learnt = self.minorants.learn(self.split.values_of_places(blocks), deadline)
        return self.before._with_minorants(self.minorants) if has_learnt else None

    def _with_minorants(self, minorants: Minorants) -> "Reading | None":
        reduction = self.reduction.followed_by(minorants.relaxation())
        if (split := find_split(reduction.model)) is None:
            return None
        return replace(_reading(reduction, split, self.was_ordered), minorants=minorants, before=self)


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
    return _reading(reduction, split, unordered is not None)


def _reading(reduction: Reduction, split: Split, was_ordered: bool) -> Reading:
    all_rows = Inequalities.of(reduction.model, split)
    rows = priced_out(all_rows, split)
    # A column that was priced out has lost its cost, but not its direction.
    is_gone = np.bincount(rows.matrix.indices, minlength=len(rows.costs)) == 0
    costs = np.where(is_gone & (rows.costs == 0), all_rows.costs, rows.costs)
    signs = directions(replace(rows, costs=costs), split.block_of_row[rows.origins] != OUTSIDE)
    rows = rows.turned(signs)
    return Reading(reduction, split, all_rows.turned(signs), rows, find_roles(rows, split), was_ordered)


def _unordered(model: Model, split: Split) -> Reduction | None:
    """Costs that rank the blocks do not keep an ordering row from being one."""
    is_linking = np.isin(np.arange(model.rows), split.linking_rows)
    found = without_ordering(replace(model, costs=np.zeros(model.columns)), is_linking)
    return None if found is None else Reduction(replace(found[0].model, costs=model.costs), found[0].restore)
