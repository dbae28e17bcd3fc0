"""What the models of OR-Tools may hold besides plain rows."""

import pytest
from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.linear_solver.python import model_builder

from orbitalshrink import InputError, solve


def test_a_made_up_name_takes_no_users_name():
    built = model_builder.Model()
    built.new_num_var(1, 1, None)
    built.new_num_var(2, 2, "x0")
    assert solve(built).solution == {"x0_0": 1, "x0": 2}


def test_constraints_that_are_simply_false():
    built = model_builder.Model()
    switch = built.new_bool_var("switch")
    built.maximize(switch)
    built.add_enforced(False, switch, True)
    assert solve(built).objective == 0
    built.add(False)
    assert solve(built).status == "infeasible"


def test_lazy_rows_hold():
    solver = pywraplp.Solver.CreateSolver("SAT")
    x = solver.IntVar(0, 9, "x")
    solver.Add(2 * x <= 7).set_is_lazy(True)
    solver.Maximize(x)
    assert solve(solver).objective == 3


def test_other_general_constraints_are_named(tmp_path):
    proto = linear_solver_pb2.MPModelProto(variable=[{"name": "x"}, {"name": "y"}])
    proto.general_constraint.add(name="size", abs_constraint={"var_index": 0, "resultant_var_index": 1})
    built = model_builder.Model()
    (path := tmp_path / "model.pb").write_bytes(proto.SerializeToString())
    assert built.import_from_proto_file(str(path))
    with pytest.raises(InputError, match="abs_constraint 'size'"):
        solve(built)
