"""The light presolve, and solves that start again on a reduced model."""

import numpy as np
import pytest

from benchmarks.instances import rewriting
from benchmarks.instances.changes import with_copies, with_row
from benchmarks.instances.examples import binary, odd_cycles
from benchmarks.instances.oracles import assert_in_polyhedron, assert_solves, plain_optimum, values_of
from benchmarks.instances.random_blocks import random_blocks
from benchmarks.instances.symmetric import symmetric_model
from orbitalshrink import Model, find_symmetry, solve
from orbitalshrink.reductions.presolve import presolved


def with_a_named_sum(model, random):
    """A new column stands for part of a row, and may have a cost and bounds."""
    row = int(random.integers(model.rows))
    matrix = np.pad(model.matrix.toarray(), ((0, 1), (0, 1)))
    part = matrix[row] * (random.random(model.columns + 1) < 0.7)
    sign, constant = random.choice([-1, 1]), int(random.integers(-2, 3))
    matrix[row] -= part
    matrix[row, -1] = 1
    matrix[-1] = sign * part
    matrix[-1, -1] = -sign
    return Model(
        matrix,
        np.append(model.costs, random.integers(-1, 2)),
        row_lower=np.append(model.row_lower, constant),
        row_upper=np.append(model.row_upper, constant),
        lower=np.append(model.lower, random.choice([-np.inf, -3])),
        upper=np.append(model.upper, random.choice([np.inf, 12])),
        integer=np.append(model.integer, random.random() < 0.5),
        maximize=model.maximize,
    )


def with_a_duplicate_row(model, random):
    row, sign = int(random.integers(model.rows)), random.choice([-1, 1])
    sides = np.sort(sign * (np.array([model.row_lower[row], model.row_upper[row]]) + random.integers(-1, 2, 2)))
    return with_row(model, sign * model.matrix.toarray()[row], *sides, "duplicate")


@pytest.mark.parametrize(
    "clutter", [with_a_named_sum, with_a_duplicate_row, rewriting.with_fixed_column, rewriting.with_bounds_as_rows]
)
def test_presolve_keeps_the_optimum(clutter, seeds):
    reduced = 0
    for seed in seeds(40):
        random = np.random.default_rng(seed)
        model = clutter(random_blocks(seed) if seed % 2 else symmetric_model(random), random)
        reduction, optimum = presolved(model), plain_optimum(model)
        reduced += reduction.model is not model
        result = solve(reduction.model, "none")
        assert_solves(result, reduction.model, optimum, seed)
        if optimum is not None:
            values = reduction.restore(values_of(result, reduction.model))
            assert_in_polyhedron(values, model, seed)
            assert model.objective(values) == pytest.approx(optimum, abs=1e-5), seed
    assert reduced >= 10


def test_a_singleton_row_with_decimals_keeps_its_exact_fit():
    model = Model([[0.1, 0], [1, 1]], [-1, -1], row_upper=[0.3, 9], integer=True)
    assert presolved(model).model.upper[0] == 3


def cluttered_cycles():
    """Each column has a bound as a row of its own, and no two of these are alike."""
    model = odd_cycles(4)
    for column, line in enumerate(np.eye(model.columns)):
        model = with_row(model, line, -np.inf, 2 + column, f"bound{column}")
    return model


def test_presolve_uncovers_symmetry_and_keeps_what_there_is():
    assert find_symmetry(cluttered_cycles()).log10_order < find_symmetry(odd_cycles(4)).log10_order
    assert find_symmetry(presolved(cluttered_cycles()).model).log10_order == find_symmetry(odd_cycles(4)).log10_order


def test_blocks_are_found_after_presolve():
    result = solve(cluttered_cycles(), seed=0)
    assert (result.status, result.objective, result.stats.blocks) == ("optimal", 4, 4)


def test_an_exact_master_is_analysed_in_its_turn():
    """Merging the copies leaves a knapsack, which has a plug-in."""
    random = np.random.default_rng(0)
    knapsack = binary(random.integers(1, 50, (3, 12)), random.integers(1, 50, 12), row_upper=200, maximize=True)
    model = with_copies(knapsack, range(12))
    result = solve(model, seed=0)
    assert_solves(result, model, plain_optimum(model))
    assert result.route == "exact" and "greedy" in [search.name for search in result.stats.searches]
