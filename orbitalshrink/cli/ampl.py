"""`orbitalshrink STUB -AMPL`: the protocol by which AMPL, JuMP and Pyomo call a solver."""

import os
import time
from collections.abc import Sequence
from pathlib import Path

import click

from orbitalshrink import __version__
from orbitalshrink.api.request import Request
from orbitalshrink.api.solving import solved
from orbitalshrink.base.errors import require
from orbitalshrink.cli import printing
from orbitalshrink.cli.text import printable
from orbitalshrink.formats.files import require_writable, write_atomically
from orbitalshrink.formats.nl import NlFile, read_nl
from orbitalshrink.formats.solutions import number_text
from orbitalshrink.libraries import keywords
from orbitalshrink.libraries.link import Stop, stop_of, values_of
from orbitalshrink.report.summary import number
from orbitalshrink.search.result import Result

_OPTIONS = "slave", "time_limit", "gap", "absolute_gap", "threads", "seed", "engine", "method"
_OF_THE_PROTOCOL = "solver", "wantsol", "outlev"

# AMPL's ranges of solve_result_num: solved, solved?, infeasible, unbounded, limit, and failure.
_PROVEN = {"optimal": 0, "infeasible": 200, "unbounded": 300}
_WITH_A_SOLUTION = {Stop.GAP: 100, Stop.TIME: 402, Stop.INTERRUPT: 401, Stop.NO_PROOF: 400}
_WITHOUT_A_SOLUTION = {Stop.TIME: 472, Stop.INTERRUPT: 471, Stop.NO_PROOF: 500}


def serve(arguments: Sequence[str]) -> int:
    started = time.monotonic()
    words = [word for word in arguments if word != "-AMPL"]
    require(bool(words), "-AMPL needs the name of an .nl file before it")
    stub = words[0].removesuffix(".nl")
    given = keywords.unpacked("options", [os.environ.get("orbitalshrink_options", ""), *words[1:]])  # noqa: SIM112
    printing.show_log(quiet=given.get("outlev") == "0")
    chosen = keywords.translated(
        {name: value for name, value in given.items() if name not in _OF_THE_PROTOCOL}, _OPTIONS
    )
    chosen.setdefault("absolute_gap", chosen.get("gapAbs", 0.0))

    file = read_nl(f"{stub}.nl")
    require_writable(output := Path(f"{stub}.sol"))
    start = file.start if chosen.get("warmStart", True) else None
    request = Request.picked_from({**chosen, "start": start})
    result, _ = solved(file.model, request, started)

    stop = stop_of(result, request.time_limit, request.gap, request.absolute_gap)
    message = f"orbitalshrink {__version__}: {result.status}"
    message += f"; objective {number(result.objective)}, bound {number(result.bound)}"
    message += f"; {stop}" * (stop != Stop.PROOF)
    write_atomically(output, _solution_text(file, result, message, _code(result, stop)).encode())
    printing.clear_progress()
    click.echo(printable(message))
    return 0


def _code(result: Result, stop: Stop) -> int:
    if stop == Stop.PROOF:
        return _PROVEN[result.status]
    return (_WITHOUT_A_SOLUTION if result.solution is None else _WITH_A_SOLUTION)[stop]


def _solution_text(file: NlFile, result: Result, message: str, code: int) -> str:
    """There are no dual values. If the second option is 3, a tolerance follows the counts and counts as two options."""
    header = file.header
    values = (values_of(file.model, result) or [])[: header.columns]
    count = int(header.options[0])
    options, tolerance = header.options[1 : count + 1], header.options[count + 1 : count + 2]
    has_tolerance = options[1:2] == ["3"] and bool(tolerance)
    listed = ["Options", count + 2 * has_tolerance, *options, header.rows, 0, header.columns, len(values)]
    lines = [message, "", *listed, *tolerance * has_tolerance, *map(number_text, values), f"objno 0 {code}"]
    return "".join(f"{line}\n" for line in lines)
