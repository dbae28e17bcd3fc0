"""The numbers in groups of cells that are compared with each other, such as weights and capacities."""

from collections.abc import Callable, Sequence

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.numbers import is_extreme
from orbitalshrink.formats.tables.cells import Cells, Numeral, Uncalculated, is_ambiguous, plain_values
from orbitalshrink.formats.tables.notation import Doubt, Notation, grouped_by_size
from orbitalshrink.formats.tables.reading import Reading
from orbitalshrink.formats.tables.units import Unit


class Measures:
    """`values` has an array for each group, and `units` a unit or None for each of its cells."""

    def __init__(self, groups: Sequence[Cells], parse: Callable[[str], Numeral | None], reading: Reading) -> None:
        self._groups, self._parse, self._reading = groups, parse, reading
        self.values: list[Floats] = []
        self.units: list[list[Unit | None]] = []
        self._ambiguous_marks: list[list[str]] = []  # For each cell: its mark if that is ambiguous, or else "".
        for cells in groups:
            if (values := plain_values(cells.texts)) is not None:
                units = cells.units
                marks = ["" if text.isdigit() or not is_ambiguous(text) else text[-4] for text in cells.texts]
            else:
                numerals = [self._numeral(cells, at) for at in range(len(cells))]
                values = np.array([numeral.value for numeral in numerals])
                units = [own.unit or unit for own, unit in zip(numerals, cells.units, strict=True)]
                marks = [numeral.mark if numeral.ambiguous else "" for numeral in numerals]
            self.values.append(values)
            self.units.append(units)
            self._ambiguous_marks.append(marks)

    def settle_ambiguous(self, notation: Notation, first_is_room: bool) -> None:
        for mark in ".,":
            if (first := next((at for at, marks in enumerate(self._ambiguous_marks) if mark in marks), None)) is None:
                continue
            doubtful = [np.array(marks, dtype="U1") == mark for marks in self._ambiguous_marks]
            cells, at = self._groups[first], self._ambiguous_marks[first].index(mark)
            doubt = Doubt(cells.where(at), cells.texts[at], self.values[first][at], mark)
            rooms = len(self._groups[0]) if first_is_room else 0
            by_size = grouped_by_size(self._in_base_units(), np.concatenate(doubtful), rooms)
            beside = (text for group in self._groups for text in group.texts)
            if notation.groups_digits(doubt, beside, by_size, self._reading):
                for values, chosen in zip(self.values, doubtful, strict=True):
                    values[chosen] = np.rint(1000 * values[chosen])

    def convert(self) -> Unit | None:
        """Bring all values to one unit, and return it. The second group, which has the items, chooses it."""
        named = [_distinct(units) for units in self.units]
        units = list(dict.fromkeys(unit for each in named for unit in each if unit))
        self._require_convertible(named, units)
        self._warn_of_unknown_units(named)
        if not units:
            return None
        candidates = [unit for each in named[1:2] for unit in each if unit] or units
        target = min(candidates, key=lambda unit: (not unit.is_decimal, unit.size))
        for unit in units:
            if unit != target:
                self._reading.note(f"{unit.symbol} is converted to {target.symbol}")
                self._scale(unit, target)
        if bare := [cells.place for cells, each in zip(self._groups, named, strict=True) if None in each]:
            mostly_bare = 2 * len(bare) > sum(map(bool, named))
            say = self._reading.warn if mostly_bare else self._reading.note
            say(f"{target.symbol} is taken for the unit of {' and '.join(dict.fromkeys(bare))} too")
        return target

    def _numeral(self, cells: Cells, at: int) -> Numeral:
        text = cells.texts[at]
        if not text:
            fault = "the cell is empty"
        elif isinstance(text, Uncalculated):
            fault = f"the formula {text[:30]!r} has no stored value: open the workbook in a spreadsheet and save it"
        elif (numeral := self._parse(text)) is None:
            fault = f"{text[:30]!r} is not a number"
        elif is_extreme(numeral.value):
            fault = f"{text[:30]!r} is out of range"
        else:
            return numeral
        raise InputError(f"{cells.where(at)}: {fault}")

    def _in_base_units(self) -> Floats:
        """If some cells have no unit, all share one or will be refused, so the values serve as they are."""
        values, units = np.concatenate(self.values), [unit for each in self.units for unit in each]
        return values * [float(unit.size) for unit in units if unit] if all(units) else values

    def _require_convertible(self, named: list[list[Unit | None]], units: list[Unit]) -> None:
        symbols = " and ".join(unit.symbol for unit in units)
        if len({unit.dimension for unit in units}) > 1:
            raise InputError(f"the units {symbols} cannot be converted into each other: use one of them throughout")
        for cells, each, cell_units, values in zip(self._groups, named, self.units, self.values, strict=True):
            if None in each and (len(each) > 1 or len(units) > 1):
                # Zero is zero in any unit.
                bare = next((at for at, unit in enumerate(cell_units) if unit is None and values[at]), None)
                if bare is not None:
                    fault = f"{cells.texts[bare][:30]!r} has no unit, but other numbers are in {symbols}"
                    raise InputError(f"{cells.where(bare)}: {fault}: name it in the cell or in the heading")

    def _warn_of_unknown_units(self, named: list[list[Unit | None]]) -> None:
        remarks = {cells.remark for cells in self._groups if cells.remark}
        for cells, each in zip(self._groups, named, strict=True):
            if cells.remark and None in each and (len(remarks) > 1 or any(map(any, named))):
                self._reading.warn(f"{cells.remark!r} in {cells.place} is no known unit, so it is not converted")

    def _scale(self, unit: Unit, target: Unit) -> None:
        """15 digits drop the noise of the product, so that what fits exactly still does."""
        factor = float(unit.size / target.size)
        for values, units in zip(self.values, self.units, strict=True):
            chosen = [at for at, each in enumerate(units) if each is unit]
            values[chosen] = [float(f"{value:.15g}") for value in (factor * values[chosen]).tolist()]


def _distinct(units: list[Unit | None]) -> list[Unit | None]:
    """Each unit is one object, and its identity is quicker to hash than its size."""
    return list(dict(zip(map(id, units), units, strict=True)).values())
