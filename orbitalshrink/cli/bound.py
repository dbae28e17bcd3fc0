"""`orbitalshrink bound`"""

from dataclasses import asdict

import click

import orbitalshrink
from orbitalshrink.cli import printing


@click.command()
@click.argument("file")
@click.option("--optimum", type=float, metavar="V", help="The model's optimum, to compute the gap closed.")
@printing.time_limit_option
@printing.json_option
def bound(file: str, optimum: float | None, time_limit: float | None, as_json: bool) -> int:
    """Compare the LP bound with the shrunk bound."""
    printing.show_log()
    bounds = orbitalshrink.bound(file, optimum, time_limit=time_limit)
    if as_json:
        printing.print_json(asdict(bounds))
    else:
        printing.print_table(
            {
                "LP bound": printing.number(bounds.lp_bound),
                "shrunk bound": printing.number(bounds.shrunk_bound),
                "master": bounds.master_status,
                "gap closed": None if bounds.gap_closed is None else f"{bounds.gap_closed:.1%}",
                "time": f"{bounds.seconds:.2f} s",
            }
        )
    return printing.INTERRUPTED if bounds.interrupted else 0
