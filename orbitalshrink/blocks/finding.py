"""Whether the block slave has anything to work on. Most models fail here, and need none of its other modules."""

from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import part_of
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.translation import near_the_origin
from orbitalshrink.pricing.layers import LayersPricer, LayersSettings
from orbitalshrink.reductions.lattice import on_a_lattice
from orbitalshrink.reductions.ordering import blocks_behind_ordering
from orbitalshrink.structure.blocks import Blocks
from orbitalshrink.structure.growth import blocks_by_short_rows

_ROWS_A_COLUMN = 0.25  # Of the whole model. With fewer, its blocks are unlikely to have enough for the layers pricer.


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
    if (blocks := blocks_by_short_rows(model, LayersSettings.most_columns)) is None:
        return None
    largest = max(blocks.kinds, key=lambda kind: kind.columns.size)
    if not LayersPricer().supports(part_of(model, largest.rows[0], largest.columns[0])):
        return None
    return on_a_lattice(model), blocks
