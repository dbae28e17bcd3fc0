"""Reading and writing MPS and LP files, through HiGHS."""

import logging
import re
import tempfile
from pathlib import Path
from typing import NoReturn

from orbitalshrink.engines import highs_files
from orbitalshrink.errors import InputError
from orbitalshrink.formats import lp, mps, mps_writer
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
        guarded: mps.Guarded | lp.Guarded
        if _MPS_START.match(first):
            suffix, guarded = ".mps", mps.Guarded(lines)
        elif _LP_START.match(first):
            suffix, guarded = ".lp", lp.Guarded(lines)
        else:
            raise InputError(f"this is neither an MPS nor an LP file: it starts with {first.strip()[:30]!r}")
        del lines
        model, semi_continuous, complaints = _by_highs(guarded.text, draft := Path(folder, "model" + suffix))
        if isinstance(guarded, lp.Guarded) and any("constant on the left" in complaint for complaint in complaints):
            guarded.admit_constants()
            model, semi_continuous, complaints = _by_highs(guarded.text, draft)
        if model is None or complaints:
            _refuse(complaints)
        model = guarded.restored(model, semi_continuous)
        if not model.columns:
            raise InputError("the file holds no columns")
    _warn_of_negative_upper_bounds(model)
    return model


def _by_highs(text: str, draft: Path) -> tuple[Model | None, list[str], list[str]]:
    draft.write_text(text, encoding="utf-8")
    model, semi_continuous, complaints = highs_files.read_file(draft)
    return model, semi_continuous, [complaint for complaint in complaints if not _HARMLESS.search(complaint)]


def write(model: Model, path: PathLike) -> None:
    """Write free-format MPS, or LP if the name says so; compressed if the name ends in .gz."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "model.lp" if str(path).lower().endswith((".lp", ".lp.gz")) else "model.mps")
        if model.linear:
            highs_files.write_file(model, draft)
        elif draft.suffix == ".mps":
            mps_writer.write_file(model, draft)
        else:
            raise InputError(f"{path}: only linear models are written as LP; choose a name that ends in .mps")
        write_atomically(path, draft.read_bytes())


def _refuse(complaints: list[str]) -> NoReturn:
    complaint = complaints[0] if complaints else "the file cannot be read"
    cause = complaint.splitlines()[0].replace(" by HiGHS", "").replace(" is ignored", " is not supported")
    cause = lp.as_written(cause)
    if "found end of file" in cause:
        raise InputError("the file is cut off: it has no End line")
    if re.match("(SOS|indicator|quadratic) constraints are not supported", cause):
        cause = f"this {cause.split()[0]} constraint is not understood"  # The guard has taken out all that are.
    place = re.search(r"--> .*:(\d+):\d+", complaint)
    raise InputError(f"line {place[1]}: {cause}" if place else cause)


def _warn_of_negative_upper_bounds(model: Model) -> None:
    """Some solvers then drop the default lower bound, so the author may have meant either."""
    empty = (model.lower == 0) & (model.upper < 0)
    if empty.any():
        name = model.column_names[empty.argmax()]
        log.warning("column %r has a negative upper bound and keeps its lower bound 0: the model is infeasible", name)
