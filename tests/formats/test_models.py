import bz2
import gzip
import lzma
import random
import re
import threading
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.symmetric import symmetric_model
from orbitalshrink import InputError, Model, read, shrink, solve, write
from orbitalshrink.engines import highs_files
from orbitalshrink.formats import files, lp_reading
from orbitalshrink.formats.lp_plain import read_plain

inf = np.inf

MPS = """NAME example
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
 G  need
 E  band
COLUMNS
    M         'MARKER'                 'INTORG'
    x         gain                 3   cap                  2
    x         band                 1
    M         'MARKER'                 'INTEND'
    y         gain              -1.5   cap                  1
    y         need                 1
RHS
    R         cap                  9   need                -2
    R         band                 4   gain                -7
RANGES
    S         band                -3
BOUNDS
 UP B         x                    5
 MI B         y
ENDATA
"""
LP = """\\ a comment
Maximize
 gain: 3 x - 1.5 y + 7
Subject To
 cap: 2 x + y <= 9
 need: y >= -2
Bounds
 x <= 5
 y free
General
 x
End
"""
EXPECTED = Model(
    [[2, 1], [0, 1], [1, 0]],
    [3, -1.5],
    row_lower=[-inf, -2, 1],
    row_upper=[9, inf, 4],
    lower=[0, -inf],
    upper=[5, inf],
    integer=[True, False],
    maximize=True,
    offset=7,
    column_names=["x", "y"],
    row_names=["cap", "need", "band"],
)


def content(model):
    fields = vars(model) | {"matrix": model.matrix.toarray()}
    return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in fields.items()}


@pytest.mark.parametrize(
    "text",
    [
        MPS,
        MPS.replace("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
        "*SENSE:Maximize\n" + MPS.replace("OBJSENSE\n    MAX\n", ""),
        MPS.replace("ROWS\n", "OBJNAME gain\nROWS\n N  other\n").replace("    x         band", " x other 8\n x band"),
        MPS.replace("    R   ", "    *R* ").replace("ROWS\n", "ROWS\n* a comment\n\n"),
        MPS.replace("    R   ", "        ").replace(" B  ", "    "),
        MPS.replace("need                 1", "need 1D0 $ why"),
        MPS.replace("\n", "\r\n").replace("   ", "\t"),
        MPS.replace(" UP B ", " PL B x\n UI B x 5\n UP B "),
        MPS.replace("-1.5", "-3/2"),
        MPS.replace("    y         need", " y need 3 need -3\n y need"),
        MPS.replace("    x         band                 1\n", "").replace(
            "\nRHS", "\n M 'MARKER' 'INTORG'\n x band 1\nRHS"
        ),
        MPS.encode("utf-8-sig"),
        MPS.encode("utf-16"),
        gzip.compress(MPS.encode()),
        bz2.compress(MPS.encode()),
        lzma.compress(MPS.encode()),
    ],
    ids=range(17),
)
def test_every_spelling_of_an_mps_file_gives_the_same_model(parse, text):
    assert content(parse(text)) == content(EXPECTED)


def test_fixed_format_names_may_hold_spaces(parse):
    model = parse(MPS.replace("cap   ", "my cap").replace("L  cap", "L  my cap").replace(" x   ", " x 1 "))
    assert content(model) == content(replace(EXPECTED, column_names=["x 1", "y"], row_names=["my cap", "need", "band"]))


def test_a_column_may_be_named_like_a_section(parse):
    assert content(parse(MPS.replace(" y", " RHS"))) == content(replace(EXPECTED, column_names=["x", "RHS"]))


@pytest.mark.parametrize("name", ["x", "x[1,2]", "x[a-b][3]", "x(1)"])
def test_lp_files(parse, name):
    model = parse(gzip.compress(LP.replace(" x", " " + name).encode()), "model.lp.gz")
    sides = {"row_lower": [-inf, -2], "row_upper": [9, inf], "row_names": ["cap", "need"]}
    assert content(model) == content(replace(EXPECTED, matrix=[[2, 1], [0, 1]], column_names=[name, "y"], **sides))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (" \n", "empty"),
        ("Dear reader,", "neither an MPS nor an LP"),
        (bytes(range(256)), "not a text file"),
        (gzip.compress(MPS.encode())[:-20], "cut off or damaged"),
        (MPS.replace("-1.5", "1,5"), "line 14: '1,5' is not a number"),
        (MPS.replace("-1.5", "nan"), "line 14: 'nan' is not a number"),
        (MPS.replace("y         need", "y         nede"), "line 15: row 'nede' is not listed"),
        (MPS.replace("MI B         y", "MI B         z"), "line 23: column 'z' is not listed"),
        (MPS.replace("MI B         y", "PL B y 1"), "line 23: a bound of type PL is infinite"),
        (MPS.replace("ENDATA", " UP B x 7\nENDATA"), "line 24: the UP bound of column 'x' widens"),
        (MPS.replace("R         band", "Q         band"), "line 18: RHS has a second vector"),
        (MPS.replace("MAX", "BEST"), "line 3: the objective's sense"),
        (MPS.replace("RANGES", "RANGE"), "line 19"),
        (MPS + "RHS\n", "line 25"),
        (MPS.replace("ENDATA", "CSECTION k 0 PEXP\n x\nENDATA"), "line 24: .* only QUAD and RQUAD"),
        (LP.replace("y <= 9", "y 9"), "line 5"),
        (MPS.replace("\nRHS", "\n x need 1\nRHS"), "line 16: column 'x' stands both inside and outside"),
        (MPS + MPS, "line 26: there is text after ENDATA"),
        (MPS.replace("RHS\n", "x\nRHS\n"), "line 16"),
        (MPS.replace("need                -2", "need 1e30"), "row 'need': .* wrong sign"),
        (MPS.replace("y         need", "y\xa0 need"), "ends with an unusual space"),
        (MPS.replace(" y", " \ud800").encode("utf-16", "surrogatepass"), "UTF-16 text is cut off or damaged"),
        (LP.replace(" y", " y{~zz}"), "line 3: the characters {~"),
    ],
    ids=range(24),
)
def test_what_cannot_be_read_whole_is_refused_in_one_line(parse, text, message):
    with pytest.raises(InputError, match=f"model: .*{message}") as refusal:
        parse(text)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_a_file_that_is_cut_off_anywhere_is_refused(parse, text):
    for length in range(len(text) - 1):
        with pytest.raises(InputError):
            parse(text[:length])


