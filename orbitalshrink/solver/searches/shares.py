"""How the work on one thread is shared between a slave and the searches beside it."""

from dataclasses import dataclass

from orbitalshrink.solver.analysis import Decomposition


@dataclass(frozen=True)
class Shares:
    """The slave runs until it has made no progress for `patience` seconds of work. Then each has its share."""

    patience: float
    slave: float
    engine: float
    companion: float = 0.0


_ACCOMPANIED = Shares(patience=1, slave=0.25, companion=0.72, engine=0.03)
_PLUG_IN = Shares(patience=10, slave=0.9, engine=0.1)
_FEW_BLOCKS = Shares(patience=0.2, slave=0.05, engine=0.95)
_NONZEROS_A_SECOND = 20_000  # How much longer the block slave may go without progress on a larger model.


def shares_for(decomposition: Decomposition) -> Shares:
    """An engine copes with the mirror images of a few blocks, and pricing on an engine is slow."""
    blocks = decomposition.blocks
    if blocks is None:
        return _PLUG_IN if decomposition.hooks.companion is None else _ACCOMPANIED
    size = blocks.reduction.model.matrix.nnz / _NONZEROS_A_SECOND
    if blocks.count >= 4 and blocks.pricers.fast:
        return Shares(patience=3 + 2 * size, slave=0.75, engine=0.25)
    if blocks.count >= 8:
        return Shares(patience=1 + size, slave=0.4, engine=0.6)
    return _FEW_BLOCKS
