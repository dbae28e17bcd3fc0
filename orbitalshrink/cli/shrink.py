"""`orbitalshrink shrink`"""

import click

import orbitalshrink
from orbitalshrink.cli import printing


@click.command()
@click.argument("file")
@click.option("--output", required=True, metavar="MASTER.mps", help="Where to write the master.")
@printing.budget_option
def shrink(file: str, output: str, budget: float) -> None:
    """Write the master, a relaxation that any solver can read."""
    from orbitalshrink.formats.files import require_writable

    printing.show_log()
    require_writable(output, source=file)
    shrinking = orbitalshrink.shrink(file, budget=budget)
    model, master = shrinking.model, shrinking.master
    orbitalshrink.write(master, output)
    printing.print_table(
        {
            "model": printing.size(model.columns, model.rows),
            "master": printing.size(master.columns, master.rows),
            "written": output,
        }
    )
