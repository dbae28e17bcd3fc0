"""Solution files: `=obj= VALUE`, then one `NAME VALUE` line for each nonzero column, as in MIPLIB."""

import re
from collections.abc import Mapping

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.files import PathLike, naming, read_lines, write_atomically
from orbitalshrink.model.model import Model

_HEADER = re.compile(r"=obj=|solution status:|objective value:|#")
_SCIP_SUFFIX = re.compile(r"\s\(obj:[^()]*\)$")


def write_solution(path: PathLike, objective: float, solution: Mapping[str, float]) -> None:
    lines = [f"{name} {number_text(value)}\n" for name, value in [("=obj=", objective), *solution.items()]]
    write_atomically(path, "".join(lines).encode())


def read_solution(path: PathLike, model: Model) -> Floats:
    """The values of the model's columns; 0 for those that the file leaves out."""
    columns = {name: column for column, name in enumerate(model.column_names)}
    given: dict[int, float] = {}
    with naming(path):
        for number, line in enumerate(read_lines(path), 1):
            fields = _SCIP_SUFFIX.sub("", line.strip()).rsplit(None, 1)
            if not fields or (fields[0] not in columns and _HEADER.match(line.strip())):
                continue
            try:
                name, text = fields
                value = float(text)
            except ValueError:
                raise InputError(f"line {number}: expected a column's name and a number") from None
            if name not in columns:
                raise InputError(f"line {number}: the model has no column {name!r}")
            if columns[name] in given:
                raise InputError(f"line {number}: column {name!r} is given twice")
            given[columns[name]] = value
    values = np.zeros(model.columns)
    # Gurobi writes the objective's constant into an LP file as this column, and leaves it out of its solutions.
    constant = columns.get("Constant")
    if constant is not None and model.lower[constant] == model.upper[constant] == 1:
        values[constant] = 1
    values[list(given)] = list(given.values())
    return values


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")
