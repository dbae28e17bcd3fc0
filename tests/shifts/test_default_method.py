"""Each search of the default method alone, and the models that it leaves to others."""

from types import SimpleNamespace as Namespace

import numpy as np
import pytest
from orbitalshrink.problems.shifts import Regular, default_method, shift_scheduling
from orbitalshrink.problems.shifts.annealing import Annealing
from orbitalshrink.problems.shifts.layouts import Flows
from orbitalshrink.problems.shifts.relaxation import ShiftMaster, improving_graphs
from orbitalshrink.problems.shifts.reporter import Reporter
from orbitalshrink.problems.shifts.slave import Origin
from scipy import sparse

from benchmarks.instances.changes import flipped, with_row
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.rosters import handwritten
from orbitalshrink import Model, solve
from orbitalshrink.toolbox import Deadline, origin_of


def awkward_day(seed, unit=1.0):
    """Shifts with gaps cover the demand unevenly, so the LP is often fractional."""
    rng = np.random.default_rng(seed)
    return {
        "activities": ["desk"],
        "demand": rng.integers(0, 4, 14).tolist(),
        "costs": {"work": unit, "over": unit * rng.integers(1, 5), "under": unit * rng.integers(5, 12)},
        "shifts": [
            {"pattern": "desk{2} break desk break{2} desk", "cost": unit * rng.integers(0, 3)},
            {"pattern": "desk break desk{3}", "cost": unit * rng.integers(0, 3)},
        ],
    }


def names(result):
    return {search.name for search in result.stats.searches}


@pytest.fixture
def tree_alone(monkeypatch):
    """No annealing, and no hybrid to finish what the tree leaves."""
    monkeypatch.setattr(Annealing, "run", lambda *_: [])
    monkeypatch.setattr(Regular, "_companion", lambda *_: None)
    monkeypatch.setattr(Regular, "strengthen", lambda *_: pytest.fail("the tree left the model open"))


def test_the_tree_alone_branches_to_the_optimum(seeds, tree_alone):
    branched = 0
    for seed in seeds(12):
        problem = shift_scheduling(awkward_day(seed, unit=(1, 0.1, 7)[seed % 3]))
        result = solve(problem)
        assert_solves(result, problem.model, plain_optimum(problem.model), seed)
        assert result.stats.bound_by == result.stats.solution_by == "branch-and-price"
        branched += result.stats.nodes > 1
    assert branched >= 3


def test_fixing_keeps_a_roster_that_is_one_step_better_than_the_incumbent(seeds):
    for seed in seeds(4):
        step = (1, 0.1)[seed % 2]
        model = shift_scheduling(awkward_day(seed, step)).model
        staffing, optimum = origin_of(model, Origin).layout.staffing, plain_optimum(model)
        root = ShiftMaster(staffing, staffing.exact, []).solve(Deadline(), enough=lambda _: False)
        graphs = improving_graphs(staffing, staffing.exact, root, optimum + step, step)
        assert sum(map(len, graphs)) < sum(map(len, staffing.exact)), seed
        assert plain_optimum(Flows(staffing, graphs).model()) == pytest.approx(optimum), seed


@pytest.mark.parametrize(
    ("step", "bound", "ruled_out"),
    [(2, 8.5, False), (2, 8.5 + 1e-7, False), (2, 8.6, True), (0, 10.4, False), (0, 10.5 - 1e-12, True)],
)
def test_a_bound_is_rounded_to_the_step_without_the_offset(step, bound, ruled_out):
    model = Model([[1]], [2], offset=0.5)
    layout = Namespace(staffing=Namespace(outer=model))
    context = Namespace(shrinking=Namespace(model=model), incumbent=10.5, objective_step=step)
    assert Reporter(layout, context).rules_out(bound) == ruled_out


def test_the_tree_alone_shows_that_no_roster_fits(tree_alone):
    """Half of each of the three shifts covers the day exactly, so the root's LP has a solution."""
    shifts = [{"pattern": "desk{2}"}, {"pattern": "desk break desk"}]
    plan = {"activities": ["desk"], "demand": [1, 1, 1], "costs": {"over": "inf"}, "shifts": shifts}
    result = solve(shift_scheduling(plan))
    assert (result.status, result.stats.nodes) == ("infeasible", 1)


def test_the_annealing_alone_finds_good_rosters(seeds, monkeypatch):
    def anneal(reporter, graphs, engine):
        annealing = Annealing(reporter.staffing, graphs, seed=0)
        for _ in range(4):
            reporter.offer(annealing.run(reporter.context.deadline))
        reporter.context.deadline.cancel()

    monkeypatch.setattr(default_method, "prove", anneal)
    for seed in seeds(4):
        problem = shift_scheduling(awkward_day(seed))
        optimum = plain_optimum(problem.model)
        assert optimum <= solve(problem).objective <= 1.1 * optimum, seed


def with_columns(model, costs, upper):
    """More integer columns, which are in no row."""
    count = len(costs)
    return Model(
        sparse.hstack([model.matrix, sparse.csr_array((model.rows, count))]),
        np.append(model.costs, costs),
        row_lower=model.row_lower,
        row_upper=model.row_upper,
        lower=np.append(model.lower, np.zeros(count)),
        upper=np.append(model.upper, np.full(count, upper)),
        integer=np.append(model.integer, np.ones(count, dtype=bool)),
    )


@pytest.mark.parametrize(("times_as_many", "preliminary"), [(1, False), (10, True)])
def test_a_model_that_is_mostly_something_else_is_left_to_other_searches(times_as_many, preliminary):
    flows = handwritten(np.random.default_rng(0), "cycle")
    model = with_columns(flows, -1.0 - np.arange(times_as_many * flows.columns), upper=1)
    slave = Regular()
    assert slave.declines(model) is None and slave.preliminary == preliminary
    result = solve(model)
    assert_solves(result, model, plain_optimum(model))
    assert ("annealing" in names(result)) != preliminary


@pytest.mark.parametrize("method", ["default", "hybrid", "regular"])
def test_an_unbounded_model_goes_straight_to_the_engine(method):
    model = with_columns(handwritten(np.random.default_rng(0), "cycle"), [-1.0], upper=np.inf)
    for each in (model, flipped(model)):
        result = solve(each, "regular", method=method)
        assert result.status == "unbounded"
        assert names(result) <= {"regular", "master and slave", "companion", "engine"}


def test_a_ray_does_not_make_an_infeasible_model_unbounded():
    model = with_columns(handwritten(np.random.default_rng(0), "cycle"), [-1.0], upper=np.inf)
    impossible = with_row(model, model.upper == 1, upper=-1)
    assert solve(impossible, "regular").status == "infeasible"


def test_an_open_bound_that_a_row_closes_is_no_ray():
    model = with_columns(handwritten(np.random.default_rng(0), "cycle"), [-1.0], upper=np.inf)
    closed = with_row(model, np.arange(model.columns) == model.columns - 1, upper=5)
    result = solve(closed, "regular")
    assert_solves(result, closed, plain_optimum(closed))
    assert "annealing" in names(result)
