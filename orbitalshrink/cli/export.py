"""`orbitalshrink export`"""

import click

import orbitalshrink
from orbitalshrink.cli import printing
from orbitalshrink.summary import size


@click.command()
@click.argument("file")
@printing.problem_options
@click.option("--output", required=True, metavar="MODEL.mps", help="Where to write the model.")
def export(file: str, problem: str | None, instance: int, output: str) -> None:
    """Write a problem's instance as the model that people would give to a general solver."""
    from orbitalshrink.formats.files import naming, require_writable
    from orbitalshrink.problem import read_problem

    if problem is None:
        raise click.UsageError("Missing option '--problem'.")
    printing.show_log()
    require_writable(output, file)
    given = read_problem(file, problem, instance)
    with naming(file):
        model = given.explicit() if given.explicit else given.model
    orbitalshrink.write(model, output)
    printing.print_table({"model": size(model.columns, model.rows), "written": output})
