"""PuLP 3 and 4. `.ci/run` runs this file under both, so it needs no other modelling library."""

import math

import numpy as np
import pulp
import pytest

from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.symmetric import symmetric_model
from benchmarks.spanner import knapsack_model
from orbitalshrink import InputError, OrbitalShrink, solve

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

VERSION_4 = hasattr(pulp, "LpSolveStats")
only_3 = pytest.mark.skipif(VERSION_4, reason="PuLP 4 has no such thing")
only_4 = pytest.mark.skipif(not VERSION_4, reason="PuLP 3 has no such thing")


def variable(problem, *arguments):
    return problem.add_variable(*arguments) if VERSION_4 else pulp.LpVariable(*arguments)


def first_row(problem):
    return problem.constraints()[0] if VERSION_4 else next(iter(problem.constraints.values()))


def add_set(problem, kind, weights):
    if VERSION_4:
        problem.add_sos_group([pulp._rustcore.SosKind.Sos1, pulp._rustcore.SosKind.Sos2][kind - 1], "set", weights)
    else:
        [problem.sos1, problem.sos2][kind - 1]["set"] = weights


def status_of(answer):
    return answer.status_str if VERSION_4 else pulp.LpStatus[answer].replace(" ", "")


def is_cleared(value):
    return value is None or (VERSION_4 and math.isnan(value))


def boxes(category="Integer"):
    """The optimum is 13 at x = 4; that of the relaxation is 14.5."""
    problem = pulp.LpProblem("boxes", pulp.LpMaximize)
    x = variable(problem, "x", 0, None, category)
    problem += 3 * x + 1
    problem += 2 * x <= 9
    return problem, x


def market_split():
    """Solutions are easy to find, and a proof takes hours."""
    problem = pulp.LpProblem("split")
    x = [variable(problem, f"x{at}", 0, 1, "Integer") for at in range(50)]
    misses = [variable(problem, f"miss{at}", 0, None, "Integer") for at in range(6)]
    for weights, miss in zip(np.random.default_rng(0).integers(1, 100, (6, 50)).tolist(), misses, strict=True):
        problem += pulp.lpDot(weights, x) + miss == sum(weights) // 2
    problem += pulp.lpSum(misses) + 10_000
    return problem, x, misses


