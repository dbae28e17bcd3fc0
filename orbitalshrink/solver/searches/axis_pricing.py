"""The block slave on the best of several axes, for a model in which refinement has found no blocks."""

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches import slave
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, standing_of_the_group

NAME = "pricing along an axis"
WEIGHT = Weight(symmetric=0.3, plain=0.3, fades_to=0.2)


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return decomposition is None and standing_of_the_group(run, decomposition) != Standing.ABSENT


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    """Of the axes that can be priced natively, the one whose blocks hold the most rows, for the best bound."""
    from orbitalshrink.symmetry.axis_blocks import blocks_along

    found = [blocks for axis in run.whole_group.axes if (blocks := blocks_along(axis, run.model)) is not None]
    for blocks in sorted(found, key=lambda each: len(each.linking_rows())):
        from orbitalshrink.blocks.slave import BlockSlave
        from orbitalshrink.reductions.lattice import on_a_lattice

        chosen = BlockSlave()
        chosen.take(on_a_lattice(run.model), blocks)
        if chosen.pricers.fast:
            slave.search(run, Decomposition.of_blocks(chosen, named=False), state, settings)
            return
