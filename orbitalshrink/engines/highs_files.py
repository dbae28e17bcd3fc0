"""Reading and writing model files with HiGHS."""

from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools
from orbitalshrink.base.errors import InputError
from orbitalshrink.engines.highs import load, quiet_highs
from orbitalshrink.model.model import Model, distinct


def read_file(path: Path) -> tuple[Model | None, list[str], list[str]]:
    """The linear model in a file, if HiGHS can read it; its semi-continuous columns; HiGHS's warnings and errors."""
    highs = quiet_highs()
    complaints = []

    def listen(event: highspy.highs.HighsCallbackEvent) -> None:
        if event.message.startswith(("WARNING:", "ERROR:")):
            complaints.append(event.message.partition(":")[2].strip())

    highs.setOptionValue("output_flag", True)
    highs.setOptionValue("log_to_console", False)
    highs.cbLogging.subscribe(listen)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        return None, [], complaints
    if highs.getHessianNumNz():
        raise InputError("the quadratic objective is not understood")
    lp = highs.getLp()
    types = highspy.HighsVarType
    kinds = np.array([int(kind) for kind in lp.integrality_] or [0] * lp.num_col_)
    model = _model_from(lp, np.isin(kinds, [int(types.kInteger), int(types.kSemiInteger)]))
    semi = np.isin(kinds, [int(types.kSemiContinuous), int(types.kSemiInteger)])
    return model, [model.column_names[column] for column in np.flatnonzero(semi)], complaints


def write_file(model: Model, path: Path) -> None:
    highs = quiet_highs()
    load(highs, model, model.costs, model.offset, model.integer)
    for column, name in enumerate(model.column_names):
        highs.passColName(column, name)
    for row, name in enumerate(model.row_names):
        highs.passRowName(row, name)
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise InputError("HiGHS could not write the model")


def _model_from(lp: highspy.HighsLp, integer: Bools) -> Model:
    matrix = lp.a_matrix_
    return Model(
        sparse.csc_array((matrix.value_, matrix.index_, matrix.start_), shape=(lp.num_row_, lp.num_col_)),
        lp.col_cost_,
        row_lower=lp.row_lower_,
        row_upper=lp.row_upper_,
        lower=lp.col_lower_,
        upper=lp.col_upper_,
        integer=integer,
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        offset=lp.offset_,
        column_names=lp.col_names_,
        row_names=distinct(lp.row_names_) or None,  # LP files may give two rows one name; HiGHS may drop all.
    )
