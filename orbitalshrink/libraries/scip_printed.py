"""What PySCIPOpt does not tell of a nonlinear row, but SCIP prints.

A row that was read from a file is not simplified. `getTermsQuadratic` leaves out its constant, and counts a repeated
variable or square once. Merely asking about such a repeat can crash SCIP's next solve.
"""

import re
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from orbitalshrink.libraries.draft import refuse

# A row of a CIP file reads:  [nonlinear] <c0>: 12 <= 10+2*(<x0>)^2+3*<x0>*<x1>-<x1> <= 30;
_NUMBER = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
_SUM = re.compile(rf"^\s*\[nonlinear\] <\w+>: (?:{_NUMBER} <= )?(.*)", re.MULTILINE)
_CONSTANT = re.compile(rf"{_NUMBER}(?=[-+ ])")  # It comes first.
_TERM = re.compile(r"<\w+>(?:\*<\w+>|\)\^2)?")  # A variable, a product or a square.


class PrintedRow(NamedTuple):
    constant: float
    repeats_a_term: bool


def printed_rows(source: Any, count: int) -> list[PrintedRow]:
    """The model's `count` nonlinear rows, in their order."""
    if not count:
        return []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.cip")
        source.writeProblem(str(path), genericnames=True, verbose=False)
        sums = _SUM.findall(path.read_text(errors="replace"))
    if len(sums) != count:
        refuse("a nonlinear constraint that SCIP does not print")
    return [_row(text) for text in sums]


def _row(text: str) -> PrintedRow:
    constant = _CONSTANT.match(text)
    terms = [term for term in _TERM.findall(text) if "*" not in term]  # Repeated products are handed back rightly.
    return PrintedRow(float(constant[0]) if constant else 0.0, len(set(terms)) < len(terms))
