"""Models of the real libraries, against a plain solve of the arrays that they were built from."""

import pickle
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pyscipopt
import pytest
from ortools.linear_solver import pywraplp
from ortools.linear_solver.python import model_builder
from scipy import optimize, sparse

from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.symmetric import symmetric_model
from benchmarks.spanner import knapsack_model
from orbitalshrink import InputError, OrbitalShrink, find_symmetry, solve

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def finite(value):
    return float(value) if np.isfinite(value) else None


def columns(model):
    return zip(model.column_names, map(finite, model.lower), map(finite, model.upper), model.integer, strict=True)


def total(line, variables):
    return sum(float(value) * variable for value, variable in zip(line, variables, strict=True))


def rows(model, variables):
    """Each finite side as a comparison, with a constant on the left."""
    for line, low, high in zip(model.matrix.toarray(), model.row_lower, model.row_upper, strict=True):
        if line.any() or low > 0 or high < 0:
            left = total(line, variables) + 3
            if low == high:
                yield left == float(low) + 3
            else:
                yield from [left >= float(low) + 3] if low > -np.inf else []
                yield from [left <= float(high) + 3] if high < np.inf else []


def in_pyomo(model):
    block, x = pyo.ConcreteModel(), []
    for name, low, high, whole in columns(model):
        block.add_component(name, pyo.Var(bounds=(low, high), domain=pyo.Integers if whole else pyo.Reals))
        x.append(block.component(name))
    block.cost = pyo.Objective(expr=total(model.costs, x) + model.offset, sense=model.sense)
    block.rows = pyo.ConstraintList(rule=[*rows(model, x), *(each >= each.lb for each in x if each.has_lb())])
    return block


def in_ortools(model):
    solver = pywraplp.Solver.CreateSolver("SAT")
    x = [
        solver.Var(*bounds, bool(whole), name)
        for name, whole, *bounds in zip(model.column_names, model.integer, model.lower, model.upper, strict=True)
    ]
    (solver.Maximize if model.maximize else solver.Minimize)(total(model.costs, x) + model.offset)
    for row in rows(model, x):
        solver.Add(row)
    return solver


def in_scip(model):
    scip = pyscipopt.Model()
    scip.hideOutput()
    x = [scip.addVar(name, "I" if whole else "C", low, high) for name, low, high, whole in columns(model)]
    scip.setObjective(total(model.costs, x) + model.offset, "maximize" if model.maximize else "minimize")
    for row in rows(model, x):
        scip.addCons(row)
    return scip


def solved_in_scip(model):
    (scip := in_scip(model)).optimize()
    return scip


@pytest.mark.parametrize("build", [in_pyomo, in_ortools, in_scip, solved_in_scip])
def test_values_come_back_under_the_users_names(build, seeds):
    for seed in seeds(12):
        model = symmetric_model(np.random.default_rng(seed), seed % 2)
        assert_solves(solve(build(model)), model, plain_optimum(model), seed)


