import json
import signal
import subprocess
import sys
import threading

import numpy as np
import psutil
import pytest

from benchmarks.instances.changes import with_row
from benchmarks.instances.examples import binary, sts7, sts9
from benchmarks.instances.oracles import enumerated_optimum, plain_optimum
from benchmarks.spanner import knapsack_model, spanner
from orbitalshrink import Model, read, write
from orbitalshrink.cli.main import main

COMMAND = [sys.executable, "-P", "-m", "orbitalshrink"]
SMALL = spanner(12, 3, seed=0).model


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Runs a command in a folder that holds model.mps. Output of native code is captured too."""
    monkeypatch.chdir(tmp_path)

    def run(line, model=SMALL):
        write(model, "model.mps")
        return main(line.split()), *capfd.readouterr()

    return run


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_solve_prints_one_json_object(run):
    status, out, err = run("solve model.mps --slave binpack --json --quiet")
    result = strict_json(out)
    assert (status, err) == (0, "")
    assert list(result) == ["status", "objective", "bound", "gap", "seconds", "route", "stats", "solution", "history"]
    assert result["history"][-1][1:] == [result["objective"], result["bound"]]
    assert (result["status"], result["route"], result["gap"]) == ("optimal", "binpack", 0)
    profit = sum(SMALL.costs[SMALL.column_names.index(name)] * value for name, value in result["solution"].items())
    assert profit == result["objective"] == result["bound"] == pytest.approx(plain_optimum(SMALL))


def test_solve_summarises_by_default(run):
    status, out, _ = run("solve model.mps --slave cpsat", sts9())
    lines = dict(line.split(None, 1) for line in out.splitlines())
    assert (status, lines["status"], lines["objective"]) == (0, "optimal", "5")
    assert (lines["symmetry"], lines["master"]) == ("a group of order 432", "1 column, 1 row")
    assert lines["route"] == "slave cpsat"
    assert lines["search"].startswith("proved by master and slave: 3 master points (1 lifted, 2 refuted")


def test_an_infeasible_model_is_a_result_and_leaves_an_old_solution_file_alone(run, tmp_path):
    (tmp_path / "old.sol").write_text("kept")
    status, out, err = run("solve model.mps --json --output old.sol", binary([[2, 2]], 1, row_lower=1, row_upper=1))
    result = strict_json(out)
    assert (status, result["status"]) == (0, "infeasible")
    assert [result[field] for field in ("objective", "bound", "gap", "solution")] == [None] * 4
    assert "was not written" in err and (tmp_path / "old.sol").read_text() == "kept"


@pytest.mark.parametrize("option", ["--method BPstd", "--slave-option method=bpcgcp", "--seed 7 --threads 2 --gap 0"])
def test_a_written_solution_passes_the_check(run, option):
    assert run(f"solve model.mps --slave binpack --output best.sol {option}")[0] == 0
    assert run("check model.mps best.sol") == (0, f"feasible, objective {plain_optimum(SMALL):.0f}\n", "")


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("solution status: optimal\nobjective value: 3\nx0  1 \t(obj:1)\nx1 1 (obj:1)\nx3 1\n", 0, "objective 3"),
        ("# Objective value = 3\nx0 1\nx1 1\nx2 0\nx3 1\n", 0, "objective 3"),
        ("=obj= 3\nx0 1\n", 1, "infeasible: row 'r1' is 0, below its limit 1"),
        ("x0 0.5\n", 1, "not an integer"),
        ("x0 nan\n", 1, "not a finite number"),
        ("y 1\n", 2, "line 1: the model has no column 'y'"),
        ("x0 1\nx0 0\n", 2, "line 2: column 'x0' is given twice"),
        ("x0 one\n", 2, "line 1: expected"),
    ],
)
def test_check(run, tmp_path, text, status, message):
    (tmp_path / "given.sol").write_text(text)
    found, out, err = run("check model.mps given.sol", sts7())
    assert found == status and message in out + err


def test_symmetry(run):
    found = strict_json(run("symmetry model.mps --json", sts7())[1])
    assert found.pop("seconds") >= 0 and found.pop("generators") >= 2
    assert found.pop("log10_order") == pytest.approx(np.log10(168))
    assert found.pop("split") is None
    assert found.pop("whole_group") == {"log10_order_with_complements": None, "axes": []}
    assert found == {"columns": 7, "rows": 7, "column_orbits": 1, "row_orbits": 1, "backend": "nauty", "blocks": []}
    assert "168" in run("symmetry model.mps", sts7())[1]
    assert "not found within the budget" in run("symmetry model.mps --budget 0", sts7())[1]


def test_bound(run):
    found = strict_json(run("bound model.mps --optimum 3 --json", sts7())[1])
    assert (found["lp_bound"], found["shrunk_bound"], found["gap_closed"]) == pytest.approx((7 / 3, 3, 1))
    assert "100.0%" in run("bound model.mps --optimum 3", sts7())[1]


def test_bound_chain(run):
    found = strict_json(run("bound model.mps --chain --optimum 5 --json", sts9())[1])
    assert (found["lp_bound"], found["shrunk_bound"], found["interrupted"]) == (pytest.approx(3), 3, False)
    assert [(link["master_columns"], len(link["stabilised"])) for link in found["chain"]] == [
        (1, 0),
        (2, 1),
        (4, 2),
        (9, 3),
    ]
    status, out, _ = run("bound model.mps --chain --optimum 5 --stabilise x8", sts9())
    _, headings, first, _, last = (line.split() for line in out.splitlines())
    assert (status, headings[:3], first[:2], first[-1]) == (0, ["group", "order", "columns"], ["48", "2"], "x8")
    assert last[:6] == ["1", "9", "12", "5", "100.0%", "optimal"]


def test_every_command_takes_a_subgroup(run):
    model, options = with_row(sts7(), np.arange(7), lower=14), "--drop-rows ext* --stabilise x0 --stabilise x1 --json"
    symmetry, bounds, shrunk, solved = (
        strict_json(run(f"{command} model.mps {options}", model)[1])
        for command in ("symmetry", "bound", "shrink --output master.mps", "solve --slave mip")
    )
    assert symmetry["column_orbits"] == shrunk["master_columns"] == solved["stats"]["master_columns"] == 4
    assert (bounds["shrunk_bound"], solved["objective"]) == (3, enumerated_optimum(model)) == (3, 4)


def test_shrink_says_whether_its_master_is_exact(run):
    copies = binary([[2, 2, 2]], 1, row_lower=3)
    found = strict_json(run("shrink model.mps --output master.mps --json", copies)[1])
    assert found == {
        "columns": 3,
        "rows": 1,
        "master_columns": 1,
        "master_rows": 1,
        "exact": True,
        "output": "master.mps",
    }
    assert "exact    yes" in run("shrink model.mps --output master.mps", copies)[1]
    assert "exact    no" in run("shrink model.mps --output master.mps", sts7())[1]
    assert "exact: the master needs no slave" in run("solve model.mps", copies)[1]


def test_cbc_without_its_extra_gets_one_line(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "mip", None)
    message = "orbitalshrink: engine 'cbc' needs python-mip: pip install 'orbitalshrink[cbc]'\n"
    assert run("solve model.mps --engine cbc") == (2, "", message)


def test_the_written_master_has_the_shrunk_bound_as_its_optimum(run):
    assert run("shrink model.mps --output master.mps")[0] == 0
    master = read("master.mps")
    assert master.maximize and master.columns < 12
    assert plain_optimum(master) == pytest.approx(strict_json(run("bound model.mps --json")[1])["shrunk_bound"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        *((f"{command} missing.mps", "missing.mps: No such file") for command in ("solve", "symmetry", "bound")),
        ("solve empty.mps --json", "empty.mps: the file is empty"),
        ("solve cut.mps", "cut.mps: the file is cut off"),
        ("shrink bad.mps --output master.mps", "bad.mps: line 2"),
        ("solve .", "directory"),
        ("check model.mps missing.sol", "missing.sol"),
        ("solve model.mps --output nowhere/best.sol", "nowhere/best.sol"),
        ("shrink model.mps --output ./model.mps", "would overwrite the input"),
        ("solve model.mps --slave nobody", "no slave 'nobody'"),
        ("solve model.mps --slave-option method", "KEY=VALUE"),
        ("solve model.mps --time-limit soon", "--time-limit"),
        ("bound model.mps --chain --stabilise nothing", "no column matches 'nothing'"),
        ("symmetry model.mps --drop-rows side*", "no row matches 'side*'"),
        ("solve", "FILE"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, tmp_path, line, message):
    for name, text in {"empty": "", "cut": "NAME\nROWS\n N", "bad": "ROWS\n X a\nENDATA"}.items():
        (tmp_path / f"{name}.mps").write_text(text)
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_slave_in_the_working_folder_that_raises_gets_one_line_and_status_1(tmp_path):
    write(sts9(), tmp_path / "model.mps")
    (tmp_path / "mine.py").write_text("class Mine:\n def declines(*_): pass\n def lift(*_): raise KeyError('oops')\n")
    done = subprocess.run(
        [*COMMAND, "solve", "model.mps", "--slave", "mine:Mine", "--quiet"], cwd=tmp_path, capture_output=True
    )
    assert (done.returncode, done.stdout) == (1, b"")
    assert done.stderr.decode().splitlines() == ["orbitalshrink: the slave raised KeyError: 'oops' (mine.py, line 3)"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    "options",
    ["--slave binpack", "--slave none", "--slave none --engine cpsat", "--slave none --engine highs", "--slave cpsat"],
)
def test_ctrl_c_prints_the_best_result(tmp_path, options):
    weights = np.random.default_rng(1).integers(10**5, 10**6, 80)
    model = knapsack_model(weights.tolist(), (weights + 10**5).tolist(), [int(weights.sum()) // 40] * 20)
    write(model, tmp_path / "model.mps")
    line = [*COMMAND, "solve", "model.mps", "--json", "--time-limit", "100", *options.split()]
    with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        needs_solution = "cpsat" not in options
        assert any(" bound " in progress and not (needs_solution and "best -" in progress) for progress in child.stderr)
        child.send_signal(signal.SIGINT)
        result = strict_json(child.stdout.read())
    assert (child.returncode, result["stats"]["interrupted"]) == (130, True)
    assert result["status"] == ("unknown" if result["solution"] is None else "feasible")
    assert result["bound"] > (result["objective"] if needs_solution else 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("command", ["bound --chain", "solve --slave none --engine cbc"])
def test_ctrl_c_on_a_market_split_model(tmp_path, command):
    """Two copies of one column give the chain a second link, which it must not start."""
    weights = np.random.default_rng(0).integers(100, size=(6, 50))[:, [0, *range(50)]]
    sides, slacks = weights.sum(axis=1) // 2, np.arange(57) > 50
    split = Model(
        np.hstack([weights, np.eye(6)]),
        slacks,
        row_lower=sides,
        row_upper=sides,
        upper=np.where(slacks, 9999, 1),
        integer=True,
    )
    write(split, tmp_path / "model.mps")
    line = [*COMMAND, *command.split(), "model.mps", "--json", "--time-limit", "100"]
    with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        assert any(" bound " in progress for progress in child.stderr)
        child.send_signal(signal.SIGINT)
        result = strict_json(child.stdout.read())
    assert child.returncode == 130
    if "chain" in command:
        assert (result["interrupted"], result["shrunk_bound"], len(result["chain"])) == (True, 0, 1)
    else:
        assert (result["stats"]["interrupted"], result["bound"]) == (True, 0)


def test_the_time_limit_cuts_reading_short(run, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr("orbitalshrink.api.functions.read_given", lambda *_: released.wait(60))
    status, out, errors = run("solve model.mps --time-limit 0 --json")
    released.set()
    assert (status, strict_json(out)["status"], "not read to its end" in errors) == (0, "unknown", True)


def test_no_child_outlives_a_solve(run):
    before = set(psutil.Process().children())
    assert strict_json(run("solve model.mps --slave none --engine cbc --json", sts7())[1])["objective"] == 3
    assert set(psutil.Process().children()) <= before


def test_an_answer_may_have_single_values_beside_its_lists(run, tmp_path):
    """A family without `text` gets its fields printed as they are."""
    (tmp_path / "instance").write_text("")
    (tmp_path / "family.py").write_text(
        "from orbitalshrink import Model, Problem\n"
        "fields = {'count': 3, 'kind': 'plain', 'picked': [4, 5], 'bins': [[1, 2], [3]], 'rest': [], 'none': None}\n"
        "def read(path):\n"
        "    return [Problem(Model([[1.0]], 1, row_lower=1, upper=2), 'none', lambda values: fields)]\n"
    )
    status, output, _ = run("solve instance --problem family.py:read")
    assert status == 0
    assert output.endswith("\ncount\n3\n\nkind\nplain\n\npicked\n4 5\n\nbins\n    0: 1 2\n    1: 3\n")
