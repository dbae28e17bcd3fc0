"""Reading and writing MPS and LP files."""

import logging
import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from orbitalshrink.base.errors import InputError
from orbitalshrink.engines import highs_files
from orbitalshrink.formats import lp, mps_writer
from orbitalshrink.formats.extras import USER_CUTS_ARE_LEFT_OUT
from orbitalshrink.formats.files import PathLike, naming, read_text, write_atomically
from orbitalshrink.formats.general import GeneralConstraint
from orbitalshrink.formats.lp_plain import read_plain
from orbitalshrink.formats.lp_sections import split_sections
from orbitalshrink.formats.mps import read_mps
from orbitalshrink.model.model import Model

if TYPE_CHECKING:
    from orbitalshrink.formats.general_rows import Selectors

log = logging.getLogger(__name__)

_LP_START = re.compile(r"\s*(\\|(min|max|subject|such|st|s\.t)[a-z.]*(\s|:|$))", re.IGNORECASE)
_MPS_START = re.compile(r"\s*(\*|(name|rows|objsense?|objname)(\s|$))", re.IGNORECASE)
# Any other warning means that HiGHS left something out.
_HARMLESS = re.compile("coefficients are summed|inconsistent bounds|at/below tolerance")


def read(path: PathLike) -> Model:
    """Read an MPS or LP file, plain or compressed. The content decides the format, not the name."""
    return read_with_selectors(path)[0]


def read_with_selectors(path: PathLike) -> tuple[Model, list["Selectors"]]:
    """The model, and the columns that were added to it for the file's general constraints."""
    with naming(path):
        text = read_text(path)
        if _MPS_START.match(text):
            model, general = read_mps(text)
        elif _LP_START.match(text):
            model, general = _read_lp(text)
        else:
            first = text.lstrip()[:30].partition("\n")[0].rstrip()
            raise InputError(f"this is neither an MPS nor an LP file: it starts with {first!r}")
        selectors: list[Selectors] = []
        if general:
            from orbitalshrink.formats.general_rows import with_general_constraints

            model, selectors = with_general_constraints(model, general)
        if not model.columns:
            raise InputError("the file holds no columns")
        if not text.isascii():
            _refuse_hidden_spaces(model)
    _warn_of_negative_upper_bounds(model)
    return model, selectors


def _read_lp(text: str) -> tuple[Model, list[GeneralConstraint]]:
    """The model, and the general constraints that are still to be added to it."""
    if (model := read_plain(text)) is not None:
        return model, []
    sections = split_sections(text)
    if sections is None:
        return _read_guarded(text), []
    from orbitalshrink.formats.additions import with_columns

    model = read_plain(sections.model) or _read_guarded(sections.model)
    # Any name in an LP file declares a column, so another solver's solution may list those of the cuts.
    names = [constraint.result for constraint in sections.general]
    for cuts in sections.user_cuts:
        names += (read_plain(cuts) or _read_guarded(cuts)).column_names
    if sections.user_cuts:
        log.warning(USER_CUTS_ARE_LEFT_OUT)
    return with_columns(model, names), sections.general


def _read_guarded(text: str) -> Model:
    guarded = lp.Guarded(text)
    model, semi_continuous, complaints = _by_highs(guarded.text)
    if any("constant on the left" in complaint for complaint in complaints):
        guarded.admit_constants()
        model, semi_continuous, complaints = _by_highs(guarded.text)
    if model is None or complaints:
        _refuse(complaints)
    return guarded.restored(model, semi_continuous)


def _by_highs(text: str) -> tuple[Model | None, list[str], list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        (draft := Path(folder, "model.lp")).write_text(text, encoding="utf-8")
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


def _refuse_hidden_spaces(model: Model) -> None:
    """If a no-break space was meant to separate words, one column would silently become two."""
    for name in (*model.column_names, *model.row_names):
        if name != name.strip():
            raise InputError(f"the name {name!r} starts or ends with an unusual space: remove it, or save as UTF-8")


def _warn_of_negative_upper_bounds(model: Model) -> None:
    """Some solvers then drop the default lower bound, so the author may have meant either."""
    empty = (model.lower == 0) & (model.upper < 0)
    if empty.any():
        name = model.column_names[empty.argmax()]
        log.warning("column %r has a negative upper bound and keeps its lower bound 0: the model is infeasible", name)
