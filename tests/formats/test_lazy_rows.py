"""Lazy constraints are rows. User cuts are not."""

from pathlib import Path

import pytest

from orbitalshrink import InputError, solve

LP = """Minimize
 x + y + z
Subject To
 r: x + y >= 1
User Cuts
 cut: y + only_cut >= 30
Lazy Constraints
 first: x >= 2
Lazy Constraints 3
 second: 2 z >= 8
Bounds
 y >= 1
End
"""
MPS = """NAME
ROWS
 N  cost
 G  r
USERCUTS
 G  cut
LAZYCONS
 G  first
LAZYCONS 3
 G  second
COLUMNS
 x cost 1 r 1
 x first 1
 y cost 1 r 1
 y cut 1
 z cost 1 second 2
 only_cut cut 1
RHS
 R r 1 cut 30
 R first 2 second 8
BOUNDS
 LO B y 1
 UP B only_cut 0
ENDATA
"""
CUTS = "User Cuts\n cut: y + only_cut >= 30\n"


@pytest.mark.parametrize("name", ["gurobi_lazy.lp", "gurobi_lazy.mps"])
def test_files_with_gurobis_lazy_rows(name):
    result = solve(Path(__file__).parent / "cases" / name)
    assert (result.status, result.objective, result.stats.rows) == ("optimal", 9, 12)


@pytest.mark.parametrize(
    "text",
    [
        LP,
        LP.replace("2 z", "2z"),
        LP.replace("Lazy Constraints\n", "  LAZY  CONSTRAINTS \\ few\n").replace("User Cuts\n", "user cuts"),
        LP.replace(CUTS, "").replace("Bounds", CUTS + "Bounds"),
        LP.replace(CUTS, "").replace("End", CUTS + "End"),
        LP.replace("Lazy Constraints 3", "Bounds\n x <= 9\nLazy Constraints"),
        LP.replace("cut:", "end:"),
        MPS,
        MPS.replace("USERCUTS\n G  cut\n", "").replace("COLUMNS", "USERCUTS\n G  cut\nCOLUMNS"),
    ],
    ids=range(9),
)
def test_lazy_rows_hold_and_user_cuts_do_not(parse, caplog, text):
    model = parse(text)
    assert (model.row_names, model.column_names) == (("r", "first", "second"), ("x", "y", "z", "only_cut"))
    assert solve(model).objective == 7
    assert "the user cuts are left out" in caplog.text


def test_a_coefficient_below_the_header_is_not_a_level(parse):
    model = parse(LP.replace("Lazy Constraints 3\n second:", "Lazy Constraints\n"))
    assert model.matrix[2, 2] == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.replace(">= 30", "30"), "line 6"),
        (LP.replace(">= 8", "8"), "line 10"),
        (LP.replace("y >= 1\nEnd", "y 1\nEnd"), "line 12"),
        (MPS.replace("G  first", "G  r"), "line 8: two rows are named 'r'"),
    ],
    ids=range(4),
)
def test_faults_keep_their_lines(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text)
