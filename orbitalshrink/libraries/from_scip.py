"""PySCIPOpt. The original problem is read, so the model may have been solved already."""

from typing import Any

from orbitalshrink.libraries.draft import Draft, refuse
from orbitalshrink.model.constraints import Constraint, Indicator, QuadraticRow, Sos
from orbitalshrink.model.model import Model

_WHOLE = "BINARY", "INTEGER"


def convert(source: Any) -> Model:
    _refuse_own_plugins(source)
    draft = Draft()
    variables = sorted(source.getVars(False), key=lambda variable: variable.getIndex())
    column = {
        each.ptr(): draft.column(each.name, each.getLbOriginal(), each.getUbOriginal(), each.vtype() in _WHOLE)
        for each in variables
    }
    for row in source.getConss(False):
        if not row.isLinearType():
            draft.constraints.append(_constraint(source, row, column))
        elif any(variable.ptr() not in column for variable in source.getConsVars(row)):
            refuse(f"a negated variable in {row.name!r}")
        else:
            columns = [column[variable.ptr()] for variable in source.getConsVars(row)]
            draft.row(row.name, columns, source.getConsVals(row), source.getLhs(row), source.getRhs(row))
    costs = [(at, variable.getObj()) for at, variable in enumerate(variables)]
    return draft.model(costs, source.getObjoffset(), source.getObjectiveSense() == "maximize")


def _refuse_own_plugins(source: Any) -> None:
    """A handler or a pricer may change the problem without any constraint. Its parameters give it away."""
    plain = next(kind for kind in type(source).__mro__ if kind.__module__.startswith("pyscipopt"))
    for name in sorted(source.getParams().keys() - plain().getParams().keys()):
        if name.startswith(("constraints/", "pricers/", "benders/")):
            refuse(f"the plug-in {'/'.join(name.split('/')[:2])!r}")


def _constraint(source: Any, row: Any, column: dict[int, int]) -> Constraint:
    kind = row.getConshdlrName()
    if kind in ("SOS1", "SOS2"):
        return Sos(int(kind[-1]), [column[variable.ptr()] for variable in source.getConsVars(row)], name=row.name)
    if kind == "indicator":  # Its row is a linear constraint with a slack, which the indicator holds to 0.
        switch, slack = source.getConsVars(row)[0], {column[source.getSlackVarIndicator(row).ptr()]: 1}
        if switch.ptr() in column:
            return Indicator(column[switch.ptr()], 1, slack, upper=0, name=row.name)
        plain = [variable for variable in source.getVars(False) if f"{variable.name}_neg" == switch.name]
        if len(plain) == 1:
            return Indicator(column[plain[0].ptr()], 0, slack, upper=0, name=row.name)
    if kind == "nonlinear" and (terms := _quadratic_terms(source, row, column)) is not None:
        return QuadraticRow(terms, lower=source.getLhs(row), upper=source.getRhs(row), name=row.name)
    refuse(f"the {kind} constraint {row.name!r}")


def _quadratic_terms(source: Any, row: Any, column: dict[int, int]) -> list[tuple[Any, float]] | None:
    if not source.checkQuadraticNonlinear(row):
        return None
    products, squares, linear = source.getTermsQuadratic(row)
    terms: list[tuple[Any, float]] = [((column[a.ptr()], column[b.ptr()]), value) for a, b, value in products]
    terms += [((column[each.ptr()],) * 2, value) for each, value, _ in squares]
    return terms + [(column[each.ptr()], value) for each, *_, value in [*squares, *linear]]
