"""`orbitalshrink symmetry`"""

import click

import orbitalshrink
from orbitalshrink.cli import printing

_FIELDS = ("columns", "rows", "column_orbits", "row_orbits", "log10_order", "generators", "backend", "seconds")


@click.command()
@click.argument("file")
@printing.budget_option
@printing.subgroup_options
@printing.json_option
def symmetry(file: str, budget: float, as_json: bool, **subgroup: tuple[str, ...]) -> None:
    """Find the formulation group and its orbits."""
    printing.show_log()
    found = orbitalshrink.find_symmetry(file, budget=budget, **subgroup)
    if as_json:
        printing.print_json({field: getattr(found, field) for field in _FIELDS} | {"generators": len(found.generators)})
        return
    order = found.log10_order
    printing.print_table(
        {
            "model": printing.size(found.columns, found.rows),
            "group order": "not found within the budget" if order is None else printing.group_order(order),
            "generators": None if order is None else f"{len(found.generators):,}",
            "column orbits": "at least " * (order is None) + f"{found.column_orbits:,}",
            "row orbits": "at least " * (order is None) + f"{found.row_orbits:,}",
            "backend": found.backend,
            "time": f"{found.seconds:.2f} s",
        }
    )
