"""A guard in front of HiGHS's MPS reader.

That reader skips what it does not understand, which turns a typo into another model. The guard refuses
such files by line number, and rewrites the rest as plain free format, which the reader gets right.
"""

import math
import re
from collections.abc import Callable

from orbitalshrink.errors import InputError

_SPACE = "\x7f"  # Stands for a space inside a name.
_COLUMN_MARK = "\x1b"  # Starts each column's name, so that none is taken for a section's.
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_SENSES = {
    "MAX": True,
    "MAXIMIZE": True,
    "MAXIMISE": True,
    "MIN": False,
    "MINIMIZE": False,
    "MINIMISE": False,
}
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise linear objectives",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "user cuts",
}
# The lower and upper bound that each kind of entry sets. NaN stands for the entry's value.
_BOUNDS: dict[str, tuple[float | None, float | None]] = {
    **dict.fromkeys(("LO", "LI"), (math.nan, None)),
    **dict.fromkeys(("UP", "UI"), (None, math.nan)),
    "FX": (math.nan, math.nan),
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (0.0, 1.0),
}


class _LineError(InputError):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(f"line {line}: {message}")
        self.line = line


def guard(lines: list[str]) -> str:
    """The file as text that is safe for HiGHS. `restore` undoes what this does to names."""
    if not any(line.strip().upper() == "ENDATA" for line in reversed(lines)):
        raise InputError("the file is cut off: it has no ENDATA line")
    try:
        return _Guard(str.split).rewrite(lines)
    except _LineError as as_free:
        try:
            return _Guard(_fixed_fields).rewrite(lines)
        except _LineError as as_fixed:
            raise as_free if as_free.line >= as_fixed.line else as_fixed from None


def restore(name: str) -> str:
    return name.removeprefix(_COLUMN_MARK).replace(_SPACE, " ")


def _fixed_fields(line: str) -> list[str]:
    if any(line[gap : gap + 1].strip() for gap in (3, 12, 13, 22, 23, 36, 37, 38, 47, 48, 61)):
        raise InputError("the line is neither free nor fixed format")
    return [field.replace(" ", _SPACE) for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]


def _number(field: str) -> float:
    try:
        value = float(field)
    except ValueError:
        value = (
            float(re.sub("[dD]", "e", field))
            if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)[dD][-+]?\d+", field)
            else math.nan
        )
    if value != value or "_" in field:
        raise InputError(f"{restore(field)!r} is not a number")
    return value


