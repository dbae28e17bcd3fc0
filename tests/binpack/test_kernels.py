import itertools

import numpy as np
from orbitalshrink.problems.binpack import _packing
from orbitalshrink.problems.binpack.benders import benders_cut
from orbitalshrink.problems.binpack.cover import Cover
from orbitalshrink.problems.binpack.instance import ByWeight, Knapsacks, NoPacking
from orbitalshrink.problems.binpack.plateau import Plateau, find_aggregates
from orbitalshrink.problems.binpack.plateau_packing import pack_plateau

from benchmarks.instances.knapsacks import knapsack_data, knapsack_optimum
from orbitalshrink.toolbox import Deadline


def random_items(rng):
    weights, counts = np.unique(rng.integers(3, 30, rng.integers(1, 12)), return_counts=True)
    return weights[::-1].copy(), counts[::-1].copy()


def tight_bins(rng, unequal):
    """Items, bins with little room to spare, and whether enumeration packs them all."""
    (weights, counts), bins = random_items(rng), rng.integers(1, 6)
    capacities = np.sort(weights @ counts // bins + rng.integers(0, 5) + rng.integers(0, 9, bins) * unequal)
    items = np.repeat(weights, counts).tolist()
    return weights, counts, capacities, knapsack_optimum(items, [1] * len(items), capacities.tolist()) == len(items)


def test_bin_completion_packs_exactly_what_can_be_packed(seeds):
    answers = []
    for seed in seeds(2000):
        rng = np.random.default_rng(seed)
        weights, counts, capacities, possible = tight_bins(rng, unequal=seed % 2)
        found = _packing.complete(weights, counts, capacities, 10**9, Deadline())
        assert found is not None and (found is not False) == possible, seed
        if possible:
            packing = found.reshape(len(capacities), -1)
            assert (packing.sum(axis=0) == counts).all() and (packing @ weights <= capacities).all(), seed
        answers.append(possible)
    assert 0.2 < np.mean(answers) < 0.8


def test_bin_completion_out_of_work_is_not_impossible():
    weights = np.unique(np.random.default_rng(0).integers(10**8, 10**9, 60))[::-1].copy()
    arguments = weights, np.ones_like(weights), np.full(4, weights.sum() // 4 + 1)
    assert _packing.complete(*arguments, 1000, Deadline()) is None
    assert _packing.complete(*arguments, 2**60, Deadline(0)) is None


def test_all_patterns_are_enumerated_up_to_the_cap(seeds):
    for seed in seeds(300):
        rng = np.random.default_rng(seed)
        (weights, counts), capacity = random_items(rng), int(rng.integers(0, 70))
        least = capacity - int(rng.integers(0, 80))
        every = itertools.product(*(range(count, -1, -1) for count in counts))
        expected = [list(pattern) for pattern in every if least <= weights @ pattern <= capacity]
        found = _packing.patterns(weights, counts, 0.0 * weights, capacity, least, 0.0, len(expected) + 10, Deadline())
        assert found.reshape(-1, len(weights)).tolist() == expected, seed
        assert (
            not expected
            or _packing.patterns(weights, counts, 0.0 * weights, capacity, least, 0.0, len(expected) - 1, Deadline())
            is None
        )


def test_an_exact_cover_packs_exactly_what_can_be_packed_whatever_the_duals(seeds):
    answers = []
    for seed in seeds(200):
        rng = np.random.default_rng(seed)
        weights, counts, capacities, possible = tight_bins(rng, unequal=seed % 2)
        chosen = ByWeight.of(Knapsacks(weights, 1.0 * weights, counts, capacities), counts)
        cover = Cover.of_all(chosen, 10**6, Deadline(), rng.random(len(weights)) if seed % 3 else None)
        while (found := cover.search(Deadline().after_work(1e-6))) is NoPacking.UNKNOWN:
            pass
        assert (found is not NoPacking.IMPOSSIBLE) == possible, seed
        assert not possible or ((found.sum(axis=0) == counts).all() and (found @ weights <= capacities).all()), seed
        answers.append(possible)
    assert 0.2 < np.mean(answers) < 0.8


def test_an_exact_cover_agrees_with_bin_completion_where_it_must_go_back_often(seeds):
    answers = []
    for seed in seeds(25):
        rng = np.random.default_rng(seed)
        weights, counts = (each[::-1].copy() for each in np.unique(rng.integers(250, 450, 30), return_counts=True))
        capacities = np.full(10, weights @ counts // 10 + 2)
        cover = Cover.of_all(
            ByWeight.of(Knapsacks(weights, 1.0 * weights, counts, capacities), counts), 10**6, Deadline()
        )
        answers.append(cover.search(Deadline()) is not NoPacking.IMPOSSIBLE)
        assert answers[-1] == (_packing.complete(weights, counts, capacities, 10**10, Deadline()) is not False), seed
    assert 0.1 < np.mean(answers) < 0.9


def test_a_cut_holds_for_every_packing_whatever_the_duals(seeds):
    for seed in seeds(300):
        rng = np.random.default_rng(seed)
        (weights, counts), capacities = random_items(rng), sorted(knapsack_data(rng)[2])
        knapsacks = Knapsacks(weights, weights.astype(float), counts, np.array(capacities))
        cut = benders_cut(knapsacks, rng.random(len(weights)) * (rng.random(len(weights)) < 0.6), Deadline())
        prices = np.repeat([cut.coefficients.get(k, 0) for k in range(len(weights))], counts).tolist()
        assert knapsack_optimum(np.repeat(weights, counts).tolist(), prices, capacities) <= cut.upper, seed


def test_quotas_decide_a_plateau_as_trying_all_its_points_does(seeds):
    answers = []
    for seed in seeds(400):
        rng = np.random.default_rng(seed)
        bases = rng.choice([3, 4, 5, 7, 11], 3, replace=False)
        line = np.repeat(range(3), [3, 3, 1])
        weights = bases[line] * np.concatenate([rng.choice(range(1, 8), size, replace=False) for size in (3, 3, 1)])
        counts, bins = rng.integers(1, 3, 7), rng.integers(2, 5)
        chosen = rng.integers(0, counts + 1)
        capacities = np.sort(weights @ chosen // bins + 1 + rng.integers(0, 4, bins) * (seed % 2))
        knapsacks = Knapsacks(weights, weights * (line + 1.0), counts, capacities)
        plateau = Plateau.around(chosen, find_aggregates(knapsacks), counts)
        points = np.array(list(itertools.product(*map(range, counts + 1))))
        points = points[(points @ plateau.aggregates.T == plateau.totals).all(axis=1) & (points[:, 6] == chosen[6])]
        choices = (np.repeat(weights, point).tolist() for point in points)
        possible = any(knapsack_optimum(items, [1] * len(items), capacities) == len(items) for items in choices)
        found = pack_plateau(knapsacks, plateau, 10**9, Deadline())
        answers.append(found is not NoPacking.IMPOSSIBLE)
        assert answers[-1] or not possible, seed
        if answers[-1]:
            assert (found @ weights <= capacities).all() and (found.sum(axis=0) <= counts).all(), seed
            assert knapsacks.profit(found) >= chosen @ knapsacks.profits, seed
    assert 0.1 < np.mean(answers) < 0.9
