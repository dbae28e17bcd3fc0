"""For libraries whose own files say all of a model."""

import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.models import read
from orbitalshrink.model.draft import completed
from orbitalshrink.model.model import Model


def written_and_read(write: Callable[[str], object], suffix: str) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        write(path := str(Path(folder, f"model{suffix}")))
        try:
            return read(path)
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{path}: ")) from None


def renamed(model: Model, columns: Mapping[str, str], rows: Mapping[str, str]) -> Model:
    """From the file's names to the user's."""
    column_names = completed([columns.get(name, name) for name in model.column_names], "x")
    row_names = completed([rows.get(name, name) for name in model.row_names], "r")
    return replace(model, column_names=tuple(column_names), row_names=tuple(row_names))
