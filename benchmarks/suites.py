"""The sets of model files that solvers are compared on."""

import csv
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import orbitalshrink
from benchmarks import shapes, spanner


@dataclass(frozen=True)
class Case:
    """`sense` is 1 to minimise and -1 to maximise. `listed` is a published optimum."""

    path: Path
    group: str
    sense: int
    listed: float | None = None


def _spanner(folder: Path, arguments: Namespace) -> Iterator[Case]:
    return (Case(path, "spanner", -1) for path in spanner.write_all(folder, arguments.seed, arguments.per_class))


def _shapes(folder: Path, arguments: Namespace, items: int | None = None, blocks: int | None = None) -> Iterator[Case]:
    for shape in shapes.SHAPES:
        for seed in range(arguments.seed, arguments.seed + arguments.per_class):
            path = folder / f"{shape}_{seed}.mps"
            orbitalshrink.write(shapes.generate(shape, seed, items, blocks), path)
            yield Case(path, shape, 1)
            path.unlink()


def _models(_: Path, arguments: Namespace) -> Iterator[Case]:
    if arguments.data is None:
        raise SystemExit("this suite needs --data, a folder that holds models/values.csv")
    with (arguments.data / "models" / "values.csv").open() as table:
        for line in csv.DictReader(table):
            path = arguments.data / "models" / line["file"]
            listed = float(line["value"]) if line["status"] == "optimal" else None
            yield Case(path, line["file"].partition(".")[0], orbitalshrink.read(path).sense, listed)


SUITES: dict[str, Callable[[Path, Namespace], Iterator[Case]]] = {
    "spanner": _spanner,
    "shapes": _shapes,
    "large": partial(_shapes, items=500, blocks=300),
    "models": _models,
}