def built(model):
    problem = pulp.LpProblem("p", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    x = []
    for name, *ends, integer in zip(model.column_names, model.lower, model.upper, model.integer, strict=True):
        bounds = [float(end) if np.isfinite(end) else None for end in ends]
        x.append(variable(problem, name, *bounds, "Integer" if integer else "Continuous"))
    if not VERSION_4:
        problem.addVariables(x)
    problem += pulp.lpDot(model.costs.tolist(), x) + model.offset
    for line, lower, upper in zip(model.matrix.toarray().tolist(), model.row_lower, model.row_upper, strict=True):
        if lower > -np.inf:
            problem += pulp.lpDot(line, x) + 3 >= float(lower) + 3
        if upper < np.inf:
            problem += pulp.lpDot(line, x) + 3 <= float(upper) + 3
    return problem


def test_random_models_against_a_plain_solve(seeds):
    for seed in seeds(8):
        model = symmetric_model(np.random.default_rng(seed), seed % 2)
        problem, solver, optimum = built(model), OrbitalShrink(), plain_optimum(model)
        status = status_of(problem.solve(solver))
        assert_solves(solver.result, model, optimum, seed)
        assert status == ("Infeasible" if optimum is None else "Optimal")
        if optimum is not None:
            assert problem.valid(1e-6)
            assert problem.objective.valueOrDefault() == pytest.approx(optimum)


def test_a_plug_in_knows_its_model():
    problem = built(knapsack_model([4, 6, 3], [5, 7, 9], [7, 3]))
    assert status_of(problem.solve(solver := OrbitalShrink(timeLimit=60, msg=False))) == "Optimal"
    assert (pulp.value(problem.objective), solver.result.route, problem.valid()) == (16, "binpack", True)


def test_a_set_without_an_objective():
    problem = pulp.LpProblem()
    x, y = variable(problem, "x", 0, 3), variable(problem, "y", 0, 2)
    problem += x + y >= 3
    add_set(problem, 1, {x: 1, y: 2})
    assert (status_of(problem.solve(OrbitalShrink())), x.value(), y.value()) == ("Optimal", 3, 0)


@pytest.mark.parametrize("engine", ["scip", "highs", "cpsat"])
def test_each_engine_works_beside_pulp(engine):
    """PuLP 4 loads HiGHS's library in a way of its own."""
    problem, x = boxes()
    x.upBound = 9
    assert (status_of(problem.solve(OrbitalShrink(slave="none", engine=engine))), x.value()) == ("Optimal", 4)


@pytest.mark.parametrize("category", ["integer", "Int", "continuous"])
def test_only_the_category_integer_is_integer(category):
    problem, _ = boxes(category)
    assert not problem.isMIP()
    assert solve(problem).objective == pytest.approx(14.5)


@pytest.mark.parametrize(("kind", "optimum"), [(1, 5), (2, 9)])
@pytest.mark.parametrize("through_a_dict", [False, True])
def test_sets_go_by_their_weights(kind, optimum, through_a_dict):
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    a, b, c, d = (variable(problem, name, 0, 1) for name in "abcd")
    problem += 5 * a + b + 4 * c + 2 * d
    add_set(problem, kind, {a: 1, b: 3, c: 2, d: 4})
    if through_a_dict:
        _, problem = pulp.LpProblem.fromDict(problem.toDict())
    assert solve(problem).objective == optimum


def test_nothing_stale_stays_behind():
    problem, x = boxes()
    row = first_row(problem)
    row.pi, x.dj = 1.5, 2.5
    problem.solve(OrbitalShrink())
    assert (x.value(), row.slack, is_cleared(row.pi), is_cleared(x.dj)) == (4, 1, True, True)
    problem += x >= 5
    assert status_of(problem.resolve()) == "Infeasible"
    assert is_cleared(x.value()) and is_cleared(row.slack)


def test_unbounded_and_aimless_problems():
    problem = pulp.LpProblem("p", pulp.LpMaximize)
    x = variable(problem, "x", 0, None, "Integer")
    problem += 2 * x >= 3
    assert (status_of(problem.solve(OrbitalShrink())), x.value() >= 2) == ("Optimal", True)
    problem.setObjective(x)
    assert (status_of(problem.solve(OrbitalShrink())), is_cleared(x.value())) == ("Unbounded", True)


def test_objectives_in_sequence():
    problem = pulp.LpProblem("p", pulp.LpMaximize)
    x, y = (variable(problem, name, 0, 4, "Integer") for name in "xy")
    problem += x + y <= 6
    answers = problem.sequentialSolve([1 * x, 1 * y], solver=OrbitalShrink())
    assert ([*map(status_of, answers)], x.value(), y.value()) == (["Optimal"] * 2, 4, 2)


def test_the_keywords_of_pulps_own_solvers(tmp_path, caplog):
    problem, x = boxes()
    usual = {"mip": True, "msg": False, "timeLimit": 60, "gapRel": 0, "gapAbs": 100, "threads": 0, "path": None}
    usual |= {"keepFiles": True, "warmStart": True, "presolve": True, "cuts": False, "strong": 5, "timeMode": "cpu"}
    solver = OrbitalShrink(**usual, maxNodes=1, options=[], logPath=tmp_path / "run.log")
    assert (status_of(problem.solve(solver)), x.value(), solver.result.bound) == ("Optimal", 4, 13)
    assert "optimal: objective 13" in (tmp_path / "run.log").read_text()
    assert "maxNodes has no effect" in caplog.text


@pytest.mark.parametrize(
    "options", [["sec 7", "ratio 0.5"], ["--tmlim", "7", "--mipgap", "0.5"], [("TimeLimit", 7), ("MIPGap", 0.5)]]
)
def test_options_as_each_solver_takes_them(options):
    assert OrbitalShrink(options=options).options == {"time_limit": 7, "gap": 0.5}


def test_mip_false_solves_the_relaxation():
    problem, x = boxes()
    x.upBound = 4.25
    problem.solve(OrbitalShrink(mip=False))
    assert x.value() == 4.25
    solver = OrbitalShrink(mip=False)
    solver.mip = True
    problem.solve(solver)
    assert x.value() == 4


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"timeLimt": 5}, "did you mean 'timeLimit'"),
        ({"options": ["cutoff 5"]}, "no option 'cutoff'"),
        ({"options": ["sec"]}, "a value to each name"),
        ({"options": ["sec soon"]}, "needs a number"),
        ({"mip": "perhaps"}, "needs True or False"),
        ({"callbackTuple": (print, None)}, "'callbackTuple' is not supported"),
        ({"logPath": "no/such/folder/run.log"}, "cannot be written"),
    ],
)
def test_keywords_that_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        boxes()[0].solve(OrbitalShrink(**keywords))


def test_a_stop_without_a_solution_and_a_warm_start():
    problem, x, misses = market_split()
    solver = OrbitalShrink()
    solver.timeLimit = 0
    assert status_of(problem.solve(solver)) == ("TimeLimit" if VERSION_4 else "NotSolved")
    assert x[0].value() is None
    problem.solve(solver, warmStart=True)  # All zeros are infeasible.
    assert solver.result.status == "unknown"
    totals = np.random.default_rng(0).integers(1, 100, (6, 50)).sum(axis=1) // 2
    for miss, total in zip(misses, totals.tolist(), strict=True):
        miss.setInitialValue(total)
    problem.solve(solver, warmStart=True)
    assert (solver.result.status, solver.result.objective) == ("feasible", totals.sum() + 10_000)
    assert problem.valid()


@only_3
def test_a_stop_with_a_solution_is_no_proof_in_pulp_3():
    problem, *_ = market_split()
    assert (problem.solve(OrbitalShrink(gapRel=0.5)), problem.sol_status) == (1, pulp.LpSolutionIntegerFeasible)


@only_4
def test_the_statistics_of_pulp_4():
    stats = boxes()[0].solve(OrbitalShrink())
    assert (stats.status, stats.objective, stats.best_bound, stats.is_mip) == (pulp.LpSolveStatus.Optimal, 13, 13, True)
    assert (stats.toDict()["solver"], stats.num_variables, stats.num_constraints) == ("orbitalshrink", 1, 1)
    problem, *_ = market_split()
    stats = problem.solve(OrbitalShrink(gapRel=0.5))
    assert (stats.status, stats.has_solution) == (pulp.LpSolveStatus.GapLimit, True)
    assert stats.best_bound < stats.objective == problem.objective.value()


@pytest.mark.skipif(not hasattr(pulp.LpProblem, "add_column"), reason="this PuLP cannot add columns")
def test_edits_in_pulp_4():
    problem, x = boxes()
    y = problem.add_column("y", 0, 1, "Integer", obj=5, coefficients={first_row(problem): 1})
    assert problem.solve(OrbitalShrink()).objective == 18
    problem.remove_variables([x])
    assert (problem.resolve().objective, y.value()) == (6, 1)
