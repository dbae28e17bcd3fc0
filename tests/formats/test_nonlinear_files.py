from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.nonlinear import nonlinear_model, objectives, solutions, unconstrained
from orbitalshrink import Indicator, InputError, QuadraticRow, SemiContinuous, Sos, read, shrink, solve, write

MPS = """NAME
ROWS
 N  cost
 L  plain
 L  curve
 E  maybe
COLUMNS
    x  cost 1  plain 1
    x  curve 2
    y  plain 1  maybe 3
    b  plain 1
    s  plain 1
RHS
    R  plain 9  curve 4
    R  maybe 6
BOUNDS
 BV B b
 LO B s 2
 SC B s 5
SOS
 S2 SOS set 1
    x 1
    s 3
    y 2
QUADOBJ
    x x 6
    x y -1
QCMATRIX curve
    x y 2.5
    y x 2.5
    y y -1
INDICATORS
 IF maybe b 0
ENDATA
"""
LP = """Minimize
 cost: x + [ 6 x ^ 2 - 2 x * y ] / 2
Subject To
 plain: x + y + b + s <= 9
 curve: 2 x + [ 5 x * y - y^2 ] <= 4
 maybe: b = 0 -> 3 y = 6
Bounds
 2 <= s <= 5
Binaries
 b
Semi-continuous
 s
SOS
 set: S2:: x:1 s:3 y:2
End
"""
CONSTRAINTS = (
    QuadraticRow({0: 2, (0, 1): 5, (1, 1): -1}, upper=4, name="curve"),
    Indicator(2, 0, {1: 3}, lower=6, upper=6, name="maybe"),
    Sos(2, [0, 1, 3], name="set"),
    SemiContinuous(3, 2, 5),
)


def changed(text, old, new):
    assert old in text
    return text.replace(old, new)


@pytest.mark.parametrize(
    "text",
    [
        MPS,
        changed(MPS, "QUADOBJ\n", "QMATRIX\n y x -1\n"),
        changed(MPS, "QUADOBJ", "QSECTION cost"),
        changed(MPS, "x x 6\n    x y -1", "x x 6 y -1"),
        changed(MPS, "QCMATRIX curve\n    x y 2.5\n    y x 2.5\n    y y -1", "QSECTION curve\n y x 5\n y y -2"),
        changed(MPS, "SOS set 1\n    x 1\n    s 3\n    y 2", "set\n set x 1\n s:3\n y 2"),
        changed(MPS, "x 1\n    s 3\n    y 2", "x\n y\n s"),
        LP,
        changed(LP, "[ 5 x * y - y^2 ]", "[2 y*x\n \\ a comment with [ and ->\n +3 x y]-[2y^2]/2"),
        changed(LP, "+ [ 6 x ^ 2 - 2 x * y ] / 2", "- [ -6 x*x + 2e0 x * y ]/2"),
        changed(LP, "maybe: b = 0 -> 3 y", "maybe:b=0->\n +3 y"),
        changed(LP, "S2:: x:1 s:3 y:2", "s2 :: x : -1\n s : 3.5 y : 2"),
        changed(LP, " y", " y[1,a-b]"),
        changed(LP, "[ 5 x * y - y^2 ]", "[-y^2+5 x*y]").replace("y", "y[2]").replace("may[2]be", "maybe"),
    ],
    ids=range(14),
)
def test_every_spelling_gives_the_same_model(parse, text):
    model = parse(text)
    assert (model.products, model.constraints) == ({(0, 0): 3, (0, 1): -1}, CONSTRAINTS)
    assert (model.row_names, model.matrix.toarray().tolist()) == (("plain",), [[1, 1, 1, 1]])
    assert (model.costs.tolist(), model.integer.tolist()) == ([1, 0, 0, 0], [False, False, True, False])
    assert (model.lower.tolist(), model.upper.tolist()) == ([0] * 4, [np.inf, np.inf, 1, 5])


def test_columns_that_stand_only_in_brackets_or_before_an_arrow(parse):
    model = parse("Min\n [ x^2 ] / 2\nst\n b = 1 -> y >= 1\n b = 0 -> -y <= -2\nBinary\n b\nEnd")
    assert (sorted(model.column_names), model.rows, len(model.constraints)) == (["b", "x", "y"], 0, 2)


