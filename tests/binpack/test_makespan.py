"""Makespan models, against a plain solve."""

from dataclasses import replace

import numpy as np
from orbitalshrink.problems.binpack.makespan import Makespan

from benchmarks.instances.changes import disguised, flipped, near_miss
from benchmarks.instances.draft import Draft
from benchmarks.instances.oracles import assert_solves, plain_optimum
from orbitalshrink import solve


def jobs_on_machines(rng):
    """With copies of jobs, times in any unit, and a makespan that may be integer or bounded."""
    machines, jobs, unit = rng.integers(3, 5), rng.integers(3, 8), rng.choice([1, 0.25, 0.1, 7])
    times, copies = unit * rng.integers(1, 30, jobs), rng.choice([1, 1, 1, 2], jobs)
    draft = Draft()
    placed = draft.columns(machines, jobs, upper=copies.max())
    end = draft.columns(1, cost=rng.choice([1, 2.5]), upper=unit * rng.choice([np.inf, 35]), integer=rng.random() < 0.3)
    draft.rows((1, placed.T), lower=copies, upper=copies + rng.choice([0, np.inf]))
    draft.rows((times, placed), (-1, end.repeat(machines)), upper=0)
    model = draft.shuffled(rng)
    return replace(model, lower=(model.costs != 0) * unit * rng.choice([0, 0, 30]), offset=rng.integers(-9, 9))


def test_makespans_are_proven_by_packings(seeds):
    by_packings = 0
    for seed in seeds(80):
        model = jobs_on_machines(rng := np.random.default_rng(seed))
        model = disguised(flipped(model) if seed % 2 else model, rng, factors=(1, -1, 2, 0.5))
        assert_solves(result := solve(model), model, plain_optimum(model), seed)
        by_packings += result.route == "makespan"
    assert by_packings > len(seeds(80)) / 2


def test_near_misses_are_declined_or_solved_right(seeds):
    fitting = 0
    for seed in seeds(400):
        model = near_miss(jobs_on_machines(rng := np.random.default_rng(seed)), rng)
        if Makespan().declines(model) is None:
            fitting += 1
            assert_solves(solve(model, "makespan"), model, plain_optimum(model), seed)
    assert 0 < fitting < len(seeds(400)) / 2
