"""Whether giving each block its own copies loses anything. No proof rests on the answer: each solution is checked."""

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.splits.block_rows import BlockRows
from orbitalshrink.splits.reading import Reading
from orbitalshrink.splits.roles import Role


def is_exact(reading: Reading, blocks: list[BlockRows]) -> bool:
    """False unless the rows show it."""
    rows, roles, model = reading.rows, reading.roles, reading.reduction.model
    has_all_rows = len(rows.sides) == len(reading.all_rows.sides) and not reading.was_ordered
    if not has_all_rows or model.constraints or reading.minorants is not None:
        return False
    # A copy may be lower than the column, so it must not raise others.
    is_copied = roles.having(Role.SHARED) | roles.having(Role.OWNED)
    raises_others = is_copied[rows.matrix.indices] & ~rows.holds & ~reading.is_linking[rows.row_of_entry]
    return not raises_others.any() and (not roles.having(Role.OWNED).any() or _owners_pay_in_full(reading, blocks))


def _owners_pay_in_full(reading: Reading, blocks: list[BlockRows]) -> bool:
    """No block without the owner needs more of a column than the owner's block, wherever the pair's other item is."""
    owner, owned = reading.roles.owner, np.flatnonzero(reading.roles.having(Role.OWNED))
    tabulated = [each for block in blocks for each in block.tabulated]
    if not tabulated or any((block.open & (block.owner >= 0)).any() for block in blocks):
        return False
    columns, first, second, tables = map(np.concatenate, zip(*(vars(each).values() for each in tabulated), strict=True))
    is_first = owner[columns] == first
    neither, with_owner, with_other, both = np.where(is_first[:, None], tables, tables[:, [0, 2, 1, 3]]).T

    def most(values: Floats) -> Floats:
        found = np.full(len(owner), -np.inf)
        np.maximum.at(found, columns, values)
        return found[owned]

    other = 1.0 * np.where(is_first, second, first)
    has_one_pair = most(other) == -most(-other)
    elsewhere = most(np.maximum(neither, with_other))
    apart = elsewhere <= np.where(reading.split.is_optional[owner[owned]], 0, -most(-with_owner))
    together = most(neither) <= -most(-both)
    return bool((has_one_pair & apart & together).all())
