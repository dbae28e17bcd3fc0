"""What Pyomo's models may hold, and what its own solvers take and hand back."""

import pyomo.environ as pyo
import pytest
from pyomo import dae, gdp

from orbitalshrink import InputError, OrbitalShrink, solve


def boxes():
    model = pyo.ConcreteModel(name="boxes")
    model.x = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.gain = pyo.Objective(expr=3 * model.x + 1, sense=pyo.maximize)
    model.room = pyo.Constraint(expr=2 * model.x <= 9)
    return model


def with_suffixes(numbers, weights, direction=pyo.Suffix.EXPORT):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(4), bounds=(0, 1))
    model.gain = pyo.Objective(expr=5 * model.x[0] + model.x[1] + 4 * model.x[2] + 2 * model.x[3], sense=pyo.maximize)
    model.sosno, model.ref = pyo.Suffix(direction=direction), pyo.Suffix(direction=direction)
    for at, (number, weight) in enumerate(zip(numbers, weights, strict=True)):
        model.sosno[model.x[at]], model.ref[model.x[at]] = number, weight
    return model


@pytest.mark.parametrize(
    ("numbers", "weights", "optimum"),
    [
        ([1, 1, 1, 1], [1, 2, 3, 4], 5),
        ([1, 1, 2, 2], [1, 2, 1, 2], 9),
        ([1, 0, 1, 0], [1, 2, 3, 4], 8),
        ([-1, -1, -1, -1], [1, 2, 3, 4], 6),
        ([-1, -1, -1, -1], [1, 3, 2, 4], 9),
    ],
)
def test_sets_given_by_suffixes(numbers, weights, optimum):
    assert solve(with_suffixes(numbers, weights)).objective == optimum
    assert solve(with_suffixes(numbers, weights, pyo.Suffix.LOCAL)).objective == 12


def test_suffixes_on_whole_variables_and_without_an_order():
    model = with_suffixes([], [])
    model.sosno.set_value(model.x, 1, expand=False)
    assert solve(model).objective == 5
    with pytest.raises(InputError, match="sosno -1 have no order"):
        solve(with_suffixes([-1] * 4, [1] * 4))


@pytest.mark.parametrize("in_a_block", [False, True])
def test_variables_with_zero_coefficients_get_values(in_a_block):
    model = pyo.ConcreteModel()
    model.x, model.y, model.z, model.unused = (pyo.Var(bounds=(2, 3)) for _ in range(4))
    model.price = pyo.Param(initialize=0, mutable=True)
    model.part = pyo.Block()
    model.part.cost = pyo.Objective(expr=model.x + model.price * model.y)
    model.part.row = pyo.Constraint(expr=model.x + model.z - model.z >= 1)
    OrbitalShrink().solve(model.part if in_a_block else model)
    assert (pyo.value(model.part.cost), model.unused.value) == (2, None)
    assert 2 <= model.y.value <= 3 and 2 <= model.z.value <= 3
    assert not model.x.stale


def test_a_large_constant_does_not_cut_off_an_exact_fit():
    model = pyo.ConcreteModel()
    model.x, model.on = pyo.Var(domain=pyo.NonNegativeIntegers), pyo.Var(domain=pyo.Binary)
    model.on.fix(1)
    model.gain = pyo.Objective(expr=model.x, sense=pyo.maximize)
    for hundredths in range(801, 811):
        model.row = pyo.Constraint(expr=0.01 * model.x + 10**9 * model.on <= float(f"1000000008.{hundredths % 100:02}"))
        assert solve(model).objective == hundredths
        model.del_component(model.row)


def test_a_model_whose_variables_are_all_fixed():
    model = boxes()
    model.x.fix(4)
    results = OrbitalShrink().solve(model)
    assert (results.solver.termination_condition, results.problem.upper_bound) == ("optimal", 13)
    model.x.fix(5)
    assert OrbitalShrink().solve(model).solver.termination_condition == "infeasible"


def test_constraints_that_are_simply_true_or_false():
    model = boxes()
    model.yes = pyo.Constraint(rule=lambda _: pyo.Constraint.Feasible)
    assert solve(model).objective == 13
    model.no = pyo.Constraint(rule=lambda _: pyo.Constraint.Infeasible)
    assert solve(model).status == "infeasible"


