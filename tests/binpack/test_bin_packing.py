"""Bin packing models, against a search over all subsets."""

from dataclasses import replace

import numpy as np
import pytest
from orbitalshrink.problems.binpack import BinPack, bins, packer
from orbitalshrink.problems.binpack.instance import NoPacking
from orbitalshrink.problems.binpack.slave import METHODS

from benchmarks.instances.bin_packing import instance
from benchmarks.instances.changes import flipped, near_miss
from benchmarks.instances.draft import Draft
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.shapes import packing
from orbitalshrink import solve


@pytest.mark.parametrize("method", METHODS)
def test_every_method(method, seeds):
    for seed in seeds(40 if method == "default" else 15):
        model, optimum = instance(np.random.default_rng(seed))
        if seed % 2:
            model, optimum = flipped(model), optimum and -optimum
        assert_solves(solve(model, "binpack", method=method), model, optimum, seed)


@pytest.mark.parametrize("stage", ["dives", "patterns within the gap"])
def test_the_later_stages_of_the_default(stage, seeds, monkeypatch):
    complete = packer.by_completion
    monkeypatch.setattr(
        packer, "by_completion", lambda *given: NoPacking.UNKNOWN if given[1].any() else complete(*given)
    )
    monkeypatch.setattr(
        bins, "first_fit", lambda weights, counts, _: np.repeat(np.eye(len(counts), dtype=int), counts, 0)
    )
    if stage != "dives":
        monkeypatch.setattr(packer.Packer, "dive", lambda *_: None)
        monkeypatch.setattr(BinPack, "_companion", lambda *_: None)
    for seed in seeds(25):
        model, optimum = instance(np.random.default_rng(seed))
        assert_solves(solve(model, "binpack"), model, optimum, seed)


def test_demands_of_several_pieces_that_may_be_exceeded():
    draft = Draft()
    cut, used = draft.columns(7, 3, upper=np.inf), draft.columns(7, cost=2.5)
    draft.rows((1, cut.T), lower=[4, 5, 3])
    draft.rows(([31, 42, 55], cut), (-100, used), upper=0)
    result = solve(model := replace(draft.shuffled(np.random.default_rng(0)), offset=3))
    assert_solves(result, model, plain_optimum(model))
    assert result.route == "binpack"


def test_near_misses_are_declined_or_solved_right(seeds):
    fitting = 0
    for seed in seeds(150):
        rng = np.random.default_rng(seed)
        packing(draft := Draft(), rng.integers(1, 8, rng.integers(1, 5)), rng.integers(5, 10), rng.integers(1, 5))
        model = near_miss(draft.shuffled(rng), rng)
        if BinPack().declines(model) is None:
            fitting += 1
            assert_solves(solve(model, "binpack"), model, plain_optimum(model), seed)
    assert 3 < fitting < 60
