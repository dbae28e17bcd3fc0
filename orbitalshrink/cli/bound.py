"""`orbitalshrink bound`"""

from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import click

import orbitalshrink
from orbitalshrink.cli import options, printing
from orbitalshrink.cli.text import printable
from orbitalshrink.report.summary import group_order, number

if TYPE_CHECKING:
    from orbitalshrink.shrinking.bounds import Bounds, Link

_HEADINGS = ("group order", "columns", "rows", "shrunk bound", "gap closed", "master", "time", "stabilised")
_LINE = "{:>11}  {:>7}  {:>7}  {:>14}  {:>10}  {:<10}  {:>8}  {}"


@click.command()
@click.argument("file")
@click.option("--optimum", type=float, metavar="V", help="The model's optimum, to compute the gap closed.")
@click.option("--chain", is_flag=True, help="Go on through ever smaller subgroups, down to the trivial one.")
@options.subgroup_options
@options.time_limit_option
@options.json_option
def bound(file: str, chain: bool, as_json: bool, **settings: Any) -> int:
    """Compare the LP bound with the shrunk bound."""
    printing.show_log()
    if chain:
        interrupted = _print_chain(orbitalshrink.bound_chain(file, **settings), as_json)
    else:
        interrupted = _print_bounds(orbitalshrink.bound(file, **settings), as_json)
    return printing.INTERRUPTED if interrupted else 0


def _print_bounds(bounds: "Bounds", as_json: bool) -> bool:
    if as_json:
        printing.print_json(asdict(bounds))
    else:
        printing.print_table(
            {
                "LP bound": number(bounds.lp_bound),
                "shrunk bound": number(bounds.shrunk_bound),
                "master": bounds.master_status,
                "gap closed": None if bounds.gap_closed is None else f"{bounds.gap_closed:.1%}",
                "time": f"{bounds.seconds:.2f} s",
            }
        )
    return bounds.interrupted


def _print_chain(chain: Iterator["Link"], as_json: bool) -> bool:
    links: list[Link] = []
    try:
        for link in chain:
            links.append(link)
            if not as_json:
                _print_link(link, first=len(links) == 1)
        interrupted = links[-1].interrupted
    except KeyboardInterrupt:
        if not links:
            raise
        interrupted = True
    if as_json:
        first = {field.name: getattr(links[0], field.name) for field in fields(orbitalshrink.Bounds)}
        whole = {"interrupted": interrupted, "seconds": sum(link.seconds for link in links)}
        printing.print_json(first | whole | {"chain": [asdict(link) for link in links]})
    return interrupted


def _print_link(link: "Link", first: bool) -> None:
    if first:
        click.echo(f"LP bound {number(link.lp_bound)}\n{_LINE.format(*_HEADINGS)}")
    line = _LINE.format(
        "unknown" if link.log10_order is None else group_order(link.log10_order),
        f"{link.master_columns:,}",
        f"{link.master_rows:,}",
        number(link.shrunk_bound),
        "-" if link.gap_closed is None else f"{link.gap_closed:.1%}",
        link.master_status,
        f"{link.seconds:.2f} s",
        (" ".join(link.stabilised) or "-") if first else f"+ {link.stabilised[-1]}",
    )
    click.echo(printable(line))
