"""Jobs on identical machines, against a plain solve."""

from dataclasses import replace

import numpy as np
import pytest
from orbitalshrink.problems.machines import Machines, search
from orbitalshrink.problems.machines.recognise import recognise

from benchmarks.families import FAMILIES
from benchmarks.faults import faults
from benchmarks.instances import shops, textbook
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.random_sequences import some_jobs
from orbitalshrink import solve


def nothing(*_):
    return iter(())


@pytest.fixture(params=["CP-SAT", "masters"])
def one_search(request, monkeypatch):
    """In a portfolio, a right search hides a wrong one."""
    monkeypatch.setattr(search, "local_search", nothing)
    if request.param == "CP-SAT":
        monkeypatch.setattr(search, "as_a_fleet", lambda _: None)
        monkeypatch.setattr(search.Slots, "of", lambda _: None)
    else:
        monkeypatch.setattr(search, "by_cpsat", nothing)
    return request.param


@pytest.mark.parametrize("formulation", shops.FORMULATIONS)
@pytest.mark.parametrize("features", [{"releases", "precedences"}, {"set_ups"}], ids=["precedences", "set-ups"])
def test_the_data_are_read_from_each_formulation(formulation, features):
    random = np.random.default_rng(0)
    jobs = shops.Jobs.draw(random, 7, 3, features)
    shop = recognise(jobs.model(formulation, random))
    assert (shop.jobs, shop.machines, shop.has_set_ups) == (7, 3, "set_ups" in features)
    assert np.isfinite(shop.precedences).sum() == jobs.precedences.shape[1]
    assert sorted(shop.charges.weights) == sorted(jobs.weights) and shop.charges.is_own.all()
    assert shop.has_set_ups or sorted(shop.intervals[1]) == sorted(jobs.durations)


def test_each_search_alone_proves_the_optimum(one_search, seeds):
    for seed in seeds(16):
        model = some_jobs(np.random.default_rng(seed))
        shop, result, optimum = recognise(model), solve(model, "machines"), plain_optimum(model)
        assert result.bound <= optimum + 1e-4, seed
        is_tied = np.isfinite(shop.precedences).any() or not shop.charges.is_own.all()
        if one_search == "CP-SAT" or not (is_tied and shop.has_set_ups):
            assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-4)), seed


@pytest.mark.usefixtures("one_search")
def test_no_false_claim_where_a_model_is_nearly_a_shop(seeds):
    taken = 0
    for seed in seeds(25):
        known = FAMILIES["machines"].draw(np.random.default_rng(seed))
        if Machines().declines(known.model) is None:
            assert list(faults(known, solve(known.model, "machines"), None)) == [], seed
            taken += 1
    assert taken > 5


@pytest.mark.parametrize(
    ("shape", "route"), [("late_jobs", "machines"), ("release_dates", "machines"), ("time_slots", "exact")]
)
def test_textbook_models_are_proven_without_flags(shape, route):
    model = textbook.generate(shape, 0, small=True)
    assert_solves(solve(model), model, plain_optimum(model))
    result = solve(textbook.generate(shape, 0))
    assert (result.status, result.route) == ("optimal", route)


def test_the_report_draws_each_job_and_names_stay_text(tmp_path):
    model = textbook.generate("late_jobs", 0, small=True)
    solve(replace(model, row_names=[f"<b>{at}" for at in range(model.rows)]), report=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert page[page.index("machine 1") :].partition("</svg>")[0].count("<title>&lt;b&gt;") == 4
    assert "<b>" not in page
