"""The sets of model files that solvers are compared on."""

import csv
import re
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import orbitalshrink
from benchmarks import shapes, spanner
from orbitalshrink.problem import read_problem


@dataclass(frozen=True)
class Case:
    """`sense` is 1 to minimise and -1 to maximise. `listed` is a published value, `proven` or not.

    With an `instance`, orbitalshrink is given those arguments, and only the peers the model file.
    """

    path: Path
    group: str
    sense: int
    listed: float | None = None
    proven: bool = True
    instance: tuple[str, ...] = ()


def _spanner(folder: Path, arguments: Namespace) -> Iterator[Case]:
    return (Case(path, "spanner", -1) for path in spanner.write_all(folder, arguments.seed, arguments.per_class))


def _shapes(folder: Path, arguments: Namespace, items: int | None = None, blocks: int | None = None) -> Iterator[Case]:
    for shape in shapes.SHAPES:
        for seed in range(arguments.seed, arguments.seed + arguments.per_class):
            path = folder / f"{shape}_{seed}.mps"
            orbitalshrink.write(shapes.generate(shape, seed, items, blocks), path)
            yield Case(path, shape, 1)
            path.unlink()


def _listed(arguments: Namespace, name: str) -> list[dict[str, str]]:
    if arguments.data is None:
        raise SystemExit(f"this suite needs --data, a folder that holds {name}/values.csv")
    with (arguments.data / name / "values.csv").open() as table:
        return [line for line in csv.DictReader(table) if re.search(arguments.only, line["file"])]


def _models(_: Path, arguments: Namespace) -> Iterator[Case]:
    for line in _listed(arguments, "models"):
        path = arguments.data / "models" / line["file"]
        listed = float(line["value"]) if line["status"] == "optimal" else None
        yield Case(path, line["file"].partition(".")[0], orbitalshrink.read(path).sense, listed)


def _instances(folder: Path, arguments: Namespace, family: str, sense: int) -> Iterator[Case]:
    """From each class, the files from place `seed` on. Knapsack files of one class differ in their last number."""
    by_class: dict[str, list[dict[str, str]]] = {}
    for line in _listed(arguments, family):
        name = re.sub(r"\d+\.txt$", "", line["file"]) if family == "mkp" else line["file"].partition("/")[0]
        by_class.setdefault(name, []).append(line)
    for lines in by_class.values():
        first = arguments.seed % len(lines)
        for line in [*lines[first:], *lines[:first]][: arguments.per_class]:
            source = arguments.data / family / line["file"]
            orbitalshrink.write(read_problem(source, family).model, path := folder / f"{source.stem}.mps")
            instance = str(source), "--problem", family
            yield Case(path, source.parent.name, sense, float(line["value"]), line["status"] == "optimal", instance)
            path.unlink()


SUITES: dict[str, Callable[[Path, Namespace], Iterator[Case]]] = {
    "spanner": _spanner,
    "shapes": _shapes,
    "large": partial(_shapes, items=500, blocks=300),
    "models": _models,
    "mkp": partial(_instances, family="mkp", sense=-1),
    "binpacking": partial(_instances, family="binpacking", sense=1),
}
