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


@pytest.mark.parametrize("engine", ["scip", "highs", "cpsat", "cbc"])
def test_free_integers(engine):
    result = solve(CASES / "free_integers.lp", engine=engine)
    assert (result.status, result.objective) == ("optimal", -40)
