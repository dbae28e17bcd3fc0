"""Forced bins, pricing under cuts, and branch-cut-and-price, each alone, against independent searches."""

import itertools
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from orbitalshrink.problems.binpack import _packing, bin_packing, cut_and_price, equal_bins, remainder_lp
from orbitalshrink.problems.binpack.cut_and_price import CutAndPrice
from orbitalshrink.problems.binpack.instance import Knapsacks, NoPacking
from orbitalshrink.problems.binpack.remainder import Remainder

from benchmarks.instances.bin_packing import nearly_perfect
from benchmarks.instances.knapsacks import knapsack_optimum
from orbitalshrink import solve
from orbitalshrink.toolbox import Deadline, violated_triples


def fits(remainder):
    """By bin completion, which is tested against enumeration."""
    capacities = np.full(remainder.bins, remainder.capacity)
    return _packing.complete(remainder.weights, remainder.counts, capacities, 2**60, Deadline()) is not False


def tight(rng, bins):
    weights, capacity = nearly_perfect(rng, bins)
    return Remainder(Counter(weights), bins, capacity)


def by_the_tree(whole, work=1000):
    context = SimpleNamespace(over=False, count_nodes=lambda: None)
    return CutAndPrice(whole, Deadline().after_work(work), np.random.default_rng(0)).search(context, 1000)


def assert_packs(packed, whole, seed):
    bins = packed.whole_packing()
    assert Counter(itertools.chain(*bins)) == whole.items, seed
    assert len(bins) <= whole.bins and max(map(sum, bins)) <= whole.capacity, seed


