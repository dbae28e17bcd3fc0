"""Which searches a model gets, and where those on sets of items stand among them."""

from enum import Enum, auto
from typing import TYPE_CHECKING

import numpy as np

from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run

if TYPE_CHECKING:
    from orbitalshrink.blocks.slave import BlockSlave

_MOST_NONZEROS = 2_000_000  # Each search has its own copy of the model.
_FEW_COLUMNS, _FEW_ROWS = 3, 4  # Of a block that only packs, beside its places. As few columns are outside.


class Standing(Enum):
    ABSENT = auto()
    BEHIND = auto()  # They wait for their turns even to read the model.
    BESIDE = auto()  # Linking rows make the sets' bound weak, but moves and swaps heed them.
    LEADING = auto()  # The sets are all that there is to the model.


def takes_all_searches(run: Run) -> bool:
    """Not if the user has named a slave, and not on a cluster's subtree, of which the others know nothing."""
    is_small = run.model.matrix.nnz <= _MOST_NONZEROS
    return run.choices.automatic and run.settings.whole and is_small and bool(run.model.integer.any())


def standing_of_sets(run: Run, decomposition: Decomposition | None) -> Standing:
    if not takes_all_searches(run) or (decomposition is not None and decomposition.blocks is None):
        return Standing.ABSENT
    if decomposition is not None and decomposition.blocks is not None and _only_packs(decomposition.blocks):
        return Standing.BEHIND
    if (reading := run.split_reading) is None:
        return Standing.ABSENT
    if reading.split.blocks > reading.split.items:
        return Standing.BEHIND
    if run.sets is None:
        return Standing.ABSENT
    return Standing.BESIDE if len(run.sets.link_sides) else Standing.LEADING


def is_clustered(run: Run, decomposition: Decomposition | None) -> bool:
    """Whether the blocks switch continuous output on and off, so that their clustered master leads."""
    blocks = None if decomposition is None else decomposition.blocks
    return blocks is not None and takes_all_searches(run) and blocks.are_on_off


def _only_packs(slave: "BlockSlave") -> bool:
    """As bins, machines and colours do. The block slave is made for those."""
    structure = slave.structure
    kind, costly = structure.kinds[0], np.flatnonzero(structure.costs)
    counts_blocks = (
        len(costly) <= len(structure.kinds) and (structure.upper[costly] - structure.lower[costly] <= 1).all()
    )
    others = max(kind.columns.shape[1] - len(structure.linking_rows), len(structure.outer))
    is_plain = others <= _FEW_COLUMNS and kind.rows.shape[1] <= _FEW_ROWS
    return bool(counts_blocks or is_plain) and slave.pricers.fast
