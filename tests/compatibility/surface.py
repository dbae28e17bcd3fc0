"""The release's recorded surface, and what it means to keep a part of it."""

import inspect
import json
import math
import re
from inspect import Parameter

from .running import HERE, run, run_json

RECORD = HERE / "surface.json"

_POSITIONAL = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
_VARIADIC = Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD
_JSON_TYPES = {"null": [type(None)], "boolean": [bool], "integer": [int], "number": [int, float], "string": [str]}


def recorded(section):
    return json.loads(RECORD.read_text())[section]


def signature_breaks(released, function):
    """Why a call that fits the `released` signature, a text, could fail or mean something else with `function`.

    In that text, the default `...` stands for any default.
    """
    old = inspect.signature(eval(f"lambda {released[1:-1]}: None", {"inf": math.inf})).parameters
    new = inspect.signature(function).parameters
    breaks = []

    old_order = [name for name in old if old[name].kind in _POSITIONAL]
    new_order = [name for name in new if new[name].kind in _POSITIONAL]
    if new_order[: len(old_order)] != old_order:
        breaks.append(f"the positional parameters are {new_order}")

    for name, before in old.items():
        if before.kind in _VARIADIC:
            if not any(each.kind == before.kind for each in new.values()):
                breaks.append(f"{before} is gone")
        elif name not in new or new[name].kind not in (before.kind, Parameter.POSITIONAL_OR_KEYWORD):
            breaks.append(f"{name} cannot be passed as before")
        elif before.default is not Parameter.empty and not _same_default(before.default, default_of(function, name)):
            breaks.append(f"{name} has lost its default {before.default!r}")

    for name, now in new.items():
        if name not in old and now.kind not in _VARIADIC and now.default is Parameter.empty:
            breaks.append(f"{name} is new and has no default")
    return breaks


def default_of(function, name):
    """A dataclass's signature shows only a placeholder for a default that a factory makes."""
    field = getattr(function, "__dataclass_fields__", {}).get(name)
    if field is not None and callable(field.default_factory):
        return field.default_factory()
    return inspect.signature(function).parameters[name].default


def _same_default(before, now):
    return now is not Parameter.empty and (before is ... or before == now)


def json_breaks(shape, value, path="$"):
    """Where a JSON value lacks a field of the shape, or has another type. The key `*` stands for every key."""
    if isinstance(shape, str):
        allowed = [kind for name in shape.split(" or ") for kind in _JSON_TYPES[name]]
        return [] if type(value) in allowed else [f"{path} is {value!r}, not {shape}"]
    if type(value) is not type(shape):
        return [f"{path} is {value!r}, not a {type(shape).__name__}"]
    if isinstance(shape, list):
        return [each for at, item in enumerate(value) for each in json_breaks(shape[0], item, f"{path}[{at}]")]
    fields = dict.fromkeys(value, shape["*"]) if "*" in shape else shape
    breaks = [f"{path}.{name} is missing" for name in fields if name not in value]
    for name in fields.keys() & value.keys():
        breaks += json_breaks(fields[name], value[name], f"{path}.{name}")
    return breaks


def assert_fields_kept(output, value):
    assert json_breaks(recorded("json")[output], value) == []


def solve_problem(family, file):
    """The JSON of a solve with `--problem`, which must have kept its fields."""
    result = run_json("solve", file, "--problem", family)
    shape = recorded("json")["solve"] | recorded("json")[f"solve --problem {family}"]
    del shape["solution"]
    assert json_breaks(shape, result) == []
    return result


def flags_of(command):
    """Each flag in the command's help, and whether it takes a value."""
    finished = run(command, "--help")
    assert finished.returncode == 0, finished.stderr
    found = re.findall(r"^  (?:-\w, )?(--[\w-]+)( \S)?", finished.stdout, re.MULTILINE)
    return {flag: "value" if value else "switch" for flag, value in found}
