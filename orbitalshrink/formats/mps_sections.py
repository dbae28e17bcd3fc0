"""The sections of an MPS file for quadratic terms, cones, sets, indicators and general constraints."""

from orbitalshrink._native import kernels
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.extras import Cone, Extras, WeightedSet
from orbitalshrink.formats.general import FUNCTIONS, GeneralConstraint, unsupported

# Whether the section lists both triangles of a symmetric Q, and the factor on x'Qx.
_QUADRATIC = {"QUADOBJ": (False, 0.5), "QSECTION": (False, 0.5), "QMATRIX": (True, 0.5), "QCMATRIX": (True, 1.0)}
SECTIONS = (*_QUADRATIC, "CSECTION", "SOS", "INDICATORS", "GENCONS")
_CONE_HEADS = {"QUAD": 1, "RQUAD": 2}


class ExtraSections:
    def __init__(self, lines: kernels.MpsLines) -> None:
        self.extras, self._lines = Extras(), lines
        self.general: list[GeneralConstraint] = []
        self._section = ""
        self._row: str | None = None
        self._entries: dict[tuple[str, str], float] = {}
        self._set: WeightedSet | None = None

    def open(self, section: str, fields: list[str]) -> None:
        self._section, objective = section, self._lines.objective
        if section == "CSECTION":
            if len(fields) not in (2, 3) or fields[-1].upper() not in _CONE_HEADS:
                raise InputError("CSECTION needs a name and a type, and only QUAD and RQUAD are supported")
            self.extras.cones.append(Cone(_CONE_HEADS[fields[-1].upper()], fields[0]))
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
        if not entries:
            return
        mirrored, factor = _QUADRATIC[section]
        row = self._row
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
        readers = {
            "SOS": self._set_entry,
            "INDICATORS": self._indicator,
            "CSECTION": self._cone_member,
            "GENCONS": self._general_entry,
        }
        readers.get(self._section, self._product)(fields)

    def _general_entry(self, fields: list[str]) -> None:
        """A constraint starts with `function name`. Its result and then each operand have a line of their own."""
        word, function = fields[0], fields[0].upper()
        if len(fields) == 1 and (function not in FUNCTIONS or self._lines.has_column(word)):
            if not self.general:
                raise InputError("a general constraint starts with its function and its name")
            if self.general[-1].result:
                self.general[-1].operands.append(word)
            else:
                self.general[-1].result = self._column(word)
        elif function in FUNCTIONS and len(fields) <= 2:
            name = fields[1] if fields[1:] else f"GC{len(self.general)}"
            self.general.append(GeneralConstraint(self._lines.line, name, function))
        elif function in FUNCTIONS or self._lines.has_column(word):
            raise InputError("a line of GENCONS needs a function and a name, or else one column or number")
        else:
            raise InputError(unsupported(word))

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
            self._entries[one, other] = self._entries.get((one, other), 0.0) + _number(value)

    def _indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF" or (value := _number(fields[3])) not in (0, 1):
            raise InputError("an indicator needs IF, a row, a column, and 0 or 1")
        self._require_row(row := fields[1])
        if row == self._lines.objective or row in self.extras.indicators:
            raise InputError(f"row {row!r} is the objective or has an indicator already")
        self.extras.indicators[row] = (self._column(fields[2]), int(value))

    def _set_entry(self, fields: list[str]) -> None:
        """A set starts with `S1 [SOS] [name] [priority]`. A member is `[set] column weight` or `column[:weight]`."""
        if fields[0].upper() in ("S1", "S2") and not self._names_the_set(fields):
            self._start_set(fields)
            return
        if self._set is None:
            raise InputError("a set starts with S1 or S2")
        if self._names_the_set(fields):
            fields = fields[1:]
        elif len(fields) == 1 and not self._lines.has_column(fields[0]):
            fields = fields[0].rsplit(":", 1)
        if len(fields) > 2:
            raise InputError("a member of a set needs a column and a weight")
        members = self._set.members
        members.append((self._column(fields[0]), _number(fields[1]) if fields[1:] else len(members) + 1))

    def _names_the_set(self, fields: list[str]) -> bool:
        named = self._set is not None and len(fields) == 3 and fields[0] == self._set.name
        return named and self._lines.has_column(fields[1])

    def _start_set(self, fields: list[str]) -> None:
        kind, *rest = fields
        like_a_member = self._lines.has_column(kind) and len(rest) < 2 and all(map(_is_number, rest))
        if self._set is not None and like_a_member:
            raise InputError(f"{kind!r} may be a column or the start of a set")
        name, *priority = (rest[1:] if rest[:1] == ["SOS"] else rest) or [""]
        if len(priority) > 1 or not all(map(_is_number, priority)):
            raise InputError("a set takes a name and a priority, and nothing else")
        self._set = WeightedSet(int(kind[1]), name)
        self.extras.sets.append(self._set)

    def _require_row(self, name: str) -> None:
        if not self._lines.has_row(name):
            raise InputError(f"row {name!r} is not listed under ROWS")

    def _column(self, name: str) -> str:
        if not self._lines.has_column(name):
            raise InputError(f"column {name!r} is not listed under COLUMNS")
        return name


def _is_number(word: str) -> bool:
    return kernels.mps_number(word) is not None


def _number(word: str) -> float:
    if (value := kernels.mps_number(word)) is None:
        raise InputError(f"{word!r} is not a number")
    return value
