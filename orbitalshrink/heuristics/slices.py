"""Swapping along one axis within a slice of another: two people change places in one week.

A swap is a symmetry of the slice, so the slice's own rows stay satisfied and its costs stay the same, in any
formulation. Only the rows that link the slices are left to search for.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from orbitalshrink._native.groups import Swaps
from orbitalshrink.base.arrays import Bools, Floats, Ints, Matrix, owners, row_maxima, scaled
from orbitalshrink.heuristics.briefly import complete_briefly, solve_briefly
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import part_of
from orbitalshrink.model.restriction import with_columns_fixed, without_slack
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.structure.dependents import dependent_columns
from orbitalshrink.symmetry.axes import NO_MEMBER, Axis
from orbitalshrink.symmetry.permutation import Permutation

_IN_SLICES = 0.5  # The least share of the columns.
_ENGINE_SECONDS = 1.0  # For one slice's pattern, and for the outer columns of a solution.
_STEP = 0.03  # Seconds of work. A descent is reported at its end, and not on the way.


@dataclass(frozen=True, eq=False)
class Slices:
    """The members of `cut` are the slices. The `linking` rows are all that are no slice's own."""

    model: Model
    cut: Axis
    along: Axis
    row_owners: Ints
    row_factors: Floats  # With these, the rows that a symmetry exchanges are equal.

    @property
    def linking(self) -> Ints:
        return np.flatnonzero(self.row_owners == NO_MEMBER)

    @property
    def linking_matrix(self) -> Matrix:
        """Those rows, times their factors."""
        return scaled(self.model.matrix[self.linking], rows=self.row_factors[self.linking])


def slices_of(model: Model, axes: list[Axis], row_factors: Floats) -> Slices | None:
    """Of several pairs of axes, the one that leaves the fewest linking rows."""
    found = []
    for cut, along in permutations([axis for axis in axes if axis.family_count == 1], 2):
        row_owners = cut.row_owners(model)
        swap, is_linking = along.swaps[0, 1], row_owners == NO_MEMBER
        keeps_slices = (cut.owners[swap.columns] == cut.owners[swap.column_images]).all()
        if keeps_slices and is_linking[swap.rows].any() and (cut.owners != NO_MEMBER).mean() >= _IN_SLICES:
            found.append(Slices(model, cut, along, row_owners, row_factors))
    return min(found, key=lambda each: len(each.linking), default=None)


def swap_in_slices(slices: Slices, state: SearchState, engine: str, settings: Settings) -> Iterator[None]:
    """It yields after each step, and ends if there is nothing to gain."""
    if (start := _first_patterns(slices, engine, settings)) is None:
        return
    kernel = _kernel(slices, start, settings.seed)
    while True:
        step, arrangement = settings.deadline.after_work(_STEP), None
        while kernel.advance(step):
            arrangement = kernel.arrangement()
            if kernel.penalty <= 0:
                break
        if arrangement is not None:
            _complete(slices, _arranged(slices, start, arrangement), state, engine, settings)
            if kernel.penalty <= 0:
                return
        yield


def _first_patterns(slices: Slices, engine: str, settings: Settings) -> Floats | None:
    """One solution of a slice, in all slices. Its columns such as "these two meet" are as low as they can be."""
    model, cut = slices.model, slices.cut
    columns = np.flatnonzero(cut.owners == 0)
    own = part_of(model, np.flatnonzero(slices.row_owners == 0), columns)
    if (pattern := solve_briefly(engine, own, None, _ENGINE_SECONDS, settings).values) is None:
        return None

    linking = slices.linking
    directions = 1.0 * np.isfinite(model.row_upper) - np.isfinite(model.row_lower)
    harm = np.asarray(directions[linking] @ model.matrix[linking])
    dependent = dependent_columns(model)[columns] & (own.costs == 0)
    rest = without_slack(with_columns_fixed(replace(own, costs=harm[columns], maximize=False), ~dependent, pattern))
    if rest.model.columns:
        lowest = solve_briefly(engine, rest.model, pattern[rest.columns], _ENGINE_SECONDS, settings).values
        pattern = pattern if lowest is None else rest.restore(lowest)

    values = np.zeros(model.columns)
    values[columns] = pattern
    for member in range(1, cut.size):
        swap = cut.swaps[0, member]
        is_first = cut.owners[swap.columns] == 0
        values[swap.column_images[is_first]] = values[swap.columns[is_first]]
    return values


def _kernel(slices: Slices, values: Floats, seed: int) -> Swaps:
    model, linking, owner = slices.model, slices.linking, slices.cut.owners
    matrix = slices.linking_matrix
    loads = np.array([matrix @ (values * (owner == member)) for member in range(slices.cut.size)])

    place = np.full(model.rows, -1)
    place[linking] = np.arange(len(linking))
    pairs = [_exchanged(swap, place) for swap in slices.along.swaps.values()]
    start = np.cumsum([0, *map(len, pairs)])
    members = np.array(list(slices.along.swaps)).ravel()
    return Swaps(_row_traits(slices).ravel(), members, start, np.concatenate(pairs).ravel(), loads.ravel(), seed)


def _exchanged(swap: Permutation, place: Ints) -> Ints:
    pairs = np.column_stack([place[swap.rows], place[swap.row_images]])
    return pairs[(pairs[:, 0] >= 0) & (pairs[:, 0] < pairs[:, 1])]


def _row_traits(slices: Slices) -> Floats:
    """Outer columns stand where they cost least. A row with one of its own pays that column's price for a violation.

    Any other row pays for the square, which spreads the violations evenly, as a shared maximum would want.
    """
    model, linking = slices.model, slices.linking
    matrix = slices.linking_matrix
    row, column = owners(matrix.indptr), matrix.indices
    is_outer, scores = slices.cut.owners == NO_MEMBER, model.sense * model.costs
    sides = np.sort(np.array([model.row_lower, model.row_upper])[:, linking] * slices.row_factors[linking], axis=0)
    sides -= matrix @ (_cheapest(model) * is_outer)

    is_slack = is_outer & (np.bincount(model.matrix.indices, minlength=model.columns) == 1)
    prices = row_maxima(matrix.indptr, np.abs(scores[column] / matrix.data) * is_slack[column])
    has_slack: Bools = np.bincount(row, is_slack[column], len(linking)) > 0
    return np.column_stack([*sides, prices, ~has_slack * max(1.0, 2 * prices.max())])


def _cheapest(model: Model) -> Floats:
    ends = np.where(model.sense * model.costs < 0, model.upper, model.lower)
    return np.where(np.isfinite(ends), ends, np.clip(0, model.lower, model.upper))


def _arranged(slices: Slices, start: Floats, arrangement: Ints) -> Floats:
    """Each slice's arrangement is reached by one swap for each member."""
    values, owner = start.copy(), slices.cut.owners
    for number, wanted in enumerate(arrangement.reshape(slices.cut.size, -1).tolist()):
        current = list(range(len(wanted)))
        for member, part in enumerate(wanted):
            if (holder := current.index(part)) != member:
                swap = slices.along.swaps[member, holder]
                is_own = owner[swap.columns] == number
                values[swap.column_images[is_own]] = values[swap.columns[is_own]]
                current[member], current[holder] = part, current[member]
    return values


def _complete(slices: Slices, values: Floats, state: SearchState, engine: str, settings: Settings) -> None:
    """An engine sets the outer columns."""
    rest = with_columns_fixed(slices.model, slices.cut.owners != NO_MEMBER, values)
    if (completed := complete_briefly(engine, rest, _ENGINE_SECONDS, settings)) is not None:
        state.offer(completed)
