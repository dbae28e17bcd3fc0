"""Which searches a model gets, and where those on sets of items and on the whole group stand among them."""

from enum import Enum, auto
from typing import TYPE_CHECKING

import numpy as np

from orbitalshrink.model.model import free_binaries
from orbitalshrink.solver.analysis import Decomposition, block_slave_of, is_plug_in
from orbitalshrink.solver.run import Run
from orbitalshrink.symmetry.subgroup import WHOLE

if TYPE_CHECKING:
    from orbitalshrink.blocks.slave import BlockSlave

_MOST_NONZEROS = 2_000_000  # Each search has its own copy of the model.
_FEW_COLUMNS, _FEW_ROWS = 3, 4  # Of a block that only packs, beside its places. As few columns are outside.
_LEADING_GROUP, _SOME_GROUP = 0.05, 0.35  # The most classes for each column.
_FEW_CLASSES = 40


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
    if not takes_all_searches(run) or is_plug_in(decomposition):
        return Standing.ABSENT
    if (blocks := block_slave_of(decomposition)) is not None and _only_packs(blocks):
        return Standing.BEHIND
    if (reading := run.split_reading) is None:
        return Standing.ABSENT
    if reading.split.blocks > reading.split.items or standing_of_the_group(run, decomposition) == Standing.LEADING:
        return Standing.BEHIND
    if run.sets is None:
        return Standing.ABSENT
    return Standing.BESIDE if len(run.sets.link_sides) else Standing.LEADING


def standing_of_the_group(run: Run, decomposition: Decomposition | None) -> Standing:
    """By how far the equitable partition shrinks the model, beyond what its blocks do. That needs no group yet."""
    model, blocks = run.model, block_slave_of(decomposition)
    if not takes_all_searches(run) or is_plug_in(decomposition) or not model.linear or run.choices.subgroup != WHOLE:
        return Standing.ABSENT
    is_binary = free_binaries(model)
    share = run.share_of_classes * (1 if blocks is None else model.columns / blocks.whole.master.columns)
    if share > _SOME_GROUP or 2 * is_binary.sum() < model.integer.sum():
        return Standing.ABSENT
    is_a_design = share <= _LEADING_GROUP and has_few_classes(run) and model.integer.all()
    return Standing.LEADING if is_a_design else Standing.BEHIND


def has_few_classes(run: Run) -> bool:
    """As a model has that is little more than its parameters."""
    return run.share_of_classes * run.model.columns <= _FEW_CLASSES


def is_led_by_others(run: Run, decomposition: Decomposition | None) -> bool:
    """Whether the searches on sets or on the whole group go before the block slave and the engines."""
    return Standing.LEADING in (standing_of_the_group(run, decomposition), standing_of_sets(run, decomposition))


def is_clustered(run: Run, decomposition: Decomposition | None) -> bool:
    """Whether the blocks switch continuous output on and off, so that their clustered master leads."""
    blocks = block_slave_of(decomposition)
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
