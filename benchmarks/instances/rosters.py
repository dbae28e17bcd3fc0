"""Small shift rules, and their meaning by Python's `re` and by enumeration."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pytest

from benchmarks.instances.draft import Random
from orbitalshrink import Model, Result

Rules = dict[str, Any]  # A plan or one of its shift types, as a TOML file gives it.

# Each pattern, and the same in letters: activities a and b, break k, lunch l, rest r.
PATTERNS = {
    "work{2,}": "[ab]{2,}",
    "stretch{2,3}": "a{2,3}|b{2,3}",
    "stretch break stretch": "(a+|b+)k(a+|b+)",
    "work+ break+ work+": "[ab]+k+[ab]+",
    "A+ (break | lunch{2})? work{1,2}": "a+(k|ll)?[ab]{1,2}",
    "(work break?){1,3} A": "([ab]k?){1,3}a",
    "work rest{1,2} work+": "[ab]r{1,2}[ab]+",
    "(A? break?){2} work lunch* (work | A A)": "(a?k?){2}[ab]l*([ab]|aa)",
}
LETTERS = {"0": "a", "1": "b", "break": "k", "lunch": "l", "rest": "r"}
COUNTED = {"work": "ab", "break": "k", "A": "a"}
STYLES = ["always", "cycle", "open end", "one break"]


def random_plan(rng: Random) -> Rules:
    periods, activities = int(rng.integers(4, 7)), int(rng.integers(1, 3))

    def table(low: int, high: int) -> Any:
        return (rng.integers(low, high, (periods, activities)) * rng.choice([1, 1, 0.37])).tolist()

    shifts = []
    for number in range(rng.integers(1, 3)):
        kind = {"name": f"type {number}", "pattern": str(rng.choice(list(PATTERNS))), "cost": int(rng.integers(3))}
        optional = {
            "length": [int(rng.integers(2, 5)), int(rng.integers(4, 6))],
            "counts": {str(rng.choice(list(COUNTED))): [int(rng.integers(3)), int(rng.integers(2, 4))]},
            "window": [int(rng.integers(1, 3)), periods],
            "staff": [int(rng.integers(2)), int(rng.integers(1, 4))],
        }
        shifts.append(kind | {key: value for key, value in optional.items() if rng.random() < 0.45})
    costs = {"work": table(0, 3), "over": table(0, 4), "under": table(1, 9), "break": 0.5}
    if rng.random() < 0.3:
        costs[str(rng.choice(["over", "under"]))] = "inf"
    demand = np.maximum(0, table(-1, 3)).tolist()
    return {"activities": ["A", "B"][:activities], "demand": demand, "costs": costs, "staff": 3, "shifts": shifts}


def allowed(kind: Rules, day: str) -> bool:
    shift, (first, last) = day.strip("r"), kind.get("window", [1, len(day)])
    counts = [(sum(map(shift.count, COUNTED[word])), limits) for word, limits in kind.get("counts", {}).items()]
    return (
        re.fullmatch(PATTERNS[kind["pattern"]], shift) is not None
        and set(day[: first - 1] + day[last:]) <= {"r"}
        and all(low <= value <= high for value, (low, high) in [*counts, (len(shift), kind.get("length", [0, 99]))])
    )


def all_shifts(plan: Rules) -> list[list[str]]:
    letters = "ab"[: len(plan["activities"])] + "klr"
    days = ["".join(day) for day in itertools.product(letters, repeat=len(plan["demand"]))]
    return [[day for day in days if allowed(kind, day)] for kind in plan["shifts"]]


def cost_of(plan: Rules, roster: Sequence[tuple[int, str]]) -> float:
    """Of pairs of a type's number and a day."""
    demand, costs = np.ceil(plan["demand"]), plan["costs"]
    total = sum(plan["shifts"][kind]["cost"] + costs["break"] * day.count("k") for kind, day in roster)
    for number, kind in enumerate(plan["shifts"]):
        low, high = kind.get("staff", [0, 99])
        if not low <= sum(each == number for each, _ in roster) <= high or len(roster) > plan["staff"]:
            return math.inf
    for (period, activity), wanted in np.ndenumerate(demand):
        have = sum(day[period] == "ab"[activity] for _, day in roster)
        total += have * costs["work"][period][activity]
        if have != wanted:
            price = costs["over" if have > wanted else "under"]
            total += math.inf if price == "inf" else abs(have - wanted) * price[period][activity]
    return total


