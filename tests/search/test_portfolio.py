"""Several searches of one model: side by side, and in turns on one thread."""

import threading
import time
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from benchmarks.instances.examples import odd_cycles, sts9
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.random_blocks import random_blocks
from benchmarks.instances.shapes import generate
from orbitalshrink import SlaveError, Undecided, solve
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.search import lanes
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.lanes import Entry, run_together
from orbitalshrink.search.portfolio import Portfolio, Rounds
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.searches import CANDIDATES, shares
from orbitalshrink.toolbox import Promise, Stepwise

BEST = np.array([1.0, 0, 0] * 2)


def together(first, second, state, settings, patience=0.01):
    entries = [Entry("first", Promise(0.5, patience), first), Entry("second", Promise(0.5), second)]
    run_together(entries, state, settings)


def race(monkeypatch, patience, round_):
    monkeypatch.setattr(lanes, "LANE_DELAY", 0)
    monkeypatch.setattr(lanes, "ROUND", round_)
    monkeypatch.setattr(shares, "_WAIT", 0)
    for search in (each for each in CANDIDATES if hasattr(each, "WEIGHT")):
        monkeypatch.setattr(search, "WEIGHT", replace(search.WEIGHT, imports=0))
    for module in ("slave", "engine", "shares"):
        target = f"orbitalshrink.solver.searches.{module}.shares_for"
        monkeypatch.setattr(target, lambda _: shares.Shares(patience, slave=0.5, others=0.5))


def idle(state, settings):
    while not (state.done or settings.deadline.expired):
        settings.deadline.spend(0.01)
        time.sleep(0.001)


@pytest.mark.parametrize("threads", [1, 2])
def test_ones_solution_and_the_others_bound_make_a_proof(threads):
    def finder(state, settings):
        state.offer(BEST)
        idle(state, settings)

    def prover(state, settings):
        assert state.cutoff == -2.5
        state.raise_bound(-2)
        idle(state, settings)

    state = SearchState(odd_cycles(2))
    together(finder, prover, state, Settings(threads=threads))
    assert (state.status, state.objective) == ("optimal", 2)


def test_on_one_thread_only_one_search_runs_at_a_time(monkeypatch):
    monkeypatch.setattr(lanes, "ROUND", 0.2)
    busy, turns = threading.Lock(), []

    def search(state, settings):
        while not state.done:
            assert busy.acquire(blocking=False)
            time.sleep(0.002)
            settings.deadline.spend(0.002)
            if turns[-1:] != [state]:
                turns.append(state)
            busy.release()
            if len(turns) == 6:
                state.raise_bound(np.inf)

    together(search, search, SearchState(odd_cycles(2)), Settings())
    assert turns == turns[:2] * 3


def test_the_second_search_never_starts_if_the_first_gets_there():
    def fail(*_):
        raise AssertionError

    state = SearchState(odd_cycles(2))
    together(lambda *both: run_engine("scip", *both), fail, state, Settings(), patience=600)
    assert state.objective == 2


@pytest.mark.parametrize("engine", ["scip", "highs", "cpsat"])
def test_an_engine_proves_a_solution_from_elsewhere_or_beats_it(engine, seeds):
    for seed in seeds(20):
        model = random_blocks(2 * seed + 1)
        known = solve(model, "none", gap=0.5 * (seed % 2)).solution
        if known is not None:
            state = SearchState(model)
            state.offer(np.array([known.get(name, 0) for name in model.column_names]))
            with RelaxedState(model, state) as own:
                run_engine(engine, own, Settings())
            assert (state.status, state.objective) == ("optimal", pytest.approx(plain_optimum(model), abs=1e-5))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_decomposition_that_gets_nowhere_is_overtaken(threads, monkeypatch):
    monkeypatch.setattr(
        "orbitalshrink.solver.searches.slave.decompose",
        lambda _, __, state, ___, settings, ____: idle(state, settings),
    )
    result = solve(odd_cycles(3), threads=threads)
    assert (result.route, result.status, result.objective) == ("engine", "optimal", 3)


@pytest.mark.parametrize("threads", [1, 2])
def test_close_races_against_a_plain_solve(threads, seeds, monkeypatch):
    race(monkeypatch, patience=0, round_=0.05)
    for seed in seeds(40):
        model = random_blocks(1000 * threads + seed)
        assert_solves(solve(model, threads=threads), model, plain_optimum(model), seed)


