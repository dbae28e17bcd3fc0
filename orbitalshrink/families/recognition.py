"""Reading a file whose problem family was not named: a model, or an instance that shows its family."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from orbitalshrink.base.errors import InputError, require
from orbitalshrink.families.problem import Problem, families, read_problem, reader_of
from orbitalshrink.formats.files import PathLike, naming
from orbitalshrink.formats.models import read
from orbitalshrink.model.model import Model

_Reader = TypeVar("_Reader", bound=Callable[..., object])

_COMPRESSED = ".gz", ".bz2", ".xz"
_TABLES_AND_RULES = ".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".toml", ".json"
_TEXT = ".txt"  # Spreadsheets save tables under this name too, but it says little.


def recognised_by(test: Callable[[Path], bool]) -> Callable[[_Reader], _Reader]:
    """Decorate a family's reader, so that it gets the tables and rules that pass the test without being named."""

    def decorate(reader: _Reader) -> _Reader:
        vars(reader)["recognises"] = test
        return reader

    return decorate


def read_recognised(path: PathLike, instance: int) -> Model | Problem:
    suffix, claims, faults = _suffix(Path(path)), list[str](), list[InputError]()
    if suffix in (*_TABLES_AND_RULES, _TEXT) and Path(path).is_file():  # A pipe can be read only once.
        claims, faults = _ask_families(path)
    if len(claims) == 1:
        return read_problem(path, claims[0], instance)
    if claims:
        options = " or ".join(f"--problem {family}" for family in claims)
        raise InputError(f"{path}: this fits several problems: add {options}")
    try:
        model = read(path)  # A model may have any name.
    except InputError as error:
        advice = f"name its problem with --problem: {', '.join(families())}"
        if suffix in _TABLES_AND_RULES and Path(path).is_file():
            raise faults[0] if faults else InputError(f"{path}: this is no model file, so {advice}") from None
        if "neither an MPS nor an LP file" in str(error):
            raise InputError(f"{error}; if it is an instance, {advice}") from None
        raise
    require(instance == 0, "an instance can be picked only from the file of a problem")
    return model


def _ask_families(path: PathLike) -> tuple[list[str], list[InputError]]:
    """Those that claim the file, and what kept any of them from reading it."""
    claims, faults = [], []
    for family in families():
        try:
            recognises = getattr(reader_of(family), "recognises", None)
        except InputError:  # One broken plug-in must not stop every solve.
            continue
        try:
            with naming(path):
                if recognises is not None and recognises(Path(path)):
                    claims.append(family)
        except InputError as error:
            faults.append(error)
    return claims, faults


def _suffix(path: Path) -> str:
    return (Path(path.stem) if path.suffix.lower() in _COMPRESSED else path).suffix.lower()
