"""What the searches of neighbourhoods need to know of a model."""

from dataclasses import dataclass

from orbitalshrink.base.arrays import Bools
from orbitalshrink.heuristics.groupings import Grouping, groupings_of
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.reductions.ordering import blocks_behind_ordering
from orbitalshrink.reductions.probing import are_on_off, with_lifted_rows
from orbitalshrink.search.work import spend
from orbitalshrink.structure.assignment import blocks_by_assignment
from orbitalshrink.structure.blocks import Blocks
from orbitalshrink.structure.dependents import dependent_columns

_IN_BLOCKS = 0.1  # The least share of the columns. Blocks may own few, beside shared ones for pairs of items.
_WORK_A_NONZERO = 1.5e-6


@dataclass(frozen=True, eq=False)
class Layout:
    """The `unordered` model lacks the modeller's ordering rows, which would forbid most moves. Its way back sorts.

    Where blocks switch output on and off, it has their stronger rows.
    """

    unordered: Reduction
    blocks: Blocks | None
    dependent: Bools
    groupings: list[Grouping]

    @classmethod
    def of(cls, model: Model) -> "Layout":
        spend(_WORK_A_NONZERO * model.matrix.nnz)
        found = blocks_behind_ordering(model, _IN_BLOCKS) if model.linear else None
        unordered, blocks = found or (Reduction(model), blocks_by_assignment(model))
        dependent = dependent_columns(unordered.model)
        groupings = groupings_of(unordered.model, blocks, dependent)
        if found is not None and are_on_off(unordered.model, found[1]):
            stronger, blocks = with_lifted_rows(unordered.model, found[1])
            unordered = Reduction(stronger, unordered.restore)
        return cls(unordered, blocks, dependent, groupings)
