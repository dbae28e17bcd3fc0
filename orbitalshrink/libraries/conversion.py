"""Telling whose model an object is."""

import importlib
import os
from typing import Any, TypeAlias

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.models import read
from orbitalshrink.model.model import Model

ModelLike: TypeAlias = Any  # A Model, a path, or a model of one of these classes.

_ADAPTERS = {
    ("pulp", "LpProblem"): "from_pulp",
    ("pyomo", "BlockData"): "from_pyomo",
    ("mip", "Model"): "from_mip",
    ("ortools", "Solver"): "from_ortools",
    ("ortools", "Model"): "from_ortools",
    ("pyscipopt", "Model"): "from_scip",
}


def as_model(given: ModelLike) -> Model:
    if isinstance(given, Model):
        return given
    if isinstance(given, str | os.PathLike):
        return read(given)
    if (adapter := adapter_of(given)) is None:
        libraries = "PuLP, Pyomo, python-mip, OR-Tools' linear solver or PySCIPOpt"
        raise InputError(f"a {type(given).__name__} is neither a Model, a path, nor a model of {libraries}")
    model: Model = adapter.convert(given)
    return model


def adapter_of(given: object) -> Any:
    for kind in type(given).__mro__:
        if name := _ADAPTERS.get((kind.__module__.partition(".")[0], kind.__name__)):
            return importlib.import_module(f"{__package__}.{name}")
    return None