@pytest.mark.parametrize("unit", [1, 10**9])  # The larger is past the limit of the table of sums.
def test_forced_bins_keep_the_answer(seeds, unit):
    outcomes = Counter()
    for seed in seeds(1500):
        rng = np.random.default_rng(seed)
        weights, bins = rng.integers(1, rng.choice([12, 60]), rng.integers(2, 11)).tolist(), int(rng.integers(1, 6))
        capacity = max(*weights, -(-sum(weights) // bins)) + int(rng.integers(0, 4))
        possible = knapsack_optimum(weights, [1] * len(weights), [capacity] * bins) == len(weights)
        rest = Remainder(Counter(unit * weight for weight in weights), bins, unit * capacity).reduced(Deadline())
        assert (rest is not None and fits(rest)) == possible, seed
        outcomes["refuted" if rest is None else "smaller" if rest.bins < bins else "the same"] += 1
    assert len(outcomes) == 3


def test_pricing_under_cuts_and_conflicts_agrees_with_enumeration(seeds):
    for seed in seeds(300):
        rng = np.random.default_rng(seed)
        weights = np.sort(rng.choice(np.arange(1, 20), 6, replace=False))[::-1].copy()
        counts, capacity, spare = rng.integers(1, 4, 6), int(rng.integers(20, 45)), int(rng.integers(0, 15))
        prices, penalties = rng.integers(-3, 20, 6).astype(float), rng.integers(0, 9, 3).astype(float)
        members, conflicts = rng.random((6, 3)) < 0.5, rng.integers(0, 6, (rng.integers(0, 3), 2))

        table = np.array(list(itertools.product(*(range(count + 1) for count in counts))))
        allowed = (capacity - spare <= table @ weights) & (table @ weights <= capacity)
        for one, other in conflicts:
            allowed &= table[:, one] * (table[:, other] - (one == other)) == 0
        table = table[allowed]
        values = table @ prices - (table @ members // 2) @ penalties
        threshold = values.max(initial=0) - rng.integers(0, 12)

        pairs = np.argwhere(members).ravel(), np.vstack([conflicts, conflicts[:, ::-1]]).ravel()
        priced = _packing.PricedFit(weights, counts, capacity, spare, prices, penalties, *pairs)
        whole = Remainder(Counter(dict(zip(weights.tolist(), counts.tolist(), strict=True))), 1, capacity)
        expected = whole.patterns(table[values > threshold])
        assert sorted(whole.groups(priced.above(threshold, len(expected), Deadline()))) == sorted(expected), seed
        assert not expected or priced.above(threshold, len(expected) - 1, Deadline()) is None, seed
        most, found = priced.dearest(threshold, Deadline())
        assert most == values.max(initial=threshold) and set(whole.groups(found)) <= set(expected), seed
        stopped, _ = priced.dearest(threshold, Deadline(0))
        assert stopped >= most, seed


def test_violated_triples_are_the_ones_that_enumeration_finds(seeds):
    with_cuts = 0
    for seed in seeds(200):
        rng = np.random.default_rng(seed)
        table = rng.choice([0.0, 0, 1, 1, 2], (6, 5))
        amounts = rng.choice([0.25, 0.5, 1], 6)
        demands = np.ceil(amounts @ table).astype(int)
        violations = {
            triple: amounts @ (table[:, triple].sum(axis=1) // 2) - demands[list(triple)].sum() // 2
            for triple in itertools.combinations(range(5), 3)
        }
        found = [violations[tuple(triple.tolist())] for triple in violated_triples(table, amounts, demands)]
        assert found == sorted(found, reverse=True) and all(violation > 0 for violation in found), seed
        assert max(found, default=0) == max(0, *violations.values()), seed
        with_cuts += bool(found)
    assert with_cuts


@pytest.mark.parametrize("without", ["nothing", "covers", "covers and cuts", "covers, cuts and forced bins"])
def test_the_tree_decides_as_bin_completion_does(seeds, monkeypatch, without):
    if "covers" in without:
        monkeypatch.setattr(remainder_lp.RemainderLp, "cover", lambda *_: None)
    if "cuts" in without:
        monkeypatch.setattr(remainder_lp, "SETTINGS", replace(remainder_lp.SETTINGS, cuts_a_round=0))
    if "forced" in without:
        monkeypatch.setattr(_packing, "forced", lambda *_: np.zeros(0, dtype=np.int64))
    answers = []
    for seed in seeds(120):
        whole = tight(rng := np.random.default_rng(seed), int(rng.integers(5, 12)))
        answer = by_the_tree(whole)
        assert answer is not NoPacking.UNKNOWN and (answer is not NoPacking.IMPOSSIBLE) == fits(whole), seed
        if answer is not NoPacking.IMPOSSIBLE:
            assert_packs(answer, whole, seed)
        answers.append(answer is NoPacking.IMPOSSIBLE)
    assert 0 < np.mean(answers) < 1


def test_a_conflict_is_a_fact_of_every_later_remainder(seeds):
    """Joined items inherit conflicts, and share them with real items of their weight."""
    checked = 0
    for seed in seeds(150):
        rng = np.random.default_rng(seed)
        remainder = tight(rng, 5)
        while fits(remainder) and remainder.items.total() > remainder.bins:
            one, other = rng.choice(list(remainder.items.elements()), 2, replace=False).tolist()
            joined = remainder.together(one, other)
            remainder = joined if fits(joined) else remainder.apart(one, other)
            for pair in remainder.conflicts:
                if not Counter(pair) - remainder.items:
                    assert not fits(remainder.together(*pair)), seed
                    checked += 1
            if len(remainder.conflicts) > 12:
                break
    assert checked


def test_a_deadline_in_the_middle_of_a_node_refutes_nothing(seeds):
    stopped = 0
    for seed in seeds(150):
        whole = tight(rng := np.random.default_rng(seed), 10)
        answer = by_the_tree(whole, work=10 ** rng.uniform(-5, -2))
        assert answer is not NoPacking.IMPOSSIBLE or not fits(whole), seed
        stopped += answer is NoPacking.UNKNOWN
    assert stopped


def test_a_billion_items_are_not_listed_one_by_one(monkeypatch):
    monkeypatch.setattr(equal_bins, "by_completion", lambda *_: NoPacking.UNKNOWN)
    knapsacks = Knapsacks(np.array([1, 3]), np.ones(2), np.array([10**9, 10**9]), np.full(2, 2 * 10**9))
    context = SimpleNamespace(deadline=Deadline(), seed=0, over=False)
    packing = equal_bins.EqualBins(knapsacks, context, 1000, None).decide(context, 1)
    assert (packing.sum(axis=0) == knapsacks.counts).all() and (packing @ knapsacks.weights <= 2 * 10**9).all()


def test_a_tree_whose_lps_are_cut_short_refutes_nothing(monkeypatch):
    monkeypatch.setattr(cut_and_price.RemainderLp, "solve", lambda *_: None)
    whole = Remainder(Counter(range(20, 41)), 7, 90)
    assert by_the_tree(whole) is NoPacking.UNKNOWN


def test_whole_solves_without_the_quick_search(seeds, monkeypatch):
    """The packer works on what the forced bins leave, and its bins must find their way back to the user's items."""
    monkeypatch.setattr(equal_bins, "by_completion", lambda *_: NoPacking.UNKNOWN)
    for seed in seeds(40):
        weights, capacity = nearly_perfect(np.random.default_rng(seed), 8)
        fewest = next(bins for bins in itertools.count(8) if fits(Remainder(Counter(weights), bins, capacity)))
        result = solve(bin_packing([*weights, 0], capacity))
        assert (result.status, result.objective) == ("optimal", fewest), seed
