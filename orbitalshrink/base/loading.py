"""Finding a plug-in: registered under an entry point, or given as MODULE:OBJECT or FILE.py:OBJECT."""

import pkgutil
import runpy
import sys
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from orbitalshrink.base.errors import InputError


def registered(group: str) -> dict[str, str]:
    """Names and their targets, in alphabetical order."""
    points = _entry_points(tuple(sys.path)).select(group=group)
    return dict(sorted((point.name, point.value) for point in points))


@cache
def _entry_points(path: tuple[str, ...]) -> Any:
    """Scanning the installed packages takes longer than a small solve, so one scan of a path serves all groups."""
    return entry_points()


def file_in(target: str) -> str | None:
    file = target.rpartition(":")[0]
    return file if file.endswith(".py") else None


def load(what: str, name: str, known: dict[str, str]) -> Any:
    if ":" not in (target := known.get(name, name)):
        raise InputError(f"there is no {what} {name!r}: choose {', '.join(known)} or FILE.py:OBJECT")
    try:
        if (file := file_in(target)) is None:
            return pkgutil.resolve_name(target)
        # No import can find a module of this name, so its classes go to a cluster by value.
        contents = runpy.run_path(str(Path(file)), run_name=f"orbitalshrink_plugin_{Path(file).stem}")
    except Exception as error:
        raise InputError(f"{what} {name!r} cannot be loaded: {error}") from error
    if (wanted := target.rpartition(":")[2]) not in contents:
        raise InputError(f"{what} {name!r} cannot be loaded: the file defines no {wanted!r}")
    return contents[wanted]
