"""A table with named columns, which keeps account of what is read from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.tables import settings
from orbitalshrink.formats.tables.cells import Cells, Row, Uncalculated, measure_in, number_in
from orbitalshrink.formats.tables.measures import Measures
from orbitalshrink.formats.tables.notation import Notation
from orbitalshrink.formats.tables.quantities import QUANTITY_COLUMNS, bare_count, other_quantity_column
from orbitalshrink.formats.tables.reading import Reading
from orbitalshrink.formats.tables.units import Unit, before_brackets, plain, split_heading, unit_in, unit_named

_UNIT_COLUMNS = "unit", "units", "uom"
_SAMPLE = 200  # Rows that tell whether a column holds numbers.


@dataclass(frozen=True)
class Table:
    """The `rows` below a `header`, each as long as it, and the `lines` of the file that they stand on.

    `above` has the lines and the cells of what comes before the header.
    """

    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    above: list[Row]
    notation: Notation
    reading: Reading

    def column(self, *names: str) -> int | None:
        """The column with the first of these names that is there. Case does not matter, nor a unit."""
        ways: list[tuple[str, Callable[[str], str]]]
        ways = [(name, spelling) for name in names for spelling in (str.strip, plain, before_brackets)]
        ways += [(name, lambda heading: split_heading(heading)[0]) for name in names]
        for name, spelling in ways:
            found = [at for at, heading in enumerate(self.header) if spelling(heading) in (name, plain(name))]
            if len(found) > 1:
                raise InputError(f"two columns are named {name!r}")
            if found:
                return found[0]
        return None

    def only(self, wanted: Callable[[list[str]], bool]) -> "Table":
        kept = [at for at, row in enumerate(self.rows) if wanted(row)]
        return replace(self, rows=[self.rows[at] for at in kept], lines=[self.lines[at] for at in kept])

    def aside(self) -> "Table":
        """The same table for a trial: what is read from it does not enter the account."""
        return replace(self, reading=Reading(file=""))

    def texts(self, *names: str) -> list[str]:
        """The cells of a column, or none if it is not there."""
        if (column := self.column(*names)) is None:
            return []
        self.use(column, names[0])
        texts = [row[column] for row in self.rows]
        if Uncalculated in map(type, texts):
            self.reading.warn(f"column {self.header[column]!r} has formulas without stored values, read as text")
        return texts

    def numbers(self, *names: str, blank: float | None = None) -> Floats:
        """The numbers in a column. An empty cell is `blank`, or an error without that."""
        if blank is None:
            return self._numbers(self.cells(*names))
        column = self._required(names)
        numbers = np.full(len(self.rows), blank, dtype=np.float64)
        is_filled = np.array([bool(row[column]) for row in self.rows], dtype=bool)
        numbers[is_filled] = self.only(lambda row: bool(row[column])).numbers(*names)
        return numbers

    def numbers_above(self, label: str) -> Floats:
        """The numbers above the header that follow this regular expression."""
        return self._numbers(self.cells_above(label))

    def quantities(self) -> Floats:
        """How many copies of each row are wanted: whole numbers, and 1 without a column for them."""
        column = self.column(*QUANTITY_COLUMNS)
        if column is None and (column := other_quantity_column(self.header, self.rows)) is None:
            return np.ones(len(self.rows))
        cells = self._cells(column, "quantity")
        counts = self._numbers(replace(cells, texts=list(map(bare_count, cells.texts))))
        if (odd := counts != np.abs(np.rint(counts))).any():
            raise InputError(f"line {self.lines[odd.argmax()]}: the quantity must be a whole number")
        return counts

    def cells(self, *names: str) -> Cells:
        """A column, for `measures`."""
        return self._cells(self._required(names), names[0])

    def cells_above(self, label: str) -> Cells:
        """The values above the header that follow this regular expression, for `measures`."""
        return settings.setting(self.above, label, self.reading)

    def measures(self, room: Cells, *others: Cells) -> tuple[list[Floats], str | None]:
        """The numbers of a capacity and of what goes into it, all in one unit; and that unit, if the file names one."""
        measures = Measures([self._with_units(cells) for cells in (room, *others)], measure_in, self.reading)
        measures.settle_ambiguous(self.notation, first_is_room=True)
        unit = measures.convert()
        return measures.values, unit.symbol if unit else None

    def use(self, column: int, role: str) -> None:
        """Count a column as read, for a reader that takes its cells from the `rows`."""
        self.reading.roles.setdefault(column, role)

    def warn(self, text: str) -> None:
        self.reading.warn(text)

    def report(self, summary: str, **facts: Any) -> None:
        """End the reading: warn of what was left unread, and hand the account to the result."""
        for column, heading in enumerate(self.header):
            if column not in self.reading.roles and self._holds_amounts(column):
                name = repr(heading) if heading else f"{column + 1}, which has no name,"
                self.warn(f"column {name} holds numbers but is ignored")
        for line, text in settings.unused_settings(self.above, self.reading):
            self.warn(f"line {line} looks like a setting but is ignored: {text[:60]!r}")
        self.reading.close(self.header, {"rows": len(self.rows), "summary": summary, **facts})

    def _required(self, names: tuple[str, ...]) -> int:
        if (column := self.column(*names)) is None:
            raise InputError(f"there is no column {names[0]!r}, only {', '.join(map(repr, self.header[:12]))}")
        return column

    def _cells(self, column: int, role: str) -> Cells:
        self.use(column, role)
        heading = self.header[column]
        remark = split_heading(heading)[1]
        units = [unit_in(remark)] * len(self.rows)
        return Cells(f"column {heading!r}", [row[column] for row in self.rows], self.lines, units, remark)

    def _numbers(self, cells: Cells) -> Floats:
        measures = Measures([cells], number_in, self.reading)
        measures.settle_ambiguous(self.notation, first_is_room=False)
        return measures.values[0]

    def _with_units(self, cells: Cells) -> Cells:
        """Where the heading names no unit, that of the row holds, or else that of the whole table."""
        of_table, of_line = settings.common_unit(self.above, self.reading), self._units_of_lines()
        if not (of_table or of_line):
            return cells
        pairs = zip(cells.units, cells.lines, strict=True)
        return replace(cells, units=[unit or of_line.get(line) or of_table for unit, line in pairs])

    def _units_of_lines(self) -> dict[int, Unit]:
        for column, heading in enumerate(self.header):
            if plain(heading) in _UNIT_COLUMNS:
                known = {text: unit for text in {row[column] for row in self.rows} if (unit := unit_named(text))}
                if known:
                    self.use(column, "unit")
                    rows = zip(self.lines, self.rows, strict=True)
                    return {line: known[row[column]] for line, row in rows if row[column] in known}
        return {}

    def _holds_amounts(self, column: int) -> bool:
        """Mostly numbers, and not just those of the rows."""
        filled = [row[column] for row in self.rows[:_SAMPLE] if row[column]]
        numbers = [text for text in filled if isinstance(text, Uncalculated) or measure_in(bare_count(text))]
        counts_rows = len(filled) > 3 and filled == [str(at) for at in range(1, len(filled) + 1)]
        return 2 * len(numbers) > len(filled) and not counts_rows