@pytest.mark.parametrize(
    ("text", "upper"),
    [
        (changed(MPS, "s 2\n SC B s 5", "s 1.5\n SI B s 5"), 5),
        (changed(MPS, "SC B s 5", "SI B s"), np.inf),
        (changed(MPS, "    s  plain 1\n", " M 'MARKER' 'INTORG'\n s plain 1\n M 'MARKER' 'INTEND'\n"), 5),
        (changed(LP, "Binaries", "General\n s\nBinaries"), 5),
        (changed(LP, "SOS", "General\n s\nSOS").replace("2 <= s <= 5", "s >= 2"), np.inf),
    ],
    ids=range(5),
)
def test_semi_integer_columns(parse, text, upper):
    model = parse(text)
    assert (model.integer[3], model.constraints[-1]) == (True, SemiContinuous(3, 2, upper))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (MPS, "x y -1", "x z -1", "line 27: column 'z' is not listed"),
        (MPS, "y x 2.5", "y x 2", "line 32: QCMATRIX above is not symmetric"),
        (MPS, "QUADOBJ", "QMATRIX", "QMATRIX above is not symmetric"),
        (MPS, "QCMATRIX curve", "QCMATRIX cost", "line 28: QCMATRIX needs the name of a row"),
        (MPS, "QCMATRIX curve", "QCMATRIX kurve", "line 28: row 'kurve' is not listed"),
        (MPS, "maybe b 0", "maybe b 2", "line 33: an indicator needs"),
        (MPS, "maybe b 0", "maybe x 0", "'x' is an indicator but not binary"),
        (MPS, "maybe b 0", "curve b 0", "indicator 'curve' needs .* a linear row"),
        (MPS, "maybe b 0", "maybe b 0\n IF maybe b 1", "line 34: .* has an indicator already"),
        (MPS, " S2 SOS set 1\n", "", "line 21: a set starts with S1 or S2"),
        (MPS, "s 3", "s 2", "two equal weights"),
        (MPS, "SC B s 5", "SC B s 0", "the SC bound 0"),
        (LP, "] / 2", "] / 25", "line 2"),
        (LP, "y^2", "y^3", "line 5: expected a term"),
        (LP, "y^2", "y^21", "line 5: expected a term"),
        (LP, "y^2", "y", "line 5: expected a term"),
        (LP, "5 x * y", "5 x * y * y", "line 5: expected a term"),
        (LP, "2 x + [", "2 x [", "line 5"),
        (LP, "b = 0", "x + b = 0", "line 6"),
        (LP, "b = 0", "2 b = 0", "line 6"),
        (LP, "b = 0", "b = 2", "line 6"),
        (LP, "->", "<->", "line 6"),
        (LP, "3 y = 6", "[ y^2 ] = 6", "a linear row"),
        (LP, "y:2", "z:2", "'z' is in a special ordered set but nowhere else"),
        (LP, "y:2", "y:2\n x", "line 1[56]"),
        (LP, "S2::", "S3::", "line 13: this SOS constraint is not understood"),
    ],
    ids=range(26),
)
def test_what_is_not_understood_is_refused_in_one_line(parse, text, old, new, message):
    with pytest.raises(InputError, match=f"model: .*{message}") as refusal:
        parse(changed(text, old, new))
    assert "\n" not in str(refusal.value) and "{~" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "old", "new", "warning"),
    [
        (MPS, "x y -1", "x y -1\n y x -1", "it is read as a whole matrix"),
        (MPS, "x y -1", "x y -3\n y x 2", "in both orders: they are added up"),
        (MPS, "x x 6", "x x 2\n x x 4", "two entries: they are added up"),
        (MPS, "x y -1", "x y -1\n x x -2\nQMATRIX\n x x 2", "two quadratic sections"),
        (LP, "6 x ^ 2 - 2 x * y ] / 2", "3 x ^ 2 - x * y ]", "it is not halved"),
    ],
    ids=range(5),
)
def test_a_doubtful_objective_is_read_with_a_warning(parse, caplog, text, old, new, warning):
    assert parse(changed(text, old, new)).products == {(0, 0): 3, (0, 1): -1}
    assert warning in caplog.text


def test_a_quadratic_objective_behind_endata(parse):
    text = MPS + "NAME again\nQUADOBJ\n y y 4\nENDATA\n"
    assert parse(text).products[1, 1] == 2
    with pytest.raises(InputError, match="cut off"):
        parse(text.removesuffix("ENDATA\n"))


@pytest.mark.parametrize(("least", "integer"), [(2, True), (1.5, False)])
def test_a_marked_column_with_an_sc_bound(parse, caplog, least, integer):
    marked = changed(MPS, "    s  plain 1\n", " M 'MARKER' 'INTORG'\n s plain 1\n M 'MARKER' 'INTEND'\n")
    model = parse(changed(marked, "LO B s 2", f"LO B s {least}"))
    assert (model.integer[3], model.constraints[-1]) == (integer, SemiContinuous(3, least, 5))
    assert f"it is read as semi-{'integer' if integer else 'continuous'}" in caplog.text


@pytest.mark.parametrize(("kind", "least"), [("QUAD", 5), ("RQUAD", 16 / 6)])
def test_cones(parse, kind, least):
    columns = "COLUMNS\n t c 1\n u c 0\n v c 0\nBOUNDS\n FR B t\n FX B u 3\n FX B v 4\n"
    model = parse(f"ROWS\n N c\n{columns}CSECTION k 0.0 {kind}\n t\n u\n v\nENDATA\n")
    assert solve(model).objective == pytest.approx(least, abs=1e-5)


def test_a_file_that_is_cut_off_anywhere_is_refused(parse):
    for length in range(len(LP) - 1):
        with pytest.raises(InputError):
            parse(LP[:length])


def test_written_models_read_back_with_the_same_solutions_and_values(tmp_path, seeds):
    for seed in seeds(60):
        write(model := nonlinear_model(np.random.default_rng(seed)), tmp_path / "model.mps")
        back, points = read(tmp_path / "model.mps"), solutions(model)
        assert solutions(back).tolist() == points.tolist(), seed
        assert objectives(back, points) == pytest.approx(objectives(model, points)), seed


def test_awkward_names_are_written(parse, tmp_path):
    model = replace(parse(MPS), column_names=["S1", "a b", "a_b", "SOS"], row_names=["curve"])
    write(model, tmp_path / "model.mps")
    back = read(tmp_path / "model.mps")
    assert (back.products, back.constraints[1:]) == (model.products, CONSTRAINTS[1:])
    assert back.constraints[0].terms == CONSTRAINTS[0].terms


def test_a_master_is_written_as_mps_but_not_as_lp(tmp_path):
    master = shrink(unconstrained(3, -3, upper=5, integer=True, products={(j, j): 1 for j in range(3)})).master
    write(master, tmp_path / "master.mps")
    assert solve(tmp_path / "master.mps").objective == pytest.approx(16 / 3 - 12, abs=1e-5)
    with pytest.raises(InputError, match="only linear models are written as LP"):
        write(master, tmp_path / "master.lp")
    assert [path.name for path in tmp_path.iterdir()] == ["master.mps"]