class _Guard:
    def __init__(self, split: Callable[[str], list[str]]) -> None:
        self.split = split
        self.sections: dict[str, Callable[[list[str]], None]] = {
            "NAME": self.stray,
            "OBJSENSE": self.sense,
            "OBJSENS": self.sense,
            "OBJNAME": self.objective_name,
            "ROWS": self.row,
            "COLUMNS": self.column,
            "RHS": self.side,
            "RANGES": self.side,
            "BOUNDS": self.bound,
            "ENDATA": self.stray,
        }
        self.section = "NAME"
        self.output: dict[str, list[str]] = {
            name: [] for name in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
        }
        self.maximize = False
        self.objective: str | None = None
        self.rows: dict[str, str] = {}
        self.columns: dict[str, None] = {}
        self.column_rows: set[str] = set()
        self.sides: set[tuple[str, str]] = set()
        self.bounds: dict[tuple[str, int], float] = {}

    def rewrite(self, lines: list[str]) -> str:
        for number, line in enumerate(lines, 1):
            try:
                self.take(line)
            except InputError as error:
                raise _LineError(number, str(error)) from None
        if self.objective is not None and self.rows.get(self.objective) != "N":
            raise InputError(f"OBJNAME names {restore(self.objective)!r}, which is not an N row")
        text = ["NAME", "OBJSENSE", " MAX" if self.maximize else " MIN"]
        for section, entries in self.output.items():
            text += [section, *entries]
        return "\n".join([*text, "ENDATA\n"])

    def take(self, line: str) -> None:
        if line.lstrip().startswith("*") or not line.strip():
            # PuLP states the sense only in this comment.
            self.maximize |= line.replace(" ", "").upper().startswith("*SENSE:MAX")
            return
        if "$" in line or "*" in line:
            line = self.without_comment(line)
        if not line[0].isspace() or len(line.split(None, 1)) == 1:
            keyword, *rest = line.split()
            keyword = keyword.upper()
            if keyword in _UNSUPPORTED and len(rest) <= (3 if keyword == "CSECTION" else 1):
                raise InputError(f"{_UNSUPPORTED[keyword]} are not supported")
            if keyword in self.sections and (not rest or self.section == "NAME" or keyword.startswith("OBJ")):
                self.section = keyword
                if rest and keyword != "NAME":
                    self.sections[keyword](rest)
                return
        self.sections[self.section](self.split(line))

    def without_comment(self, line: str) -> str:
        for mark in re.finditer(r"(?<=\s)[$*]\S*", line):
            if len(line[: mark.start()].split()) >= 2 and not (
                mark[0] in self.rows or mark[0] in self.columns
            ):
                return line[: mark.start()]
        return line

    def stray(self, fields: list[str]) -> None:
        raise InputError(
            "there is text after ENDATA" if self.section == "ENDATA" else "expected a section such as ROWS"
        )

    def sense(self, fields: list[str]) -> None:
        if len(fields) != 1 or fields[0].upper() not in _SENSES:
            raise InputError(f"the objective's sense must be MIN or MAX, not {' '.join(fields)!r}")
        self.maximize = _SENSES[fields[0].upper()]

    def objective_name(self, fields: list[str]) -> None:
        if self.rows or len(fields) != 1:
            raise InputError("OBJNAME takes one name and comes before ROWS")
        self.objective = fields[0]

    def row(self, fields: list[str]) -> None:
        if len(fields) != 2 or (kind := fields[0].upper()) not in ("N", "L", "G", "E"):
            raise InputError("a row needs a type (N, L, G or E) and a name")
        name = fields[1]
        if name in self.rows:
            raise InputError(f"two rows are named {restore(name)!r}")
        self.rows[name] = kind
        if kind == "N" and self.objective is None:
            self.objective = name
        if kind != "N" or name == self.objective:
            self.output["ROWS"].append(f" {kind} {name}")

    def column(self, fields: list[str]) -> None:
        name, entries = fields[0], self.output["COLUMNS"]
        if len(fields) == 3 and fields[1].strip("'\"").upper() == "MARKER" and fields[1] not in self.rows:
            if (marker := fields[2].strip("'\"").upper()) not in ("INTORG", "INTEND"):
                raise InputError(f"markers of type {fields[2]} are not supported")
            entries.append(f" M 'MARKER' '{marker}'")
            self.column_rows = set()
            return
        if name not in self.columns:
            self.columns[name], self.column_rows = None, set()
        elif not self.column_rows or name != next(reversed(self.columns)):
            raise InputError(f"the entries of column {restore(name)!r} do not stand together")
        for row, value in self.pairs(fields[1:]):
            if row in self.column_rows:
                raise InputError(f"column {restore(name)!r} has two entries in row {restore(row)!r}")
            if abs(value) >= 1e20:
                raise InputError(f"column {restore(name)!r} has an infinite coefficient")
            self.column_rows.add(row)
            if self.rows[row] == "N" and row != self.objective:
                if self.objective in self.rows and len(self.column_rows) == 1:
                    entries.append(
                        f" {_COLUMN_MARK}{name} {self.objective} 0"
                    )  # The column exists all the same.
                continue
            entries.append(f" {_COLUMN_MARK}{name} {row} {value!r}")

    def side(self, fields: list[str]) -> None:
        for row, value in self.pairs(fields[len(fields) % 2 :]):  # The name of the vector is optional.
            if (self.section, row) in self.sides:
                raise InputError(f"row {restore(row)!r} has two entries in {self.section}")
            self.sides.add((self.section, row))
            if self.rows[row] != "N" or (row == self.objective and self.section == "RHS"):
                self.output[self.section].append(f" {_COLUMN_MARK} {row} {value!r}")

    def pairs(self, fields: list[str]) -> list[tuple[str, float]]:
        if len(fields) not in (2, 4):
            raise InputError(f"a line of {self.section} needs one or two pairs of a row and a number")
        for row in fields[::2]:
            if row not in self.rows:
                raise InputError(f"row {restore(row)!r} is not listed under ROWS")
        return [(fields[at], _number(fields[at + 1])) for at in range(0, len(fields), 2)]

    def bound(self, fields: list[str]) -> None:
        kind, *rest = fields
        if (kind := kind.upper()) in ("SC", "SI"):
            raise InputError("semi-continuous columns are not supported")
        if kind not in _BOUNDS:
            raise InputError(f"{kind!r} is not a type of bound")
        has_value = math.nan in _BOUNDS[kind] or len(rest) == 3
        if len(rest) - has_value not in (1, 2):  # The name of the vector is optional.
            raise InputError(f"a bound of type {kind} needs a column" + " and a number" * has_value)
        if len(rest) == 2 and rest[0] in self.columns and rest[1] not in self.columns:
            has_value = True
        value = _number(rest.pop()) if has_value else 0.0
        if (name := rest[-1]) not in self.columns:
            raise InputError(f"column {restore(name)!r} is not listed under COLUMNS")
        limits = {
            (name, side): value if at != at else at for side, at in enumerate(_BOUNDS[kind]) if at is not None
        }
        if all(self.bounds.get(key) == limit for key, limit in limits.items()) and kind not in (
            "BV",
            "LI",
            "UI",
        ):
            return
        if any(key in self.bounds for key in limits):
            raise InputError(f"a bound of column {restore(name)!r} is set twice")
        self.bounds.update(limits)
        self.output["BOUNDS"].append(
            f" {kind} B {_COLUMN_MARK}{name}" + f" {value!r}" * (math.nan in _BOUNDS[kind])
        )
