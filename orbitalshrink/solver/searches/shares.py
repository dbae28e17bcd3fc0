"""How the work on one thread is shared, before any search has shown what it can do."""

from dataclasses import dataclass

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.work import loading_work
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.standing import is_led_by_others


@dataclass(frozen=True)
class Shares:
    """The slave runs until it has made no progress for `patience` seconds of work. Then each has its share."""

    patience: float
    slave: float
    others: float
    companion: float = 0.0
    fades_to: float = 1.0
    finds_solutions: bool = False  # The block slave does so better than the others, even while the gap is wide.


_ACCOMPANIED = Shares(patience=1, slave=0.25, companion=0.72, others=0.03)
_PLUG_IN = Shares(patience=10, slave=0.9, others=0.1)
_OVER_TIME = Shares(patience=5, slave=0.85, others=0.15, finds_solutions=True)
_FEW_BLOCKS = Shares(patience=0.2, slave=0.05, others=0.95, fades_to=0.25)
_NONZEROS_A_SECOND = 20_000  # How much longer the block slave may go without progress on a larger model.


def shares_for(decomposition: Decomposition) -> Shares:
    """An engine copes with the mirror images of a few blocks, and pricing on an engine is slow."""
    blocks = decomposition.blocks
    if blocks is None:
        return _PLUG_IN if decomposition.hooks.companion is None else _ACCOMPANIED
    for_its_size = blocks.reduction.model.matrix.nnz / _NONZEROS_A_SECOND
    if blocks.count >= 4 and blocks.pricers.orders is not None:
        return _OVER_TIME
    if blocks.count >= 4 and blocks.pricers.fast:
        return Shares(patience=2.5 + for_its_size, slave=0.7, others=0.3, fades_to=0.5)
    if blocks.count >= 8 and not blocks.are_on_off:
        return Shares(patience=0.6, slave=0.25, others=0.75, fades_to=0.25)
    return _FEW_BLOCKS


@dataclass(frozen=True)
class Weight:
    """A search's part of what the slave leaves, on a model with much symmetry and on any other."""

    symmetric: float
    plain: float
    fades_to: float
    imports: float = 0.0  # Seconds that it takes to load its solver.
    assists: bool = True
    is_urgent: bool = False  # It seeks a first solution, so the block slave takes nothing from its share.


_WAIT = 0.8  # Seconds of rounds before any other search joins slave and engine, which most small models do not need.
_LOADING = 0.25  # Of the time that it takes to hand a model to SCIP, what a search must earn beforehand.
_SOME_SYMMETRY = 0.85  # The most classes for each column.
_BEHIND_OTHERS = 0.3  # What is left of each share where the searches on sets or on the group lead.


def promise_of(weight: Weight, run: Run, decomposition: Decomposition | None) -> Promise:
    has_slave, model = decomposition is not None, run.model
    share = weight.symmetric if has_slave or run.share_of_classes <= _SOME_SYMMETRY else weight.plain
    if is_led_by_others(run, decomposition):
        share *= _BEHIND_OTHERS
    elif decomposition is not None and not (weight.is_urgent and decomposition.blocks is not None):
        share *= shares_for(decomposition).others
    # Loading cannot be paused, so a search must earn that work first.
    debt = weight.imports + _LOADING * loading_work(model.columns, model.rows, model.matrix.nnz)
    if weight.assists:
        debt = max(debt, _WAIT * share)
    return Promise(share, -debt, stands_in=has_slave, fades_to=weight.fades_to, assists=weight.assists)
