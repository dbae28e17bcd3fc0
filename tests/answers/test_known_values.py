"""Small models that are easy to answer wrongly, or never."""

from pathlib import Path

import pytest

from orbitalshrink import solve

CASES = Path(__file__).parent / "cases"
OPTIMA = {"switch_feasible": 0, "switch_optimum": -2, "spread": -17.05, "makespan_with_cost": 962.44}


@pytest.mark.parametrize("name", ["switch_feasible", "switch_optimum"])
def test_a_shared_big_m_switch_keeps_exact_fits(name):
    result = solve(CASES / f"{name}.lp", "blocks")
    assert (result.route, result.status, result.objective) == ("blocks", "optimal", OPTIMA[name])


@pytest.mark.parametrize("engine", ["scip", "cpsat"])
def test_heavy_items_that_differ_in_their_last_digits(engine):
    result = solve(CASES / "heavy_items.lp", engine=engine)
    assert (result.status, result.objective) == ("optimal", 1)


@pytest.mark.parametrize("engine", ["scip", "highs", "cpsat", "cbc"])
def test_free_integers(engine):
    result = solve(CASES / "free_integers.lp", engine=engine)
    assert (result.status, result.objective) == ("optimal", -40)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", OPTIMA)
def test_the_default_route_ends_with_the_optimum(name, threads):
    result = solve(CASES / f"{name}.lp", threads=threads)
    assert (result.status, result.objective) == ("optimal", pytest.approx(OPTIMA[name]))


@pytest.mark.parametrize("name", ["spread", "makespan_with_cost"])
def test_a_creeping_bound_does_not_keep_the_slave_in_charge(name):
    assert sum(search.work for search in solve(CASES / f"{name}.lp").stats.searches) < 1


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("slave", ["auto", "regular"])
def test_a_companion_that_never_ends_does_not_hide_that_a_model_is_unbounded(slave, threads):
    assert solve(CASES / "unbounded_network.lp", slave, threads=threads).status == "unbounded"


@pytest.mark.parametrize(
    ("name", "optimum"), [("indicator_optimum", -83500), ("indicator_feasible", -299998), ("sos_optimum", -62.25)]
)
def test_scip_keeps_the_optimum_of_models_with_indicators_and_sets(name, optimum):
    result = solve(CASES / f"{name}.mps", "none")
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
