"""`orbitalshrink symmetry`"""

import click

import orbitalshrink
from orbitalshrink.cli import options, printing
from orbitalshrink.report.summary import counted, group_order, size

_FIELDS = ("columns", "rows", "column_orbits", "row_orbits", "log10_order", "generators", "backend", "seconds")
_SHOWN = 5


@click.command()
@click.argument("file")
@options.budget_option
@options.subgroup_options
@options.json_option
def symmetry(file: str, budget: float, as_json: bool, **subgroup: tuple[str, ...]) -> None:
    """Find the formulation group, its orbits and interchangeable blocks."""
    printing.show_log()
    found = orbitalshrink.find_symmetry(file, budget=budget, **subgroup)
    kinds = [{"count": len(kind), "columns": kind.shape[1]} for kind in found.blocks]
    if as_json:
        fields = {field: getattr(found, field) for field in _FIELDS}
        printing.print_json(fields | {"generators": len(found.generators), "blocks": kinds})
        return
    blocks = [f"{kind['count']:,} of {counted(kind['columns'], 'column')}" for kind in kinds]
    order = found.log10_order
    printing.print_table(
        {
            "model": size(found.columns, found.rows),
            "group order": "not found within the budget" if order is None else group_order(order),
            "generators": None if order is None else f"{len(found.generators):,}",
            "column orbits": "at least " * (order is None) + f"{found.column_orbits:,}",
            "row orbits": "at least " * (order is None) + f"{found.row_orbits:,}",
            "blocks": ", ".join(blocks[:_SHOWN] + ["and more"] * (len(blocks) > _SHOWN)) or None,
            "backend": found.backend,
            "time": f"{found.seconds:.2f} s",
        }
    )
