"""A node of the search, searched in the model's own columns."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Ints
from orbitalshrink.blocks.formulation import Formulation
from orbitalshrink.blocks.node import Node
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import tightened
from orbitalshrink.pricing.native_program import native_program, steps_below
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.state import SearchState
from orbitalshrink.structure.roles import Structure

_MOST_NONZEROS = 2_000_000
_STEP = 0.02  # Seconds of work.


def by_orbital_branching(formulation: Formulation, node: Node) -> Iterator[bool]:
    """Propagate and branch natively, without any LP. Yields after each step whether the search is complete.

    It places first the item that has the fewest blocks left, which on a colouring model is Brelaz's DSATUR.
    """
    structure, state = formulation.structure, formulation.state
    if not state.step or structure.model.matrix.nnz > _MOST_NONZEROS:
        return
    model = _compact_model(formulation, node)
    if (native := native_program(tightened(model) or model, model.sense * model.costs / state.step)) is None:
        return
    kernel = _orbital_kernel(structure, *native)
    while not formulation.over:
        most = steps_below(min(state.cutoff, node.ceiling + state.step / 2), state.step)
        values = kernel.advance(most, formulation.settings.deadline.after_work(_STEP))
        if values is not None and state.offer(values.astype(float)) is not None:
            return  # The kernel would prune by a solution that the check has refused.
        yield kernel.finished


def _orbital_kernel(structure: Structure, program: kernels.Program, places: Ints) -> kernels.Orbital:
    """`places` says where the lower and the upper side of each row are in the program."""
    equations = places[:, structure.linking_rows[structure.row_lower == structure.row_upper]]
    demands, limits = equations[:, (equations >= 0).all(axis=0)].copy()
    blocks = [columns for kind in structure.kinds for columns in kind.columns]
    starts = np.cumsum([0, *map(len, blocks)])
    kinds = np.repeat(np.arange(len(structure.kinds)), structure.counts[:-1])
    return kernels.Orbital(program, demands, limits, starts, np.concatenate(blocks), kinds)


def by_engine(formulation: Formulation, node: Node, deadline: Deadline) -> float:
    """Returns a bound on the node's solutions of interest. With a ceiling, any solution will do, which suits CP-SAT."""
    own = SearchState(_compact_model(formulation, node))
    own.raise_bound(node.bound)
    settings = replace(formulation.settings, deadline=deadline, effort=math.inf)
    run_engine("cpsat" if node.ceiling < math.inf else "scip", own, settings)
    state = formulation.state
    if own.values is not None:
        state.offer(own.values)
    state.nodes += own.nodes
    state.unbounded |= own.unbounded
    return math.inf if own.done else own.dual


def _compact_model(formulation: Formulation, node: Node) -> Model:
    """The model, with a row for each sum that the node limits, and one that asks for more than the incumbent."""
    structure, state, model = formulation.structure, formulation.state, formulation.structure.model
    lower, upper = model.lower.copy(), model.upper.copy()
    outer = structure.first_member[structure.outer]
    lower[outer], upper[outer] = node.lower[structure.outer], node.upper[structure.outer]

    rows, row_lower, row_upper = [model.matrix], [*model.row_lower], [*model.row_upper]
    is_limited = node.limited_columns(structure)
    for kind, own in zip(structure.kinds, structure.own, strict=True):
        for number, column in enumerate(np.flatnonzero(is_limited[own]).tolist()):
            members, least, most = kind.columns[:, column], node.lower[own[column]], node.upper[own[column]]
            rows.append(sparse.csr_array((np.ones(kind.count), members, [0, kind.count]), shape=(1, model.columns)))
            row_lower.append(least)
            row_upper.append(most)
            # The blocks can be sorted by one column. If that is binary and its sum is fixed, this settles it.
            if number == 0 and least == most and (lower[members[0]], upper[members[0]]) == (0, 1):
                lower[members] = upper[members] = np.arange(kind.count) < least
    if state.cutoff < node.ceiling:
        rows.append(sparse.csr_array(model.sense * model.costs[None, :]))
        row_lower.append(-np.inf)
        row_upper.append(state.cutoff if state.step else state.primal)
    return Model(
        sparse.vstack(rows, format="csr"),
        model.costs,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        integer=model.integer,
        maximize=model.maximize,
    )