@pytest.mark.parametrize(("change", "sides"), [("band                 3", (4, 7)), ("band                -3", (1, 4))])
def test_the_sign_of_a_range_on_an_equation(parse, change, sides):
    model = parse(MPS.replace("band                -3", change))
    assert (model.row_lower[2], model.row_upper[2]) == sides


@pytest.mark.parametrize(
    ("row", "sides"),
    [
        ("2 x + y + 1 <= 10", (-inf, 9)),
        ("-3 + 2x\n + 1e+1 + y - 2.5 <= 13.5", (-inf, 9)),
        ("2 x - 4 + y = -1 \\ + 7 >=", (3, 3)),
        ("2 x + y + 1 >= 10\n -1 + 0 x <= 5", (9, inf)),
    ],
)
def test_a_constant_on_the_left_of_an_lp_row_moves_to_its_side(parse, row, sides):
    model = parse(LP.replace("2 x + y <= 9", row).replace("need:", "end:"))
    assert (model.column_names, model.matrix[[0]].toarray().tolist(), model.offset) == (("x", "y"), [[2, 1]], 7)
    assert ((model.row_lower[0], model.row_upper[0]), model.row_lower[-1]) == (sides, -2)


def test_a_marked_integer_without_bounds_is_binary(parse):
    assert parse(MPS.replace(" UP B         x                    5\n", "")).upper[0] == 1


@pytest.mark.parametrize("name", ["MODEL.MPS", "model.lp", "model.txt"])
def test_latin_1_names_under_any_extension(parse, name):
    assert (
        parse(MPS.replace(" y ", " \xe9 ").replace(" y\n", " \xe9\n").encode("latin-1"), name).column_names[1] == "\xe9"
    )


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_names_in_another_code_page_stay_distinct_and_get_a_warning(parse, caplog, text):
    """Read as Latin-1, two letters of DOS's Cyrillic code page are white space."""
    model = parse(text.replace(" x", " a\x85b").replace(" y", " a\xa0b").encode("latin-1"))
    assert [name.encode("latin-1") for name in model.column_names] == [b"a\x85b", b"a\xa0b"]
    assert "read as Latin-1" in caplog.text


