"""linopy. Its files name each variable and constraint by its label."""

import importlib
from typing import Any

import numpy as np

from orbitalshrink.base.errors import InputError
from orbitalshrink.libraries.link import Ending, Stop, relaxed, values_of
from orbitalshrink.libraries.through_files import renamed, written_and_read
from orbitalshrink.model.model import Model

constants: Any = importlib.import_module("linopy.constants")


def convert(source: Any) -> Model:
    return connect(source, relax=False).model


def connect(source: Any, relax: bool) -> "LinopyLink":
    return LinopyLink(source, relax)


def _names(container: Any, prefix: str) -> dict[str, str]:
    """Such as "x[oslo, 3]", by the name in the file."""
    names = {}
    for name, member in container.items():
        labels = member.labels
        axes = [list(map(str, labels.indexes.get(axis, range(labels.sizes[axis])))) for axis in labels.dims]
        for place, label in np.ndenumerate(labels.values):
            coordinates = ", ".join(axis[at] for axis, at in zip(axes, place, strict=True))
            names[f"{prefix}{label}"] = f"{name}[{coordinates}]" if place else str(name)
    return names


class LinopyLink:
    def __init__(self, source: Any, relax: bool) -> None:
        if not source.nvars:
            raise InputError("the model has no variables")
        self._source = source
        source.constraints.sanitize_infinities()
        model = written_and_read(lambda path: source.to_file(path, progress=False), ".lp")
        columns = _names(source.variables, "x")
        self._labels = [int(name[1:]) for name in model.column_names]
        self.model = relaxed(renamed(model, columns, _names(source.constraints, "c")), relax)

    def current_values(self) -> list[float | None]:
        """Those of the last solve."""
        values = self._by_label()
        for variable in self._source.variables.data.values():
            if "solution" in variable.data:
                values[slice(*variable.range)] = variable.solution.values.ravel()
        return [None if np.isnan(value) else value for value in values[self._labels].tolist()]

    def _by_label(self) -> Any:
        return np.full(max(variable.range[1] for variable in self._source.variables.data.values()), np.nan)

    def load(self, ending: Ending) -> None:
        solution = None
        if (values := values_of(self.model, ending.result)) is not None:
            primal = self._by_label()
            primal[self._labels] = values
            solution = constants.Solution(primal, objective=ending.result.objective)
        self._source.reset_solution()
        status, condition = self.answer(ending, loaded=True)
        self._source.assign_result(constants.Result(constants.Status.process(status, condition), solution))

    def answer(self, ending: Ending, loaded: bool) -> tuple[str, str]:
        has_solution = ending.result.solution is not None
        conditions = {Stop.PROOF: str(ending.result.status), Stop.TIME: "time_limit", Stop.INTERRUPT: "user_interrupt"}
        condition = conditions.get(ending.stop, "suboptimal" if has_solution else "unknown")
        return "ok" if has_solution else "warning", condition