def test_one_thread_and_one_seed_give_one_answer_however_slow_the_machine(monkeypatch):
    """The second run's LPs take longer, which would move every turn that went by the real clock."""
    race(monkeypatch, patience=0.01, round_=0.05)
    models = [generate(shape, 1, 24, 12) for shape in ("colouring", "resources", "class_limit")]
    first = [replace(solve(model, seed=0), seconds=0) for model in models]
    quick = LinearProgram.solve
    monkeypatch.setattr(LinearProgram, "solve", lambda *both: time.sleep(0.004) or quick(*both))
    assert [replace(solve(model, seed=0), seconds=0) for model in models] == first


def test_the_engine_finishes_what_a_slave_cannot_decide_and_a_slaves_error_stops_both():
    class Stuck:
        def declines(self, model):
            return None

        def lift(self, point, context):
            return Undecided()

    class Broken(Stuck):
        def lift(self, point, context):
            raise ZeroDivisionError

    assert_solves(solve(sts9(), Stuck, threads=2), sts9(), 5)
    with pytest.raises(SlaveError, match="ZeroDivisionError"):
        solve(sts9(), Broken, threads=2)


def counting(name, log, promise, each_step=lambda: None):
    def steps():
        while True:
            Deadline().spend(0.097)
            log.append(name)
            yield each_step()

    return Stepwise(name, steps(), promise)


def take(turns, searches, state):
    for _ in islice(Portfolio(searches, state, Deadline(), Rounds(1.0)).turns(), turns):
        pass


def test_work_follows_the_shares_and_a_debt_delays_a_search():
    log = []
    promises = {"large": Promise(3), "small": Promise(1), "late": Promise(1, head_start=-4.95)}
    take(26, [counting(name, log, promise) for name, promise in promises.items()], SearchState(odd_cycles(2)))
    assert [log.count(name) for name in promises] == pytest.approx([300, 100, 50], abs=1)


def test_a_search_may_change_its_share_between_rounds():
    class Growing:
        name, promise = "growing", Promise(1)

        def advance(self, turn):
            lengths.append(turn.seconds_left)
            turn.count(turn.seconds_left)
            self.promise = Promise(2 * self.promise.share)
            return True

    lengths = []
    take(3, [Growing()], SearchState(odd_cycles(2)))
    assert lengths == [1, 2, 4]


@pytest.mark.parametrize(("narrowing", "steps"), [(0.9, 60), (0.999, 10)])
def test_only_real_progress_keeps_a_turn(narrowing, steps):
    state, log = SearchState(replace(odd_cycles(2), integer=False)), []
    state.offer(np.zeros(6))

    def narrow():
        if len(log) <= 50:
            state.raise_bound(state.dual * narrowing)

    take(1, [counting("creeping", log, Promise(), narrow)], state)
    assert len(log) == pytest.approx(steps, abs=1)


@pytest.mark.parametrize(("finds_a_solution", "steps"), [(False, 3), (True, 11)])
def test_a_bounding_search_has_a_short_turn_only_until_there_is_a_solution(finds_a_solution, steps):
    state, log = SearchState(odd_cycles(2)), []

    def step():
        if finds_a_solution:
            state.offer(np.zeros(6))

    take(1, [counting("bounding", log, Promise(bounding=True), step)], state)
    assert len(log) == pytest.approx(steps, abs=1)


def test_a_search_that_only_watches_the_deadline_or_solves_other_models_still_gives_way():
    def watching(state, settings):
        while not settings.deadline.expired:
            settings.deadline.spend(0.01)

    def solving_others(state, settings):
        while state.values is None and settings.deadline.remaining:
            run_engine("scip", SearchState(sts9()), settings)

    for stubborn in (watching, solving_others):
        state = SearchState(odd_cycles(2))
        together(stubborn, lambda *both: run_engine("scip", *both), state, Settings())
        assert state.objective == 2


def test_the_result_names_the_searches():
    class Searching:
        def declines(self, model):
            return None

        def own_search(self, context):
            with context.working_as("guess"):
                context.offer(BEST)
            context.deadline.spend(0.5)
            context.offer_bound(2)

    result = solve(odd_cycles(2), Searching)
    stats = result.stats
    assert (result.status, stats.solution_by, stats.bound_by, stats.points) == ("optimal", "guess", "Searching", 0)
    assert {search.name: search.work for search in stats.searches}["Searching"] == 0.5
