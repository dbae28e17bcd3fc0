"""A node of the search, searched in the model's own columns."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink._native import kernels
from orbitalshrink.blocks.goal import Goal
from orbitalshrink.blocks.node import Node
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import tightened
from orbitalshrink.pricing.native_program import native_program
from orbitalshrink.search.state import SearchState

_MAX_NONZEROS = 2_000_000
_MOMENT = 0.02


def by_orbital_branching(goal: Goal, node: Node) -> Iterator[bool]:
    """Propagate and branch natively, without any LP. Yields after each moment of work: whether the search is complete.

    It places first the item that has the fewest blocks left, which on a colouring model is Brelaz's DSATUR.
    """
    structure, state = goal.structure, goal.state
    if not state.step or structure.model.matrix.nnz > _MAX_NONZEROS:
        return
    model = _compact(goal, node)
    if (native := native_program(tightened(model) or model, model.sense * model.costs / state.step)) is None:
        return
    program, halves = native
    equations = halves[:, structure.linking_rows[structure.row_lower == structure.row_upper]]
    equations = equations[:, (equations >= 0).all(axis=0)]
    blocks = [(number, columns) for number, kind in enumerate(structure.kinds) for columns in kind.columns]
    kinds, tables = zip(*blocks, strict=True)
    start = np.cumsum([0, *map(len, tables)])
    demands, limits = equations.copy()
    search = kernels.Orbital(program, demands, limits, start, np.concatenate(tables), np.array(kinds))
    while not goal.over:
        most = np.clip(min(state.cutoff, node.ceiling + state.step / 2) / state.step, -1e17, 1e17)
        values = search.advance(math.ceil(most) - 1, goal.settings.deadline.after_work(_MOMENT))
        if values is not None and state.offer(values.astype(float)) is not None:
            return
        yield search.finished


def by_engine(goal: Goal, node: Node) -> float:
    """Search until the goal's deadline, and return a bound on the node's solutions of interest."""
    model = _compact(goal, node)
    state = SearchState(model)
    state.raise_bound(node.bound)
    run_engine("cpsat" if node.ceiling < math.inf else "scip", state, replace(goal.settings, effort=math.inf))
    if state.values is not None:
        goal.state.offer(state.values)
    goal.state.nodes += state.nodes
    goal.state.unbounded |= state.unbounded
    return math.inf if state.done else state.dual


def _compact(goal: Goal, node: Node) -> Model:
    structure, model = goal.structure, goal.structure.model
    lower, upper = model.lower.copy(), model.upper.copy()
    rows, sides = [model.matrix], [np.array([model.row_lower, model.row_upper])]
    outer = structure.first_member[structure.outer]
    lower[outer], upper[outer] = node.lower[structure.outer], node.upper[structure.outer]
    for kind, own in zip(structure.kinds, structure.own, strict=True):
        limited = np.flatnonzero(
            (node.lower > structure.master.lower)[own] | (node.upper < structure.master.upper)[own]
        )
        for at, column in enumerate(limited.tolist()):
            members, least, most = kind.columns[:, column], node.lower[own[column]], node.upper[own[column]]
            rows.append(sparse.csr_array((np.ones(kind.count), members, [0, kind.count]), shape=(1, model.columns)))
            sides.append(np.array([[least], [most]]))
            # The blocks can be sorted by one column. If it is binary, that settles it.
            if at == 0 and least == most and (lower[members[0]], upper[members[0]]) == (0, 1):
                lower[members] = upper[members] = np.arange(kind.count) < least
    if (cutoff := goal.state.cutoff) < node.ceiling:
        rows.append(sparse.csr_array(model.sense * model.costs[None, :]))
        sides.append(np.array([[-np.inf], [cutoff if goal.state.step else goal.state.primal]]))
    row_lower, row_upper = np.hstack(sides)
    matrix = sparse.vstack(rows, format="csr")
    return Model(
        matrix,
        model.costs,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        integer=model.integer,
        maximize=model.maximize,
    )
