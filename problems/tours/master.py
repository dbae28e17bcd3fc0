"""The LP over routes. Its rows are sums of arcs over the vehicles of each kind, and subset-row cuts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import (
    Columns,
    Deadline,
    Floats,
    Ints,
    MasterSettings,
    MasterSolution,
    Matrix,
    RestrictedMaster,
    tolerances,
)

from .fleet import Fleet, Route
from .pricing import SETTINGS as PRICING
from .pricing import Pricer, Triples

_WORTH_ADDING = 1e-5  # A quick search that finds no reduced cost below minus this is followed by an exact one.
_MOST_ROUTES, _KEPT_ROUTES = 2500, 800
_WORK_A_MASTER, _WORK_A_PRICING, _WORK_A_ROUTE = 3e-3, 5e-4, 1e-5  # Seconds, for the work clock.


@dataclass(frozen=True, eq=False)
class ArcRow:
    """Its `arcs` are places in the fleet's table of costs."""

    arcs: Ints
    factors: Floats
    lower: float = -math.inf
    upper: float = math.inf

    @classmethod
    def of(cls, fleet: Fleet, table: np.ndarray, lower: float = -math.inf, upper: float = math.inf) -> "ArcRow":
        """`table` has a factor by tail and head, and perhaps by kind."""
        factors = np.where(np.isfinite(fleet.costs), table, 0.0).ravel()
        arcs = np.flatnonzero(factors)
        return cls(arcs, factors[arcs], lower, upper)


def leaving_the_depot(fleet: Fleet, by_kind: Floats) -> Floats:
    """The table of a row that counts routes."""
    return np.asarray(by_kind[:, None, None] * (np.arange(fleet.nodes) == 0)[:, None])


def rows_of_the_fleet(fleet: Fleet) -> list[ArcRow]:
    heads = np.arange(fleet.nodes)
    rows = [ArcRow.of(fleet, heads == head, float(fleet.is_required[head]), 1) for head in range(1, fleet.nodes)]
    for alone, kind in zip(np.eye(len(fleet.kinds)), fleet.kinds, strict=True):
        rows.append(ArcRow.of(fleet, leaving_the_depot(fleet, alone), kind.fewest, kind.count))
    for factors, limit in zip(fleet.count_rows, fleet.count_limits.tolist(), strict=True):
        rows.append(ArcRow.of(fleet, leaving_the_depot(fleet, factors), upper=limit))
    return rows


def paths_of(routes: Sequence[Route]) -> Ints:
    """A line of nodes for each route, which begins and ends with the depot."""
    paths = np.zeros((len(routes), 2 + max((len(route.customers) for route in routes), default=0)), dtype=np.int64)
    for path, route in zip(paths, routes, strict=True):
        path[1 : 1 + len(route.customers)] = route.customers
    return paths


def arcs_of(routes: Sequence[Route], paths: Ints, fleet: Fleet) -> Matrix:
    """A line for each route, with the number of times that it drives each arc."""
    kinds = np.array([route.kind for route in routes], dtype=np.int64)
    is_arc = (paths[:, :-1] > 0) | (paths[:, 1:] > 0)
    arcs = ((kinds[:, None] * fleet.nodes + paths[:, :-1]) * fleet.nodes + paths[:, 1:])[is_arc]
    starts = np.append(0, np.cumsum(is_arc.sum(axis=1)))
    return sparse.csr_array((np.ones(len(arcs)), arcs, starts), (len(routes), fleet.costs.size))


