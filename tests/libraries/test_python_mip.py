"""python-mip's models, against CBC's own answer. CBC cannot be loaded beside CP-SAT, so they run in a new process."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from orbitalshrink import InputError, solve

RANGED = """NAME          ranged
ROWS
 N  cost
 L  band
COLUMNS
    MARKER                 'MARKER'                 'INTORG'
    x         cost         1.0   band         2.0
    MARKER                 'MARKER'                 'INTEND'
RHS
    rhs       band         9.0
RANGES
    range     band         4.0
BOUNDS
 UP bound     x            9.0
ENDATA
"""


def test_in_a_new_process():
    subprocess.run([sys.executable, "-P", __file__], check=True)


def quiet(sense="MIN"):
    import mip

    model = mip.Model(sense=sense, solver_name="CBC")
    model.verbose = 0
    return model


def assert_agrees(model, optimum):
    before = solve(model)
    model.optimize()
    assert before.objective == model.objective_value == solve(model).objective == optimum


def check_rows_of_add_cut():
    model = quiet("MAX")
    x, y = (model.add_var(ub=9, obj=1, var_type="I") for _ in range(2))
    model.add_cut(2 * x <= 7)
    model += 2 * y <= 5
    model.add_cut(x + y <= 4)
    assert_agrees(model, 4)


def check_a_ranged_row():
    for sense, optimum in (("MIN", 3), ("MAX", 4)):
        model = quiet()
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "ranged.mps")).write_text(RANGED)
            model.read(str(path))
        model.sense = sense
        assert_agrees(model, optimum)


def check_a_row_without_entries():
    import mip

    model = quiet()
    model.add_var(lb=2, ub=9, obj=1, var_type="I")
    model += mip.xsum([]) <= 1
    assert solve(model).objective == 2
    model += mip.xsum([]) >= 1
    assert solve(model).status == "infeasible"


def check_the_cutoff():
    for sign, sense in ((1, "MAX"), (-1, "MIN")):
        for cutoff, optimum in ((3, 10 + 4 * sign), (4, None), (5, None)):
            model = quiet(sense)
            x, y = (model.add_var(ub=9, var_type="I") for _ in range(2))
            model += 2 * x + 3 * y <= 9
            model.objective = sign * (x + y) + 10
            model.cutoff = sign * cutoff
            assert_agrees(model, optimum)
    x.var_type = "C"
    with pytest.raises(InputError, match="the cutoff"):
        solve(model)


if __name__ == "__main__":
    check_rows_of_add_cut()
    check_a_row_without_entries()
    check_the_cutoff()
    check_a_ranged_row()
