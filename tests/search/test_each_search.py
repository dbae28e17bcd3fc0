"""Each search of the portfolio alone, and how they are put together."""

import time
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.alone import ASSISTANTS, ON_SETS, solved_by
from benchmarks.instances import textbook
from benchmarks.instances.examples import odd_cycles
from benchmarks.instances.oracles import assert_solution_holds, plain_optimum
from benchmarks.instances.random_blocks import random_blocks
from orbitalshrink import solve
from orbitalshrink.api import request, solving
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.lanes import Entry, run_together
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import analyse
from orbitalshrink.solver.run import Choices, Run
from orbitalshrink.solver.searches import CANDIDATES, construction, jump, neighbourhoods, orbit_loop


def searched(search, model, work, optimum=None):
    """It stops at the optimum, or after so much work."""
    state = SearchState(model)
    if optimum is not None:
        state.raise_bound(model.sense * (optimum - model.offset) + 1e-6 * (not state.step))
    settings = Settings(Deadline().after_work(work))
    for each in [construction, search] if search is neighbourhoods else [search]:
        each.search(Run(state, settings, Choices()), None, state, settings)
    return state


@pytest.mark.parametrize("name", ASSISTANTS)
def test_no_search_alone_makes_a_false_claim(name, seeds):
    with_a_solution = 0
    for seed in seeds(25):
        model = random_blocks(seed)
        result, optimum = solved_by(model, name, time_limit=0.1), plain_optimum(model)
        if result.solution is not None:
            assert_solution_holds(result, model, seed)
            with_a_solution += 1
        if optimum is not None:
            assert result.status != "infeasible", seed
            assert result.bound is None or model.sense * (result.bound - optimum) <= 1e-5, seed
    assert with_a_solution


@pytest.mark.parametrize("shape", sorted(set(textbook.SHAPES) - {"centres"}))
def test_neighbourhoods_build_a_solution_from_nothing_and_reach_the_optimum(shape):
    model = textbook.generate(shape, 0, small=True)
    optimum = solve(model, "none").objective
    assert searched(neighbourhoods, model, 20, optimum).objective == pytest.approx(optimum, abs=1e-4)


def test_neighbourhoods_give_no_bound():
    model = textbook.generate("seating", 0, small=True)
    state = searched(neighbourhoods, model, 0.3)
    assert state.values is not None and state.bound == SearchState(model).bound


def test_neighbourhoods_improve_a_quadratic_model():
    model = textbook.generate("centres", 0, small=True)
    state, first = SearchState(model), solve(model, "none", gap=1).solution
    state.offer(np.array([first.get(name, 0) for name in model.column_names]))
    optimum = solve(model, "none").objective
    assert state.objective > optimum + 0.01
    state.raise_bound(optimum + 1e-3)
    settings = Settings(Deadline().after_work(20))
    neighbourhoods.search(Run(state, settings, Choices()), None, state, settings)
    assert state.objective == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize("shape", ["vehicles", "nurses", "generators"])
def test_feasibility_jump_ends_with_a_solution(shape):
    assert searched(jump, textbook.generate(shape, 0), 20).values is not None


def test_the_loop_proves_a_time_indexed_schedule():
    model = textbook.generate("time_slots", 0, small=True)
    state = searched(orbit_loop, model, 20)
    assert (state.status, state.objective) == ("optimal", plain_optimum(model))


@pytest.mark.parametrize(
    ("choices", "names"),
    [
        (Choices(), {"master and slave", "engine", *ASSISTANTS, *ON_SETS}),
        (
            Choices(engine="highs"),
            {"master and slave", "engine", "construction", "neighbourhoods", "orbital shrinking", *ON_SETS},
        ),
        (Choices("none"), {"engine"}),
        (Choices("blocks"), {"master and slave"}),
    ],
)
def test_naming_an_engine_or_a_slave_leaves_the_others_out(choices, names):
    run = Run(SearchState(textbook.generate("seating", 0, small=True)), Settings(), choices)
    decomposition = analyse(run)
    assert {each.NAME for each in CANDIDATES if each.supports(run, decomposition)} == names


@pytest.mark.parametrize(("options", "threads"), [({}, 8), ({"seed": 0}, 1), ({"seed": 3, "threads": 12}, 12)])
def test_the_cores_are_used_unless_there_is_a_seed(options, threads, monkeypatch):
    used = []
    monkeypatch.setattr(request, "cores", lambda: 64)
    monkeypatch.setattr(solving, "carry_out", lambda run: used.append(run.settings.threads))
    solve(odd_cycles(2), **options)
    assert used == [threads]


def working(state, settings):
    while not (state.done or settings.deadline.expired):
        settings.deadline.spend(0.01)
        time.sleep(0.0001)


@pytest.mark.parametrize("threads", [1, 3])
def test_assistants_stop_when_the_others_have_given_up(threads):
    settings = Settings(Deadline(60), threads)
    entries = [Entry(name, Promise(assists=True), working) for name in "ab"]
    run_together([*entries, Entry("leader", Promise(), lambda *_: None)], SearchState(odd_cycles(2)), settings)
    assert not settings.deadline.expired


def test_a_search_that_gains_gets_more_work_than_one_that_does_not():
    state, steps = SearchState(replace(odd_cycles(2), integer=False)), {"gaining": 0, "idle": 0}

    def counted(name):
        def search(state, settings):
            while not (state.done or settings.deadline.expired):
                steps[name] += 1
                settings.deadline.spend(0.001)
                if name == "gaining":
                    state.offer(np.full(6, 1e-6 * steps[name]))
                if steps[name] == 2000:
                    settings.deadline.cancel()

        return Entry(name, Promise(fades_to=0.25), search)

    run_together([counted("idle"), counted("gaining")], state, Settings())
    assert steps["gaining"] / steps["idle"] == pytest.approx(7, abs=1.5)
