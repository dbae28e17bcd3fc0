"""What the commands share: options and two forms of output. What `--help` does not need is imported on use."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click

from orbitalshrink.cli.text import printable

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
    problem = click.option(
        "--problem",
        metavar="NAME",
        help="FILE is of mkp, binpacking, shifts, cutting2d or multidim. Tables and rules mostly show which.",
    )
    usage = "Which one, from 0, if the file holds several."
    return problem(click.option("--instance", type=int, default=0, metavar="K", help=usage)(command))


def show_log(quiet: bool = False) -> None:
    from orbitalshrink.cli import log

    log.show(quiet)


def clear_progress() -> None:
    import logging

    for handler in logging.getLogger("orbitalshrink").handlers:
        handler.flush()


def print_json(fields: Mapping[str, Any]) -> None:
    import json

    clear_progress()
    click.echo(json.dumps(fields, allow_nan=False))


def print_table(lines: Mapping[str, str | None] | Sequence[tuple[str, str]]) -> None:
    """Labels and texts, side by side. A line whose text is None is left out."""
    clear_progress()
    pairs = list(lines.items() if isinstance(lines, Mapping) else lines)
    width = max(len(label) for label, _ in pairs) + 2
    for label, text in pairs:
        if text is not None:
            click.echo(label.ljust(width) + printable(text))
