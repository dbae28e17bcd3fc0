"""The differential test reaches every family, and its judge catches each kind of wrong answer."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import differential
from benchmarks.families import FAMILIES
from orbitalshrink import Status, bound, solve


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_draws_a_case(family):
    assert FAMILIES[family].draw(np.random.default_rng(1)).model.columns


@pytest.fixture(scope="module")
def solved():
    known = FAMILIES["binpacking-model"].draw(np.random.default_rng(1))
    return known, solve(known.given)


def test_wrong_results_are_caught(solved):
    known, right = solved
    best = known.optimum
    assert list(differential.faults(known, right)) == []
    for fault, case, result in [
        ("a false claim of optimal", replace(known, optimum=best - 1), right),
        ("a false claim of infeasible", known, replace(right, status=Status.INFEASIBLE, objective=None)),
        ("the bound cuts off the optimum", known, replace(right, status=Status.FEASIBLE, bound=best + 1)),
        ("the objective is better than any solution's", replace(known, optimum=None), right),
        ("the solution breaks a rule, or has another value", known, replace(right, solution={})),
        ("no proof", known, replace(right, status=Status.FEASIBLE, bound=best - 1, gap=1 / best)),
    ]:
        assert fault in differential.faults(case, result)


def test_wrong_bounds_are_caught(solved):
    known, _ = solved
    right = bound(known.model)
    assert list(differential.bound_faults(known, right)) == []
    for change in ({"shrunk_bound": known.optimum + 1}, {"shrunk_bound": 0}, {"lp_bound": right.lp_bound - 1}):
        assert list(differential.bound_faults(known, replace(right, **change)))


def test_a_failure_names_its_seed(monkeypatch, capsys):
    seed = list(FAMILIES).index("binpacking")
    assert differential.run(iter([seed]), verbose=False) == []
    monkeypatch.setattr("orbitalshrink.solve", lambda *given, **_: replace(solve(*given), bound=99))
    assert differential.run(iter([seed]), verbose=False) == [seed]
    assert f"seed {seed}, binpacking" in capsys.readouterr().out
