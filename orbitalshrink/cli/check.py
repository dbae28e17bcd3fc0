"""`orbitalshrink check`"""

import click

import orbitalshrink
from orbitalshrink.cli import printing
from orbitalshrink.summary import number


@click.command()
@click.argument("file")
@click.argument("solution")
def check(file: str, solution: str) -> int:
    """Check a solution file against a model. Exit status 0 means feasible."""
    from orbitalshrink.formats.solutions import read_solution

    printing.show_log()
    model = orbitalshrink.read(file)
    values = read_solution(solution, model)
    if violation := orbitalshrink.find_violation(model, values):
        click.echo(f"infeasible: {printing.printable(violation)}")
        return 1
    click.echo(f"feasible, objective {number(model.objective(values))}")
    return 0
