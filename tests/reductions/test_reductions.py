"""Each reduction keeps the optimum, and its way back gives a solution of the model."""

import numpy as np
import pytest

from benchmarks.instances.draft import Draft
from benchmarks.instances.oracles import plain_optimum
from benchmarks.instances.random_blocks import random_blocks
from benchmarks.instances.shapes import packing
from orbitalshrink import find_violation, solve
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.reductions.ceilings import with_ceilings
from orbitalshrink.reductions.covers import with_demands_met_exactly
from orbitalshrink.reductions.lattice import on_a_lattice
from orbitalshrink.reductions.ordering import blocks_behind_ordering
from orbitalshrink.reductions.twins import with_twins_merged
from orbitalshrink.symmetry.blocks import find_blocks

STEPS = {
    "lattice": on_a_lattice,
    "covers": lambda model: Reduction(with_demands_met_exactly(model)),
    "ceilings": lambda model: Reduction(with_ceilings(model)),
    "twins": lambda model: with_twins_merged(model, blocks)[0] if (blocks := find_blocks(model)) else Reduction(model),
}


@pytest.mark.parametrize("step", STEPS)
def test_against_a_plain_solve(step, seeds):
    changed = 0
    for seed in seeds(40):
        model = random_blocks(2 * seed + 1)
        if (reduction := STEPS[step](model)).model is model:
            continue
        changed += 1
        result, optimum = solve(reduction.model, "none"), plain_optimum(model)
        assert result.objective == pytest.approx(optimum, abs=1e-5), seed
        if optimum is not None:
            values = reduction.restore(
                np.array([result.solution.get(name, 0) for name in reduction.model.column_names])
            )
            assert find_violation(model, values) is None, seed
            assert model.objective(values) == pytest.approx(optimum, abs=1e-5), seed
    assert changed >= 5


def ordered(rows):
    placed, used = packing(draft := Draft(), weights := np.array([7, 5, 4, 6, 3, 9]), 12, 5)
    rows(draft, placed, used, weights)
    return draft.shuffled(np.random.default_rng(0))


def by_load_upwards(draft, placed, used, weights):
    draft.rows((weights, placed[:-1]), (-weights, placed[1:]), upper=0)


def by_use_and_load(draft, placed, used, weights):
    draft.rows((1, used[:-1]), (-1, used[1:]), lower=0)
    draft.rows((weights, placed[:-1]), (-weights, placed[1:]), lower=0)


def in_a_circle(draft, placed, used, weights):
    draft.rows((1, used), (-1, np.roll(used, 1)), lower=0)


def against_each_other(draft, placed, used, weights):
    draft.rows((1, used[:-1]), (-1, used[1:]), lower=0)
    by_load_upwards(draft, placed, used, weights)


def strictly(draft, placed, used, weights):
    draft.rows((weights, placed[:-1]), (-weights, placed[1:]), lower=1)


@pytest.mark.parametrize("rows", [by_load_upwards, by_use_and_load])
def test_ordering_rows_are_dropped_and_hold_in_the_answer(rows):
    model = ordered(rows)
    assert blocks_behind_ordering(model, 0)[0].model.rows == 11
    result = solve(model, "blocks")
    assert (result.route, result.status, result.objective) == ("blocks", "optimal", plain_optimum(model))


@pytest.mark.parametrize("rows", [in_a_circle, against_each_other, strictly])
def test_rows_that_only_look_like_an_ordering_keep_their_effect(rows):
    model = ordered(rows)
    result = solve(model)
    assert (result.status, result.objective) == ("optimal", plain_optimum(model))
    assert result.objective > plain_optimum(ordered(lambda *_: None))
