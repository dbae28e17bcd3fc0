"""Rules as a `Problem`."""

import math
from collections.abc import Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from orbitalshrink import Problem
from orbitalshrink.toolbox import Deadline, Floats, note_origin

from . import views
from .automata import compiled, require_shifts
from .layouts import Flows, Layout, explicit
from .plans import rules_of
from .sizes import useful_sizes
from .slave import Origin


def shift_scheduling(plan: Mapping[str, Any], folder: str | PathLike[str] = ".") -> Problem:
    """`plan` has the keys of a rules file. The CSV files that it names are looked for in the `folder`."""
    rules = rules_of(plan, Path(folder))
    require_shifts(source := compiled(rules))
    staffing = source.staffing
    layout: Layout
    if staffing.exact is not None:
        layout = Flows(staffing, staffing.exact)
        model = layout.model()
    else:
        model, layout = explicit(staffing, useful_sizes(staffing, Deadline()))
    note_origin(model, Origin(source, layout))

    def answer(values: Floats | None) -> dict[str, Any]:
        if values is None:
            return {"shifts": None, "shift_types": None}
        days = sorted(source.days(layout.solution(values)[0]), key=lambda shift: _order(shift[1], rules.rest))
        objective = model.objective(values)
        if not (cost := rules.cost(days)) <= objective + 1e-9 * (1 + objective):
            raise RuntimeError("the roster breaks a rule" if math.isinf(cost) else "the roster's cost is wrong")
        return {
            "shifts": [[rules.labels[label] for label in day] for _, day in days],
            "shift_types": [rules.types[kind].name for kind, _ in days],
        }

    return Problem(
        model,
        "regular",
        answer,
        text=partial(views.text, rules),
        table=partial(views.table, rules),
        picture=partial(views.picture, rules),
        explicit=lambda: explicit(staffing, useful_sizes(staffing, Deadline()))[0],
    )


def _order(day: np.ndarray, rest: int) -> tuple[int, ...]:
    return *np.flatnonzero(day != rest)[[0, -1]].tolist(), *day.tolist()
