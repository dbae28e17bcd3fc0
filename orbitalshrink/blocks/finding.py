"""Whether the block slave has anything to work on. Most models fail here, and need none of its other modules."""

from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.translation import near_the_origin
from orbitalshrink.reductions.lattice import on_a_lattice
from orbitalshrink.reductions.ordering import blocks_behind_ordering
from orbitalshrink.structure.blocks import Blocks


def interchangeable_blocks(model: Model, least_share: float) -> tuple[Reduction, Blocks] | None:
    """A reduction of the model and its blocks, if they hold more than this share of the columns."""
    lattice = near_the_origin(model).then(on_a_lattice)
    if (found := blocks_behind_ordering(lattice.model, least_share)) is None:
        return None
    unordered, blocks = found
    return lattice.followed_by(unordered), blocks
