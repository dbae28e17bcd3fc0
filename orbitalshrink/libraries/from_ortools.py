"""OR-Tools' linear solver: a `pywraplp.Solver`, or a `Model` of its model builder."""

import importlib
from typing import Any

from orbitalshrink.model.constraints import Indicator
from orbitalshrink.model.draft import Draft, refuse
from orbitalshrink.model.model import Model
from orbitalshrink.model.terms import Key


def _proto(source: Any) -> Any:
    if hasattr(source, "ExportModelToProto"):
        proto = importlib.import_module("ortools.linear_solver.linear_solver_pb2").MPModelProto()
        source.ExportModelToProto(proto)
    elif hasattr(source, "export_to_proto"):
        proto = source.export_to_proto()
    else:
        refuse(f"a model of {type(source).__module__}")
    return proto


def start(source: Any) -> list[float | None] | None:
    proto = _proto(source)
    hint = dict(zip(proto.solution_hint.var_index, proto.solution_hint.var_value, strict=True))
    return [hint.get(at) for at in range(len(proto.variable))] if hint else None


def convert(source: Any) -> Model:
    proto, draft = _proto(source), Draft()
    for variable in proto.variable:
        draft.column(variable.name, variable.lower_bound, variable.upper_bound, variable.is_integer)
    for row in proto.constraint:
        draft.row(row.name, row.var_index, row.coefficient, row.lower_bound, row.upper_bound)
    for general in proto.general_constraint:
        if not general.HasField("indicator_constraint"):
            refuse(f"the {general.WhichOneof('general_constraint')} {general.name!r}")
        draft.constraints.append(_indicator(general.indicator_constraint, general.name))
    costs: list[tuple[Key, float]] = [(at, each.objective_coefficient) for at, each in enumerate(proto.variable)]
    square = proto.quadratic_objective
    costs += zip(zip(square.qvar1_index, square.qvar2_index, strict=True), square.coefficient, strict=True)
    return draft.model(costs, proto.objective_offset, proto.maximize)


def _indicator(switch: Any, name: str) -> Indicator:
    row = switch.constraint
    terms = zip(row.var_index, row.coefficient, strict=True)
    return Indicator(switch.var_index, switch.var_value, terms, lower=row.lower_bound, upper=row.upper_bound, name=name)
