"""Many files: results survive crashes, lost workers and Ctrl-C, and a second run does only what is left."""

import csv
import json
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from benchmarks.instances.examples import odd_cycles, sts7, sts9
from orbitalshrink import write
from orbitalshrink.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"
# It crashes on 9 columns. On 7, it notes its process and waits for as long as the file `hold` is there.
SLAVE = """
import os, pathlib, time

class Moody:
    def __init__(self, folder):
        self.folder = pathlib.Path(folder)

    def declines(self, model):
        if model.columns == 9 and (self.folder / "crash").exists():
            os.kill(os.getpid(), 9)
        if model.columns == 7:
            (self.folder / "draft").write_text(str(os.getpid()))
            (self.folder / "draft").replace(self.folder / "pid")
            while (self.folder / "hold").exists():
                time.sleep(0.02)

    def lift(self, point, context):
        return context.decide(context.shrinking.restriction(point))
"""


@pytest.fixture
def moody(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, model in {"=six.mps": odd_cycles(2), "seven.mps": sts7(), "nine.mps": sts9()}.items():
        write(model, name)
    Path("moody.py").write_text(SLAVE)
    Path("crash").touch()
    files = ["=six.mps", "nine.mps", "seven.mps"]
    return ["batch", *files, "--slave=moody.py:Moody", f"--slave-option=folder={tmp_path}", "--output=results.csv"]


def results():
    with Path("results.csv").open(newline="") as file:
        return {row["file"]: (row["status"], row["objective"]) for row in csv.DictReader(file)}


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it did not happen")


def held_process():
    wait_for(Path("pid").exists)
    return psutil.Process(int(Path("pid").read_text()))


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_crash_and_ctrl_c_lose_nothing_and_the_next_run_goes_on(moody, capsys):
    Path("hold").touch()
    with subprocess.Popen([sys.executable, "-m", "orbitalshrink", *moody, "--workers=1"]) as batch:
        solver = held_process()
        batch.send_signal(signal.SIGINT)
    assert (batch.returncode, gone(solver)) == (130, True)
    assert results() == {"'=six.mps": ("optimal", "2.0"), "nine.mps": ("error", "")}
    assert "signal 9" in Path("results.csv").read_text()
    Path("hold").unlink()
    Path("crash").unlink()
    assert main(moody) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines() if "earlier" in line] == ["=six.mps"]
    assert results() == {
        "'=six.mps": ("optimal", "2.0"),
        "nine.mps": ("optimal", "5.0"),
        "seven.mps": ("optimal", "3.0"),
    }
    write(odd_cycles(4), "=six.mps")
    Path("nine.mps").unlink()
    assert main([*moody, "--json"]) == 1
    assert len(json.loads(capsys.readouterr().out)["results"]) == 3
    assert [value for _, value in results().values()] == ["4.0", "5.0", "3.0"]


def test_a_killed_worker_and_a_crash_on_a_cluster(moody, cluster):
    Path("hold").touch()
    with subprocess.Popen([sys.executable, "-m", "orbitalshrink", *moody, "--scheduler", cluster.address]) as batch:
        solver = held_process()
        assert Path(solver.cwd()) != Path.cwd()
        solver.parent().parent().kill()
        wait_for(lambda: gone(solver))
        Path("hold").unlink()
    assert batch.returncode == 1
    assert results() == {"'=six.mps": ("optimal", "2.0"), "nine.mps": ("error", ""), "seven.mps": ("optimal", "3.0")}


def test_workers_get_the_tables_that_rules_name_and_stop_with_the_client(moody, cluster):
    for name in ("cafe.toml", "cafe.csv"):
        shutil.copy(EXAMPLES / name, name)
    line = f"batch cafe.toml --problem shifts --solutions answers --output results.csv --scheduler {cluster.address}"
    assert (main(line.split()), results()) == (0, {"cafe.toml": ("optimal", "538.0")})
    assert json.loads(next(Path("answers").iterdir()).read_text())["shifts"]
    Path("hold").touch()
    with subprocess.Popen([sys.executable, "-m", "orbitalshrink", *moody, "--scheduler", cluster.address]) as batch:
        solver = held_process()
        batch.kill()
    wait_for(lambda: gone(solver))


def test_bad_usage_is_refused_before_any_work(moody, capsys, monkeypatch):
    monkeypatch.setattr("orbitalshrink.cluster.scheduler._PATIENCE", 0.2)
    Path("mine.csv").write_text("my,own\n1,2\n")
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        cases = {
            "--output mine.csv": "not a table of results",
            "--output nine.mps": "overwrite the input",
            "--output nowhere/results.csv": "No such file",
            "--slave wizard": "no slave 'wizard'",
            "--gap -1": "the gap",
            f"--scheduler tcp://127.0.0.1:{silent.getsockname()[1]}": "no scheduler answers",
        }
        for options, message in cases.items():
            assert main(["batch", "nine.mps", *options.split()]) == 2
            (line,) = capsys.readouterr().err.splitlines()
            assert message in line
    assert Path("mine.csv").read_text() == "my,own\n1,2\n"
