"""Jobs on identical machines, against a plain solve."""

from dataclasses import replace

import numpy as np
import pytest
from orbitalshrink.problems.machines import Machines, search
from orbitalshrink.problems.machines.recognise import recognise
from scipy import sparse

from benchmarks.families import FAMILIES
from benchmarks.faults import faults
from benchmarks.instances import shops, textbook
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.random_sequences import some_jobs
from orbitalshrink import Cut, Model, solve
from orbitalshrink.toolbox import with_rows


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


@pytest.mark.parametrize("one_search", ["CP-SAT"], indirect=True)
@pytest.mark.parametrize("pushes_a_time", [False, True])
def test_a_narrow_integer_column_may_lie_far_beyond_all_times(one_search, pushes_a_time):
    """CP-SAT needs limits on the times, which must cut off neither such a column nor a time that it pushes."""
    model = textbook.generate("late_jobs", 0, small=True)
    far = model.columns
    model = Model(
        sparse.hstack([model.matrix, sparse.csr_array((model.rows, 2))]),
        np.append(model.costs, [-1, 1]),
        row_lower=model.row_lower,
        row_upper=model.row_upper,
        lower=np.append(model.lower, [50_000, 0]),
        upper=np.append(model.upper, [50_001, np.inf]),
        integer=np.append(model.integer, [True, False]),
    )
    if pushes_a_time:
        model = with_rows(model, [Cut({far + 1: 1, far: -3}, lower=0)])
    assert_solves(solve(model, "machines"), model, plain_optimum(model))


@pytest.mark.parametrize("one_search", ["CP-SAT"], indirect=True)
@pytest.mark.parametrize("start", [2, 4])
def test_a_fixed_integer_start_keeps_its_value_where_times_have_another_unit(one_search, start):
    model = textbook.generate("late_jobs", 0, small=True)
    is_fixed = np.arange(model.columns) == recognise(model).times[0]
    factors = np.where(model.binary, 1.0, 0.25)  # Times come in quarters.
    model = replace(
        model,
        matrix=model.matrix @ sparse.diags_array(1 / factors),
        lower=np.where(is_fixed, start, factors * model.lower),
        upper=np.where(is_fixed, start, factors * model.upper),
        integer=model.binary | is_fixed,
    )
    result = solve(model, "machines")
    assert result.status != "infeasible"
    assert result.bound is None or result.bound <= plain_optimum(model) + 1e-4
