"""Reading MPS files. A kernel takes the long sections; headers, comments and the short sections are dealt with here.

Solvers' readers skip what they do not understand, which turns a typo into another model. This one refuses such
files by line number.
"""

import re

from orbitalshrink._native import kernels
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.files import words_of
from orbitalshrink.formats.general import GeneralConstraint
from orbitalshrink.formats.mps_model import model_of
from orbitalshrink.formats.mps_sections import SECTIONS, ExtraSections
from orbitalshrink.model.model import Model

_SENSES = {"MAX": True, "MAXIMIZE": True, "MAXIMISE": True, "MIN": False, "MINIMIZE": False, "MINIMISE": False}
_LONG_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_HEADERS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ENDATA", *_LONG_SECTIONS, *SECTIONS)
_LAZY_LEVELS = (["1"], ["2"], ["3"])  # How eagerly Gurobi adds the rows, which does not change the model.
_UNSUPPORTED = {
    "SETS": "sections named SETS",
    "PWLOBJ": "piecewise linear objectives (PWLOBJ)",
    "SCENARIOS": "scenarios",
}


def read_mps(text: str) -> tuple[Model, list[GeneralConstraint]]:
    """The model, and the general constraints that are still to be added to it.

    Free format, or else fixed. If both fail, the one that came further tells the fault.
    """
    faults = []
    for fixed in (False, True):
        reader = _Reader(lines := kernels.MpsLines(text, fixed))
        try:
            reader.read()
        except ValueError as error:
            faults.append((lines.line, _quoted(str(error))))
            continue
        reader.extra.extras.readings |= {kind: _quoted(warning) for kind, warning in lines.readings.items()}
        return model_of(lines, reader.maximize, reader.user_cuts, reader.extra.extras), reader.extra.general
    if not re.search(r"\n[ \t]*ENDATA[ \t]*$", text, re.IGNORECASE | re.MULTILINE):
        raise InputError("the file is cut off: it has no ENDATA line")
    line, message = max(faults, key=lambda fault: fault[0])
    raise InputError(f"line {line}: {message}")


def _quoted(message: str) -> str:
    """The kernel puts the file's words between line breaks."""
    return re.sub("\n(.*)\n", lambda word: repr(word[1]), message)


class _Reader:
    def __init__(self, lines: kernels.MpsLines) -> None:
        self.lines, self.extra = lines, ExtraSections(lines)
        self.section, self.ended, self.maximize = "NAME", False, False
        self.user_cuts: list[int] = []
        self._first_cut = 0

    def read(self) -> None:
        while (line := self.lines.advance(self.section)) is not None:
            first, *rest = words_of(line)
            if line.startswith("*") or first == "*":
                self.maximize |= line.replace(" ", "").upper().startswith("*SENSE:MAX")  # All that PuLP says of it.
            elif self.section == "GENCONS" and not line.startswith(first) and self.lines.has_column(first):
                self.entry(self.lines.fields())  # An operand stands alone, and may be named like a section.
            elif (line.startswith(first) or not rest) and self.is_header(first.upper(), rest):
                self.start(first.upper(), rest)
            elif not self.lines.take(self.section):
                self.entry(self.lines.fields())
        if self.section != "ENDATA":
            raise InputError("the file is cut off: its last section has no ENDATA line")

    def is_header(self, keyword: str, rest: list[str]) -> bool:
        if keyword in _UNSUPPORTED and len(rest) <= 1:
            raise InputError(f"{_UNSUPPORTED[keyword]} are not supported")
        named = self.section.startswith(("NAME", "OBJ")) or (keyword in SECTIONS and len(rest) == 1)
        named |= keyword == "CSECTION" or (keyword, self.section) == ("NAME", "ENDATA")
        named |= keyword == "LAZYCONS" and rest in _LAZY_LEVELS
        return keyword in _HEADERS and (not rest or named)

    def start(self, section: str, fields: list[str]) -> None:
        # An old convention puts the quadratic objective into a second file, right behind the first.
        self.ended |= self.section == "ENDATA"
        if self.ended and section not in ("ENDATA", "NAME", "QUADOBJ", "QMATRIX", "QSECTION"):
            raise InputError("there is text after ENDATA")
        self.extra.close()
        if self.section == "USERCUTS":
            self.user_cuts += range(self._first_cut, len(self.lines.row_types()))
        if section == "USERCUTS":
            self._first_cut = len(self.lines.row_types())
        self.section = section
        if section in SECTIONS:
            self.extra.open(section, fields)
        elif fields and section not in ("NAME", "LAZYCONS"):
            self.entry(fields)

    def entry(self, fields: list[str]) -> None:
        if self.section in SECTIONS:
            self.extra.entry(fields)
        elif self.section in ("OBJSENSE", "OBJSENS"):
            if len(fields) != 1 or fields[0].upper() not in _SENSES:
                raise InputError(f"the objective's sense must be MIN or MAX, not {' '.join(fields)!r}")
            self.maximize = _SENSES[fields[0].upper()]
        elif self.section == "OBJNAME":
            if len(self.lines.row_types()) or len(fields) != 1:
                raise InputError("OBJNAME takes one name and comes before ROWS")
            self.lines.objective = fields[0]
        elif self.section == "ENDATA" or self.ended:
            raise InputError("there is text after ENDATA")
        else:
            raise InputError("expected a section, such as ROWS")
