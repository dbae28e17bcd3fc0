"""A node of the search, handed to an engine in the model's own columns."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink.blocks.goal import Goal
from orbitalshrink.blocks.node import Node
from orbitalshrink.engines.choice import run_engine
from orbitalshrink.model.model import Model
from orbitalshrink.model.standing import Standing


def by_engine(goal: Goal, node: Node) -> float:
    """Search until the goal's deadline, and return a bound on the node's solutions of interest."""
    model = _compact(goal, node)
    standing = Standing(model)
    standing.raise_bound(node.bound)
    run_engine("cpsat" if node.ceiling < math.inf else "scip", standing, replace(goal.settings, effort=math.inf))
    if standing.values is not None:
        goal.standing.offer(standing.values)
    goal.standing.nodes += standing.nodes
    goal.standing.unbounded |= standing.unbounded
    return math.inf if standing.done else standing.dual


def _compact(goal: Goal, node: Node) -> Model:
    structure, model = goal.structure, goal.structure.model
    lower, upper = model.lower.copy(), model.upper.copy()
    rows, sides = [model.matrix], [np.array([model.row_lower, model.row_upper])]
    outer = structure.first_member[structure.outer]
    lower[outer], upper[outer] = node.lower[structure.outer], node.upper[structure.outer]
    for kind, own in zip(structure.kinds, structure.own, strict=True):
        limited = np.flatnonzero((node.lower > structure.master.lower)[own] | (node.upper < structure.master.upper)[own])
        for at, column in enumerate(limited.tolist()):
            members, least, most = kind.columns[:, column], node.lower[own[column]], node.upper[own[column]]
            rows.append(sparse.csr_array((np.ones(kind.count), members, [0, kind.count]), shape=(1, model.columns)))
            sides.append(np.array([[least], [most]]))
            # The blocks can be sorted by one column. If it is binary, that settles it.
            if at == 0 and least == most and (lower[members[0]], upper[members[0]]) == (0, 1):
                lower[members] = upper[members] = np.arange(kind.count) < least
    if (cutoff := goal.standing.cutoff) < node.ceiling:
        rows.append(sparse.csr_array(model.sense * model.costs[None, :]))
        sides.append(np.array([[-np.inf], [cutoff if goal.standing.step else goal.standing.primal]]))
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
