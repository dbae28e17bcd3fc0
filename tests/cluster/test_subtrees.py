"""One master over many workers."""

import os
import time
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances import textbook
from benchmarks.instances.knapsacks import knapsack_data
from benchmarks.instances.oracles import assert_solves, feasible_points, plain_optimum
from benchmarks.instances.random_blocks import random_blocks
from benchmarks.instances.symmetric import symmetric_model
from benchmarks.spanner import knapsack_model, spanner
from orbitalshrink import Strengthening, Undecided, solve
from orbitalshrink.cluster.subtrees import split
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.run import Choices, Run
from orbitalshrink.solver.steps import carry_out

MODEL = spanner(14, 3, seed=3).model


def test_each_point_is_in_exactly_one_subtree(seeds):
    counts = []
    for seed in seeds(20):
        points = feasible_points(model := symmetric_model(np.random.default_rng(seed)))
        boxes = [subtree.bounds(model) for subtree in split(model, 5, Deadline())]
        assert (sum(((points >= low) & (points <= high)).all(axis=1) for low, high in boxes) == 1).all()
        counts.append(len(boxes))
    assert max(counts) == 5


@pytest.mark.parametrize("slave", ["auto", "none", "knapsacks"])
def test_the_subtrees_bounds_and_solutions_add_up_to_the_optimum(slave, seeds):
    split_ones = 0
    for seed in seeds(15):
        model = (
            knapsack_model(*knapsack_data(np.random.default_rng(seed))) if slave == "knapsacks" else random_blocks(seed)
        )
        choice, masters, whole, bounds = slave.replace("knapsacks", "auto"), [], SearchState(model), []
        carry_out(
            Run(SearchState(model), Settings(), Choices(choice), lambda one, seen=masters: seen.append(one) or one)
        )
        subtrees = split(masters[0], 3, Deadline()) if masters else []
        for subtree in subtrees:
            carry_out(Run(own := SearchState(model), Settings(whole=False), Choices(choice), subtree.narrow))
            assert own.done, seed
            bounds.append(min(own.dual, own.primal))
            assert own.values is None or whole.offer(own.values) is None
        if subtrees:
            whole.raise_bound(min(bounds))
            optimum = plain_optimum(model)
            assert (whole.done, whole.objective) == (True, optimum and pytest.approx(optimum, abs=1e-5)), seed
        split_ones += len(subtrees) > 1
    assert split_ones >= 3


def on_workers(action):
    """A slave that gets nowhere in this process, so that only the workers can end the search."""
    here = os.getpid()

    class Remote:
        def declines(self, model):
            return None

        def lift(self, point, context):
            while os.getpid() == here and not context.deadline.expired:
                time.sleep(0.01)
            if context.deadline.expired:
                return Undecided()
            action(point, context)
            return context.decide(context.shrinking.restriction(point))

    return Remote


def test_workers_prove_the_optimum_though_one_is_killed(cluster, tmp_path):
    def die_once(*_):
        try:
            (tmp_path / "died").touch(exist_ok=False)
        except FileExistsError:
            return
        os.kill(os.getpid(), 9)

    result = solve(MODEL, on_workers(die_once), scheduler=cluster.address, time_limit=300)
    assert_solves(result, MODEL, plain_optimum(MODEL))
    assert result.stats.parts > 2
    assert sum(worker.poll() is not None for worker in cluster.workers) == 1


def test_a_failed_subtree_blocks_the_proof(cluster):
    optimum = round(plain_optimum(MODEL))

    def fail_on_the_best(point, context):
        if context.shrinking.master.objective(point) == optimum:
            raise ZeroDivisionError

    result = solve(MODEL, on_workers(fail_on_the_best), scheduler=cluster.address, time_limit=6)
    assert result.status != "optimal" and result.bound >= optimum


def test_workers_hear_of_the_clients_incumbent(cluster):
    """They refuse to work until they know a solution, which only the client has."""
    here, empty = os.getpid(), np.zeros(MODEL.columns)

    def wait_for_news(_, context):
        while context.incumbent is None and not context.deadline.expired:
            time.sleep(0.01)

    class Late(on_workers(wait_for_news)):
        def strengthen(self, context):
            if os.getpid() == here:
                time.sleep(1.5)
                context.offer(empty)
            return Strengthening()

    result = solve(model := replace(MODEL, offset=7), Late, scheduler=cluster.address, time_limit=300)
    assert_solves(result, model, plain_optimum(model))


def test_a_worker_searches_the_whole_model(cluster, monkeypatch):
    """The client's own searches do nothing, and a subtree's engine finds no such schedule for a long time."""

    def idle(run, decomposition):
        run.narrow(run.model)
        while not run.over:
            time.sleep(0.01)

    monkeypatch.setattr("orbitalshrink.solver.steps.search", idle)
    model = textbook.generate("fewest_repeats", 0)
    result = solve(model, scheduler=cluster.address, time_limit=300)
    assert_solves(result, model, 0)
    assert (result.stats.solution_by, result.stats.parts) == ("cluster", 4)
