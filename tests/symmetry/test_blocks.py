"""Blocks that are reported can really be exchanged, and those that a modeller would see are found."""

import numpy as np
import pytest

from benchmarks.instances.changes import disguised
from benchmarks.instances.examples import sts9
from benchmarks.instances.random_blocks import random_blocks
from benchmarks.instances.rosters import handwritten
from benchmarks.instances.shapes import generate
from orbitalshrink import find_symmetry


def rows_up_to_scale(matrix, model):
    table = np.column_stack([matrix, np.clip(model.row_lower, -1e9, 1e9), np.clip(model.row_upper, -1e9, 1e9)])
    size = np.abs(matrix).max(axis=1, keepdims=True)
    table = np.round(np.where(np.abs(table) == 1e9, table, table / np.where(size, size, 1)), 9)
    return sorted(min(row, [-value for value in (*row[:-2], row[-1], row[-2])]) for row in table.tolist())


def test_exchanging_two_blocks_gives_the_same_model(seeds):
    exchanged = 0
    for seed in seeds(120):
        model = random_blocks(seed)
        matrix, traits = model.matrix.toarray(), np.array([model.costs, model.lower, model.upper, model.integer])
        for kind in find_symmetry(model).blocks:
            order = np.arange(model.columns)
            order[kind[0]], order[kind[-1]] = kind[-1], kind[0]
            assert np.array_equal(traits[:, order], traits), seed
            assert rows_up_to_scale(matrix[:, order], model) == rows_up_to_scale(matrix, model), seed
            exchanged += 1
    assert exchanged > 80


@pytest.mark.parametrize(
    ("shape", "expected"),
    [("bin_packing", [(12, 21)]), ("cartons", [(4, 21)] * 3), ("class_limit", [(12, 25)])],
)
def test_the_modellers_blocks_are_found(shape, expected):
    model = disguised(generate(shape, 0, items=20, blocks=12), np.random.default_rng(0))
    assert [kind.shape for kind in find_symmetry(model).blocks] == expected


def test_a_transitive_group_need_not_have_blocks():
    assert find_symmetry(sts9()).blocks == ()


def test_negated_balance_rows_hide_no_blocks(seeds):
    """Such a row has as many positive entries as negative ones, on columns that look alike."""
    for seed in seeds(5):
        rng = np.random.default_rng(seed)
        model = disguised(handwritten(rng, "always"), rng)
        assert [kind.shape for kind in find_symmetry(model).blocks] == [(3, 54)], seed
