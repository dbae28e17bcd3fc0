"""python-mip."""

import sys
from typing import Any

from orbitalshrink.libraries.draft import Draft, refuse
from orbitalshrink.model.model import Model


def convert(source: Any) -> Model:
    """The library hands back neither its sets nor its lazy constraints. Of the latter, it cannot even count them."""
    if source.lazy_constrs_generator is not None:
        refuse("a generator of lazy constraints")
    cbc = sys.modules.get("mip.cbc")
    if cbc and isinstance(source.solver, cbc.SolverCbc) and cbc.cbclib.Cbc_numberSOS(source.solver._model):
        refuse("a special ordered set in a python-mip model")
    draft = Draft()
    for variable in source.vars:
        draft.column(variable.name, variable.lb, variable.ub, variable.var_type != "C")
    for row in source.constrs:
        terms, side, sense = (expression := row.expr).expr, -expression.const, expression.sense
        columns = [variable.idx for variable in terms]
        draft.row(row.name, columns, terms.values(), None if sense == "<" else side, None if sense == ">" else side)
    costs = [(variable.idx, variable.obj) for variable in source.vars]
    return draft.model(costs, source.objective_const, source.sense == "MAX")
