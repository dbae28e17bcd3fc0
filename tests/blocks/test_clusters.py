"""On/off blocks with continuous output, and blocks of time slots."""

import numpy as np
import pytest

from benchmarks.alone import solved_by
from benchmarks.families import FAMILIES
from benchmarks.faults import faults
from benchmarks.instances import textbook
from benchmarks.instances.draft import Draft
from benchmarks.instances.oracles import assert_solves, plain_optimum
from orbitalshrink import solve
from orbitalshrink.reductions.probing import with_lifted_rows
from orbitalshrink.shrinking.clashes import way_back_by_clashes
from orbitalshrink.shrinking.master import shrink_by
from orbitalshrink.solver.searches import clustered
from orbitalshrink.symmetry.blocks import find_blocks


@pytest.mark.parametrize("shape", ["generators", "lots"])
def test_lifted_rows_keep_the_optimum_and_raise_the_masters(shape, seeds):
    gains = []
    for seed in seeds(5):
        model = textbook.generate(shape, seed, small=True)
        stronger, blocks = with_lifted_rows(model, before := find_blocks(model))
        assert plain_optimum(stronger) == pytest.approx(plain_optimum(model)), seed
        masters = shrink_by(stronger, blocks.partition).master, shrink_by(model, before.partition).master
        gains.append(plain_optimum(masters[0], relax=True) - plain_optimum(masters[1], relax=True))
    assert min(gains) > -1e-6 and max(gains) > 1


@pytest.mark.parametrize("shape", ["generators", "lots"])
def test_the_clustered_master_alone_proves_the_optimum(shape, seeds):
    for seed in seeds(3):
        model = textbook.generate(shape, seed, small=True)
        assert_solves(solved_by(model, clustered.NAME, 60), model, plain_optimum(model), seed)


def test_no_false_claim_on_near_misses(seeds):
    for seed in seeds(25):
        known = FAMILIES["periods"].draw(np.random.default_rng(seed))
        assert list(faults(known, solved_by(known.model, clustered.NAME, 1), None)) == [], seed


@pytest.mark.parametrize("is_a_ring", [False, True])
def test_slots_in_a_ring_have_no_exact_master(is_a_ring):
    """Five runs of two slots fit two machines slot by slot, but not around a ring of five."""
    draft = Draft()
    runs = draft.columns(2, 5, cost=-np.arange(1, 6))
    draft.rows((1, runs.T), upper=1)
    for slot in range(0 if is_a_ring else 1, 5):
        draft.rows((1, runs[:, [slot - 1, slot]]), upper=1)
    model = draft.shuffled(np.random.default_rng(0))
    assert (way_back_by_clashes(model, find_blocks(model)) is None) == is_a_ring
    assert solve(model).objective == (-14 if is_a_ring else -15)
