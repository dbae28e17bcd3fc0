"""A planner's description, as `Rules`."""

import datetime
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from orbitalshrink import InputError
from orbitalshrink.toolbox import Floats, tolerances

from . import fields
from .language import Chain, Pattern, Repeat, Word, ends, parse
from .rules import REST, Count, Limits, Rules, ShiftType

_KEYS = "format", "periods", "start", "period_minutes", "activities", "pauses", "demand", "costs", "staff", "shifts"
_SHIFT_KEYS = "name", "pattern", "length", "counts", "window", "staff", "cost"
_RESERVED = REST, "work", "stretch", "over", "under"
_MAX_PERIODS = 2000
_MAX_ACTIVITIES = 200
_MAX_STAFF = 100_000


def rules_of(plan: Any, folder: Path) -> Rules:
    plan = fields.keyed(plan, "the rules", _KEYS)
    if plan.get("format", 1) != 1:
        raise InputError(f"format {plan['format']!r} is not known to this version, which reads format 1")
    if missing := [key for key in ("activities", "demand", "shifts") if key not in plan]:
        raise InputError(f"the key {missing[0]!r} is missing")
    activities = fields.names(plan["activities"], "activities")
    pauses = fields.names(plan.get("pauses", [name for name in ("break", "lunch") if name not in activities]), "pauses")
    words = _words(activities, pauses)
    demand, times = _demand(plan, activities, folder)
    costs = fields.keyed(plan.get("costs", {}), "costs", ["work", "over", "under", *pauses])

    def cost_table(key: str, default: Any) -> Floats:
        given, infinite = costs.get(key, default), key in ("over", "under")
        if isinstance(given, str) and given != "inf":
            given = fields.csv_table(folder / given, activities)[0]
        return fields.grid(given, f"costs.{key}", [key] if key in pauses else activities, len(demand), infinite)

    wages = np.hstack([cost_table("work", 1), *(cost_table(name, 0) for name in pauses), np.zeros((len(demand), 1))])
    if not (fields.is_list(plan["shifts"]) and len(plan["shifts"])):
        raise InputError("shifts must be a list of shift types, each under [[shifts]] in TOML")
    types = tuple(_type(given, at, words, times) for at, given in enumerate(plan["shifts"], 1))
    if len({shift_type.name for shift_type in types}) < len(types):
        raise InputError("two shift types have the same name")
    staff = _staff(plan.get("staff", "inf"))
    over, under = cost_table("over", 0), cost_table("under", "inf")
    return Rules(activities, pauses, times, demand, wages, over, under, types, staff)


def _words(activities: tuple[str, ...], pauses: tuple[str, ...]) -> dict[str, tuple[int, ...]]:
    if not 0 < len(activities) <= _MAX_ACTIVITIES:
        raise InputError(f"there must be 1 to {_MAX_ACTIVITIES} activities")
    words: dict[str, tuple[int, ...]] = {}
    for label, name in enumerate([*activities, *pauses]):
        # An answer calls the activities by their numbers. With one activity, "work" can mean nothing else.
        taken = name in words or name in _RESERVED or (label >= len(activities) and name.isdecimal())
        is_the_only_work = label == 0 and activities == ("work",)
        if taken and not is_the_only_work:
            raise InputError(f"{name!r} cannot name an activity or a pause: it has another meaning already")
        words[name] = (label,)
    return {**words, REST: (len(words),), "work": tuple(range(len(activities)))}


def _demand(plan: Mapping[str, Any], activities: tuple[str, ...], folder: Path) -> tuple[Floats, tuple[str, ...]]:
    """With the names of the periods: by the clock, from the CSV file's first column, or else numbers from 1."""
    given, what, times = plan["demand"], "demand", None
    periods = fields.whole(plan["periods"], "periods") if "periods" in plan else None
    if isinstance(given, str):
        what, (given, table) = f"demand {given!r}", fields.csv_table(folder / given, activities)
        times = None if 0 in map(table.column, activities) else [row[0] for row in table.rows]
    if periods is None or 0 < periods <= _MAX_PERIODS:
        demand = np.ceil(fields.grid(given, what, activities, periods) - tolerances.NEARLY_WHOLE) + 0.0
        periods = len(demand)
    if not 0 < periods <= _MAX_PERIODS:
        raise InputError(f"there must be 1 to {_MAX_PERIODS} periods, not {periods}")
    if demand.max() > _MAX_STAFF:
        raise InputError(f"{what}: row {demand.max(axis=1).argmax() + 1} asks for more than {_MAX_STAFF:,} people")
    if "start" in plan or "period_minutes" in plan:
        step = fields.whole(plan.get("period_minutes", 60), "period_minutes")
        minutes = _minutes(plan.get("start", "00:00"), "start") + step * np.arange(periods)
        times = [f"{minute // 60 % 24:02}:{minute % 60:02}" for minute in minutes]
    return demand, tuple(times or map(str, range(1, periods + 1)))


