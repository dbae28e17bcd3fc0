"""The release's flags, JSON fields and exit statuses. test_files.py has those of `check`, `batch` and `--problem`."""

import math

import pytest

import orbitalshrink

from .running import PLUGINS, run, run_json
from .surface import assert_fields_kept, flags_of, recorded


@pytest.mark.parametrize("command", recorded("flags"))
def test_each_flag_is_kept(command):
    released, flags = recorded("flags")[command], flags_of(command)
    assert {flag: flags.get(flag) for flag in released} == released


def test_symmetry():
    symmetry = run_json("symmetry", "bins.mps")
    assert_fields_kept("symmetry", symmetry)
    assert symmetry["log10_order"] == pytest.approx(math.log10(6))
    assert [(kind["count"], kind["columns"]) for kind in symmetry["blocks"]] == [(3, 3)]


def test_bound_and_its_chain():
    bounds = run_json("bound", "petersen.lp", "--optimum", 4, "--stabilise", "v0")
    assert_fields_kept("bound", bounds)
    assert [bounds["lp_bound"], bounds["shrunk_bound"], bounds["gap_closed"]] == pytest.approx([5, 4, 1])

    chained = run_json("bound", "petersen.lp", "--optimum", 4, "--chain")
    assert_fields_kept("bound --chain", chained)
    first, *_, last = chained["chain"]
    assert (first["master_columns"], first["shrunk_bound"]) == (1, 5)
    assert (last["master_columns"], last["shrunk_bound"]) == (10, 4)


def test_shrink(tmp_path):
    shrunk = run_json("shrink", "petersen.lp", "--output", tmp_path / "master.mps")
    assert_fields_kept("shrink", shrunk)
    assert (shrunk["master_columns"], shrunk["exact"]) == (1, False)
    assert orbitalshrink.read(tmp_path / "master.mps").columns == 1


def test_slaves():
    listed = run_json("slaves", "bins.mps")
    assert_fields_kept("slaves", listed)
    fits = {slave["name"]: slave["fits"] for slave in listed["slaves"]}
    assert set(recorded("slaves")) <= fits.keys()
    assert all(fits[name] for name in ("binpack", "blocks", "cpsat", "mip"))


def test_export(tmp_path):
    finished = run("export", "knapsacks.txt", "--problem", "mkp", "--instance", 0, "--output", tmp_path / "model.mps")
    assert finished.returncode == 0
    assert orbitalshrink.solve(tmp_path / "model.mps").objective == 239


def test_an_infeasible_model_is_a_result_with_status_0(tmp_path):
    (tmp_path / "half.lp").write_text("Minimize\n obj: x\nSubject To\n half: 2 x = 1\nGeneral\n x\nEnd\n")
    result = run_json("solve", tmp_path / "half.lp")
    assert (result["status"], result["objective"], result["solution"]) == ("infeasible", None, None)


def test_a_failing_slave_gives_status_1():
    assert run("solve", "petersen.lp", "--slave", PLUGINS / "stopping.py:Failing").returncode == 1


@pytest.mark.parametrize("arguments", ["petersen.lp --no-such-flag", "missing.lp", "petersen.lp --slave binpack"])
def test_bad_usage_bad_input_and_a_slave_that_does_not_fit_give_status_2_and_one_line(arguments):
    finished = run("solve", "--quiet", *arguments.split())
    assert (finished.returncode, finished.stdout, len(finished.stderr.splitlines())) == (2, "", 1)


def test_ctrl_c_gives_status_130_and_what_is_known():
    slave = PLUGINS / "stopping.py:Interrupting"
    result = run_json("solve", "petersen.lp", "--slave", slave, "--time-limit", 30, status=130)
    assert result["stats"]["interrupted"]
