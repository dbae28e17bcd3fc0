"""How soon each route stops, at the time limit and after Ctrl-C, on models that it cannot finish. Needs POSIX."""

import argparse
import json
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

import orbitalshrink
from benchmarks import breaks
from benchmarks.instances import designs, shapes, shops, splits, staff, tours
from benchmarks.report import print_table
from benchmarks.spanner import knapsack_model

ROUTES = {
    "knapsacks.mps": [
        *(f"--slave binpack --method {name}" for name in ("default", "hy-mkp", "bin-completion", "arcflow", "BPcgCP")),
        *(f"--slave {name}" for name in ("blocks", "cpsat", "mip")),
        *(f"--slave none --engine {name}" for name in ("scip", "highs", "cpsat", "cbc")),
        "--threads 2",
    ],
    "large.mps": [
        "",
        "--threads 2",
        "--slave mip",
        *(f"--slave none --engine {name}" for name in ("scip", "highs", "cpsat")),
    ],
    "breaks.json": [f"--problem shifts --method {name}" for name in ("default", "hybrid", "regular", "grammar")],
    **{f"{name}.mps": [""] for name in ("teams", "vehicles", "jobs", "nurses", "code", "league")},
}


def write_files(folder: Path) -> None:
    weights = np.random.default_rng(1).integers(10**4, 10**5, 120)
    knapsacks = knapsack_model(weights.tolist(), (weights + 10**4).tolist(), [int(weights.sum()) // 60] * 30)
    orbitalshrink.write(knapsacks, folder / "knapsacks.mps")
    orbitalshrink.write(shapes.generate("class_limit", 1, 160, 80), folder / "large.mps")
    (folder / "breaks.json").write_text(json.dumps(breaks.generate(0, 4, 4)))
    random = np.random.default_rng(0)
    models = {
        "teams": splits.generate(splits.NAMES[0], 0, 200, 10),
        "vehicles": tours.model(tours.Routing.draw(random, 80, 6), tours.STYLES["ranks"], random),
        "jobs": shops.generate("set_ups-each", 0, 60, 4),
        "nurses": staff.model(staff.Ward.draw(random, 40, 28, 3), "windows", random),
        "code": designs.code(11, random),
        "league": designs.league(16, "hosts", random),
    }
    for name, model in models.items():
        orbitalshrink.write(model, folder / f"{name}.mps")


def stop(arguments: list[str], seconds: float, interrupt: bool) -> str:
    """The time beyond the limit by the solver's clock, or from the signal to the end of the process."""
    command = [sys.executable, "-P", "-m", "orbitalshrink", "solve", "--json", "--quiet", *arguments]
    with subprocess.Popen(command + [f"--time-limit={seconds}"] * (not interrupt), stdout=subprocess.PIPE) as child:
        time.sleep(seconds)
        children, asked = psutil.Process(child.pid).children(recursive=True), time.monotonic()
        if interrupt:
            child.send_signal(signal.SIGINT)
        answer = json.loads(child.communicate()[0] or "{}")
    late = time.monotonic() - asked if interrupt else answer["seconds"] - seconds
    text = "ended sooner" if answer.get("status") == "optimal" else f"{late:.2f}"
    return text + ", a child is left" * bool(psutil.wait_procs(children, 0.1)[1])


def rows(folder: Path, seconds: float) -> Iterator[list[str]]:
    write_files(folder)
    for file, routes in ROUTES.items():
        for options in routes:
            arguments = [str(folder / file), *options.split()]
            yield [file, options, stop(arguments, seconds, False), stop(arguments, seconds, True)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5.0)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # The children of a background job would ignore it.
    with tempfile.TemporaryDirectory() as name:
        header = ["file", "options", "s past the limit", "s after Ctrl-C"]
        print_table(header, rows(Path(name), parser.parse_args().seconds))
