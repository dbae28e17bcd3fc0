"""Reading an LP file: by our own kernel if it is plain, and else by HiGHS, behind a guard."""

import logging
import re
import tempfile
from pathlib import Path
from typing import NoReturn

from orbitalshrink.base.errors import InputError
from orbitalshrink.engines import highs_files
from orbitalshrink.formats import lp
from orbitalshrink.formats.extras import USER_CUTS_ARE_LEFT_OUT
from orbitalshrink.formats.general import GeneralConstraint
from orbitalshrink.formats.lp_plain import read_plain
from orbitalshrink.formats.lp_sections import split_sections
from orbitalshrink.model.model import Model

log = logging.getLogger(__name__)

# Any other warning means that HiGHS left something out.
_HARMLESS = re.compile("coefficients are summed|inconsistent bounds|at/below tolerance")


def read_lp(text: str) -> tuple[Model, list[GeneralConstraint]]:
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
