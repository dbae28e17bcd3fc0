"""Instance files: a planner's TOML or JSON, and the retail store files of Demassey and Menana."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from orbitalshrink import InputError, Problem
from orbitalshrink.toolbox import Floats, read_lines, recognised_by

from .fields import unquoted
from .problem import shift_scheduling

_STORE = re.compile(r"^\s*ACT\s+(\d{1,9})\s+SHIFT\s+(\d{1,9})\s", re.MULTILINE)
_TABLES = ("demand", "overcost", "undercost")
_STORE_SHIFTS: list[dict[str, Any]] = [
    {"name": "part-time", "pattern": "stretch{4,} break stretch{4,}", "length": [13, 24]},
    {
        "name": "full-time",
        "pattern": "stretch{4,} break stretch{4,} lunch{4} stretch{4,} break stretch{4,}",
        "length": [30, 38],
    },
]


def _shows_rules(path: Path) -> bool:
    if not {".toml", ".json"} & {suffix.lower() for suffix in path.suffixes}:
        return False
    rules = read_rules(path)
    return isinstance(rules, dict) and bool({"activities", "shifts"} & rules.keys())


@recognised_by(_shows_rules)
def read_shifts(path: Path) -> list[Problem]:
    return [shift_scheduling(read_rules(path), path.parent)]


def read_rules(path: Path) -> Any:
    text = "\n".join(read_lines(path, guess_code_page=True))
    if store := _STORE.search(text):
        return _store_rules(text[store.end() :], int(store[1]), int(store[2]))
    language = "JSON" if text.lstrip().startswith("{") or path.suffix.lower() == ".json" else "TOML"
    try:
        rules = json.loads(text, object_pairs_hook=_once_each) if language == "JSON" else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid {language}: {error}{_hidden_character(text)}") from None
    return _with_numbers_unquoted(rules) if isinstance(rules, dict) else rules


def _hidden_character(text: str) -> str:
    """Text that is copied from a page or a letter has spaces and quotes that only look right."""
    if (found := re.search("[\xa0\u200b\u202f\u201c\u201d\u201e]", text)) is None:
        return ""
    line = text.count("\n", 0, found.start()) + 1
    return f"; line {line} has a {unicodedata.name(found[0]).lower()}, which may be the cause"


def _with_numbers_unquoted(rules: dict[str, Any]) -> dict[str, Any]:
    """Where a text would otherwise be taken for the name of a file or of a format."""
    rules = rules | {key: unquoted(rules[key]) for key in ("format", "demand") if key in rules}
    if isinstance(rules.get("costs"), dict):
        rules["costs"] = {key: unquoted(cost) for key, cost in rules["costs"].items()}
    return rules


def _once_each(pairs: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise ValueError(f"the key {key!r} is there twice")
        fields[key] = value
    return fields


def _store_rules(text: str, activities: int, periods: int) -> dict[str, Any]:
    """The files hold no rules, so these are ours. The store is open from its first demand to its last."""
    _, *pieces = re.split(f"({'|'.join(_TABLES)})", text)
    names, bodies = pieces[::2], pieces[1::2]
    if sorted(names) != sorted(_TABLES):
        raise InputError("a store file has one table each of demand, overcost and undercost")
    tables = {name: _table(name, body, activities, periods) for name, body in zip(names, bodies, strict=True)}
    busy = np.flatnonzero(tables["demand"].any(axis=1)).tolist() or [0, periods]
    window = [max(busy[0], 1) + 1, min(busy[-1], periods - 2) + 1]
    # A short day may leave no room for the longer type.
    kinds = [kind for kind in _STORE_SHIFTS if window[1] - window[0] + 1 >= kind["length"][0]] or _STORE_SHIFTS
    return {
        "activities": [f"activity {number}" for number in range(activities)],
        "start": "00:00",
        "period_minutes": 15,
        "demand": tables["demand"].tolist(),
        "costs": {"work": 1, "over": tables["overcost"].tolist(), "under": tables["undercost"].tolist()},
        "shifts": [{**kind, "window": window} for kind in kinds],
    }


def _table(name: str, text: str, activities: int, periods: int) -> Floats:
    rows = [row.replace(",", " ").split() for row in re.findall(r"\[([^\[\]]*)\]", text)]
    for at, row in enumerate(rows, 1):
        if len(row) != activities:
            raise InputError(f"{name}: row {at} has {len(row)} numbers, but there are {activities} activities")
        try:
            np.array(row, dtype=np.float64)
        except ValueError:
            raise InputError(f"{name}: row {at} holds something that is not a number") from None
    if len(rows) != periods:
        raise InputError(f"{name} has {len(rows)} rows, but there are {periods} periods")
    return np.array(rows, dtype=np.float64).reshape(periods, activities)
