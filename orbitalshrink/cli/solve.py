"""`orbitalshrink solve`"""

import time
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import click

import orbitalshrink
from orbitalshrink.cli import printing
from orbitalshrink.cli.printing import counted, number, size

if TYPE_CHECKING:
    from orbitalshrink.result import Result

_SHOWN = 30


def _pairs(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in text for text in texts):
        raise click.BadParameter("write it as KEY=VALUE")
    return dict(text.split("=", 1) for text in texts)


@click.command()
@click.argument("file")
@click.option(
    "--slave", default="auto", metavar="NAME", help="auto, binpack, regular, blocks, cpsat, mip, none or MODULE:OBJECT."
)
@click.option(
    "--slave-option", "slave_options", multiple=True, callback=_pairs, metavar="KEY=VALUE", help="May be repeated."
)
@printing.problem_options
@click.option("--method", metavar="NAME", help="Short for --slave-option method=NAME.")
@click.option(
    "--engine", default="scip", metavar="NAME", help="scip, highs, cpsat or cbc, for the master or the model."
)
@printing.subgroup_options
@printing.time_limit_option
@click.option("--gap", type=float, default=0.0, metavar="G", help="Stop at this relative gap; 0.01 is 1%.")
@click.option("--threads", type=int, default=1, metavar="N", help="With 2 or more, the engine runs beside the slave.")
@click.option("--seed", type=int, default=0, metavar="N", help="Seed for every random choice.")
@click.option(
    "--output",
    "outputs",
    multiple=True,
    metavar="FILE",
    help="Write the best solution: .sol, .csv or .svg. May be repeated.",
)
@printing.json_option
@click.option("--quiet", is_flag=True, help="Show no progress.")
def solve(file: str, outputs: tuple[str, ...], as_json: bool, quiet: bool, **settings: Any) -> int:
    """Solve a model."""
    from orbitalshrink.api import read_given
    from orbitalshrink.cli.outputs import require_form, write_output
    from orbitalshrink.formats.files import require_writable

    printing.show_log(quiet)
    for output in outputs:
        require_writable(output, source=file)
    started = time.monotonic()
    given = read_given(file, settings.pop("problem"), settings.pop("instance"))
    for output in outputs:
        require_form(output, given)
    if (settings["time_limit"] or 0) > 0:
        settings["time_limit"] = max(0, settings["time_limit"] - (time.monotonic() - started))
    result = replace(orbitalshrink.solve(given, **settings), seconds=time.monotonic() - started)
    if as_json:
        fields = {**vars(result), "stats": asdict(result.stats)}
        if answer := fields.pop("answer"):
            del fields["solution"]
        printing.print_json(fields | answer)
    else:
        printing.print_table(_summary(result))
        if isinstance(given, orbitalshrink.Problem) and given.text and result.solution is not None:
            click.echo("\n".join(["", *map(printing.printable, given.text(result.answer))]))
        else:
            _print_answer(result)
    for output in outputs:
        if result.solution is None:
            click.echo(f"warning: there is no solution, so {printing.printable(output)} was not written", err=True)
        else:
            write_output(output, given, result)
    return printing.INTERRUPTED if result.stats.interrupted else 0


def _print_answer(result: "Result") -> None:
    for name, lines in result.answer.items():
        if lines:
            click.echo(f"\n{name}")
            for at, line in enumerate(lines[:_SHOWN]):
                words = [printing.printable(str(word)) for word in line[: _SHOWN + 1]]
                click.echo(f"{at:>5}: " + " ".join(words[:_SHOWN] + ["..."] * (len(words) > _SHOWN)))
            if len(lines) > _SHOWN:
                click.echo(f"  ... and {len(lines) - _SHOWN:,} more; --json has them all")


def _summary(result: "Result") -> dict[str, str | None]:
    stats = result.stats
    symmetry = master = None
    if stats.log10_order is not None:
        symmetry = f"a group of order {printing.group_order(stats.log10_order)}" if stats.log10_order else "none"
    if stats.master_columns is not None and stats.master_rows is not None:
        master = size(stats.master_columns, stats.master_rows)
    if result.route == "engine":
        route = "engine, with the master's bound" if master else "engine"
    elif result.route == "exact":
        route = "exact: the master needs no slave"
    else:
        verdicts = f"{stats.lifted:,} lifted, {stats.refuted:,} refuted, {stats.undecided:,} undecided"
        route = (
            f"slave {result.route}: {counted(stats.points, 'master point')} ({verdicts}), {counted(stats.cuts, 'cut')}"
        )
    return {
        "model": f"{size(stats.columns, stats.rows)}, {counted(stats.nonzeros, 'nonzero')}",
        "symmetry": symmetry,
        "blocks": None if stats.blocks is None else f"{stats.blocks:,}",
        "master": master,
        "route": route,
        "status": result.status + " (interrupted)" * stats.interrupted,
        "objective": number(result.objective),
        "bound": number(result.bound),
        "gap": f"{result.gap:.4%}" if result.gap else None,
        "time": f"{result.seconds:.2f} s",
    }
