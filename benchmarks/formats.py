"""Other solvers' reader test files: how each is read or refused, beside any listed value."""

import argparse
import csv
import math
from collections.abc import Iterator
from pathlib import Path

import orbitalshrink
from benchmarks.report import print_table


def rows(folder: Path) -> Iterator[tuple[str, str, str]]:
    with (folder / "values.csv").open() as table:
        listed = {line["file"]: line for line in csv.DictReader(table)}
    for path in sorted(path for path in folder.glob("*/**/*") if path.is_file()):
        line = listed.get(name := path.relative_to(folder).as_posix())
        try:
            result = orbitalshrink.solve(path, time_limit=30 if line else 2)
        except orbitalshrink.InputError as error:
            yield name, f"refused: {str(error).removeprefix(f'{path}: ')}", "differs" * bool(line)
            continue
        value = float(line["value"] or 0) if line else 0
        same = line and line["status"] == result.status and math.isclose(result.objective or 0, value, rel_tol=1e-4)
        yield name, f"{result.status} {result.objective}", "agrees" if same else "differs" * bool(line)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="DIR", help="holds formats/values.csv")
    print_table(["file", "outcome", "listed value"], rows(parser.parse_args().data / "formats"))
