"""The textbook models are seeded and feasible, and their optima are those of the problems they stand for."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

import orbitalshrink
from benchmarks.instances import textbook
from benchmarks.instances.textbook import packing, routing


def labellings(items, labels):
    return map(np.array, itertools.product(range(labels), repeat=items))


def equipartitions(groups, size):
    return (group for group in labellings(groups * size, groups) if np.bincount(group).max() == size)


def most_affinity(data):
    one, other = data.friends.T
    return max(data.affinities @ (table[one] == table[other]) for table in equipartitions(data.tables, data.seats))


def lightest_cut(data):
    tails, heads = data.edges.T
    return min(data.weights @ (part[tails] != part[heads]) for part in equipartitions(data.parts, data.size))


def least_squares(data):
    def scatter(centre_of):
        clusters = [data.points[centre_of == centre] for centre in set(centre_of)]
        return sum(((cluster - cluster.mean(axis=0)) ** 2).sum() for cluster in clusters)

    return min(map(scatter, labellings(len(data.points), data.centres)))


def cheapest_trucks(data):
    def is_allowed(truck_of):
        is_banned = any(truck in truck_of[loads] for truck, loads in data.bans.items())
        return not is_banned and np.bincount(truck_of, data.weights).max() <= packing.PAYLOAD

    allowed = filter(is_allowed, labellings(len(data.weights), len(data.prices)))
    return min(data.prices[np.unique(truck_of)].sum() for truck_of in allowed)


def list_schedule(data, order, releases, precedences):
    """The end of each job when the next in the order takes the first free machine. One such schedule is optimal."""
    free = np.zeros(data.machines)
    ends = np.full(len(order), np.inf)
    for job in order:
        predecessors = [ends[earlier] for earlier, later in precedences if later == job]
        ends[job] = max(free.min(), releases[job], *predecessors) + data.durations[job]
        free[free.argmin()] = ends[job]
    return ends


def least_tardiness(data):
    jobs = len(data.durations)
    weights = getattr(data, "weights", np.ones(jobs))
    releases = getattr(data, "releases", np.zeros(jobs))
    precedences = getattr(data, "precedences", [])
    schedules = (list_schedule(data, order, releases, precedences) for order in itertools.permutations(range(jobs)))
    return min(weights @ np.maximum(ends - data.due, 0) for ends in schedules)


def is_on_time(data, route):
    last, clock = 0, 0
    for stop in route:
        arrival = max(clock + data.deliveries.distances[last, stop], data.opens[stop])
        if arrival > data.closes[stop]:
            return False
        last, clock = stop, arrival + routing.SERVICE
    return True


def shortest_tour(data, stops):
    deliveries = data.deliveries
    if deliveries.demands[stops].sum() > deliveries.capacity:
        return math.inf
    if isinstance(data, routing.FewStops) and not len(stops):
        return math.inf
    routes = list(itertools.permutations(stops))
    if not isinstance(data, routing.Vehicles):
        routes = [route for route in routes if is_on_time(data, route)]
    return min((deliveries.distances[[0, *route], [*route, 0]].sum() for route in routes), default=math.inf)


def shortest_routes(data):
    def length(van_of):
        return sum(shortest_tour(data, 1 + np.flatnonzero(van_of == van)) for van in range(data.deliveries.vans))

    return min(map(length, labellings(data.deliveries.stops, data.deliveries.vans)))


def fewest_repeats(data):
    def pairs_that_meet(group):
        return tuple((i, j) for i, j in itertools.combinations(range(data.people), 2) if group[i] == group[j])

    def repeats(rounds):
        return sum(times - 1 for times in Counter(itertools.chain(*rounds)).values())

    possible = set(map(pairs_that_meet, equipartitions(data.groups, data.size)))
    return min(map(repeats, itertools.combinations_with_replacement(possible, data.rounds)))


ENUMERATIONS = {
    "seating": most_affinity,
    "graph_parts": lightest_cut,
    "centres": least_squares,
    "trucks": cheapest_trucks,
    "late_jobs": least_tardiness,
    "release_dates": least_tardiness,
    "time_slots": least_tardiness,
    "vehicles": shortest_routes,
    "time_windows": shortest_routes,
    "few_stops": shortest_routes,
    "fewest_repeats": fewest_repeats,
}


@pytest.mark.parametrize("shape", textbook.SHAPES)
def test_small_models_are_solved_to_the_optimum(shape, seeds):
    for seed in seeds(2):
        result = orbitalshrink.solve(textbook.generate(shape, seed, small=True), "none", threads=1)
        assert result.status == "optimal", f"seed {seed}"
        if shape in ENUMERATIONS:
            optimum = ENUMERATIONS[shape](textbook.instance(shape, seed, small=True))
            assert result.objective == pytest.approx(optimum, abs=1e-4), f"seed {seed}"


@pytest.mark.parametrize("shape", textbook.SHAPES)
def test_the_seed_decides_the_file(shape, tmp_path):
    def written(seed):
        path = tmp_path / "model.mps"
        orbitalshrink.write(textbook.generate(shape, seed, small=True), path)
        return path.read_bytes()

    assert written(0) == written(0)
    assert written(0) != written(1)


@pytest.mark.parametrize("shape", textbook.SHAPES)
def test_a_full_model_is_larger_than_a_small_one(shape):
    assert textbook.generate(shape, 0).columns > 3 * textbook.generate(shape, 0, small=True).columns
