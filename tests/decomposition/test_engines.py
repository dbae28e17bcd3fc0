"""HiGHS, CP-SAT and CBC: on the plain model, and on a master that is solved again and again."""

import sys
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances import designs
from benchmarks.instances.changes import disguised, with_row
from benchmarks.instances.examples import binary, odd_cycles, sts9
from benchmarks.instances.knapsacks import knapsack_data, knapsack_optimum
from benchmarks.instances.oracles import assert_solution_holds, assert_solves, enumerated_optimum, plain_optimum
from benchmarks.instances.symmetric import symmetric_model
from benchmarks.spanner import knapsack_model
from orbitalshrink import Model, Undecided, solve
from orbitalshrink.decomposition.generic import MipSlave
from orbitalshrink.engines import child, scip, scip_lazy
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState


@pytest.fixture(autouse=True)
def one_child_for_many_solves(monkeypatch):
    monkeypatch.setattr("orbitalshrink.api.solving.end_idle", lambda: None)


every_engine = pytest.mark.parametrize("engine", ["highs", "cpsat", "cbc"])


@pytest.fixture
def lazy_searches(monkeypatch):
    """The masters that were left to SCIP."""
    masters, search = [], scip_lazy.search
    monkeypatch.setattr(scip_lazy, "search", lambda master, *rest: (masters.append(master), search(master, *rest)))
    return masters


def market_split():
    weights = np.random.default_rng(0).integers(100, size=(6, 50))
    return binary(weights, weights.sum(axis=0), row_upper=weights.sum(axis=1) // 2, maximize=True)


@every_engine
@pytest.mark.parametrize("slave", ["none", "mip"])
def test_against_enumeration_and_a_plain_solve(engine, slave, seeds, lazy_searches):
    statuses, refuted = set(), 0
    for seed in seeds(40):
        rng, mixed = np.random.default_rng(seed), seed % 4 == 0 and engine != "cpsat"
        model = symmetric_model(rng, continuous=mixed)
        shown = disguised(model, rng) if seed % 2 else model
        result = solve(shown, slave, engine=engine, seed=seed)
        assert_solves(result, shown, plain_optimum(model) if mixed else enumerated_optimum(model), seed)
        statuses.add(result.status)
        refuted += result.stats.refuted
    assert (statuses, refuted > 0) == ({"optimal", "infeasible"}, slave == "mip")
    assert len(lazy_searches) < len(seeds(40)) / 8


@every_engine
def test_the_engine_itself_solves_the_model(engine, monkeypatch):
    monkeypatch.delattr(scip, "solve")
    for threads, scale in [(1, 1), (2, 1e-10), (1, 1e6)]:
        result = solve(replace(sts9(), costs=scale), "none", engine=engine, threads=threads)
        assert (result.status, result.objective) == ("optimal", pytest.approx(5 * scale, rel=1e-12, abs=0))
    assert "mip" not in sys.modules


@every_engine
def test_a_nogood_on_general_integers_keeps_the_points_on_both_sides(engine, lazy_searches):
    """Triangles take one unit each, and hide it from the master; without upper bounds, only the rows limit the sums."""
    model = replace(odd_cycles(4), costs=np.repeat([2, 3], 6), upper=np.inf)
    result = solve(model, MipSlave(cuts=False), engine=engine)
    assert_solves(result, model, 10)
    assert result.stats.refuted >= 3 and not lazy_searches


@every_engine
def test_binpack_s_cuts_and_extra_columns(engine, seeds):
    points = 0
    for seed in seeds(20):
        data = knapsack_data(np.random.default_rng(seed))
        model = knapsack_model(*data)
        result = solve(model, "binpack", engine=engine, method="BPcgMIP" if seed % 4 == 0 else "default")
        assert_solves(result, model, knapsack_optimum(*data), seed)
        points += result.stats.points
    assert points


@every_engine
def test_an_undecided_point_stays_in_the_bound(engine):
    class Silent(MipSlave):
        def lift(self, point, context):
            return Undecided() if point[0] == 4 else super().lift(point, context)

    result = solve(sts9(), Silent(cuts=False), engine=engine)
    assert (result.status, result.objective, result.bound) == ("feasible", 5, 4)


@every_engine
@pytest.mark.parametrize("slave", ["none", "mip"])
def test_what_an_engine_cannot_state_goes_to_scip(engine, slave):
    unbounded = Model([[1, -1], [-1, 1]], -1, row_upper=1, integer=True)
    assert solve(unbounded, slave, engine=engine).status == "unbounded"
    for model, optimum in [
        (Model([[2, 0], [0, 2]], 1, row_lower=-3, lower=-np.inf, integer=True), -2),
        (Model([[2, 0], [0, 2]], 1, row_lower=1, integer=True), 2),
        (replace(sts9(), matrix=sts9().matrix * 1e-9, row_lower=1e-9), 5),
        (binary([[10**10 + 1] * 2 + [2 * 10**10]], [2, 2, 3], row_upper=2 * 10**10, maximize=True), 3),
        (binary([[5 * 10**7 + 1] * 2], 1, row_upper=10**8, maximize=True), 1),
        (replace(odd_cycles(2), integer=np.arange(6) < 3), 2.5),
    ]:
        assert_solves(solve(model, slave, engine=engine), model, optimum)


@every_engine
def test_the_time_limit_leaves_a_solution_and_a_bound(engine):
    solve(sts9(), "none", engine=engine)  # Starting the engine is not what is timed here.
    model = market_split()
    result = solve(model, "none", engine=engine, time_limit=1)
    assert result.status == "feasible" and result.seconds < 2
    assert result.objective < result.bound <= model.row_upper.sum()
    assert_solution_holds(result, model)


@pytest.mark.parametrize("engine", ["highs", "cbc"])
def test_a_gap_ends_the_search(engine, monkeypatch):
    monkeypatch.delattr(scip, "solve")
    result = solve(market_split(), "none", engine=engine, gap=0.05, time_limit=60)
    assert 0 < result.gap <= 0.05 and result.seconds < 30


def test_a_cbc_process_that_dies_is_replaced_by_scip(monkeypatch, caplog):
    send = child._Child.send
    monkeypatch.setattr(child._Child, "send", lambda own, message: (own.process.kill(), send(own, message)))
    assert_solves(solve(sts9(), "none", engine="cbc"), sts9(), 5)
    assert "CBC's process has failed" in caplog.text


def test_scip_that_is_broken_off_in_an_lp_keeps_its_solutions(monkeypatch):
    """Going on from there, its symmetry handling has called such a model infeasible. Hamming's code gives 128 words."""
    monkeypatch.setattr(scip, "_FIRST_SILENCE", 0.3)
    covering = designs.pool(10, 0, np.random.default_rng(0))
    state = SearchState(with_row(replace(covering, costs=0), np.ones(covering.columns), 128, 128))
    scip.solve(state, Settings(Deadline(1.5), tactic=Tactic.PAUSING))
    assert state.status != "infeasible"
