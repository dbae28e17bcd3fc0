"""The sections of an MPS file that HiGHS is not shown: quadratic terms, cones, sets and indicators."""

from collections.abc import Container, Mapping

from orbitalshrink.errors import InputError
from orbitalshrink.formats.extras import Cone, Extras, WeightedSet
from orbitalshrink.formats.mps_fields import NUMBER, number, restore

# Whether the section lists both triangles of a symmetric Q, and the factor on x'Qx.
_QUADRATIC = {"QUADOBJ": (False, 0.5), "QSECTION": (False, 0.5), "QMATRIX": (True, 0.5), "QCMATRIX": (True, 1.0)}
SECTIONS = (*_QUADRATIC, "CSECTION", "SOS", "INDICATORS")
_CONE_HEADS = {"QUAD": 1, "RQUAD": 2}


class ExtraSections:
    """`rows` tells whether each row is kept. It and `columns` grow as the file is read."""

    def __init__(self, rows: Mapping[str, bool], columns: Container[str]) -> None:
        self.extras = Extras()
        self._rows, self._columns = rows, columns
        self._section = ""
        self._objective: str | None = None
        self._row: str | None = None
        self._entries: dict[tuple[str, str], float] = {}
        self._set: WeightedSet | None = None

    def open(self, section: str, fields: list[str], objective: str | None) -> None:
        self._section, self._objective = section, objective
        if section == "CSECTION":
            if len(fields) not in (2, 3) or fields[-1].upper() not in _CONE_HEADS:
                raise InputError("CSECTION needs a name and a type, and only QUAD and RQUAD are supported")
            self.extras.cones.append(Cone(_CONE_HEADS[fields[-1].upper()], restore(fields[0])))
            return
        row = fields[0] if fields else objective
        if fields:
            self._require_row(fields[0])
        if section == "QCMATRIX" and row == objective:
            raise InputError("QCMATRIX needs the name of a row other than the objective")
        if section not in ("QCMATRIX", "QSECTION") and row != objective:
            raise InputError(f"{section} takes no row")
        self._row = None if row == objective else row

    def close(self) -> None:
        section, entries = self._section, self._entries
        self._section, self._entries, self._set = "", {}, None
        if not entries or (self._row is not None and not self._rows[self._row]):
            return
        mirrored, factor = _QUADRATIC[section]
        row = self._row and restore(self._row)
        if row in self.extras.products:
            self.extras.readings["sections"] = (
                f"{repr(row) if row else 'the objective'} has two quadratic sections: they are added up"
            )
        if not mirrored and (both := [pair for pair in entries if pair[0] != pair[1] and pair[::-1] in entries]):
            mirrored = all(entries.get(pair[::-1]) == value for pair, value in entries.items())
            reading = "it is read as a whole matrix" if mirrored else "they are added up"
            self.extras.readings["triangles"] = f"{section} has columns {both[0]} in both orders: {reading}"
        products = self.extras.products.setdefault(row, [])
        for (one, other), value in entries.items():
            if mirrored and abs(entries.get((other, one), 0) - value) > 1e-9 * abs(value):
                raise InputError(f"{section} above is not symmetric in columns {one!r} and {other!r}")
            products.append((one, other, factor * value * (1 if mirrored or one == other else 2)))

    def entry(self, fields: list[str]) -> None:
        readers = {"SOS": self._set_entry, "INDICATORS": self._indicator, "CSECTION": self._cone_member}
        readers.get(self._section, self._product)(fields)

    def _cone_member(self, fields: list[str]) -> None:
        if len(fields) != 1:
            raise InputError("a line of CSECTION needs one column")
        self.extras.cones[-1].members.append(self._column(fields[0]))

    def _product(self, fields: list[str]) -> None:
        if len(fields) not in (3, 5):
            raise InputError(f"a line of {self._section} needs two columns and a number")
        one = self._column(fields[0])
        for other, value in zip(map(self._column, fields[1::2]), fields[2::2], strict=True):
            if (one, other) in self._entries:
                self.extras.readings["products"] = f"columns {one!r} and {other!r} have two entries: they are added up"
            self._entries[one, other] = self._entries.get((one, other), 0.0) + float(number(value))

    def _indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF" or (value := float(number(fields[3]))) not in (0, 1):
            raise InputError("an indicator needs IF, a row, a column, and 0 or 1")
        self._require_row(row := fields[1])
        if row == self._objective or restore(row) in self.extras.indicators:
            raise InputError(f"row {restore(row)!r} is the objective or has an indicator already")
        self.extras.indicators[restore(row)] = (self._column(fields[2]), int(value))

    def _set_entry(self, fields: list[str]) -> None:
        """A set starts with `S1 [SOS] [name] [priority]`. A member is `[set] column weight` or `column[:weight]`."""
        if fields[0].upper() in ("S1", "S2") and not self._names_the_set(fields):
            self._start_set(fields)
            return
        if self._set is None:
            raise InputError("a set starts with S1 or S2")
        if self._names_the_set(fields):
            fields = fields[1:]
        elif len(fields) == 1 and fields[0] not in self._columns:
            fields = fields[0].rsplit(":", 1)
        if len(fields) > 2:
            raise InputError("a member of a set needs a column and a weight")
        members = self._set.members
        members.append((self._column(fields[0]), float(number(fields[1])) if fields[1:] else len(members) + 1))

    def _names_the_set(self, fields: list[str]) -> bool:
        named = self._set is not None and len(fields) == 3 and restore(fields[0]) == self._set.name
        return named and fields[1] in self._columns

    def _start_set(self, fields: list[str]) -> None:
        kind, *rest = fields
        if self._set is not None and kind in self._columns and len(rest) < 2 and all(map(NUMBER.fullmatch, rest)):
            raise InputError(f"{kind!r} may be a column or the start of a set")
        name, *priority = (rest[1:] if rest[:1] == ["SOS"] else rest) or [""]
        if len(priority) > 1 or not all(map(NUMBER.fullmatch, priority)):
            raise InputError("a set takes a name and a priority, and nothing else")
        self._set = WeightedSet(int(kind[1]), restore(name))
        self.extras.sets.append(self._set)

    def _require_row(self, name: str) -> None:
        if name not in self._rows:
            raise InputError(f"row {restore(name)!r} is not listed under ROWS")

    def _column(self, name: str) -> str:
        if name not in self._columns:
            raise InputError(f"column {restore(name)!r} is not listed under COLUMNS")
        return restore(name)
