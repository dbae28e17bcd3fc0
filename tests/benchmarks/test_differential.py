"""The differential test reaches every family, and its judge catches each kind of wrong answer."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from benchmarks import differential
from benchmarks.families import FAMILIES, FIRST_FAMILIES, HARD_FAMILIES
from benchmarks.faults import Known, bound_faults, faults
from benchmarks.instances.oracles import assert_holds_as_documented
from orbitalshrink import Model, Status, bound, solve


@pytest.mark.parametrize("family", FAMILIES)
def test_a_sample_of_each_family(family, seeds):
    for turn in seeds(2 if family in HARD_FAMILIES else 1):
        families, first = (FIRST_FAMILIES, 0) if family in FIRST_FAMILIES else (FAMILIES, differential.FIRST_SEED)
        seed = list(families).index(family) + (turn - -first // len(families)) * len(families)
        assert differential.family_of(seed) == family
        _, found = differential.examine(seed)
        assert found == [], f"seed {seed}"


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(101114, id="HiGHS on a row that spans 10^9"),
        pytest.param(101201, id="binaries shifted by a million"),
        pytest.param(101280, id="SCIP's presolve on an improving ray"),
        pytest.param(202941, id="a quadratic row's tolerance beats the bound"),
        pytest.param(203510, id="weights of 10^7 with three decimals"),
        pytest.param(206027, id="a continuous column fixed at 10^9"),
        pytest.param(215672, id="SCIP's dual proofs from the cutoff"),
        pytest.param(304202, id="SCIP's cuts from SOS1 sets"),
        pytest.param(312840, id="a big M of 10^7 beside two decimals"),
    ],
)
def test_cases_that_trap_an_engine(seed):
    assert differential.examine(seed)[1] == []


@pytest.fixture(scope="module")
def solved():
    known = FAMILIES["binpacking-model"].draw(np.random.default_rng(1))
    return known, solve(known.given)


def test_wrong_results_are_caught(solved):
    known, right = solved
    best = known.optimum
    assert list(faults(known, right)) == []
    for fault, case, result in [
        ("a false claim of optimal", replace(known, optimum=best - 1), right),
        ("a false claim of infeasible", known, replace(right, status=Status.INFEASIBLE, objective=None)),
        ("the bound cuts off the optimum", known, replace(right, status=Status.FEASIBLE, bound=best + 1)),
        ("the objective is better than any solution's", replace(known, optimum=None), right),
        ("the solution breaks a rule, or has another value", known, replace(right, solution={})),
        ("a false claim of unbounded", known, replace(right, status=Status.UNBOUNDED)),
        ("a false claim of optimal", replace(known, optimum=-math.inf), right),
        ("the bound cuts off the optimum", replace(known, optimum=best - 1, proven=False), right),
        ("no proof", known, replace(right, status=Status.FEASIBLE, bound=best - 1, gap=1 / best)),
    ]:
        assert fault in faults(case, result)


def test_a_proof_may_be_withheld_but_not_be_false(solved):
    known, right = solved
    lenient, unproven = replace(known, may_withhold_proof=True), replace(right, status=Status.FEASIBLE, gap=0.5)
    assert list(faults(lenient, replace(unproven, bound=known.optimum - 1))) == []
    assert list(faults(lenient, replace(unproven, bound=known.optimum + 1))) == ["the bound cuts off the optimum"]


@pytest.mark.parametrize(("excess", "allowed"), [(0.5, True), (5, False), (-1, False)])
def test_only_the_documented_tolerance_excuses_a_better_objective(solved, excess, allowed):
    """With terms of 10^9, a row may be off by 2. A better solution that breaks nothing refutes the oracle."""
    model = Model([[1e9, 8.25]], [0, -1], row_upper=1e9 + 8.25 - excess, lower=[1, 0], upper=1, integer=True)
    known = Known(model, 0, partial(assert_holds_as_documented, model=model), large_numbers=True)
    result = replace(solved[1], objective=-1, bound=-1, solution={"x0": 1, "x1": 1})
    assert (list(faults(known, result)) == []) == allowed


def test_two_ways_to_write_a_model_check_each_other(monkeypatch):
    """No optimum is known here, so only the other run's solution can refute the claim."""
    seed, results = list(FAMILIES).index("rewritten-shapes"), []

    def wrong_the_second_time(model, *_, **__):
        results.append(result := solve(model, gap=0.5))
        return replace(result, status=Status.INFEASIBLE, objective=None) if len(results) == 2 else result

    monkeypatch.setattr("orbitalshrink.solve", wrong_the_second_time)
    _, found = differential.examine(seed)
    assert len(found) == 1 and found[0].startswith("a false claim of infeasible (the original")


def test_wrong_bounds_are_caught(solved):
    known, _ = solved
    right = bound(known.model)
    assert list(bound_faults(known, right)) == []
    for change in ({"shrunk_bound": known.optimum + 1}, {"shrunk_bound": 0}, {"lp_bound": right.lp_bound - 1}):
        assert list(bound_faults(known, replace(right, **change)))


def test_a_failure_names_its_seed(monkeypatch, capsys):
    seed = list(FAMILIES).index("binpacking")
    assert differential.run(iter([seed]), verbose=False) == []
    monkeypatch.setattr("orbitalshrink.solve", lambda *given, **_: replace(solve(*given), bound=99))
    assert differential.run(iter([seed]), verbose=False) == [seed]
    assert f"seed {seed}, binpacking" in capsys.readouterr().out
