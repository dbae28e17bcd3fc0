"""highspy."""

import importlib
from typing import Any

import numpy as np
from scipy import sparse

from orbitalshrink.base.errors import InputError
from orbitalshrink.libraries.link import Ending, Stop, relaxed, values_of
from orbitalshrink.model.constraints import SemiContinuous
from orbitalshrink.model.draft import completed, refuse
from orbitalshrink.model.model import Model

highspy: Any = importlib.import_module("highspy")

_OPTIONS = {
    "time_limit": "time_limit",
    "mip_rel_gap": "gap",
    "mip_abs_gap": "absolute_gap",
    "threads": "threads",
    "random_seed": "seed",
}


def convert(source: Any) -> Model:
    if source.getNumLinearObjectives():
        refuse("a list of linear objectives")
    whole = source.getModel()
    lp = whole.lp_
    if not lp.num_col_:
        raise InputError("the model has no variables")
    kinds = [kind.name for kind in lp.integrality_] or ["kContinuous"] * lp.num_col_
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    is_semi = np.isin(kinds, ["kSemiContinuous", "kSemiInteger"])
    return Model(
        _matrix(lp.a_matrix_, (lp.num_row_, lp.num_col_)),
        lp.col_cost_,
        row_lower=lp.row_lower_,
        row_upper=lp.row_upper_,
        lower=np.where(is_semi, np.minimum(lower, 0), lower),
        upper=np.where(is_semi, np.maximum(upper, 0), upper),
        integer=np.isin(kinds, ["kInteger", "kSemiInteger", "kImplicitInteger"]),
        maximize=lp.sense_.name == "kMaximize",
        offset=lp.offset_,
        column_names=_names(lp.col_names_, lp.num_col_, "x"),
        row_names=_names(lp.row_names_, lp.num_row_, "r"),
        products=_products(whole.hessian_),
        constraints=[SemiContinuous(at, lower[at], upper[at]) for at in np.flatnonzero(is_semi).tolist()],
    )


def _matrix(matrix: Any, shape: tuple[int, int]) -> Any:
    kind = sparse.csc_array if matrix.format_.name == "kColwise" else sparse.csr_array
    return kind(
        (np.array(matrix.value_, dtype=float), np.array(matrix.index_, dtype=np.int64), matrix.start_), shape=shape
    )


def _names(given: list[str], count: int, prefix: str) -> list[str]:
    return completed([*given, *[""] * (count - len(given))], prefix)


def _products(hessian: Any) -> list[tuple[tuple[int, int], float]]:
    """The objective has half of x'Qx, and HiGHS keeps the lower triangle of Q."""
    starts, rows, values = hessian.start_, hessian.index_, hessian.value_
    entries = (
        (rows[at], column, values[at])
        for column in range(hessian.dim_)
        for at in range(starts[column], starts[column + 1])
    )
    is_square = hessian.format_.name == "kSquare"
    return [((row, column), value / 2 if row == column or is_square else value) for row, column, value in entries]


def start(source: Any) -> list[float | None] | None:
    """What `setSolution` has set. After a solve of its own, the model holds that solution instead."""
    solution = source.getSolution()
    if (
        source.getModelStatus().name != "kNotset"
        or len(solution.col_value) != source.getNumCol()
        or not solution.value_valid
    ):
        return None
    return [value if np.isfinite(value) else None for value in solution.col_value]


def keywords(source: Any) -> dict[str, Any]:
    """Of the options that the user has changed."""
    options, defaults = source.getOptions(), highspy.HighsOptions()
    changed = (name for name in _OPTIONS if getattr(options, name) != getattr(defaults, name))
    return {_OPTIONS[name]: getattr(options, name) for name in changed}


def connect(source: Any, relax: bool) -> "HighsLink":
    return HighsLink(source, relaxed(convert(source), relax))


class HighsLink:
    def __init__(self, source: Any, model: Model) -> None:
        self._source, self.model = source, model

    def current_values(self) -> list[float | None]:
        return []

    def load(self, ending: Ending) -> None:
        self._source.clearSolver()
        if (values := values_of(self.model, ending.result)) is not None:
            solution = highspy.HighsSolution()
            solution.col_value, solution.value_valid = values, True
            self._source.setSolution(solution)

    def answer(self, ending: Ending, loaded: bool) -> Any:
        names = {
            Stop.PROOF: f"k{ending.result.status.capitalize()}",
            Stop.GAP: "kObjectiveBound",
            Stop.TIME: "kTimeLimit",
            Stop.INTERRUPT: "kInterrupt",
        }
        return getattr(highspy.HighsModelStatus, names.get(ending.stop, "kUnknown"))
