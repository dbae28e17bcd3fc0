"""`orbitalshrink solve`"""

import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

import orbitalshrink
from orbitalshrink.cli import options, printing
from orbitalshrink.cli.text import printable
from orbitalshrink.report.summary import summary

if TYPE_CHECKING:
    from orbitalshrink import Model, Problem, Result

_SHOWN = 30


@click.command()
@click.argument("file")
@options.search_options
@click.option("--scheduler", metavar="ADDRESS", help="Split the master over the workers of this Dask cluster.")
@click.option("--start", metavar="FILE.sol", help="Begin with this solution. It may leave columns out.")
@click.option("--report", metavar="FILE.html", help="Write a page with pictures of the model and the search.")
@click.option(
    "--output",
    "outputs",
    multiple=True,
    metavar="FILE",
    help="Keep the best solution here: .sol, .csv or .svg. May be repeated.",
)
@options.json_option
@click.option("--quiet", is_flag=True, help="Show no progress.")
@click.option("--verbose", is_flag=True, help="Also show each bound, and when each search begins and ends.")
def solve(
    file: str, outputs: tuple[str, ...], report: str | None, as_json: bool, quiet: bool, verbose: bool, **settings: Any
) -> int:
    """Solve a model."""
    from pathlib import Path

    from orbitalshrink.api.functions import read_in_time
    from orbitalshrink.api.reporting import write_report
    from orbitalshrink.api.request import Request
    from orbitalshrink.api.solving import solved
    from orbitalshrink.cli.outputs import keep_in, require_form, write_output
    from orbitalshrink.families.problem import INFEASIBLE_BECAUSE
    from orbitalshrink.formats.files import require_writable
    from orbitalshrink.search.result import unread

    started = time.monotonic()
    printing.show_log(quiet, verbose)
    for output in outputs:
        require_writable(output, file)
    if report is not None:
        require_writable(report, file, *outputs)
    family, instance = settings.pop("problem"), settings.pop("instance")
    request = Request(**settings)
    given, interrupted = read_in_time(file, family, instance, request.time_limit)
    if given is None:
        _print(given, unread(time.monotonic() - started, interrupted), as_json)
        return printing.INTERRUPTED * interrupted
    for output in outputs:
        require_form(output, given)
    if outputs:
        request = replace(request, keep=partial(keep_in, list(outputs), given))
    result, run = solved(given, request, started)
    _print(given, result, as_json)
    if result.status == "infeasible" and not (quiet or as_json or INFEASIBLE_BECAUSE in result.answer):
        click.echo("`orbitalshrink explain` with the same file looks for the reason.", err=True)
    for output in outputs:
        if result.solution is None:
            click.echo(f"warning: there is no solution, so {printable(output)} was not written", err=True)
        else:
            write_output(output, given, result)
    if report is not None:
        write_report(report, Path(file).name, given, result, run)
    return printing.INTERRUPTED if result.stats.interrupted else 0


def _print(given: "Model | Problem | None", result: "Result", as_json: bool) -> None:
    from orbitalshrink.families.problem import INFEASIBLE_BECAUSE, TABLES_READ, with_input

    if as_json:
        fields = {**vars(result), "stats": asdict(result.stats)}
        if answer := fields.pop("answer"):
            del fields["solution"]
        printing.print_json(fields | answer)
    else:
        printing.print_table(with_input(summary(result), result.answer))
        if isinstance(given, orbitalshrink.Problem) and given.text and result.solution is not None:
            click.echo("\n".join(["", *map(printable, given.text(result.answer))]))
        else:
            shown_above = TABLES_READ, INFEASIBLE_BECAUSE
            _print_answer({name: lines for name, lines in result.answer.items() if name not in shown_above})


def _print_answer(answer: dict[str, Any]) -> None:
    for name, value in answer.items():
        if not (entries := _entries(value)):
            continue
        click.echo(f"\n{name}")
        if isinstance(entries[0], list | tuple):
            _print_numbered(entries)
        else:
            click.echo(" ".join(printable(str(entry)) for entry in entries))


def _entries(value: object) -> list[Any]:
    if value is None:
        return []
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        return list(value)
    return [value]


def _print_numbered(lines: list[Any]) -> None:
    for at, line in enumerate(lines[:_SHOWN]):
        words = [printable(str(word)) for word in line[:_SHOWN]]
        if len(line) > _SHOWN:
            words.append("...")
        click.echo(f"{at:>5}: " + " ".join(words))
    if len(lines) > _SHOWN:
        click.echo(f"  ... and {len(lines) - _SHOWN:,} more; --json has them all")
