"""Branching on sums over like vehicles, so that the tree holds no mirror images."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from orbitalshrink.toolbox import Deadline, Floats

from .fleet import Fleet, Route
from .master import ArcRow, RouteMaster, leaving_the_depot
from .pricing import Triples

_FRACTIONAL = 1e-5
_EDGES = 12  # So many are tried.
_LEAST_GAIN = 1e-4  # Keeps a product of gains from vanishing.


def candidates(fleet: Fleet, flows: Floats) -> list[tuple[ArcRow, float]]:
    """Sums of arcs and their fractional values. There are none only if all `flows` are whole."""
    tables = list(_coarse_tables(fleet, flows))
    # A route and its reverse, or the same one on two kinds, may still share an amount. Then one arc is taken.
    if not tables and (distances := _distances(flows)).max() > _FRACTIONAL:
        tables = [np.arange(flows.size).reshape(flows.shape) == distances.argmax()]
    return [(ArcRow.of(fleet, table), float((table * flows).sum())) for table in tables]


def _coarse_tables(fleet: Fleet, flows: Floats) -> Iterator[np.ndarray]:
    """The numbers of routes, the kind that visits a customer, and the edges between two nodes in either direction."""
    kinds, nodes = np.eye(len(fleet.kinds)), np.eye(fleet.nodes)
    for by_kind in np.unique(np.vstack([kinds, kinds.sum(axis=0)]), axis=0):
        if _distances(by_kind @ flows[:, 0].sum(axis=1)) > _FRACTIONAL:
            yield leaving_the_depot(fleet, by_kind)
    for kind, customer in _most_fractional(flows[:, :, 1:].sum(axis=1), _EDGES // 2):
        yield kinds[kind][:, None, None] * nodes[customer + 1]
    total = flows.sum(axis=0)
    for one, other in _most_fractional(np.triu(total + total.T), _EDGES):
        yield np.outer(nodes[one], nodes[other]) + np.outer(nodes[other], nodes[one])


def _distances(values: Floats) -> Floats:
    return np.asarray(np.abs(values - np.rint(values)))


def _most_fractional(table: Floats, count: int) -> list[tuple[int, int]]:
    distances = _distances(table).ravel()
    best = np.argsort(-distances.round(6), kind="stable")[:count]
    return [divmod(at, table.shape[1]) for at in best[distances[best] > _FRACTIONAL].tolist()]


def strongest(
    fleet: Fleet,
    rows: Sequence[ArcRow],
    triples: Triples,
    routes: Sequence[Route],
    choices: list[tuple[ArcRow, float]],
    gap: float,
    deadline: Deadline,
) -> list[ArcRow]:
    """The two sides of the sum that raises the LP over these routes most, the cheaper side first."""
    loose = [replace(row, lower=0, upper=2 * fleet.nodes) for row, _ in choices]
    master = RouteMaster(fleet, [*rows, *loose], triples, routes)
    before = master.without_pricing(master.lower, master.upper, deadline)

    def gain(at: int, side: ArcRow) -> float:
        lower, upper = master.lower.copy(), master.upper.copy()
        lower[at], upper[at] = max(side.lower, lower[at]), min(side.upper, upper[at])
        return min(gap, max(_LEAST_GAIN, master.without_pricing(lower, upper, deadline) - before))

    tried = []
    for at, (row, value) in enumerate(choices, len(rows)):
        sides = replace(row, lower=math.ceil(value)), replace(row, upper=math.floor(value))
        tried.append(sorted(((gain(at, side), side) for side in sides), key=lambda pair: pair[0]))
    return [side for _, side in max(tried, key=lambda pairs: pairs[0][0] * pairs[1][0])]
