"""Whether the block slave has anything to work on. Most models fail here, and need none of its other modules."""

from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import part_of
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.translation import near_the_origin
from orbitalshrink.reductions.lattice import on_a_lattice
from orbitalshrink.reductions.ordering import blocks_behind_ordering
from orbitalshrink.structure.blocks import Blocks
from orbitalshrink.structure.growth import blocks_by_short_rows

# The layers pricer takes no block with fewer rows or more columns, and most models are ruled out before it is loaded.
_ROWS_A_COLUMN, _MOST_COLUMNS = 0.25, 1200


def interchangeable_blocks(model: Model, least_share: float) -> tuple[Reduction, Blocks] | None:
    """A reduction of the model and its blocks, if they hold more than this share of the columns."""
    lattice = near_the_origin(model).then(on_a_lattice)
    if (found := blocks_behind_ordering(lattice.model, least_share)) is None:
        return None
    unordered, blocks = found
    return lattice.followed_by(unordered), blocks


def blocks_over_time(model: Model) -> tuple[Reduction, Blocks] | None:
    """Blocks that need not be alike, if their rows are rules over time. The largest stands for all."""
    if 2 * model.integer.sum() < model.columns or model.rows < _ROWS_A_COLUMN * model.columns:
        return None
    if (blocks := blocks_by_short_rows(model, _MOST_COLUMNS)) is None:
        return None
    from orbitalshrink.pricing.layers import LayersPricer

    largest = max(blocks.kinds, key=lambda kind: kind.columns.size)
    if not LayersPricer().supports(part_of(model, largest.rows[0], largest.columns[0])):
        return None
    return on_a_lattice(model), blocks