def test_python_mip_and_cpsat_in_one_program(tmp_path):
    """Weights near 10^10 need CP-SAT, which cannot be loaded beside CBC."""
    program = """
import pickle, sys, mip, orbitalshrink, pytest
models, results = pickle.load(sys.stdin.buffer), []
for model in models:
    own = mip.Model(sense="MAX" if model.maximize else "MIN", solver_name="CBC")
    x = [own.add_var(*each[:4], "CI"[int(each[4])]) for each in zip(model.column_names, model.lower, model.upper, model.costs, model.integer)]
    own.objective += model.offset
    for line, low, high in zip(model.matrix.toarray().tolist(), model.row_lower, model.row_upper):
        for sense, side in [("=", low)] if low == high else [(">", low), ("<", high)]:
            if abs(side) < 1e20:
                own += mip.LinExpr(x, line, -side, sense)
    results += [orbitalshrink.solve(own), orbitalshrink.solve(own, "none", engine="cpsat")]
own.add_sos([(x[0], 1), (x[1], 2)], 1)
pytest.raises(orbitalshrink.InputError, orbitalshrink.solve, own)
assert "ortools" not in sys.modules
open("results", "wb").write(pickle.dumps(results))
"""  # noqa: E501
    models = [symmetric_model(np.random.default_rng(seed), seed % 2) for seed in range(5)]
    optima = [*map(plain_optimum, models), 9]
    models.append(knapsack_model([10**10 + 1, 10**10, 10**10 - 1], [9, 4, 3], [2 * 10**10 - 1]))
    subprocess.run([sys.executable, "-c", program], input=pickle.dumps(models), cwd=tmp_path, check=True)
    for at, result in enumerate(pickle.loads((tmp_path / "results").read_bytes())):
        assert_solves(result, models[at // 2], optima[at // 2], at)


def test_arrays_in_each_form_that_scipy_takes(seeds):
    for seed in seeds(12):
        rng = np.random.default_rng(seed)
        matrix, c, upper = rng.integers(-3, 6, (3, 4)), rng.integers(-5, 3, 4), rng.integers(5, 30, 3)
        whole = optimize.LinearConstraint(sparse.csr_array(matrix), -9, upper)
        apart = [(line, -9, side) for line, side in zip(matrix, upper, strict=True)]
        arrays = {
            "constraints": [whole, [whole], (matrix, -9, upper), apart][seed % 4],
            "bounds": [optimize.Bounds(1, 4), (np.ones(4), 4), optimize.Bounds(ub=[1, 2, 3, 4])][seed % 3],
            "integrality": [None, 1, rng.integers(0, 4, 4)][seed // 4 % 3],
        }
        theirs, ours = optimize.milp(c, **arrays | {"constraints": whole}), solve(c, **arrays)
        if theirs.status != 4:  # Its own failure, on some semi-integer columns.
            assert ours.objective == (None if theirs.fun is None else pytest.approx(theirs.fun, abs=1e-5)), seed
        assert ours.x is None or c @ ours.x == pytest.approx(ours.objective)


def test_the_solver_object_in_pyomo():
    block = pyo.ConcreteModel()
    block.x = pyo.Var(["a b", "c", "fixed"], bounds=(0, 9), domain=pyo.Integers)
    block.x["fixed"].fix(2)
    block.part = pyo.Block()
    block.part.disc = pyo.Constraint(expr=block.x["a b"] ** 2 + block.x["c"] ** 2 <= 25)
    block.off = pyo.Constraint(expr=block.x["c"] <= 0)
    block.off.deactivate()
    block.gain = pyo.Objective(expr=3 * block.x["a b"] + 4 * block.x["c"] + block.x["fixed"], sense=pyo.maximize)
    pyo.SolverFactory.register("orbitalshrink")(OrbitalShrink)
    with pyo.SolverFactory("orbitalshrink") as solver:
        pyo.assert_optimal_termination(results := solver.solve(block, tee=False, options={"time_limit": 60}))
    assert (pyo.value(block.gain), results.problem.upper_bound, block.x["c"].value) == (27, 27, 4)
    assert solver.result.solution == {"x[a b]": 3, "x[c]": 4}
    block.set = pyo.SOSConstraint(var=block.x, index=["a b", "c"], sos=1)
    assert solve(block).objective == 22
    block.high = pyo.Constraint(expr=block.x["c"] >= 6)
    assert OrbitalShrink().solve(block).solver.termination_condition == pyo.TerminationCondition.infeasible


@pytest.mark.parametrize("on", [True, False])
def test_scips_other_constraints_against_scip(on):
    scip = pyscipopt.Model()
    scip.hideOutput()
    x, y, z = (scip.addVar("same", "I", 0, 6) for _ in range(3))
    switch = scip.addVar("switch", "B")
    scip.addConsIndicator(x + y <= 3, switch, activeone=on)
    scip.addConsSOS2([x, y, z], [3, 1, 2])
    scip.addCons(x * z + y * y + 2 * y + switch + 1 <= 17)
    scip.setObjective(3 * x + 4 * y + 2 * z + (9 if on else -9) * switch, "maximize")
    ours = solve(scip)
    scip.optimize()
    assert (ours.status, ours.objective) == ("optimal", pytest.approx(scip.getObjVal()))


@pytest.mark.parametrize(("on", "optimum"), [(True, 26), (False, 30)])
def test_the_model_builder_of_ortools_with_an_indicator(on, optimum):
    built = model_builder.Model()
    x, y, switch = built.new_int_var(0, 6, "x"), built.new_num_var(0, 2.5, "y"), built.new_bool_var("switch")
    built.add(x + 2 * y <= 8)
    built.add_enforced(x + y <= 3, switch, on)
    built.maximize(3 * x + 2 * y + 9 * switch + (6 if on else 1))
    result = solve(built)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    assert result.solution == pytest.approx({"x": 6, "y": 1} | ({} if on else {"switch": 1}))


def test_nothing_is_left_out_silently():
    base = knapsack_model([4, 6], [5, 7], [7, 7])
    curved, logical, two, waved, handled = in_pyomo(base), in_pyomo(base), in_pyomo(base), in_scip(base), in_scip(base)
    assert find_symmetry(curved).column_orbits == 2
    curved.wave = pyo.Constraint(expr=pyo.sin(curved.x_0_0) <= 0.5)
    logical.flag = pyo.BooleanVar()
    logical.rule = pyo.LogicalConstraint(expr=~logical.flag)
    two.more = pyo.Objective(expr=two.x_0_0)
    waved.addCons(pyscipopt.sin(waved.getVars()[0]) <= 0.5, "wave")
    handled.includeConshdlr(pyscipopt.Conshdlr(), "mine", "", needscons=False)
    cases = {"'wave'": [curved, waved], "'rule'": [logical], "2 active": [two], "mine": [handled]}
    for message, models in (cases | {"abstract": [pyo.AbstractModel()], "neither": [{}, None, 3]}).items():
        for model in models:
            with pytest.raises(InputError, match=message):
                solve(model)
    with pytest.raises(InputError, match="not those of scipy"):
        solve([1, 2], constraints=([[1, 2, 3]], 0, 1))
    with pytest.raises(InputError, match="no option 'speed'"):
        OrbitalShrink(speed=11)
