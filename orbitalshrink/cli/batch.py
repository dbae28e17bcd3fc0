"""`orbitalshrink batch`"""

import os
from collections import Counter
from contextlib import closing
from dataclasses import asdict
from typing import Any

import click

from orbitalshrink.base.errors import InputError
from orbitalshrink.base.machine import cores
from orbitalshrink.cli import options, printing
from orbitalshrink.cli.text import printable
from orbitalshrink.report.summary import number

_DEFAULTS = {"threads": 1, "seed": 0}  # In a batch, where they differ from those of one solve.


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Local processes; by default as the cores allow.")
@click.option("--output", metavar="RESULTS.csv", help="Keep the results here, and skip the files that it has already.")
@click.option("--solutions", metavar="FOLDER", help="Keep each file's whole result here, as JSON.")
@options.search_options
@options.json_option
@click.option("--quiet", is_flag=True, help="Show no line for each file.")
def batch(
    files: tuple[str, ...],
    scheduler: str | None,
    workers: int | None,
    output: str | None,
    solutions: str | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> int:
    """Solve many files, each in a process of its own."""
    from orbitalshrink.base.loading import file_in
    from orbitalshrink.cluster.batch import ERROR, Batch

    printing.show_log(quiet)
    _require_usable(files, output, solutions, settings)
    plugins = {name: found for name in ("slave", "problem") if (found := file_in(settings[name] or ""))}
    settings |= {name: settings[name].replace(found, os.path.relpath(found), 1) for name, found in plugins.items()}
    work, rows, status = Batch(_arguments(settings), list(plugins.values()), output, solutions), [], 0
    try:
        with closing(work.run(files, workers or max(1, cores() // (settings["threads"] or 1)), scheduler)) as results:
            for row, fresh in results:
                rows.append(row)
                figures = row.message if row.status == ERROR else f"{number(row.objective)}  {row.seconds:.2f} s"
                if row.status == ERROR or not quiet:
                    line = f"{row.file}  {row.status}  {figures}" + "  (earlier)" * (not fresh)
                    click.echo(printable(line), err=as_json or row.status == ERROR)
    except KeyboardInterrupt:
        status = printing.INTERRUPTED
    except ConnectionError as error:
        click.echo(f"orbitalshrink: {error}", err=True)
        status = 1
    counts = Counter(row.status for row in rows) + Counter({"not finished": len(set(files)) - len(rows)})
    if as_json:
        printing.print_json({"results": [asdict(row) for row in rows]})
    else:
        click.echo(", ".join(f"{count:,} {name}" for name, count in sorted(counts.items())))
    return status or int(ERROR in counts)


def _require_usable(
    files: tuple[str, ...], output: str | None, solutions: str | None, settings: dict[str, Any]
) -> None:
    from pathlib import Path

    from orbitalshrink.api.request import Request
    from orbitalshrink.decomposition.registry import require_known
    from orbitalshrink.families.problem import reader_of
    from orbitalshrink.formats.files import naming, require_writable

    Request.picked_from(settings)  # Making one checks it.
    require_known(settings["slave"])
    if settings["problem"] is not None:
        reader_of(settings["problem"])
    if output:
        if output.lower().endswith(".gz"):
            raise InputError(f"{output}: the table of results is not compressed, so choose another name")
        require_writable(output, *files)
    if solutions:
        with naming(solutions):
            Path(solutions).mkdir(exist_ok=True)
        require_writable(Path(solutions, "probe"))


def _arguments(settings: dict[str, Any]) -> list[str]:
    """Those that differ from the defaults, as they would be typed."""
    arguments = []
    for option in batch.params:
        value = settings.get(option.name or "")
        if value is not None and value != _DEFAULTS.get(option.name or "", option.default):
            values = [f"{key}={each}" for key, each in value.items()] if isinstance(value, dict) else value
            arguments += [f"{option.opts[0]}={each}" for each in (values if option.multiple else [value])]
    return arguments
