"""From a model to its formulation group: refine, split off symmetric factors, search the rest."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import tee

import numpy as np

from orbitalshrink.base.arrays import Bools, Ints
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.symmetry import backends
from orbitalshrink.symmetry.blocks import blocks_in
from orbitalshrink.symmetry.coloured_graph import Graph
from orbitalshrink.symmetry.factors import free_cells, symmetric_factors
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.permutation import Permutation, orbits
from orbitalshrink.symmetry.subgroup import WHOLE, Subgroup


@dataclass(frozen=True, eq=False)
class Symmetry:
    """The group that permutes a model's columns, and its orbits as a `partition`.

    If the budget ran out, `backend` is "equitable", the order is None, there are no generators, and the
    partition is the coarsest equitable one, whose classes are unions of orbits.
    """

    partition: Partition
    generators: tuple[Permutation, ...]
    log10_order: float | None
    backend: str
    seconds: float
    blocks: tuple[Ints, ...] = ()  # For each kind of interchangeable blocks, a line of columns for each block.

    @property
    def columns(self) -> int:
        return len(self.partition.columns)

    @property
    def rows(self) -> int:
        return len(self.partition.rows)

    @property
    def column_orbits(self) -> int:
        return self.partition.column_classes

    @property
    def row_orbits(self) -> int:
        return self.partition.row_classes


def formulation_group(
    model: Model, deadline: Deadline, subgroup: Subgroup = WHOLE, *, blocks: bool = False
) -> Symmetry:
    """Interchangeable `blocks` are looked for on request, in a linear model with no column fixed."""
    blocks = blocks and model.linear and not subgroup.fixed
    found = _stabiliser(subgroup.relaxation_of(model), subgroup.fixed, deadline, blocks)
    if not subgroup.dropped:
        return found
    return _with_rows_back(found, np.isin(np.arange(model.rows), subgroup.dropped))


def _with_rows_back(found: Symmetry, dropped: Bools) -> Symmetry:
    """Number the rows as the whole model does."""
    kept = np.flatnonzero(~dropped)
    rows, factors = np.zeros((2, len(dropped)))
    rows[kept] = found.partition.rows
    factors[kept] = found.partition.row_factors
    generators = (replace(each, rows=kept[each.rows], row_images=kept[each.row_images]) for each in found.generators)
    return replace(found, partition=Partition(found.partition.columns, rows, factors), generators=tuple(generators))


def _stabiliser(model: Model, fixed: tuple[int, ...], deadline: Deadline, blocks: bool) -> Symmetry:
    started = time.monotonic()
    form = NormalForm(model)
    whole = form.graph().fixing(np.array(fixed)) if fixed else form.graph()
    movable = whole.movable_subgraph()
    graph = movable  # What is left for the back end.
    cells, cells_again = tee(free_cells(movable))
    small = len(graph) <= backends.NAUTY_VERTICES and backends.suits_nauty(graph.simple())
    factors = [] if small else list(symmetric_factors(cells, form, deadline))
    if factors:
        graph = graph.fixing(np.concatenate([factor.cell for factor in factors])).movable_subgraph()
    rest = backends.automorphisms(graph.simple(), deadline)
    if rest is None:
        return Symmetry(form.partition(whole.colours), (), None, "equitable", time.monotonic() - started)

    generators = [generator for factor in factors for generator in factor.generators] + _verified(rest, graph, form)
    order = _log10_factorials(len(factor.cell) for factor in factors) + rest.log10_order
    order -= _log10_factorials(_repeated_rows(whole, model))
    partition = form.partition(orbits(generators, model.columns, model.rows))
    moving = tuple(generator.within(model.rows) for generator in generators if len(generator.columns))
    found = Symmetry(partition, moving, order if moving else 0.0, rest.backend, time.monotonic() - started)
    if blocks and moving and not deadline.expired:
        found_blocks = blocks_in(form, movable, cells_again)
        if found_blocks is not None:
            return replace(found, blocks=tuple(kind.columns for kind in found_blocks.kinds if kind.count > 1))
    return found


def _verified(found: backends.Automorphisms, graph: Graph, form: NormalForm) -> list[Permutation]:
    generators = []
    for moved, images in found.generators:
        own = moved < len(graph)  # The other vertices only carry labels.
        sources = graph.vertices[moved[own]]
        targets = graph.vertices[images[own]]
        generators.append(Permutation.of_vertices(sources, targets, form.model.columns))
    if not all(map(form.is_symmetry, generators)):
        raise RuntimeError(f"{found.backend} returned a permutation that is no symmetry of the model")
    return generators


def _repeated_rows(whole: Graph, model: Model) -> list[int]:
    """How often each repeated row occurs. Exchanging copies of a row moves no column, so it does not count."""
    counts = np.bincount(whole.fixing(np.arange(model.columns)).colours)
    return [int(count) for count in counts[counts > 1]]


def _log10_factorials(sizes: Iterable[int]) -> float:
    return sum(math.lgamma(size + 1) for size in sizes) / math.log(10)
