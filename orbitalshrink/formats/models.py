"""Reading and writing MPS and LP files, through HiGHS."""

import logging
import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from orbitalshrink.engines import highs_files
from orbitalshrink.errors import InputError
from orbitalshrink.formats import lp, mps
from orbitalshrink.formats.files import PathLike, naming, read_lines, write_atomically
from orbitalshrink.model.model import Model

log = logging.getLogger(__name__)

_LP_START = re.compile(r"\s*(\\|(min|max|subject|such|st|s\.t)[a-z.]*(\s|:|$))", re.IGNORECASE)
_MPS_START = re.compile(r"\s*(\*|(name|rows|objsense?|objname)(\s|$))", re.IGNORECASE)
# Any other warning means that HiGHS left something out.
_HARMLESS = re.compile("coefficients are summed|inconsistent bounds|at/below tolerance|No objective row")


def read(path: PathLike) -> Model:
    """Read an MPS or LP file, plain or compressed. The content decides the format, not the name."""
    with naming(path), tempfile.TemporaryDirectory() as folder:
        lines = read_lines(path)
        first = next(line for line in lines if line.strip())
        if _MPS_START.match(first):
            suffix, guard, restore = ".mps", mps.guard, mps.restore
        elif _LP_START.match(first):
            suffix, guard, restore = ".lp", lp.guard, lp.restore
        else:
            raise InputError(f"this is neither an MPS nor an LP file: it starts with {first.strip()[:30]!r}")
        guarded = Path(folder, "model" + suffix)
        guarded.write_text(guard(lines), encoding="utf-8")
        model, complaints = highs_files.read_file(guarded)
        complaints = [complaint for complaint in complaints if not _HARMLESS.search(complaint)]
        if model is None or complaints:
            _refuse(complaints)
        if not model.columns:
            raise InputError("the file holds no columns")
        model = replace(
            model, column_names=tuple(map(restore, model.column_names)), row_names=tuple(map(restore, model.row_names))
        )
    _warn_of_negative_upper_bounds(model)
    return model


def as_model(model: Model | PathLike) -> Model:
    return model if isinstance(model, Model) else read(model)


def write(model: Model, path: PathLike) -> None:
    """Write free-format MPS, or LP if the name says so; compressed if the name ends in .gz."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "model.lp" if str(path).lower().endswith((".lp", ".lp.gz")) else "model.mps")
        highs_files.write_file(model, draft)
        write_atomically(path, draft.read_bytes())


def _refuse(complaints: list[str]) -> NoReturn:
    complaint = complaints[0] if complaints else "the file cannot be read"
    cause = complaint.splitlines()[0].replace(" by HiGHS", "").replace(" is ignored", " is not supported")
    if "found end of file" in cause:
        raise InputError("the file is cut off: it has no End line")
    place = re.search(r"--> .*:(\d+):\d+", complaint)
    raise InputError(f"line {place[1]}: {cause}" if place else cause)


def _warn_of_negative_upper_bounds(model: Model) -> None:
    """Some solvers then drop the default lower bound, so the author may have meant either."""
    empty = (model.lower == 0) & (model.upper < 0)
    if empty.any():
        name = model.column_names[empty.argmax()]
        log.warning("column %r has a negative upper bound and keeps its lower bound 0: the model is infeasible", name)