def test_piecewise_functions_and_transformed_disjunctions():
    model = boxes()
    model.x.setub(4)
    model.y = pyo.Var()
    model.curve = pyo.Piecewise(model.y, model.x, pw_pts=[0, 1, 3, 4], f_rule=[0, 9, 2, 5], pw_constr_type="EQ")
    model.gain.set_value(model.y)
    assert solve(model).objective == pytest.approx(9)
    model.either = gdp.Disjunction(expr=[[model.x <= 0], [model.x >= 3]])
    with pytest.raises(InputError, match="'either'"):
        solve(model)
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert solve(model).objective == pytest.approx(5)


@pytest.mark.parametrize("values", [[0, 2, 4], [0, 1, 3], [0.5, 1.5]])
def test_domains_with_holes_are_refused(values):
    model = boxes()
    model.x.domain = pyo.Set(initialize=values)
    model.x.domain.construct()
    with pytest.raises(InputError, match="the domain of 'x'"):
        solve(model)


def test_a_derivative_is_no_free_variable():
    model = boxes()
    model.time = dae.ContinuousSet(bounds=(0, 1))
    model.level = pyo.Var(model.time)
    model.flow = dae.DerivativeVar(model.level)
    with pytest.raises(InputError, match="DerivativeVar 'flow'"):
        solve(model)
    pyo.TransformationFactory("dae.finite_difference").apply_to(model, nfe=2)
    assert solve(model).objective == 13


def test_a_parameter_without_a_value_is_named():
    model = boxes()
    model.size = pyo.Param(mutable=True)
    model.row = pyo.Constraint(expr=model.size * model.x <= 3)
    with pytest.raises(InputError, match=r"'row' cannot be read.*size"):
        solve(model)


def test_the_problem_section():
    model = boxes()
    model.on, model.rest = pyo.Var(domain=pyo.Binary), pyo.Var(bounds=(0, 1))
    model.row = pyo.Constraint(expr=model.on + model.rest <= 1)
    results = OrbitalShrink().solve(model)
    problem = results.problem
    assert (problem.name, problem.sense, problem.lower_bound, problem.upper_bound) == ("boxes", pyo.maximize, 13, 13)
    counts = "objectives constraints nonzeros variables binary_variables integer_variables continuous_variables"
    assert [getattr(problem, f"number_of_{what}") for what in counts.split()] == [1, 2, 3, 3, 1, 2, 1]
    assert "Number of variables: 3" in str(results)
    model.solutions.store_to(results)
    assert results.solution(0).variable["x"] == {"Value": 4}


def test_a_solution_that_is_loaded_later():
    model = boxes()
    model.x.value = 1
    results = OrbitalShrink().solve(model, load_solutions=False)
    assert (model.x.value, len(results.solution), results.solution(0).status) == (1, 1, "optimal")
    model.solutions.load_from(results)
    assert model.x.value == 4
    model.more = pyo.Constraint(expr=model.x >= 5)
    assert len(OrbitalShrink().solve(model, load_solutions=False).solution) == 0


@pytest.mark.parametrize("least", [0, 5])
def test_old_duals_are_cleared_and_old_values_are_stale(least):
    model = boxes()
    OrbitalShrink().solve(model)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.dual[model.room] = 1.5
    model.x.setlb(least)
    OrbitalShrink().solve(model)
    assert (len(model.dual), model.x.stale) == (0, least == 5)


def test_the_keywords_of_pyomos_own_solvers(tmp_path, capsys):
    model, solver = boxes(), OrbitalShrink(solver_io="lp", executable=None, options={"mipgap": 0})
    solver.options["seconds"] = 60
    solver.options.threads = 1
    usual = {"symbolic_solver_labels": True, "keepfiles": True, "warmstart": True, "report_timing": False}
    usual |= {"tee": True, "timelimit": 60, "suffixes": [], "options_string": "abs_gap=50 seed=3"}
    pyo.assert_optimal_termination(solver.solve(model, **usual, logfile=str(tmp_path / "run.log")))
    assert model.x.value == 4
    assert "optimal" in capsys.readouterr().err and "optimal" in (tmp_path / "run.log").read_text()
    with pytest.raises(InputError, match="did you mean 'load_solutions'"):
        solver.solve(model, load_solution=False)
    model.x.setlb(5)
    with pytest.raises(RuntimeError, match="infeasible"):
        solver.solve(model, raise_exception_on_nonoptimal_result=True)


def test_the_time_limit_as_an_attribute_of_the_options():
    model, solver = boxes(), OrbitalShrink()
    solver.options.timelimit = 0
    assert solver.solve(model).solver.termination_condition == "maxTimeLimit"
