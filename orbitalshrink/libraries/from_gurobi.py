"""gurobipy. Only Gurobi's own solves can set `X`, so values are asked of the solver object."""

import importlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from orbitalshrink.base.errors import InputError
from orbitalshrink.libraries.link import Ending, Stop, relaxed, values_of
from orbitalshrink.libraries.through_files import renamed, written_and_read
from orbitalshrink.model.draft import refuse
from orbitalshrink.model.model import Model

gurobi: Any = importlib.import_module("gurobipy")

_UNSUPPORTED = {"NumScenarios": "a model with scenarios", "NumPWLObjVars": "a piecewise-linear objective"}
_PARAMETERS = {
    "TimeLimit": "time_limit",
    "MIPGap": "gap",
    "MIPGapAbs": "absolute_gap",
    "Threads": "threads",
    "Seed": "seed",
}


def convert(source: Any) -> Model:
    """The file is that of a copy with plain names, since one name with a space would make Gurobi drop them all."""
    source.update()
    if source.NumObj > 1:
        refuse("a second objective")
    for attribute, what in _UNSUPPORTED.items():
        if source.getAttr(attribute):
            refuse(what)
    if source.Params.LazyConstraints:
        refuse("a callback for lazy constraints, which LazyConstraints announces,")
    if not source.NumVars:
        raise InputError("the model has no variables")
    with source.copy() as copy:
        copy.Params.OutputFlag = 0
        columns = _with_plain_names(copy, "VarName", copy.getVars(), "_c")
        rows = _with_plain_names(copy, "ConstrName", copy.getConstrs(), "_r")
        copy.update()
        model = written_and_read(copy.write, ".mps")
    assert list(model.column_names[: len(columns)]) == list(columns)
    return renamed(model, columns, rows)


def _with_plain_names(model: Any, attribute: str, members: list[Any], prefix: str) -> dict[str, str]:
    """It returns what each was called before."""
    plain = [f"{prefix}{at}" for at in range(len(members))]
    before = model.getAttr(attribute, members) if members else []
    if members:
        model.setAttr(attribute, members, plain)
    return dict(zip(plain, before, strict=True))


def start(source: Any) -> list[float | None] | None:
    source.update()
    values = source.getAttr("Start", source.getVars()) if source.NumVars and source.NumStart else []
    return [None if value >= gurobi.GRB.UNDEFINED else value for value in values] or None


def keywords(source: Any) -> dict[str, Any]:
    """Of the parameters that the user has changed."""
    found = {ours: source.getParamInfo(theirs) for theirs, ours in _PARAMETERS.items()}
    return {name: value for name, (_, _, value, *_, default) in found.items() if value != default}


def connect(source: Any, relax: bool) -> "GurobiLink":
    return GurobiLink(source, relaxed(convert(source), relax))


class GurobiLink:
    def __init__(self, source: Any, model: Model) -> None:
        self._source, self.model = source, model
        self._values: list[float] | None = None

    def current_values(self) -> list[float | None]:
        return []

    def load(self, ending: Ending) -> None:
        self._values = values_of(self.model, ending.result)

    def answer(self, ending: Ending, loaded: bool) -> int:
        names = {Stop.PROOF: ending.result.status.upper(), Stop.TIME: "TIME_LIMIT", Stop.INTERRUPT: "INTERRUPTED"}
        has_solution = ending.result.solution is not None
        return int(getattr(gurobi.GRB, names.get(ending.stop, "SUBOPTIMAL" if has_solution else "INTERRUPTED")))

    def value(self, given: Any) -> Any:
        """Of a variable or an expression, or of a list, dictionary or matrix of them."""
        if self._values is None:
            raise InputError("there is no solution")
        if isinstance(given, gurobi.Var):
            return self._values[given.index]
        if isinstance(given, gurobi.LinExpr):
            terms = (given.getCoeff(at) * self.value(given.getVar(at)) for at in range(given.size()))
            return given.getConstant() + sum(terms)
        if isinstance(given, gurobi.QuadExpr):
            factors = ((given.getCoeff(at), given.getVar1(at), given.getVar2(at)) for at in range(given.size()))
            return self.value(given.getLinExpr()) + sum(a * self.value(x) * self.value(y) for a, x, y in factors)
        if isinstance(given, gurobi.MVar):
            return np.array(self.value(given.tolist()))
        if isinstance(given, gurobi.MLinExpr | gurobi.MQuadExpr):
            return np.reshape([self.value(given[at].item()) for at in np.ndindex(given.shape)], given.shape)
        if isinstance(given, Mapping):
            return {key: self.value(each) for key, each in given.items()}
        if isinstance(given, list | tuple):
            return [self.value(each) for each in given]
        raise InputError(f"a {type(given).__name__} has no value")
