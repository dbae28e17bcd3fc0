"""`orbitalshrink solve`"""

from dataclasses import asdict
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
    "--slave", default="auto", metavar="NAME", help="auto, binpack, blocks, cpsat, mip, none or MODULE:OBJECT."
)
@click.option(
    "--slave-option", "slave_options", multiple=True, callback=_pairs, metavar="KEY=VALUE", help="May be repeated."
)
@click.option("--problem", metavar="NAME", help="FILE is an instance of this family: mkp or binpacking.")
@click.option("--instance", type=int, default=0, metavar="K", help="Which one, from 0, if the file holds several.")
@click.option("--method", metavar="NAME", help="Short for --slave-option method=NAME.")
@click.option(
    "--engine", default="scip", metavar="NAME", help="scip, highs, cpsat or cbc, for the master or the model."
)
@printing.subgroup_options
@printing.time_limit_option
@click.option("--gap", type=float, default=0.0, metavar="G", help="Stop at this relative gap; 0.01 is 1%.")
@click.option("--threads", type=int, default=1, metavar="N", help="With 2 or more, the engine runs beside the slave.")
@click.option("--seed", type=int, default=0, metavar="N", help="Seed for every random choice.")
@click.option("--output", metavar="FILE.sol", help="Write the best solution to this file.")
@printing.json_option
@click.option("--quiet", is_flag=True, help="Show no progress.")
def solve(file: str, output: str | None, as_json: bool, quiet: bool, **settings: Any) -> int:
    """Solve a model."""
    from orbitalshrink.formats.files import require_writable
    from orbitalshrink.formats.solutions import write_solution

    printing.show_log(quiet)
    if output is not None:
        require_writable(output, source=file)
    result = orbitalshrink.solve(file, **settings)
    if as_json:
        fields = {**vars(result), "stats": asdict(result.stats)}
        if answer := fields.pop("answer"):
            del fields["solution"]
        printing.print_json(fields | answer)
    else:
        printing.print_table(_summary(result))
        _print_answer(result)
    if output is not None and result.solution is not None and result.objective is not None:
        write_solution(output, result.objective, result.solution)
    elif output is not None:
        click.echo(f"warning: there is no solution, so {printing.printable(output)} was not written", err=True)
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
