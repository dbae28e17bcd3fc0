"""A roster as text, as a table and as a chart."""

import string
from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np

from orbitalshrink.toolbox import Drawing, Ints

from .rules import Rules

_LETTERS, _PAUSE_SIGNS = string.ascii_uppercase + string.ascii_lowercase, "-=~:"
_PAUSE_COLOURS = "#ddd", "#aaa", "#777"
_LEFT, _WIDTH, _LINE, _PANEL = 150, 760, 17, 46


def text(rules: Rules, answer: Mapping[str, Any]) -> list[str]:
    """A character for each period, and then what is missing or too much of each activity."""
    days = rules.days_in(answer["shifts"])
    shown = _busy_periods(rules, days)
    signs = [_LETTERS[at] if at < len(_LETTERS) else "#" for at in range(len(rules.activities))]
    signs += [_PAUSE_SIGNS[at % len(_PAUSE_SIGNS)] for at in range(len(rules.pauses))] + ["."]
    step = 3 + max(map(len, rules.times))
    lines = [("", "".join(f"|{rules.times[at]}".ljust(step) for at in shown[::step]))]
    for name, day in zip(_employees(answer), days, strict=True):
        lines.append((name, "".join(signs[label] for label in day[shown])))
    surplus = (rules.coverage(days) - rules.demand)[shown].astype(np.int64)
    for word, table in (("missing", -surplus), ("too many", surplus)):
        for at in np.flatnonzero(table.max(axis=0, initial=0) > 0):
            digits = ("." if count <= 0 else str(count) if count < 10 else "+" for count in table[:, at])
            lines.append((f"{word} {signs[at]}", "".join(digits)))
    width = max(len(label) for label, _ in lines) + 2
    legend = "   ".join(f"{sign} {name}" for sign, name in zip(signs, _names(rules), strict=True))
    return [*((label.ljust(width) + line).rstrip() for label, line in lines), "", legend]


def table(rules: Rules, answer: Mapping[str, Any]) -> list[list[object]]:
    names, rows = [*_names(rules)[:-1], ""], zip(answer["shift_types"], rules.days_in(answer["shifts"]), strict=True)
    body: list[list[object]] = [[at, kind, *(names[label] for label in day)] for at, (kind, day) in enumerate(rows, 1)]
    return [["employee", "shift", *rules.times], *body]


def picture(rules: Rules, answer: Mapping[str, Any]) -> str:
    """A bar for each shift. Below them a panel for each activity: the coverage filled, and the demand as a line."""
    drawing, days = Drawing(), rules.days_in(answer["shifts"])
    shown = _busy_periods(rules, days)
    step, names = _WIDTH / max(len(shown), 1), _names(rules)
    colours = [*map(Drawing.colour, range(len(rules.activities))), *_PAUSE_COLOURS * len(rules.pauses)]
    bottom = 30 + _LINE * len(days) + 24 + (_PANEL + 8) * len(rules.activities)
    for at in range(0, len(shown), max(1, int(np.ceil(60 / step)))):
        drawing.text(_LEFT + at * step, 14, rules.times[shown[at]][:9], "middle")
        drawing.line([(_LEFT + at * step, 24), (_LEFT + at * step, bottom)], "#e4e4e4")
    for line, (name, day) in enumerate(zip(_employees(answer), days, strict=True)):
        x, y = float(_LEFT), 30 + _LINE * line
        drawing.text(_LEFT - 8, y + 7, name[:22], "end")
        for label, run in groupby(day[shown].tolist()):
            width = step * len(list(run))
            if label != rules.rest:
                drawing.box(x, y, width, _LINE - 3, colours[label], names[label])
            x += width
    top = 30 + _LINE * len(days) + 24
    drawing.text(_LEFT, top - 10, "filled: coverage; line: demand; grey: " + ", ".join(rules.pauses), colour="#555")
    coverage, demand = rules.coverage(days)[shown], rules.demand[shown]
    for at, name in enumerate(rules.activities):
        peak = max(coverage[:, at].max(initial=1), demand[:, at].max(initial=1))
        floor, unit = top + (_PANEL + 8) * (at + 1) - 4, _PANEL / peak
        drawing.text(_LEFT - 8, floor - _PANEL / 2, name[:22], "end")
        drawing.text(_LEFT + _WIDTH + 6, floor - _PANEL + 4, f"{peak:g}", colour="#555")
        for period, (have, want) in enumerate(zip(coverage[:, at], demand[:, at], strict=True)):
            title = f"{rules.times[shown[period]]}: {have} of {want:g}"
            drawing.box(_LEFT + period * step, floor - have * unit, step + 0.5, have * unit, colours[at], title)
        corners = [(period + end, want) for period, want in enumerate(demand[:, at]) for end in (0, 1)]
        drawing.line([(_LEFT + x * step, floor - want * unit) for x, want in corners], width=1.5)
    return drawing.svg(_LEFT + _WIDTH + 40, bottom + 8)


def _names(rules: Rules) -> list[str]:
    return [*rules.activities, *rules.labels[len(rules.activities) :]]


def _employees(answer: Mapping[str, Any]) -> list[str]:
    return [f"{at} {kind}" for at, kind in enumerate(answer["shift_types"], 1)]


def _busy_periods(rules: Rules, days: list[Ints]) -> Ints:
    busy = np.flatnonzero(np.any([rules.demand.any(axis=1), *(day != rules.rest for day in days)], axis=0))
    return np.arange(busy[0], busy[-1] + 1) if len(busy) else busy
