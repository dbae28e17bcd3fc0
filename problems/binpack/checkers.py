"""Ways to decide whether a selection of items can be packed: ours, and the three of the papers."""

import math

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Lifted, Model, Refuted, Verdict
from orbitalshrink.toolbox import Deadline, Ints

from . import _packing
from .instance import Answer, NoPacking, Selection

_MAX_PATTERN_ENTRIES = 20_000_000


def by_completion(selection: Selection, nodes: float, deadline: Deadline) -> Answer:
    """Native bin completion with bounds. Its first descent is a good greedy packing."""
    capacities = selection.knapsacks.capacities
    found = _packing.complete(
        selection.weights, selection.counts, capacities, int(min(nodes, 2**62)), deadline
    )
    if found is None or found is False:
        return NoPacking.UNKNOWN if found is None else NoPacking.IMPOSSIBLE
    return selection.by_type(found.reshape(len(capacities), -1))


def by_assignment(selection: Selection, context: Context) -> Answer:
    """BPstd: a bin for each item, on CP-SAT. Equal items take bins in order, and so do equal bins' first items."""
    capacities = selection.knapsacks.capacities
    kind = np.repeat(np.arange(len(selection.counts)), selection.counts)
    items, bins = len(kind), len(capacities)
    # Sort equal bins by their first item: then item j is in one of the first j + 1 of its size.
    rank = np.arange(bins) - np.searchsorted(capacities, capacities)
    repeats = np.flatnonzero(kind[1:] == kind[:-1])
    identity = sparse.eye_array(items, format="csr")
    model = Model(
        sparse.vstack(
            [
                sparse.kron(identity, np.ones((1, bins))),
                sparse.kron(selection.weights[kind][None, :], sparse.eye_array(bins)),
                sparse.kron(identity[repeats] - identity[repeats + 1], np.arange(bins)[None, :]),
            ]
        ),
        row_lower=np.concatenate(
            [np.ones(items), capacities - selection.spare, np.full(len(repeats), -math.inf)]
        ),
        row_upper=np.concatenate([np.ones(items), capacities, np.zeros(len(repeats))]),
        upper=(rank <= np.arange(items)[:, None]).ravel(),
        integer=True,
    )
    values = _values(context.decide(model, "cpsat"))
    if isinstance(values, NoPacking):
        return values
    first_items = np.cumsum(selection.counts) - selection.counts
    return selection.by_type(np.add.reduceat(values.reshape(items, bins), first_items).T)


def by_patterns(selection: Selection, context: Context, engine: str, max_patterns: int) -> Answer | None:
    """BPcgCP and BPcgMIP: how many bins take each pattern. None if there are more than `max_patterns`."""
    sizes, bins = np.unique(selection.knapsacks.capacities, return_counts=True)
    room = min(max_patterns, _MAX_PATTERN_ENTRIES // len(selection.weights))
    blocks = []
    for size in sizes.tolist():
        # A pattern that wastes more than all bins together may waste is of no use.
        found = _packing.patterns(
            selection.weights, selection.counts, size - selection.spare, size, room, context.deadline
        )
        if found is None:
            return None
        blocks.append(found.reshape(-1, len(selection.weights)))
        room -= len(blocks[-1])
    if not all(map(len, blocks)):
        return NoPacking.IMPOSSIBLE
    patterns, size_of = np.vstack(blocks), np.repeat(np.arange(len(sizes)), [len(block) for block in blocks])
    sides = np.append(selection.counts, bins)
    matrix = sparse.vstack(
        [sparse.csr_array(patterns.T), sparse.eye_array(len(sizes), format="csc")[:, size_of]]
    )
    values = _values(
        context.decide(
            Model(matrix, row_lower=sides, row_upper=sides, upper=bins[size_of], integer=True), engine
        )
    )
    return values if isinstance(values, NoPacking) else selection.by_type(np.repeat(patterns, values, axis=0))


def _values(verdict: Verdict) -> Ints | NoPacking:
    if isinstance(verdict, Lifted):
        return np.asarray(verdict.values).astype(np.int64)
    return NoPacking.IMPOSSIBLE if isinstance(verdict, Refuted) else NoPacking.UNKNOWN
