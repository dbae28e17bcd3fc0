"""The labelling kernels against all permutations."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from orbitalshrink.problems.tours._labels import Network
from orbitalshrink.problems.tours.fleet import Fleet, Lateness, Resource, Route, VehicleKind
from orbitalshrink.problems.tours.master import RouteMaster, rows_of_the_fleet
from orbitalshrink.problems.tours.pricing import Triples

from orbitalshrink.toolbox import Deadline

NODES = 7
ORDERS = [order for size in range(1, NODES) for order in permutations(range(1, NODES), size)]


class Case:
    """A clock, a load, some subset-row cuts, and perhaps due dates."""

    def __init__(self, seed, has_lateness=False):
        random = self.random = np.random.default_rng(seed)
        costs = np.where(random.random((NODES, NODES)) < 0.9, random.integers(-9, 9, (NODES, NODES)), np.inf)
        np.fill_diagonal(costs, np.inf)
        opens, times = random.integers(0, 15, NODES) * 1.0, random.integers(1, 9, (NODES, NODES)) * 1.0
        times[:, 0] -= 40
        clock = Resource(times, opens, opens + random.integers(5, 30, NODES))
        load = Resource.of_a_sum(random.integers(0, 5, (NODES, NODES)) * 1.0, 13)
        lateness = Lateness(random.integers(0, 20, (2, NODES)) * 1.0, random.random((2, NODES)))
        self.kind = VehicleKind(costs, (clock, load), lateness=lateness if has_lateness else Lateness())
        self.fleet = Fleet([self.kind], np.zeros(NODES, dtype=bool), 0.0, np.zeros((0, 1)), np.zeros(0))
        members = np.array([np.isin(range(NODES), random.permutation(range(1, NODES))[:3]) for _ in range(4)])
        self.triples = Triples(members, members | (random.random(members.shape) < 0.5))
        self.penalties = random.integers(0, 6, 4) * 1.0
        self.feasible = [order for order in ORDERS if self.fleet.allows([Route(0, order)])]

    def network(self, memory):
        tables = (
            np.array([vars(each)[name] for each in self.kind.resources]) for name in ("use", "earliest", "latest")
        )
        network = Network(self.kind.costs, *tables, self.kind.lateness.due, self.kind.lateness.weights)
        network.set_memory(memory)
        network.set_cuts(self.triples.members, self.triples.memories)
        return network

    def costs_of(self, orders):
        master = RouteMaster(self.fleet, rows_of_the_fleet(self.fleet), self.triples, [])
        columns = master.columns([Route(0, tuple(order)) for order in orders])
        return columns.costs + columns.entries[:, -4:] @ self.penalties


@pytest.mark.parametrize("has_lateness", [False, True])
def test_with_full_memory_the_cheapest_route_is_found_wherever_the_labels_meet(has_lateness, seeds):
    for seed in seeds(15):
        case = Case(seed, has_lateness)
        network = case.network(np.ones((NODES, NODES), dtype=bool))
        for middle in -1, 10, 17.5, 99:
            found = network.cheapest(case.kind.costs, case.penalties, middle, 5, False, Deadline())
            assert found.least == pytest.approx(case.costs_of(case.feasible).min(initial=0)), seed
            assert found.least == pytest.approx(case.costs_of(found.customers).min(initial=0)), seed
            assert set(map(tuple, found.customers)) <= set(case.feasible), seed


def test_with_less_memory_the_bound_still_holds(seeds):
    for seed in seeds(15):
        case = Case(seed)
        network = case.network(case.random.random((NODES, NODES)) < 0.4)
        found = network.cheapest(case.kind.costs, case.penalties, 15, 5, False, Deadline())
        assert found.least <= case.costs_of(case.feasible).min(initial=0) + 1e-9, seed
        assert found.least == pytest.approx(case.costs_of(found.customers).min(initial=0)), seed


def test_the_list_has_the_cheapest_route_through_each_set_that_is_cheap_enough(seeds):
    for seed in seeds(15):
        case = Case(seed)
        case.penalties *= 0
        network, best = case.network(case.random.random((NODES, NODES)) < 0.4), {}
        for order, cost in zip(case.feasible, case.costs_of(case.feasible), strict=True):
            if cost < -2.5:
                best[frozenset(order)] = min(cost, best.get(frozenset(order), 0))
        listed = network.listed(case.kind.costs, case.penalties, -2.5, 10**6, Deadline())
        assert dict(zip(map(frozenset, listed), case.costs_of(listed), strict=True)) == best, seed
        assert len(best) < 2 or network.listed(case.kind.costs, case.penalties, -2.5, 1, Deadline()) is None


def test_a_set_has_a_path_if_some_order_keeps_its_windows(seeds):
    for seed in seeds(10):
        case = Case(seed)
        clock, network = case.kind.resources[0], case.network(np.ones((NODES, NODES), dtype=bool))

        def is_a_path(order, clock=clock, is_arc=case.kind.is_arc):
            time = clock.earliest[order[0]]
            for tail, head in pairwise(order):
                time = max(clock.earliest[head], time + clock.use[tail, head])
                if time > clock.latest[head] or not is_arc[tail, head]:
                    return False
            return True

        for customers in combinations(range(1, NODES), 4):
            assert network.has_a_path(list(customers)) == any(map(is_a_path, permutations(customers))), seed
