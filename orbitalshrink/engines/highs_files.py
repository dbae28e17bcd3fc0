"""Reading and writing model files with HiGHS."""

from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

from orbitalshrink.engines.highs import load, quiet_highs
from orbitalshrink.errors import InputError
from orbitalshrink.model.model import Model


def read_file(path: Path) -> tuple[Model | None, list[str]]:
    """The model in a file, if HiGHS can read it, and HiGHS's warnings and errors."""
    highs, complaints = quiet_highs(), []

    def listen(event: highspy.highs.HighsCallbackEvent) -> None:
        if event.message.startswith(("WARNING:", "ERROR:")):
            complaints.append(event.message.partition(":")[2].strip())

    highs.setOptionValue("output_flag", True)
    highs.setOptionValue("log_to_console", False)
    highs.cbLogging.subscribe(listen)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        return None, complaints
    if highs.getHessianNumNz():
        raise InputError("quadratic objectives are not supported")
    return _model_from(highs.getLp()), complaints


def write_file(model: Model, path: Path) -> None:
    highs = quiet_highs()
    load(highs, model, model.costs, model.offset, model.integer)
    for column, name in enumerate(model.column_names):
        highs.passColName(column, name)
    for row, name in enumerate(model.row_names):
        highs.passRowName(row, name)
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise InputError("HiGHS could not write the model")


def _model_from(lp: highspy.HighsLp) -> Model:
    kinds = np.array([int(kind) for kind in lp.integrality_] or [0] * lp.num_col_)
    if (kinds > int(highspy.HighsVarType.kInteger)).any():
        raise InputError("semi-continuous columns are not supported")
    matrix = lp.a_matrix_
    return Model(
        sparse.csc_array((matrix.value_, matrix.index_, matrix.start_), shape=(lp.num_row_, lp.num_col_)),
        lp.col_cost_,
        row_lower=lp.row_lower_,
        row_upper=lp.row_upper_,
        lower=lp.col_lower_,
        upper=lp.col_upper_,
        integer=kinds,
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        offset=lp.offset_,
        column_names=lp.col_names_,
        row_names=_distinct(lp.row_names_),
    )


def _distinct(names: list[str]) -> list[str]:
    """LP files may give two rows one name."""
    seen: dict[str, None] = {}
    for name in names:
        while name in seen:
            name += f"_{len(seen)}"
        seen[name] = None
    return list(seen)
