"""Items from a table with named columns."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from orbitalshrink import InputError, Problem
from orbitalshrink.toolbox import QUANTITY_COLUMNS, Floats, Ints, Table, open_tables, plain_number

from .lists import bin_packing, multiple_knapsack
from .views import View

MAX_ITEMS = 10_000_000

_WEIGHT, _PROFIT = ("weight", "size", "length", "volume"), ("profit", "value")
_NAME = "name", "item", "id", "label", "part", "description"
# The names of a column, and the label of a line above the header. The plain ones go first.
_CAPACITY = [
    (("capacity", "capacities"), r"(?:\w+[ _])?capacit(?:y|ies)"),
    (("bin capacity", "bin size", "stock length", "bar length"), r"bin[ _]size|(?:stock|bar)[ _]length"),
]
_KERF_ABOVE = r"(?:saw[ _])?kerf"
_CAPACITIES_SHOWN = 6


def open_item_tables(path: Path) -> tuple[list[Table], list[str]]:
    tables, lines = open_tables(path, [*_WEIGHT, *_PROFIT, *QUANTITY_COLUMNS, *_NAME])
    if not tables and any(sign in lines[0] for sign in ",;") and any(map(str.isalpha, lines[0][:1000])):
        raise InputError("no column is named 'weight'")
    return tables, lines


def shows_knapsacks(path: Path) -> bool:
    return any(_capacities_written(table) and table.column(*_PROFIT) is not None for table in _tables_of_items(path))


def shows_bin_packing(path: Path) -> bool:
    """A column "value" does not rule it out: the parcels may all have to go, whatever they are worth."""
    for table in _tables_of_items(path):
        capacities = _capacities_written(table)
        has_profits = table.column("profit") is not None or (len(capacities) > 1 and table.column("value") is not None)
        return bool(capacities) and not has_profits
    return False


def knapsacks_in(table: Table) -> Problem:
    sheet = _Sheet.of(table)
    profits = sheet.table.numbers(*_PROFIT)
    problem = multiple_knapsack(sheet.weights[sheet.items], profits[sheet.items], sheet.capacities)
    if misfit := sheet.view.misfit(sheet.items, sheet.table.lines):
        table.warn(f"{misfit}, so it is left out")
    counts = Counter(sheet.capacities.tolist())
    sizes = [f"{count} x " * (count > 1) + sheet.view.measure(size) for size, count in counts.items()]
    listed = ", ".join(sizes[:_CAPACITIES_SHOWN] + ["..."] * (len(sizes) > _CAPACITIES_SHOWN))
    sheet.report(f"{_counted(len(sheet.capacities), 'knapsack')} of capacity {listed}")
    return sheet.by_rows(problem)


def bins_in(table: Table) -> Problem:
    sheet = _Sheet.of(table, with_kerf=True)
    if len(set(sheet.capacities)) > 1:
        raise InputError("bin packing has one capacity, but the file has several")
    sheet = replace(sheet, capacities=sheet.capacities[:1])
    # A cut follows each piece but the last of a bar, so the bar is lengthened by one too.
    problem = bin_packing(sheet.weights[sheet.items] + sheet.kerf, sheet.capacities[0] + sheet.kerf)
    material = table.column("material")
    if material is not None and len({row[material] for row in sheet.table.rows}) > 1:
        table.warn(f"column {table.header[material]!r} is ignored, so different materials may share a bin")
    kerf = f", kerf {sheet.view.measure(sheet.kerf)}" if sheet.kerf else ""
    sheet.report(f"capacity {sheet.view.measure(sheet.capacities[0])}{kerf}")
    return sheet.by_rows(problem)


@dataclass(frozen=True)
class _Sheet:
    """`table` has only the rows of items, and `items` has the row of each copy."""

    table: Table
    items: Ints
    weights: Floats
    capacities: Floats
    kerf: float
    names: list[str]
    unit: str | None

    @classmethod
    def of(cls, table: Table, with_kerf: bool = False) -> "_Sheet":
        names, label = _capacity_names(table)
        if (column := table.column(*names)) is None:
            room = table.cells_above(label)
        else:
            table.use(column, "capacity")
            room = table.only(lambda row: bool(row[column])).cells(*names)
            table = table.only(lambda row: any(row[:column]) or any(row[column + 1 :]))
        if not len(room):
            raise InputError("there is no capacity: add a column 'capacity', or a line 'capacity,100' above the header")
        kerf_cells = [table.cells_above(_KERF_ABOVE)] if with_kerf else []
        (capacities, weights, *rest), unit = table.measures(room, table.cells(*_WEIGHT), *kerf_cells)
        kerfs = rest[0].tolist() if rest else []
        if (weights < 0).any():
            raise InputError(f"line {table.lines[(weights < 0).argmax()]}: the weight must be 0 or more")
        if len(kerfs) > 1 or min(kerfs, default=0) < 0:
            raise InputError("the kerf must be one number, 0 or more")
        counts = table.quantities()
        if counts.sum() > MAX_ITEMS:
            raise InputError(f"the quantities add up to more than the limit of {MAX_ITEMS:,} items")
        items = np.repeat(np.arange(len(counts)), counts.astype(np.int64))
        return cls(table, items, weights, capacities, sum(kerfs), table.texts(*_NAME), unit)

    @property
    def view(self) -> View:
        return View(self.weights, self.capacities, self.names, self.unit)

    def report(self, bins: str) -> None:
        self.table.report(
            f"{_counted(len(self.items), 'item')} in {_counted(len(self.weights), 'row')}; {bins}",
            items=len(self.items),
            capacities=list(map(plain_number, self.capacities.tolist())),
            kerf=plain_number(self.kerf),
            unit=self.unit,
        )

    def by_rows(self, problem: Problem) -> Problem:
        """The same problem of the copies, with answers that name their rows."""
        view = self.view

        def answer(values: Floats | None) -> dict[str, Any]:
            fields = dict(problem.answer(values))
            fields["bins"] = fields["bins"] and [self.items[each].tolist() for each in fields["bins"]]
            if "infeasible_because" in fields:
                fields["infeasible_because"] = view.misfit(self.items, self.table.lines)
            return fields

        text = view.text if view.names else None
        return replace(problem, answer=answer, text=text, table=view.table, picture=view.picture)


def _tables_of_items(path: Path) -> list[Table]:
    tables, _ = open_tables(path, [*_WEIGHT, *_PROFIT, *QUANTITY_COLUMNS, *_NAME])
    return [table for table in tables[:1] if table.column(*_WEIGHT) is not None]


def _capacity_names(table: Table) -> tuple[tuple[str, ...], str]:
    for names, label in _CAPACITY:
        if table.column(*names) is not None or len(table.aside().cells_above(label)):
            return names, label
    return _CAPACITY[0]


def _capacities_written(table: Table) -> set[str]:
    names, label = _capacity_names(table)
    if (column := table.column(*names)) is None:
        return set(table.cells_above(label).texts)
    return {row[column] for row in table.rows} - {""}


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)
