import math

import numpy as np
import pytest
from scipy import sparse

from benchmarks.instances.changes import disguised, with_row
from benchmarks.instances.examples import binary, covering, example_2_1, sts7, sts9
from benchmarks.instances.oracles import brute_force_group
from benchmarks.instances.symmetric import symmetric_model
from benchmarks.spanner import knapsack_model, spanner
from orbitalshrink import Model, find_symmetry
from orbitalshrink.symmetry import backends
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.permutation import Permutation


@pytest.fixture(params=["small", "large"])
def any_size(request, monkeypatch):
    """Sends small models down the path of large ones too: symmetric factors first, then bliss."""
    if request.param == "large":
        monkeypatch.setattr(backends, "NAUTY_VERTICES", 0)


def generated_group(symmetry):
    images = []
    for generator in symmetry.generators:
        images.append(np.arange(symmetry.columns))
        images[-1][generator.columns] = generator.column_images
    group = [tuple(range(symmetry.columns))]
    seen = set(group)
    for element in group:
        fresh = {tuple(image[list(element)].tolist()) for image in images} - seen
        seen |= fresh
        group += fresh
    return seen


def random_small_model(rng):
    if rng.random() < 0.5 and (model := symmetric_model(rng)).columns <= 6:
        return Model(model.matrix, model.costs, row_upper=np.minimum(model.row_upper, 3), upper=model.upper)
    matrix = rng.choice([0, 0, 1, 1, 1, 2], (rng.integers(0, 5), rng.integers(1, 7)))
    repeated = matrix[rng.integers(len(matrix), size=len(matrix) + 1)] if len(matrix) else matrix
    return binary(repeated, rng.random(matrix.shape[1]) < 0.2, row_upper=2)


def test_groups_and_orbits_agree_with_brute_force(any_size, seeds):
    for seed in seeds(100):
        rng = np.random.default_rng(seed)
        model = disguised(random_small_model(rng), rng, factors=(1, -1, 2, -4))
        expected, found = brute_force_group(model), find_symmetry(model)
        assert generated_group(found) == set(map(tuple, expected)), seed
        assert found.log10_order == pytest.approx(math.log10(len(expected)), abs=1e-9), seed
        least = np.min(expected, axis=0)
        assert found.partition.columns.tolist() == np.unique(least, return_inverse=True)[1].tolist(), seed


@pytest.mark.parametrize(
    ("model", "order", "column_orbits", "row_orbits"),
    [
        (sts7(), 168, 1, 1),
        (sts9(), 432, 1, 1),
        (example_2_1(), 2, 3, 4),
        (with_row(example_2_1(), [0, 0, 2, 0, 0, 3], upper=5), 1, 6, 6),
        (binary([[1] * 5], 1, row_upper=1, maximize=True), 120, 1, 1),
    ],
    ids=["STS7", "STS9", "2.1", "2.1 with row 13", "4.2"],
)
def test_the_papers_groups(any_size, model, order, column_orbits, row_orbits):
    found = find_symmetry(model)
    assert 10**found.log10_order == pytest.approx(order)
    assert (found.column_orbits, found.row_orbits) == (column_orbits, row_orbits)


def cycles(*lengths):
    starts = np.cumsum([0, *lengths])
    edges = [{start + at, start + (at + 1) % n} for start, n in zip(starts, lengths, strict=False) for at in range(n)]
    return covering(edges, sum(lengths))


def test_orbits_are_finer_than_refinement_can_tell_and_the_budget_falls_back_on_it():
    model = cycles(3, 3, 6)
    found, rough = find_symmetry(model), find_symmetry(model, budget=0)
    assert (found.backend, found.column_orbits, round(10**found.log10_order)) == ("nauty", 2, 6 * 6 * 2 * 12)
    assert (rough.backend, rough.column_orbits, rough.log10_order, rough.generators) == ("equitable", 1, None, ())


def test_bliss_takes_what_is_too_large_for_nauty():
    found = find_symmetry(cycles(400, 401))
    assert (found.backend, found.column_orbits, round(10**found.log10_order)) == ("bliss", 2, 800 * 802)


def test_the_budget_ends_bliss():
    found = find_symmetry(cycles(*[5] * 400), budget=0.02)
    assert (found.backend, found.column_orbits) == ("equitable", 1)


def test_a_large_disguised_knapsack_model_has_the_group_that_its_data_predict():
    model = spanner(600, 20, seed=0).model
    _, counts = np.unique(np.column_stack([model.matrix[[0]].data, model.costs[:600]]), axis=0, return_counts=True)
    found = find_symmetry(disguised(model, np.random.default_rng(0)))
    assert found.log10_order == pytest.approx(math.log10(math.prod(map(math.factorial, [20, *counts]))))
    assert (found.column_orbits, found.row_orbits) == (len(counts), len(counts) + 1)


def test_both_paths_agree_on_products_with_something_left_over(monkeypatch):
    parts = [knapsack_model([2, 2, 3, 3, 3], [1] * 5, [4, 4, 4]), sts7(), cycles(4, 4)]
    model = binary(sparse.block_diag([part.matrix for part in parts]), 1, row_upper=1)
    by_nauty = find_symmetry(model)
    monkeypatch.setattr(backends, "NAUTY_VERTICES", 0)
    by_factors = find_symmetry(model)
    assert by_nauty.log10_order == pytest.approx(by_factors.log10_order) == math.log10(6 * 2 * 6 * 168 * 128)
    assert by_nauty.partition.columns.tolist() == by_factors.partition.columns.tolist()


def test_a_permutation_that_is_no_symmetry_fails_verification():
    def swapping(columns, rows):
        columns, rows = np.array(columns, dtype=int).reshape(-1, 2), np.array(rows, dtype=int).reshape(-1, 2)
        return Permutation(columns.ravel(), columns[:, ::-1].ravel(), rows.ravel(), rows[:, ::-1].ravel())

    form = NormalForm(example_2_1())
    assert form.is_symmetry(swapping([0, 3, 1, 4, 2, 5], [0, 1]))
    assert not form.is_symmetry(swapping([0, 3, 1, 4, 2, 5], []))
    assert not form.is_symmetry(swapping([0, 3, 1, 4], [0, 1]))
    assert not form.is_symmetry(swapping([0, 1, 3, 4], [2, 3]))
