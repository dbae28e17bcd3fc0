"""Pricing by labels. A route may be looser than the fleet allows, until the LP makes use of that.

It may return to a customer that some stop between has forgotten, and may break any resource but the first.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Bools, Deadline, Floats

from ._labels import MOST_RESOURCES, Network
from .fleet import Fleet, Resource, Route, VehicleKind


@dataclass(frozen=True)
class PricingSettings:
    first_memory: int = 5  # A customer remembers so many of the nearest at first,
    most_memory: int = 24  # and at most so many in the end.
    routes: int = 40  # For each kind and call.
    few_labels: int = 2000  # If the last exact search had fewer, no quick one is tried first.
    middle_step: float = 0.03  # The middle moves by this share of the range, towards the side with fewer labels.


SETTINGS = PricingSettings()


@dataclass(frozen=True, eq=False)
class Triples:
    """Subset-row cuts: one route at most visits two of three customers. Each has a line of nodes in both tables.

    Two visits count only if all stops between them are in the cut's `memories`, which keeps the labels few.
    """

    members: Bools
    memories: Bools

    @classmethod
    def none(cls, nodes: int) -> "Triples":
        return cls(np.zeros((0, nodes), dtype=bool), np.zeros((0, nodes), dtype=bool))

    def __len__(self) -> int:
        return len(self.members)

    def only(self, kept: Bools) -> "Triples":
        return Triples(self.members[kept], self.memories[kept])


class Pricer:
    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._memory = _nearest(fleet)
        self._watched = [[kind.resources[0]] for kind in fleet.kinds]
        self._networks = [_network(kind, watched) for kind, watched in zip(fleet.kinds, self._watched, strict=True)]
        self._middles = [0.5] * len(fleet.kinds)
        self.labels = 0  # Of the last exact search.

    def prepare(self, triples: Triples) -> None:
        for network in self._networks:
            network.set_memory(self._memory)
            network.set_cuts(triples.members, triples.memories)

    def cheapest(
        self, costs: Floats, penalties: Floats, is_quick: bool, deadline: Deadline
    ) -> tuple[list[Route], Floats]:
        """Routes that cost less than 0. And for each kind, what none costs less than, unless the search is quick."""
        routes, least, labels = [], np.full(len(costs), -np.inf), 0
        for kind, network in enumerate(self._networks):
            found = network.cheapest(costs[kind], penalties, self._middle(kind), SETTINGS.routes, is_quick, deadline)
            if found is None:
                break
            routes += [Route(kind, tuple(customers)) for customers in found.customers]
            least[kind], labels = found.least, labels + found.forward_labels + found.backward_labels
            if not is_quick:
                step = SETTINGS.middle_step * np.sign(found.backward_labels - found.forward_labels)
                self._middles[kind] = float(np.clip(self._middles[kind] + step, 0.1, 0.9))
                self.labels = labels
        return routes, least

    def listed(
        self, costs: Floats, penalties: Floats, triples: Triples, below: float, most_labels: int, deadline: Deadline
    ) -> list[Route] | None:
        """Some optimum has only these routes, if all its routes cost less than `below`."""
        routes = []
        for number, kind in enumerate(self._fleet.kinds):
            watched = self._watched[number]
            others = [each for each in kind.resources if each not in watched and each.can_bind(kind.is_arc)]
            network = _network(kind, [*watched, *others][:MOST_RESOURCES])
            network.set_memory(self._memory)
            network.set_cuts(triples.members, triples.memories)
            if (listed := network.listed(costs[number], penalties, below, most_labels, deadline)) is None:
                return None
            routes += [Route(number, tuple(customers)) for customers in listed]
        return routes

    def has_a_path(self, customers: list[int]) -> bool:
        """False only if no vehicle can visit just these one after the other."""
        return any(network.has_a_path(customers) for network in self._networks)

    def tighten(self, routes: Sequence[Route]) -> set[Route]:
        """Forbid what these routes do wrong. It returns those that pricing will not bring again."""
        return {route for route in routes if self._watch_resources(route) | self._remember_cycles(route)}

    def allows(self, route: Route) -> bool:
        watched = self._watched[route.kind][1:]
        has_a_cycle = any(self._memory[between, customer].all() for customer, between in _cycles(route))
        return not has_a_cycle and all(resource.allows(route.customers) for resource in watched)

    def _watch_resources(self, route: Route) -> bool:
        kind, watched = self._fleet.kinds[route.kind], self._watched[route.kind]
        if len(set(route.customers)) < len(route.customers):  # Memory is the cheaper remedy.
            return False
        broken = [each for each in kind.resources[1:] if each not in watched and not each.allows(route.customers)]
        if not (added := broken[: MOST_RESOURCES - len(watched)]):
            return False
        watched += added
        self._networks[route.kind] = _network(kind, watched)
        return True

    def _remember_cycles(self, route: Route) -> bool:
        for customer, between in sorted(_cycles(route), key=lambda cycle: len(cycle[1])):
            is_full = self._memory[between].sum(axis=1) >= SETTINGS.most_memory
            if not (is_full & ~self._memory[between, customer]).any():
                self._memory[between, customer] = True
                return True
        return False

    def _middle(self, number: int) -> float:
        kind = self._fleet.kinds[number]
        is_visited = kind.is_visited
        if not is_visited.any():
            return 0.0
        low, high = kind.resources[0].earliest[is_visited].min(), kind.resources[0].latest[is_visited].max()
        return float(low + self._middles[number] * (high - low))


def _cycles(route: Route) -> list[tuple[int, list[int]]]:
    """Each customer that is visited again, and the stops between."""
    customers, last_seen, cycles = route.customers, dict[int, int](), []
    if len(set(customers)) < len(customers):
        for place, customer in enumerate(customers):
            if customer in last_seen:
                cycles.append((customer, list(customers[last_seen[customer] + 1 : place])))
            last_seen[customer] = place
    return cycles


def _network(kind: VehicleKind, resources: list[Resource]) -> Network:
    uses = np.array([each.use for each in resources])
    earliest, latest = np.array([(each.earliest, each.latest) for each in resources]).transpose(1, 0, 2)
    return Network(kind.costs, uses, earliest, latest, kind.lateness.due, kind.lateness.weights)


def _nearest(fleet: Fleet) -> Bools:
    """By the cost of going there and back, since those are the cycles that pay."""
    costs = fleet.costs.min(axis=0)
    round_trips = costs + costs.T
    round_trips[:, 0] = np.inf
    ranks = round_trips.argsort(axis=1, kind="stable").argsort(axis=1)
    return np.asarray((ranks < SETTINGS.first_memory) & np.isfinite(round_trips))
