"""The role of each column that is no item's place."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Ints, owners, row_maxima
from orbitalshrink.splits.inequalities import Inequalities
from orbitalshrink.structure.incidence import ones_at
from orbitalshrink.structure.split import OUTSIDE, Split


class Role(IntEnum):
    PLACE = 0  # Puts an item in a block.
    FOLLOWS = 1  # A block's own, and follows from its set: "used", overtime, "both at this table".
    CHOICE = 2  # A block's own, but a row holds it together with another, so the set does not decide it.
    OWNED = 3  # Stands in the rows of several blocks, but belongs to an item or a pair: "this edge is cut".
    SHARED = 4  # Truly shared, as the largest diameter is.
    APART = 5  # Fixed, or in no block's row.


@dataclass(frozen=True, eq=False)
class Roles:
    """Each block gets a copy of an `OWNED` column, and only the block of its `owner`, an item, pays for it.

    Any owner gives a relaxation, since the item is in one block at most. It is exact if no other block needs more.
    """

    roles: Ints
    owner: Ints

    def having(self, role: Role) -> Bools:
        return np.asarray(self.roles == role)


def find_roles(rows: Inequalities, split: Split) -> Roles:
    row, column, columns = rows.row_of_entry, rows.matrix.indices, len(rows.costs)
    in_a_block = (split.block_of_row[rows.origins] != OUTSIDE)[row]
    is_own = split.block_of_column != OUTSIDE
    is_in_block_rows = np.bincount(column, in_a_block, columns) > 0
    is_contested = np.bincount(column, in_a_block & rows.holds & (rows.held_counts > 1)[row], columns) > 0
    owner = np.where(is_own | np.isinf(rows.lower), -1, _owners(rows, split, in_a_block & ~is_own[column]))
    cases = {
        Role.PLACE: rows.is_place,
        Role.APART: (rows.lower == rows.upper) | ~(is_own | is_in_block_rows),
        Role.CHOICE: is_own & is_contested,
        Role.FOLLOWS: is_own,
        Role.OWNED: owner >= 0,
    }
    roles = np.select(list(cases.values()), list(cases), Role.SHARED)
    return Roles(roles, np.where(roles == Role.OWNED, owner, -1))


def _owners(rows: Inequalities, split: Split, entries: Bools) -> Ints:
    """The item whose presence most often raises each column, if its rows are about a pair or that item."""
    row, column = rows.row_of_entry, rows.matrix.indices.astype(np.int64)
    shape, item = (len(rows.sides), split.items), split.item_of_column[column]
    rows_of = ones_at(column[entries], row[entries], (len(rows.costs), len(rows.sides)))
    meets = rows_of @ ones_at(row[item >= 0], item[item >= 0], shape)
    raising = (item >= 0) & (rows.matrix.data > 0)
    votes = sparse.csr_array(meets + 2 * rows_of @ ones_at(row[raising], item[raising], shape))
    votes.sort_indices()

    voter = owners(votes.indptr)
    most = row_maxima(votes.indptr, votes.data)
    owner = np.full(len(rows.costs), -1)
    winners = np.flatnonzero(votes.data == most[voter])[::-1]
    owner[voter[winners]] = votes.indices[winners]
    # A makespan has all items in each of its rows, and a diameter has each item in a few of them.
    is_of_a_pair = np.diff(meets.indptr) <= 2
    is_in_most_rows = 2 * meets.data > np.diff(rows_of.indptr)[owners(meets.indptr)]
    is_of_an_item = np.bincount(owners(meets.indptr), is_in_most_rows, len(owner)) == 1
    return np.where(is_of_a_pair | is_of_an_item, owner, -1)
