"""The sets of model files that solvers are compared on."""

import csv
import json
import re
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

import orbitalshrink
from benchmarks import breaks, peer, shapes, spanner
from orbitalshrink.problem import read_problem

Member = TypeVar("Member")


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
        for line in _sample(lines, arguments):
            source = arguments.data / family / line["file"]
            yield from _case(folder, arguments, source, family, source.parent.name, sense, line)


def _shifts(folder: Path, arguments: Namespace) -> Iterator[Case]:
    """A class has the store files with one number of activities."""
    listed = {line["file"]: line for line in _listed(arguments, "shifts")}
    for activities in range(1, 11):
        found = sorted((arguments.data / "shifts").glob(f"shoe_{activities}_*"))
        for source in _sample([path for path in found if re.search(arguments.only, path.name)], arguments):
            yield from _case(folder, arguments, source, "shifts", str(activities), 1, listed.get(source.name))


def _breaks(folder: Path, arguments: Namespace) -> Iterator[Case]:
    for scale, activities in breaks.CLASSES:
        for seed in range(arguments.seed, arguments.seed + arguments.per_class):
            source = folder / f"breaks_{scale}_{activities}_{seed}.json"
            source.write_text(json.dumps(breaks.generate(seed, scale, activities)))
            yield from _case(folder, arguments, source, "shifts", f"{18 * scale} periods, {activities} activities", 1)


def _sample(members: list[Member], arguments: Namespace) -> list[Member]:
    first = arguments.seed % max(1, len(members))
    return [*members[first:], *members[:first]][: arguments.per_class]


def _case(
    folder: Path,
    arguments: Namespace,
    source: Path,
    family: str,
    group: str,
    sense: int,
    line: dict[str, str] | None = None,
) -> Iterator[Case]:
    path = folder / f"{source.stem}.mps"
    if set(arguments.solvers) & set(peer.PEERS):
        problem = read_problem(source, family)
        orbitalshrink.write(problem.explicit() if problem.explicit else problem.model, path)
    value, proven = (float(line["value"]), line["status"] == "optimal") if line else (None, False)
    yield Case(path, group, sense, value, proven, (str(source), "--problem", family))


SUITES: dict[str, Callable[[Path, Namespace], Iterator[Case]]] = {
    "spanner": _spanner,
    "shapes": _shapes,
    "large": partial(_shapes, items=500, blocks=300),
    "models": _models,
    "mkp": partial(_instances, family="mkp", sense=-1),
    "binpacking": partial(_instances, family="binpacking", sense=1),
    "shifts": _shifts,
    "breaks": _breaks,
}
