"""What the commands share: two forms of output, and the log on standard error."""

import json
import logging
import math
from collections.abc import Callable, Mapping
from typing import Any

import click

INTERRUPTED = 130

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
budget_option = click.option(
    "--budget",
    type=float,
    default=30.0,
    show_default=True,
    metavar="S",
    help="Seconds for the group; after that the equitable partition serves.",
)
time_limit_option = click.option("--time-limit", type=float, metavar="S", help="Stop after S seconds.")


def subgroup_options(command: Callable[..., Any]) -> Callable[..., Any]:
    usage = "A name or a shell-style pattern; may be repeated."
    fix = click.option("--stabilise", multiple=True, metavar="COLUMN", help=f"Let the group fix this column. {usage}")
    drop = click.option(
        "--drop-rows", multiple=True, metavar="PATTERN", help=f"Leave these rows out of group and master. {usage}"
    )
    return fix(drop(command))


def problem_options(command: Callable[..., Any]) -> Callable[..., Any]:
    problem = click.option("--problem", metavar="NAME", help="FILE is an instance of mkp, binpacking or shifts.")
    usage = "Which one, from 0, if the file holds several."
    return problem(click.option("--instance", type=int, default=0, metavar="K", help=usage)(command))


class _StandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        click.echo(prefix + printable(record.getMessage()), err=True)


def show_log(quiet: bool = False) -> None:
    log = logging.getLogger("orbitalshrink")
    log.handlers = [_StandardError()]
    log.setLevel(logging.WARNING if quiet else logging.INFO)


def print_json(fields: Mapping[str, Any]) -> None:
    click.echo(json.dumps(fields, allow_nan=False))


def print_table(lines: Mapping[str, str | None]) -> None:
    """Labels and texts, side by side. A line whose text is None is left out."""
    width = max(map(len, lines)) + 2
    for label, text in lines.items():
        if text is not None:
            click.echo(label.ljust(width) + printable(text))


def printable(text: str) -> str:
    """One line, without the control characters that a file's names might hold."""
    return "".join(character if character.isprintable() else " " for character in text)


def number(value: float | None) -> str:
    return "none" if value is None else f"{value:.12g}"


def size(columns: int, rows: int) -> str:
    return f"{counted(columns, 'column')}, {counted(rows, 'row')}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def group_order(log10_order: float) -> str:
    if log10_order < 9:
        return f"{round(10**log10_order):,}"
    return f"{10 ** (log10_order % 1):.2f}e{math.floor(log10_order)}"