def best_roster_cost(plan: Rules, shifts: list[list[str]]) -> float:
    """Rosters with the same coverage and staff are the same but for their wages, so the cheapest stands for all."""
    options = [(kind, day) for kind, days in enumerate(shifts) for day in days]
    level: list[tuple[tuple[int, str], ...]] = [()]
    best = cost_of(plan, ())
    for _ in range(plan["staff"]):
        cheapest: dict[object, Any] = {}
        for roster in (r + (option,) for r in level for option in options):  # noqa: RUF005
            columns = zip(*(day for _, day in roster), strict=True)
            key = tuple((c.count("a"), c.count("b")) for c in columns), sum(kind for kind, _ in roster)
            breaks = sum(day.count("k") for _, day in roster)
            cheapest[key] = min(cheapest.get(key, (math.inf,)), (breaks, roster))
        level = [roster for _, roster in cheapest.values()]
        best = min([best, *(cost_of(plan, roster) for roster in level)])
    return best


def assert_is_best_roster(result: Result, plan: Rules, optimum: float, note: object) -> None:
    if optimum == math.inf:
        assert (result.status, result.shifts) == ("infeasible", None), note
        return
    assert result.status == "optimal" and result.objective == pytest.approx(optimum, abs=1e-6), note
    assert_is_roster(result, plan, note)


def assert_is_roster(result: Result, plan: Rules, note: object = "") -> None:
    names = [kind["name"] for kind in plan["shifts"]]
    days = ["".join(LETTERS[label] for label in shift) for shift in result.shifts]
    roster = list(zip(map(names.index, result.shift_types), days, strict=True))
    assert all(allowed(plan["shifts"][kind], day) for kind, day in roster), note
    assert cost_of(plan, roster) == pytest.approx(result.objective, abs=1e-6), note


def handwritten(rng: Random, style: str) -> Model:
    """The paper's model (24)-(29) as a user would type it: arcs f, labels x, coverage y, and counts on x.

    The automaton is rest* work+ break+ work+ rest*. `style` says how an employee's one unit of flow is stated.
    """
    periods, employees, rows = 6, 3, []
    columns: dict[Any, int] = {}
    moves = [(0, "r", 0), (0, "w", 1), (1, "w", 1), (1, "b", 2), (2, "b", 2), (2, "w", 3), (3, "w", 3), (3, "r", 4)]
    arcs = [(t, *move) for t in range(periods) for move in [*moves, (4, "r", 4)] if t or move[0] == 0]
    arcs = [arc for arc in arcs if arc[0] < periods - 1 or arc[3] >= 3]

    def row(terms: Mapping[Any, int], low: float, high: float) -> None:
        rows.append(({columns.setdefault(name, len(columns)): value for name, value in terms.items()}, low, high))

    for e in range(employees):
        for t, state in itertools.product(range(1, periods), range(5)):
            into = {(e, *arc): 1 for arc in arcs if (arc[0], arc[3]) == (t - 1, state)}
            if terms := into | {(e, *arc): -1 for arc in arcs if arc[:2] == (t, state)}:
                row(terms, 0, 0)
        first, last = ({(e, *arc): 1 for arc in arcs if arc[0] == t} for t in (0, periods - 1))
        used, side = ({}, 1) if style == "always" else ({("used", e): -1}, 0)
        row(first | used, side, side)
        if style != "open end":
            row(last | used, side, side)
        for t, label in itertools.product(range(periods), "wb"):
            row({(e, *arc): 1 for arc in arcs if (arc[0], arc[2]) == (t, label)} | {("x", e, t, label): -1}, 0, 0)
        work, pause = ({("x", e, t, label): 1 for t in range(periods)} for label in "wb")
        row(work | dict.fromkeys(used, -3), 3 * side, np.inf)
        row(work, -np.inf, 4)
        row(pause | (used if style == "one break" else {}), 0, 0 if style == "one break" else 2)
    for t, demand in enumerate(rng.integers(0, 4, periods)):
        row({("x", e, t, "w"): 1 for e in range(employees)} | {("y", t): -1}, 0, 0)
        row({("y", t): 1, ("over", t): -1, ("under", t): 1}, demand, demand)
    matrix = np.zeros((len(rows), len(columns)))
    for line, (entries, _, _) in zip(matrix, rows, strict=True):
        line[list(entries)] = list(entries.values())
    prices = {"y": (1, 2), "over": (0, 4), "under": (2, 9), "used": (1, 2)}
    outer = np.array([name[0] in ("y", "over", "under") for name in columns])
    return Model(
        matrix,
        [rng.integers(*prices.get(name[0], (0, 1))) for name in columns],
        row_lower=[low for _, low, _ in rows],
        row_upper=[high for _, _, high in rows],
        upper=np.where(outer, np.inf, 1),
        integer=[name[0] != "over" for name in columns],
        column_names=["_".join(map(str, name)) for name in columns],
    )
