"""Finding the structure that the searches can use: a plug-in that fits, interchangeable blocks, or neither."""

import logging
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self, cast

from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.decomposition.hooks import Hooks
from orbitalshrink.decomposition.registry import choose_slave
from orbitalshrink.decomposition.slave import Context
from orbitalshrink.model.partition import finest_partition
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.search.ledger import working_as
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.solver.orbits import shrink_if_possible, shrink_orbits
from orbitalshrink.solver.run import BLOCKS, Run
from orbitalshrink.symmetry.subgroup import WHOLE

if TYPE_CHECKING:
    from orbitalshrink.blocks.slave import BlockSlave

log = logging.getLogger(__name__)

_IN_BLOCKS = 0.5  # The share of the columns that blocks must hold to be worth a try.


@dataclass(frozen=True)
class Decomposition:
    """A slave and its master. The block slave's master is that of a `reduction` of the model."""

    name: str
    hooks: Hooks
    shrinking: Shrinking
    named: bool  # By the user, who then wants to see what this slave can do alone.
    reduction: Reduction | None = None
    blocks: "BlockSlave | None" = None

    @classmethod
    def of_blocks(cls, slave: "BlockSlave", named: bool) -> Self:
        return cls(BLOCKS, Hooks.of(slave), slave.shrinking, named, slave.reduction, slave)


def block_slave_of(decomposition: Decomposition | None) -> "BlockSlave | None":
    return None if decomposition is None else decomposition.blocks


def is_plug_in(decomposition: Decomposition | None) -> bool:
    """Whether there is a slave other than the block slave."""
    return decomposition is not None and decomposition.blocks is None


def analyse(run: Run) -> Decomposition | None:
    """None leaves the model to the engine. Bounds and solutions that turn up on the way go to the run."""
    choices = run.choices
    if choices.slave == BLOCKS:
        return _named_blocks(run)
    if (chosen := choose_slave(choices.slave, choices.slave_options, run.model)) is not None:
        return _with_slave(run, chosen[0], Hooks.of(chosen[1]))
    if not choices.automatic:
        _ignore_subgroup(run, "there is no master")
        return None
    return None if choices.subgroup.fixed else _found_blocks(run)


def _with_slave(run: Run, name: str, hooks: Hooks) -> Decomposition | None:
    if hooks.partition is None:
        shrinking = shrink_orbits(run)
    else:
        _ignore_subgroup(run, f"slave {name!r} chooses its own partition")
        with blaming_the_slave():
            shrinking = shrink_if_possible(run.model, hooks.partition(run.model))
    if shrinking is None and hooks.own_search is not None:  # That needs no symmetry.
        shrinking = shrink_if_possible(run.model, finest_partition(run.model))
    if shrinking is None:
        return None
    run.take_route(name, shrinking)
    if hooks.preliminary:
        _prepare(name, hooks, Context(shrinking, run.state, run.settings).with_effort(1))
        return None if run.over else _found_blocks(run)
    run.picture = hooks.picture
    return Decomposition(name, hooks, shrinking, named=not run.choices.automatic)


def _prepare(name: str, hooks: Hooks, context: Context) -> None:
    """A preliminary slave offers solutions and bounds, and leaves the proof to others."""
    with working_as(name), blaming_the_slave():
        for step in (hooks.own_search, hooks.strengthen):
            if step is not None:
                step(context)


def _found_blocks(run: Run) -> Decomposition | None:
    from orbitalshrink.blocks.finding import blocks_over_time, interchangeable_blocks  # Earlier routes do without.

    model = run.choices.subgroup.relaxation_of(run.model)
    found = interchangeable_blocks(model, _IN_BLOCKS) or blocks_over_time(model) if model.linear else None
    if found is None or run.over:
        return None
    from orbitalshrink.blocks.slave import BlockSlave

    slave = BlockSlave()
    slave.take(*found)
    return _with_blocks(run, slave, named=False)


def _named_blocks(run: Run) -> Decomposition:
    subgroup = run.choices.subgroup
    chosen = choose_slave(BLOCKS, run.choices.slave_options, subgroup.relaxation_of(run.model))
    if subgroup.fixed:
        log.warning("slave 'blocks' chooses its own partition, so stabilising columns has no effect")
    return _with_blocks(run, cast("tuple[str, BlockSlave]", chosen)[1], named=True)


def _with_blocks(run: Run, slave: "BlockSlave", named: bool) -> Decomposition:
    run.take_route(BLOCKS, slave.shrinking)
    run.tally.blocks = slave.count
    return Decomposition.of_blocks(slave, named)


def _ignore_subgroup(run: Run, reason: str) -> None:
    if run.choices.subgroup != WHOLE:
        log.warning("%s, so stabilising columns and dropping rows have no effect", reason)
