"""Exact ways to decide whether chosen items can be packed: ours, and the three of the papers."""

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Lifted, Model, Refuted, Verdict
from orbitalshrink.toolbox import Deadline, Floats, Ints, knapsack

from . import _packing
from .instance import Answer, ByWeight, Knapsacks, NoPacking, as_integers

_MAX_PATTERN_ENTRIES = 10_000_000  # Patterns times types: 80 MB.


def by_completion(knapsacks: Knapsacks, chosen: Ints, nodes: float, deadline: Deadline) -> Answer:
    """Native bin completion with bounds. Its first descent is a good greedy packing."""
    items = ByWeight.of(knapsacks, chosen)
    found = _packing.complete(items.weights, items.counts, knapsacks.capacities, int(min(nodes, 2**62)), deadline)
    if found is None or found is False:
        return NoPacking.UNKNOWN if found is None else NoPacking.IMPOSSIBLE
    return items.packing(found.reshape(len(knapsacks.capacities), len(items.weights)))


def by_assignment(knapsacks: Knapsacks, chosen: Ints, context: Context) -> Answer:
    """BPstd: a bin for each item, on CP-SAT. Equal items take bins in order, and so do equal bins' first items."""
    items, capacities = ByWeight.of(knapsacks, chosen), knapsacks.capacities
    weights, bins = np.repeat(items.weights, items.counts), len(capacities)
    if not len(weights):
        return items.packing(np.zeros(0, dtype=np.int64))
    # Sort equal bins by their first item: then item j is in one of the first j + 1 of its size.
    rank = np.arange(bins) - np.searchsorted(capacities, capacities)
    item, repeats = sparse.eye_array(len(weights), format="csr"), np.flatnonzero(weights[1:] == weights[:-1])
    one_bin = sparse.kron(item, np.ones((1, bins)))
    loads = sparse.kron(weights[None, :], sparse.eye_array(bins))
    in_order = sparse.kron(item[repeats] - item[repeats + 1], np.arange(bins)[None, :])
    model = Model(
        sparse.vstack([one_bin, loads, in_order]),
        row_lower=np.concatenate([np.ones(len(weights)), capacities - items.spare, np.full(len(repeats), -np.inf)]),
        row_upper=np.concatenate([np.ones(len(weights)), capacities, np.zeros(len(repeats))]),
        upper=(rank <= np.arange(len(weights))[:, None]).ravel(),
        integer=True,
    )
    values = _values(context.decide(model, "cpsat"))
    if isinstance(values, NoPacking):
        return values
    return items.packing(np.add.reduceat(values.reshape(-1, bins), np.cumsum(items.counts) - items.counts).T)


def by_patterns(
    knapsacks: Knapsacks, chosen: Ints, limit: int, engine: str, context: Context, prices: Floats | None = None
) -> Answer | None:
    """BPcgCP and BPcgMIP: how many bins take each pattern. None if there are more than `limit` patterns.

    No bin can waste more room than all together have to spare. The same holds for any `prices` of the weights.
    """
    items = ByWeight.of(knapsacks, chosen)
    if not len(items.weights):
        return items.packing(np.zeros(0, dtype=np.int64))
    sizes, bins = np.unique(knapsacks.capacities, return_counts=True)
    limit, blocks = min(limit, _MAX_PATTERN_ENTRIES // len(items.weights)), []
    worth = as_integers(np.zeros(len(items.weights)) if prices is None else prices, items.counts)
    worth //= int(bins.sum())  # Their sums over all bins stay exact.
    best = np.array(
        [knapsack(items.weights, worth, items.counts, size, context.deadline)[1] for size in sizes.tolist()]
    )
    least_prices = best - (best @ bins - worth @ items.counts)
    for size, least_price in zip(sizes.tolist(), least_prices.tolist(), strict=True):
        demands = size, size - items.spare, least_price
        found = _packing.patterns(items.weights, items.counts, worth.astype(float), *demands, limit, context.deadline)
        if found is None:
            return None
        if not len(found):
            return NoPacking.IMPOSSIBLE
        blocks.append(found.reshape(-1, len(items.weights)))
        limit -= len(blocks[-1])
    patterns, size_of = np.vstack(blocks), np.repeat(np.arange(len(sizes)), [len(block) for block in blocks])
    by_size = sparse.csr_array((np.ones_like(size_of), (size_of, np.arange(len(patterns)))))
    matrix, sides = sparse.vstack([sparse.csr_array(patterns.T), by_size]), np.append(items.counts, bins)
    model = Model(matrix, row_lower=sides, row_upper=sides, upper=bins[size_of], integer=True)
    values = _values(context.decide(model, engine))
    return values if isinstance(values, NoPacking) else items.packing(np.repeat(patterns, values, axis=0))


def _values(verdict: Verdict) -> Ints | NoPacking:
    if isinstance(verdict, Lifted):
        return np.asarray(verdict.values).astype(np.int64)
    return NoPacking.IMPOSSIBLE if isinstance(verdict, Refuted) else NoPacking.UNKNOWN