def _minutes(given: Any, what: str) -> int:
    if isinstance(given, datetime.time):
        return 60 * given.hour + given.minute
    if not (found := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", str(given))):
        raise InputError(f'{what} must be a time like "08:30"')
    return 60 * int(found[1]) + int(found[2])


def _staff(given: Any) -> Limits:
    if (staff := fields.limits(given, "staff", alone_is_most=True)).least > _MAX_STAFF:
        raise InputError(f"staff asks for more than {_MAX_STAFF:,} people")
    return staff


def _type(given: Any, place: int, words: Mapping[str, tuple[int, ...]], times: tuple[str, ...]) -> ShiftType:
    name = str(given.get("name", place) if isinstance(given, Mapping) else place)
    try:
        given = fields.keyed(given, "a shift type", _SHIFT_KEYS)
        if not isinstance(given.get("pattern"), str):
            raise InputError("it needs a pattern, in quotes")
        pattern, before, after = _pattern(given["pattern"], words)
        wanted = fields.keyed(given.get("counts", {}), "counts", list(words))
        counts = [_count(f"counts.{word}", words[word], limit) for word, limit in wanted.items()]
        if "length" in given:
            counts.insert(0, _count("length", tuple(range(words[REST][0] + 1)), given["length"]))
        first, last = _window(given.get("window", [1, len(times)]), times)
        window = range(max(first - 1, before), min(last, len(times) - after))
        staff, cost = _staff(given.get("staff", "inf")), fields.number(given.get("cost", 0), "cost")
    except InputError as error:
        raise InputError(f"shift {name!r}: {error}") from None
    return ShiftType(name, pattern, tuple(counts), window, staff, cost)


def _count(key: str, labels: tuple[int, ...], given: Any) -> Count:
    limits = fields.limits(given, key)
    return Count(f"{key} = [{limits.least:g}, {limits.most:g}]", labels, limits)


def _window(given: Any, times: tuple[str, ...]) -> tuple[int, int]:
    if not (fields.is_list(given) and len(given) == 2):
        raise InputError("window must be the first and the last period that a shift may use")
    if strange := [end for end in given if isinstance(end, str) and times.count(end) != 1]:
        raise InputError(f"window: {strange[0]!r} is not the name of one period, like {times[0]!r}")
    first, last = (times.index(end) + 1 if isinstance(end, str) else fields.whole(end, "window") for end in given)
    if not 1 <= first <= last <= len(times):
        raise InputError(f"window must run forwards, within the periods 1 to {len(times)}")
    return first, last


def _pattern(text: str, words: Mapping[str, tuple[int, ...]]) -> tuple[Pattern, int, int]:
    """Without rest at its ends, and with the periods of rest that it asks for there."""
    try:
        pattern, rest = parse(text, words), Word(words[REST])
        parts, margins = list(pattern.parts) if isinstance(pattern, Chain) else [pattern], [0, 0]
        for end in (0, -1):
            part = Repeat(rest, 1, 1) if parts[end] == rest else parts[end]
            if len(parts) > 1 and isinstance(part, Repeat) and part.part == rest:
                margins[end] = part.least
                parts.pop(end)
        if any({None, *rest.labels} & ends(Chain(tuple(parts)), step) for step in (1, -1)):
            raise InputError("a shift must begin and end with something other than rest")
    except InputError as error:
        raise InputError(f"pattern: {error}") from None
    return Chain(tuple(parts)), margins[0], margins[1]
