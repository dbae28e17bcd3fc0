"""A guard in front of HiGHS's MPS reader.

That reader skips what it does not understand, which turns a typo into another model. The guard refuses
such files by line number, and rewrites the rest as plain free format, which the reader gets right.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitalshrink.arrays import Matrix
from orbitalshrink.errors import InputError
from orbitalshrink.formats.mps_fields import MARK, fixed_fields, number, restore
from orbitalshrink.formats.mps_plain import plain_columns
from orbitalshrink.formats.mps_sections import SECTIONS, ExtraSections
from orbitalshrink.model.model import Model

_SENSES = {"MAX": True, "MAXIMIZE": True, "MAXIMISE": True, "MIN": False, "MINIMIZE": False, "MINIMISE": False}
_UNSUPPORTED = {
    "SETS": "sections named SETS",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise linear objectives",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "user cuts",
}
_MINUS_INFINITY, _INFINITY = repr(-1e30), repr(1e30)
_AFTER_COLUMNS = ("RHS", "RANGES", "BOUNDS", "ENDATA")
_GIVEN = "the entry's number"
# The lower and the upper bound that each type of entry sets.
_BOUNDS: dict[str, tuple[str | None, str | None]] = {
    **dict.fromkeys(("LO", "LI"), (_GIVEN, None)),
    **dict.fromkeys(("UP", "UI", "SC", "SI"), (None, _GIVEN)),
    "FX": (_GIVEN, _GIVEN),
    "FR": (_MINUS_INFINITY, _INFINITY),
    "MI": (_MINUS_INFINITY, None),
    "PL": (None, _INFINITY),
    "BV": ("0.0", "1.0"),
}


class _LineError(InputError):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(f"line {line}: {message}")
        self.line = line


class Guarded:
    """`text` is safe for HiGHS, and `restored` undoes what was done to it."""

    def __init__(self, lines: list[str]) -> None:
        if not any(line.strip().upper() == "ENDATA" for line in reversed(lines)):
            raise InputError("the file is cut off: it has no ENDATA line")
        self.text, guard = _rewritten(lines)
        self._matrix = guard.matrix
        self._extras, self._semi_continuous = guard.extra.extras, guard.semi_continuous
        self._semi_bounds = {
            restore(name): (float(guard.lowers.get(name, 0)), float(upper))
            for name, upper in (guard.uppers.items() if self._semi_continuous else ())
            if self._semi_continuous.get(restore(name)) == "SC"
        }

    def restored(self, model: Model, semi_continuous: list[str]) -> Model:
        names, matrix = tuple(map(restore, model.column_names)), model.matrix if self._matrix is None else self._matrix
        model = replace(model, matrix=matrix, column_names=names, row_names=tuple(map(restore, model.row_names)))
        self._extras.semi_continuous += [*map(restore, semi_continuous), *self._semi_continuous]
        return self._extras.attached_to(self._with_semi_integers(model) if self._semi_continuous else model)

    def _with_semi_integers(self, model: Model) -> Model:
        names, kinds = (
            model.column_names,
            np.array([self._semi_continuous.get(name, "") for name in model.column_names]),
        )
        if (unclear := (kinds != "") & (model.upper == 0) & (model.lower > 0)).any():
            raise InputError(f"column {names[unclear.argmax()]!r} has the SC bound 0, which some solvers take for none")
        integer, lower, upper = model.integer | (kinds == "SI"), model.lower.copy(), model.upper.copy()
        # CPLEX and SCIP mean semi-integer by a marker and SC, and HiGHS does not. Only whole bounds go with the first.
        for at in np.flatnonzero(model.integer & (kinds == "SC")):
            lower[at], upper[at] = bounds = self._semi_bounds[names[at]]
            integer[at] = all(map(float.is_integer, bounds))
            reading = "semi-integer" if integer[at] else "semi-continuous, as a bound is fractional"
            self._extras.readings[reading] = (
                f"column {names[at]!r} is marked integer and has an SC bound: it is read as {reading}"
            )
        return replace(model, integer=integer, lower=lower, upper=upper)


def _rewritten(lines: list[str]) -> "tuple[str, _Guard]":
    with suppress(InputError):  # Only a reading by lines can tell the line.
        return (guard := _Guard(str.split)).rewrite(lines, at_once=True), guard
    errors = []
    for split in (str.split, fixed_fields):
        try:
            return (guard := _Guard(split)).rewrite(lines), guard
        except _LineError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.line)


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
        self.section, self.ended = "NAME", False
        self.output: dict[str, list[str]] = {name: [] for name in ("ROWS", "RHS", "RANGES")}
        self.matrix: Matrix | None = None  # If it was taken out at once, HiGHS sees only the rest.
        self.maximize = False
        self.objective: str | None = None
        self.rows: dict[str, bool] = {}  # Whether the row is kept: N rows besides the objective are not.
        self.columns: dict[str, dict[str, str]] = {}  # The entries of each, by row.
        self.integers: set[str] = set()  # Made so by a bound.
        self.lowers: dict[str, str] = {}
        self.uppers: dict[str, str] = {}
        self.current = ""
        self.marked: set[str] = set()
        self.marking = False
        self.sides: set[tuple[str, str]] = set()
        self.vectors: dict[str, str] = {}
        self.semi_continuous: dict[str, str] = {}  # The type of each such bound.
        self.extra = ExtraSections(self.rows, self.columns)
        self.sections |= dict.fromkeys(SECTIONS, self.extra.entry)

    def rewrite(self, lines: list[str], at_once: bool = False) -> str:
        passed = 0
        for at, line in enumerate(lines, 1):
            if at <= passed:
                continue
            try:
                fields = self.split(line) if line[:1] == " " and "*" not in line and "$" not in line else []
                if len(fields) > 1 or (fields := self.unusual(line)):
                    self.sections[self.section](fields)
            except InputError as error:
                raise _LineError(at, str(error)) from None
            if at_once and not passed and self.section == "COLUMNS":
                passed = at + self.pass_plain_columns(lines[at:])
        if self.section != "ENDATA":
            raise _LineError(len(lines), "the file is cut off: its last section has no ENDATA line")
        text = ["NAME", "OBJSENSE", " MAX" if self.maximize else " MIN"]
        for section, entries in self.output.items():
            text += [section, *entries, *(["COLUMNS", *self.column_lines()] if section == "ROWS" else [])]
        return "\n".join([*text, "BOUNDS", *self.bound_lines(), "ENDATA\n"])

    def pass_plain_columns(self, lines: list[str]) -> int:
        """Take the whole section at once if it is plain. Returns the number of its lines, or 0."""
        end = next((at for at, line in enumerate(lines) if line[:1] != " "), 0)
        if not (end and self.objective and self.objective in self.rows and lines[end].strip() in _AFTER_COLUMNS):
            return 0
        rows = [name for name, kept in self.rows.items() if kept and name != self.objective]
        if (plain := plain_columns(lines[:end], rows, self.objective)) is None:
            return 0
        self.matrix = plain.matrix
        for fields in plain.fields:
            self.column(fields)
        return end

    def unusual(self, line: str) -> list[str]:
        """Deal with comments and section headers, and return any fields that are left."""
        if line.startswith("*") or line.split()[:1] in ([], ["*"]):
            self.maximize |= line.replace(" ", "").upper().startswith("*SENSE:MAX")  # All that PuLP says of it.
            return []
        for mark in re.finditer(r"(?<=\s)[$*]\S*", line):
            if len(line[: mark.start()].split()) >= 2 and not (mark[0] in self.rows or mark[0] in self.columns):
                line = line[: mark.start()]
                break
        keyword, *rest = line.split()
        keyword = keyword.upper()
        if not line[0].isspace() or not rest:
            if keyword in _UNSUPPORTED and len(rest) <= 1:
                raise InputError(f"{_UNSUPPORTED[keyword]} are not supported")
            named = self.section.startswith(("NAME", "OBJ")) or (keyword in SECTIONS and len(rest) == 1)
            named |= keyword == "CSECTION" or (keyword, self.section) == ("NAME", "ENDATA")
            if keyword in self.sections and (not rest or named):
                return self.start(keyword, rest)
        return self.split(line)

    def start(self, section: str, fields: list[str]) -> list[str]:
        # An old convention puts the quadratic objective into a second file, right behind the first.
        self.ended |= self.section == "ENDATA"
        if self.ended and section not in ("ENDATA", "NAME", "QUADOBJ", "QMATRIX", "QSECTION"):
            raise InputError("there is text after ENDATA")
        if self.matrix is not None and section in ("ROWS", "COLUMNS"):
            raise InputError("the matrix goes on")
        self.extra.close()
        self.section = section
        if section in SECTIONS:
            self.extra.open(section, fields, self.objective)
        return [] if section in ("NAME", *SECTIONS) else fields

    def stray(self, fields: list[str]) -> None:
        raise InputError(
            "there is text after ENDATA"
            if self.section == "ENDATA" or self.ended
            else "expected a section, such as ROWS"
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
        if kind == "N" and self.objective is None:
            self.objective = name
        if name == self.objective and kind != "N":
            raise InputError(f"the objective {restore(name)!r} is not an N row")
        self.rows[name] = kind != "N" or name == self.objective
        if self.rows[name]:
            self.output["ROWS"].append(f" {kind} {name}")

    def column(self, fields: list[str]) -> None:
        name, readings = fields[0], self.extra.extras.readings
        if len(fields) == 3 and fields[1] not in self.rows and fields[1].strip("'\"").upper() == "MARKER":
            if (marker := fields[2].strip("'\"").upper()) not in ("INTORG", "INTEND"):
                raise InputError(f"markers of type {fields[2]} are not supported")
            self.current, self.marking = "", marker == "INTORG"
            return
        if name != self.current:
            if self.objective is not None and self.objective not in self.rows:
                raise InputError(f"the objective {restore(self.objective)!r} is not listed under ROWS")
            if name in self.columns:
                if (name in self.marked) != self.marking:
                    raise InputError(f"column {restore(name)!r} stands both inside and outside the integer markers")
                readings.setdefault("pieces", f"column {restore(name)!r} is in several pieces: they are joined")
            elif self.marking:
                self.marked.add(name)
            self.current = name
        entries = self.columns.setdefault(name, {})
        for row, value in self.pairs(fields[1:]):
            if row in entries:
                twice = f"column {restore(name)!r} has two entries in row {restore(row)!r}: they are added up"
                readings.setdefault("entries", twice)
                value = repr(float(entries[row]) + float(value))
            entries[row] = value

    def column_lines(self) -> Iterator[str]:
        marking = False
        for name, entries in self.columns.items():
            if marking != (marking := name in self.marked):
                yield f" M 'MARKER' '{'INTORG' if marking else 'INTEND'}'"
            kept = [f" {MARK}{name} {row} {value}" for row, value in entries.items() if self.rows[row]]
            yield from kept or [f" {MARK}{name} {self.objective} 0"]
        yield from [" M 'MARKER' 'INTEND'"] * marking

    def side(self, fields: list[str]) -> None:
        if len(fields) % 2:
            self.vector(fields.pop(0))
        for row, value in self.pairs(fields):
            if (self.section, row) in self.sides:
                raise InputError(f"row {restore(row)!r} has two entries in {self.section}")
            self.sides.add((self.section, row))
            if self.rows[row] and (row != self.objective or self.section == "RHS"):
                self.output[self.section].append(f" {MARK} {row} {value}")

    def vector(self, name: str) -> None:
        """Some solvers merge several named vectors and others take the first, so the file is ambiguous."""
        if self.vectors.setdefault(self.section, name) != name:
            raise InputError(f"{self.section} has a second vector, {restore(name)!r}: give all its lines one name")

    def pairs(self, fields: list[str]) -> list[tuple[str, str]]:
        if len(fields) not in (2, 4):
            raise InputError(f"a line of {self.section} needs one or two pairs of a row and a number")
        if (row := fields[0]) not in self.rows or (row := fields[-2]) not in self.rows:
            raise InputError(f"row {restore(row)!r} is not listed under ROWS")
        first = (fields[0], number(fields[1]))
        return [first] if len(fields) == 2 else [first, (fields[2], number(fields[3]))]

    def bound(self, fields: list[str]) -> None:
        kind = fields.pop(0).upper()
        if kind not in _BOUNDS:
            raise InputError(f"{kind!r} is not a type of bound")
        lower, upper = _BOUNDS[kind]
        needs_value = _GIVEN in (lower, upper) and kind not in ("SC", "SI")
        has_value = (
            needs_value
            or len(fields) == 3
            or (len(fields) == 2 and fields[1] not in self.columns and fields[0] in self.columns)
        )
        if len(fields) - has_value not in (1, 2):
            raise InputError(f"a bound of type {kind} needs a column" + " and a number" * needs_value)
        value = number(fields.pop()) if has_value else _INFINITY
        if kind in ("PL", "MI") and 0 < abs(float(value)) < 1e20:
            raise InputError(f"a bound of type {kind} is infinite, but this one has the number {value}")
        if (name := fields.pop()) not in self.columns:
            raise InputError(f"column {restore(name)!r} is not listed under COLUMNS")
        if fields:
            self.vector(fields[0])
        self.set_bound(self.lowers, name, value if lower == _GIVEN else lower)
        self.set_bound(self.uppers, name, value if upper == _GIVEN else upper)
        if kind in ("BV", "LI", "UI"):
            self.integers.add(name)
        if kind in ("SC", "SI"):
            self.semi_continuous[restore(name)] = kind

    def set_bound(self, bounds: dict[str, str], name: str, value: str | None) -> None:
        if value is not None:
            if bounds.get(name, value) not in (value, _MINUS_INFINITY, _INFINITY):
                raise InputError(f"a bound of column {restore(name)!r} is set twice")
            bounds[name] = value

    def bound_lines(self) -> Iterator[str]:
        for bounds, kinds in ((self.lowers, ("LO", "LI")), (self.uppers, ("UP", "UI"))):
            yield from (f" {kinds[name in self.integers]} B {MARK}{name} {value}" for name, value in bounds.items())
