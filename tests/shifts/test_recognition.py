"""`--slave regular` on model files."""

from dataclasses import replace

import numpy as np
import pytest
from orbitalshrink.problems.shifts import Regular, shift_scheduling

from benchmarks.instances.changes import disguised, flipped, with_row
from benchmarks.instances.examples import sts7
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.rosters import STYLES, all_shifts, handwritten, random_plan
from orbitalshrink import InputError, solve


@pytest.mark.parametrize("style", STYLES)
def test_models_as_people_write_them(style, seeds):
    for seed in seeds(3):
        rng = np.random.default_rng(seed)
        model = disguised(handwritten(rng, style), rng, factors=(1, -1, 2, -0.5))
        model = flipped(model) if seed % 2 else model
        for method in ("default", "hybrid", "regular"):
            assert_solves(solve(model, "regular", method=method), model, plain_optimum(model), (seed, method))


def test_the_exported_model_has_the_same_optimum(seeds):
    recognised = 0
    for seed in seeds(40):
        rng = np.random.default_rng(seed)
        if all(all_shifts(plan := random_plan(rng))):
            problem = shift_scheduling(plan)
            model = disguised(problem.explicit(), rng, factors=(1, -1, 3))
            recognised += Regular().declines(model) is None
            assert_solves(solve(model), model, solve(problem).objective, seed)
    assert recognised >= 12


def test_an_extra_row_is_never_ignored(seeds):
    """For every employee, for all together, or for one alone."""
    for seed in seeds(18):
        rng = np.random.default_rng(seed)
        model = handwritten(rng, STYLES[seed % 4])
        weights = {f"{t}_{label}": rng.integers(-2, 3) for t in range(6) for label in "wb"}
        lines = [[weights.get(name.removeprefix(f"x_{e}_"), 0) for name in model.column_names] for e in range(3)]
        for at, line in enumerate([lines, [np.sum(lines, axis=0)], lines[:1]][seed % 3]):
            model = with_row(model, line, upper=0, name=f"extra{at}")
        assert_solves(solve(model), model, plain_optimum(model), seed)
        assert seed % 3 == 2 or Regular().declines(model) is None, seed


def test_misfits_get_a_reason():
    model = handwritten(np.random.default_rng(0), "cycle")
    own = np.array([name[0] not in "yo" and not name.startswith("under") for name in model.column_names])
    twice = replace(model, upper=model.upper * 2, row_upper=np.where(model.row_upper > 0, np.inf, 0))
    assert "to one path" in Regular().declines(twice)
    assert "may be fractional" in Regular().declines(replace(model, integer=~own))
    with pytest.raises(InputError, match="flows into a node"):
        solve(sts7(), "regular")
    with pytest.raises(InputError, match="needs the rules"):
        solve(model, "regular", method="grammar")