class RouteMaster:
    def __init__(self, fleet: Fleet, rows: Sequence[ArcRow], triples: Triples, routes: Sequence[Route]) -> None:
        self._fleet, self.triples = fleet, triples
        starts = np.cumsum([0, *(len(row.arcs) for row in rows)])
        entries = np.concatenate([row.factors for row in rows]), np.concatenate([row.arcs for row in rows]), starts
        self._by_arc = sparse.csr_array(sparse.csr_array(entries, (len(rows), fleet.costs.size)).T)
        self.lower = np.append([row.lower for row in rows], np.full(len(triples), -np.inf))
        self.upper = np.append([row.upper for row in rows], np.ones(len(triples)))

        model = Model(sparse.csr_array((len(self.lower), 1)), row_lower=self.lower, row_upper=self.upper, upper=0)
        penalty = max(1.0, fleet.highest_cost) / fleet.counts.sum()
        settings = MasterSettings(penalty, 1e4 * penalty, most_patterns=_MOST_ROUTES, kept_patterns=_KEPT_ROUTES)
        self.program: RestrictedMaster[Route] = RestrictedMaster(model, settings)
        self.program.add(self.columns(routes))

    def columns(self, routes: Sequence[Route], bound: float = -math.inf) -> Columns[Route]:
        fleet, paths = self._fleet, paths_of(routes)
        arcs = arcs_of(routes, paths, fleet)
        lateness = [fleet.kinds[route.kind].lateness_of(route.customers) for route in routes]
        entries = np.hstack([(arcs @ self._by_arc).toarray(), self._second_visits(paths)])
        return Columns(entries, np.asarray(arcs @ fleet.costs.ravel()) + lateness, routes, bound)

    def _second_visits(self, paths: Ints) -> Floats:
        members, memories = self.triples.members.T, self.triples.memories.T
        counts, is_odd = np.zeros((len(paths), len(self.triples))), np.zeros((len(paths), len(self.triples)), bool)
        for nodes in paths.T if len(self.triples) else ():
            is_odd &= memories[nodes]
            counts += is_odd & members[nodes]
            is_odd ^= members[nodes]
        return counts

    def prices(self, duals: Floats) -> tuple[Floats, Floats]:
        """The reduced cost of each arc, and the penalty of each subset-row cut."""
        of_arc_rows, of_triples = np.split(duals, [self._by_arc.shape[1]])
        return self._fleet.costs - (self._by_arc @ of_arc_rows).reshape(self._fleet.costs.shape), -of_triples

    def solve(
        self, pricer: Pricer, deadline: Deadline, is_enough: Callable[[float], bool]
    ) -> MasterSolution[Route] | None:
        """It stops early at a bound that `is_enough`."""

        def price(duals: Floats) -> Columns[Route]:
            costs, penalties = self.prices(duals)
            deadline.spend(_WORK_A_PRICING + _WORK_A_ROUTE * PRICING.routes)
            if pricer.labels > PRICING.few_labels:
                routes, least = pricer.cheapest(costs, penalties, True, deadline)
                if routes and least.min() < -_WORTH_ADDING:
                    return self.columns(routes)
            routes, least = pricer.cheapest(costs, penalties, False, deadline)
            # Each vehicle drives one route at most. A reduced cost is what is left of terms as large as the duals.
            error = tolerances.SUM_ERROR * self._fleet.nodes * np.abs(duals).sum()
            return self.columns(routes, self.program.lagrangian_bound(duals, self._fleet.counts @ least - error))

        deadline.spend(_WORK_A_MASTER)
        pricer.prepare(self.triples)
        return self.program.solve(price, deadline, lambda solution: is_enough(solution.bound))

    def without_pricing(self, lower: Floats, upper: Floats, deadline: Deadline) -> float:
        """The LP's value over the routes that it has, with other sides."""
        self.program.set_sides(lower, upper)
        nothing = self.columns([])
        solution = self.program.solve(lambda _: nothing, deadline, lambda _: True)
        return math.inf if solution is None else solution.objective

    def partitioning(self, routes: Sequence[Route], highest: float) -> Model:
        """The choice among these routes that costs at most so much."""
        columns = self.columns(routes)
        matrix = sparse.csr_array(np.vstack([columns.entries.T, columns.costs]))
        lower, upper = np.append(self.lower, -np.inf), np.append(self.upper, highest)
        return Model(matrix, columns.costs, row_lower=lower, row_upper=upper, upper=1, integer=True)
