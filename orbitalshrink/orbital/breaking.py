"""Rows that leave an engine only some of each solution's mirror images. A model gets one sort of them, never both."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, members, owners, row_maxima
from orbitalshrink.model.cuts import Cut, with_rows
from orbitalshrink.model.model import Model, free_binaries
from orbitalshrink.model.propagation import tightened
from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.symmetry.axes import NO_MEMBER, Axis
from orbitalshrink.symmetry.literals import LiteralGroup

_MOST_CUTS = 20_000
_WORK_A_LEVEL = 4e-7  # Seconds for each column and nonzero, for the work clock.


@dataclass(frozen=True, eq=False)
class Broken:
    """It has the same optimum as another model. `ranked` has the costly columns of members whose costs ascend."""

    model: Model
    ranked: tuple[Ints, ...] = ()

    def below(self, score: float) -> Model:
        """Only the solutions that score at most so much."""
        scores = self.model.sense * self.model.costs
        cuts = [Cut(_terms(np.flatnonzero(scores), scores), upper=score)]
        # A member costs no more than each after it. The sum of these rows says the same, but is not rounded.
        for place, columns in enumerate(self.ranked):
            cuts.append(Cut(_terms(columns, scores), upper=score / (len(self.ranked) - place)))
        return with_rows(self.model, cuts)


def ordered_by_cost(model: Model, axes: list[Axis]) -> Broken | None:
    """If all costs are of the members of one axis, and none is negative, those can be sorted by their costs."""
    scores = model.sense * model.costs
    costly = np.flatnonzero(scores)
    if not len(costly) or (scores < 0).any() or (model.lower[costly] < 0).any():
        return None
    for axis in reversed(axes):
        if axis.family_count == 1 and (axis.owners[costly] != NO_MEMBER).all():
            ranked = tuple(costly[each] for each in members(axis.owners[costly]))
            if len(ranked) == axis.size and _are_swapped_whole(axis, costly):
                cuts = [Cut(_terms(one, scores) | _terms(later, -scores), upper=0) for one, later in pairwise(ranked)]
                return Broken(with_rows(model, cuts), ranked)
    return None


def _are_swapped_whole(axis: Axis, columns: Ints) -> bool:
    """Whether the swap of any two neighbours exchanges their columns among these, and no others."""
    for member in range(axis.size - 1):
        swap, images, renamed = axis.swaps[member, member + 1], np.arange(axis.columns), np.arange(axis.size)
        images[swap.columns] = swap.column_images
        renamed[[member, member + 1]] = member + 1, member
        if (axis.owners[images[columns]] != renamed[axis.owners[columns]]).any():
            return False
    return True


def _terms(columns: Ints, factors: Floats) -> dict[int, float]:
    return dict(zip(columns.tolist(), factors[columns].tolist(), strict=True))


def with_leaders(group: LiteralGroup, seed: int, deadline: Deadline) -> Broken:
    """Schreier-Sims cuts: down a chain of stabilisers, a leader is at least as true as any literal of its orbit.

    Where each solution has a true literal in the orbit, the leader is fixed in their place. That fixes a first round.
    """
    model, stabiliser, cuts = group.model, group.stabiliser(seed), list[Cut]()
    is_binary = np.tile(free_binaries(model), 2)
    while not (stabiliser.is_trivial or deadline.expired or len(cuts) > _MOST_CUTS):
        deadline.spend(_WORK_A_LEVEL * (model.columns + model.matrix.nnz))
        orbits, is_open = stabiliser.orbits(), is_binary & np.tile(model.lower < model.upper, 2)
        sizes = np.bincount(orbits, is_open)[orbits] * is_open
        if sizes.max() < 2:
            break
        is_needed = _needed(model, orbits) & (sizes > 1)
        # A small orbit lies close to the earlier leaders, so one round is finished before the next is begun.
        leader = int(np.argmin(np.where(is_needed, sizes, np.inf)) if is_needed.any() else np.argmax(sizes))
        if is_needed[leader]:
            fixed = _with_literal(model, leader)
            model = tightened(fixed, 2) or fixed
        else:
            followers = np.flatnonzero(orbits == orbits[leader])
            cuts += [
                _implying(follower, leader, model.columns) for follower in followers.tolist() if follower != leader
            ]
        stabiliser = stabiliser.fixing(leader)
    return Broken(with_rows(model, cuts))


def _needed(model: Model, orbits: Ints) -> Bools:
    """The orbits of binaries without which some row cannot hold: all literals that could mend it lie in one of them."""
    matrix, row, column = model.matrix, owners(model.matrix.indptr), model.matrix.indices
    is_open, is_other = (model.lower < model.upper)[column], ~free_binaries(model)[column]
    is_needed = np.zeros(len(orbits), dtype=bool)
    for sign, sides in (1, model.row_lower), (-1, -model.row_upper):
        entries = sign * matrix.data
        literal = np.where(entries > 0, column, column + model.columns)
        worst = np.where(entries > 0, model.lower[column], model.upper[column])
        least = np.bincount(row, entries * np.where(is_open & is_other, 0, worst), model.rows)
        is_short = least < sides - 10 * FEASIBILITY
        highest = row_maxima(matrix.indptr, np.where(is_open, orbits[literal], -1), -1)
        lowest = -row_maxima(matrix.indptr, np.where(is_open, -orbits[literal], -len(orbits)))
        has_others = np.bincount(row, is_open & is_other, model.rows) > 0
        is_needed[highest[is_short & (highest == lowest) & ~has_others].astype(np.int64)] = True
    return is_needed[orbits]


def _with_literal(model: Model, literal: int) -> Model:
    is_complement, column = divmod(literal, model.columns)
    lower, upper = model.lower.copy(), model.upper.copy()
    lower[column] = upper[column] = 1 - is_complement
    return replace(model, lower=lower, upper=upper)


def _implying(follower: int, leader: int, columns: int) -> Cut:
    """A complement is 1 less its column."""
    terms, side = dict.fromkeys((follower % columns, leader % columns), 0.0), 0.0
    for literal, sign in (follower, 1), (leader, -1):
        is_complement, column = divmod(literal, columns)
        terms[column] += -sign if is_complement else sign
        side -= sign * is_complement
    return Cut(terms, upper=side)