@pytest.mark.parametrize("number", ["nan", "inf", "-Infinity", "1e400", "1e30"])
@pytest.mark.parametrize(
    "text",
    [
        MPS.replace("-1.5", "@"),
        MPS.replace("need                 1", "need @"),
        LP.replace("2 x", "@ x"),
        LP.replace("3 x", "@ x"),
    ],
    ids=range(4),
)
def test_coefficients_that_are_not_finite_are_refused(parse, text, number):
    with pytest.raises(InputError):
        parse(text.replace("@", number))


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_the_objectives_constant_survives_shrinking_and_writing(parse, tmp_path, text):
    for name in ("master.mps", "master.lp"):
        write(shrink(model := parse(text)).master, tmp_path / name)
        assert solve(tmp_path / name).objective == solve(model).objective == (22 if text == MPS else 25)


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_size_limits_hold_after_decompression(parse, monkeypatch, compress):
    monkeypatch.setattr(files, "MAX_BYTES", 10**6)
    monkeypatch.setattr(files, "MAX_LINES", 1000)
    for padding, limit in [("*" * 10**6, "1 MB"), ("\n" * 1000, "1,000 lines")]:
        with pytest.raises(InputError, match=f"beyond the limit of {limit}"):
            parse(compress((padding + "\n" + MPS).encode()))


PLAIN_LP = """\\* as PuLP, Gurobi, CPLEX and HiGHS write *\\
Minimize
OBJ: 2 a + b[1,2] - 3.5e1 c(1) + 4
Subject To
_C1: a + 2 b[1,2]
   + c(1) >= 1
 a - d = +0
 r#2: -1 d +1e-13 e + a < -2
Bounds
 -inf <= a <= 4
 1 <= c(1)
 d = 2
 e free
 f >= -1
Binaries
 b[1,2] f
Generals
 c(1)
semi
End
"""


def test_an_lp_file_that_is_taken_for_plain_is_read_as_highs_reads_it(seeds):
    strays = ["nan", "free", "st", "int", "sos", "e1", "1e", ".5", "=>", "-", "\\", "x:", "2x", "[", "^", "\n", ""]
    assert read_plain(PLAIN_LP) is not None
    for seed in seeds(500):
        rng, words = random.Random(seed), re.split(r"(\s+)", PLAIN_LP)
        words[rng.randrange(len(words))] = rng.choice(strays if seed % 2 else words)
        if (model := read_plain(text := "".join(words))) is not None:
            assert content(model) == content(lp_reading._read_guarded(text)), seed


def test_mps_bounds_and_ranges_are_read_as_highs_reads_them(parse, tmp_path, seeds):
    bounds = ["", "UP 4", "LO -2", "LO 1,UP 3", "FX 2", "FR", "MI", "MI,UP -1", "PL", "BV", "LI 2", "UI 7"]
    for seed in seeds(30):
        rng, rows, columns = random.Random(seed), "pqrs", "uvwxyz"
        lines = ["NAME", "ROWS", " N c", *(f" {rng.choice('LGE')} {row}" for row in rows), "COLUMNS"]
        for name in columns:
            entries = f" {name} c {rng.random()} {rng.choice(rows)} {rng.uniform(-9, 9):e}"
            lines += [" M 'MARKER' 'INTORG'", entries, " M 'MARKER' 'INTEND'"] if rng.random() < 0.5 else [entries]
        for section in ("RHS", "RANGES"):
            lines += [section, *(f" V {row} {rng.randint(-3, 3)}" for row in rng.sample(rows, 3))]
        lines.append("BOUNDS")
        for name in columns:
            lines += [f" {bound[:2]} B {name}{bound[2:]}" for bound in rng.choice(bounds).split(",") if bound]
        model = parse("\n".join([*lines, "ENDATA\n"]), "model.mps")
        assert content(model) == content(highs_files.read_file(tmp_path / "model.mps")[0]), seed


def test_the_time_limit_cuts_reading_short(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr("orbitalshrink.api.functions.read_given", lambda *_: released.wait(60))
    result = solve("model.mps", time_limit=0)
    released.set()
    assert (result.status, result.solution, result.bound) == ("unknown", None, None)


def test_a_negative_upper_bound_gets_a_warning(parse, caplog):
    model = parse(MPS.replace("MI B         y", "UP B y -1"))
    assert (model.lower[1], model.upper[1]) == (0, -1)
    assert "'y' has a negative upper bound" in caplog.text


def test_written_models_read_back_unchanged(tmp_path, seeds):
    general = replace(EXPECTED, upper=inf, costs=[1 / 3, 0])
    for model in [EXPECTED, general, *(symmetric_model(np.random.default_rng(seed), seed % 2) for seed in seeds(50))]:
        write(model, tmp_path / "model.mps.gz")
        assert content(read(tmp_path / "model.mps.gz")) == content(model)
    assert [path.name for path in tmp_path.iterdir()] == ["model.mps.gz"]
