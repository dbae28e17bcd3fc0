"""Every method against enumeration, with each roster checked by code that knows nothing of automata."""

import re

import numpy as np
import pytest
from orbitalshrink.problems.shifts import shift_scheduling, staffing

from benchmarks import breaks
from benchmarks.instances.rosters import all_shifts, assert_is_best_roster, best_roster_cost, random_plan
from orbitalshrink import InputError, solve


def small_cases(seeds):
    for seed in seeds:
        plan = random_plan(np.random.default_rng(seed))
        if not all(shifts := all_shifts(plan)):
            with pytest.raises(InputError, match="no shift"):
                shift_scheduling(plan)
        elif sum(map(len, shifts)) < 60:
            yield seed, plan, best_roster_cost(plan, shifts)


def test_all_methods_agree_with_enumeration(seeds):
    for seed, plan, optimum in small_cases(seeds(60)):
        for method in ("default", "hybrid", "regular", "grammar"):
            result = solve(shift_scheduling(plan), method=method, threads=1 + (seed % 5 == 0), time_limit=60)
            assert_is_best_roster(result, plan, optimum, (seed, method))


def test_counters_that_are_too_many_for_the_nodes_go_to_the_hybrid(seeds, monkeypatch):
    cases = list(small_cases(seeds(25)))
    monkeypatch.setattr(staffing.Staffing, "exact", None)
    for seed, plan, optimum in cases:
        assert_is_best_roster(solve(shift_scheduling(plan)), plan, optimum, seed)


def test_flexible_breaks_need_the_check():
    """The aggregated counts hold on average only, so the master proposes points that no shifts add up to."""
    refuted = 0
    for seed in (2, 4, 7):
        problem = shift_scheduling(breaks.generate(seed) | {"staff": 3})
        best, hybrid = solve(problem), solve(problem, method="hybrid", time_limit=60)
        assert (best.status, hybrid.status, best.objective) == ("optimal", "optimal", hybrid.objective), seed
        for shift in best.shifts + hybrid.shifts:
            day = "".join(label[0] for label in shift)
            assert re.fullmatch("r+0+(b+0+){3}r+", day) and 6 <= day.count("0") <= 8 and 4 <= day.count("b") <= 6
        refuted += hybrid.stats.refuted
    assert refuted > 0


def test_a_language_that_holds_every_rule_needs_no_check(monkeypatch):
    monkeypatch.setattr("orbitalshrink.problems.shifts.hybrid._check", None)
    plan = breaks.generate(1) | {"shifts": [{"pattern": "work{2,4} break work{3}", "length": [1, 9]}]}
    result = solve(shift_scheduling(plan), method="hybrid")
    assert (result.status, result.objective) == ("optimal", solve(shift_scheduling(plan)).objective)


def test_the_repair_alone_ends_with_a_roster_and_a_bound():
    problem = shift_scheduling(breaks.generate(2))
    result = solve(problem, method="repair")
    assert result.stats.points == 0 and result.bound <= solve(problem).objective <= result.objective


def test_a_large_staff_and_an_idle_day():
    plan = {"activities": ["work"], "periods": 24, "demand": 400, "shifts": [{"pattern": "work{8}"}]}
    assert len(solve(shift_scheduling(plan), time_limit=60).shifts) == 1200
    assert solve(shift_scheduling(plan | {"demand": 0})).shifts == []
    assert solve(shift_scheduling(plan | {"staff": 1199})).status == "infeasible"
