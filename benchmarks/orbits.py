"""The time to find groups: of 45,000-column knapsack models and, with --data, of public models."""

import argparse
import csv
import tempfile
from pathlib import Path

import orbitalshrink
from benchmarks.report import print_table
from benchmarks.spanner import spanner
from orbitalshrink.cluster.jobs import Finished, Job, run_jobs

SHAPES = [(9000, 5), (1500, 30), (450, 100), (150, 300)]
HEADER = ["model", "columns", "orbits", "log10 order", "group s", "process s", "peak MB"]


def find_group(path: Path) -> Finished:
    ((_, finished),) = run_jobs([(path, Job(("-m", "orbitalshrink", "symmetry", str(path), "--json")))])
    if finished.failure:
        raise SystemExit(finished.failure)
    return finished


def row(name: str, run: Finished) -> list[object]:
    found = run.answer
    order = "-" if found["log10_order"] is None else f"{found['log10_order']:.1f}"
    figures = f"{found['seconds']:.2f}", f"{run.seconds:.2f}", f"{run.megabytes:.0f}"
    return [name, found["columns"], found["column_orbits"], order, *figures]


def knapsack_rows(seed: int) -> list[list[object]]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for items, bins in SHAPES:
            orbitalshrink.write(spanner(items, bins, seed).model, path := Path(folder, "model.mps"))
            rows.append(row(f"{items} items, {bins} knapsacks", find_group(path)))
    return rows


def public_models(folder: Path) -> None:
    with (folder / "values.csv").open() as file:
        listed = {line["file"]: int(line["column_orbits"] or 0) for line in csv.DictReader(file)}
    runs = {name: find_group(folder / name) for name in listed}
    print_table([*HEADER, "listed orbits"], ([*row(name, run), listed[name] or "-"] for name, run in runs.items()))
    if worse := [name for name, run in runs.items() if 0 < listed[name] < run.answer["column_orbits"]]:
        raise SystemExit("more orbits than listed: " + ", ".join(worse))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--data", type=Path, metavar="DIR", help="holds models/values.csv and the files that it lists")
    arguments = parser.parse_args()
    print_table(HEADER, knapsack_rows(arguments.seed))
    if arguments.data:
        public_models(arguments.data / "models")


if __name__ == "__main__":
    main()
