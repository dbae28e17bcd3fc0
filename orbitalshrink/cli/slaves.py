"""`orbitalshrink slaves`"""

from dataclasses import asdict

import click

from orbitalshrink.cli import options, printing


@click.command()
@click.argument("file", required=False)
@click.option("--slave", "others", multiple=True, metavar="FILE.py:CLASS", help="Ask this one too. May be repeated.")
@options.problem_options
@options.json_option
def slaves(file: str | None, others: tuple[str, ...], problem: str | None, instance: int, as_json: bool) -> None:
    """List the slaves, and say why each does or does not fit a model."""
    from orbitalshrink.api.functions import read_given
    from orbitalshrink.api.request import model_of
    from orbitalshrink.decomposition.registry import survey

    printing.show_log()
    model = None if file is None else model_of(read_given(file, problem, instance))
    found = survey(model, others)
    if as_json:
        printing.print_json({"slaves": [asdict(each) for each in found]})
        return
    words = {True: "fits: ", False: "does not fit: ", None: ""}
    printing.print_table({each.name: words[each.fits] + (each.reason or each.description) for each in found})
