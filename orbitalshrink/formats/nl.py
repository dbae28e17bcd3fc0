"""AMPL's .nl files, which Pyomo and JuMP write too."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.files import PathLike, naming, read_bytes, read_lines
from orbitalshrink.formats.nl_expressions import added, read_expression
from orbitalshrink.formats.nl_words import Header, header_and_words
from orbitalshrink.model.draft import Draft, refuse
from orbitalshrink.model.expressions import Expression, column, weighted_sum
from orbitalshrink.model.model import Model

_OF_COLUMNS, _IS_REAL = 0, 4  # The bits of a suffix's kind.


@dataclass(frozen=True)
class NlFile:
    """`start` has the initial guesses. A nonlinear objective gives the model a column more than the header has."""

    header: Header
    model: Model
    start: list[float | None]


def read_nl(path: PathLike) -> NlFile:
    with naming(path):
        return nl_file(bytes(read_bytes(Path(path))), Path(path))


def nl_file(content: bytes, path: Path) -> NlFile:
    """The names are in the files beside it that end in .col and .row, if there are any."""
    reader = _Reader(content)
    header = reader.header
    model = reader.model(_names(path, ".col", header.columns), _names(path, ".row", header.rows))
    return NlFile(header, model, [reader.guesses.get(at) for at in range(model.columns)])


def _names(path: Path, suffix: str, count: int) -> list[str]:
    """A list of another length is left over from another model."""
    beside = path.with_suffix(suffix)
    names = [line for line in read_lines(beside) if line] if beside.is_file() and beside.stat().st_size else []
    return names[:count] if len(names) == count or (suffix == ".row" and len(names) > count) else [""] * count


class _Reader:
    def __init__(self, content: bytes) -> None:
        self.header, self._words = header_and_words(content)
        self.guesses: dict[int, float] = {}
        self._rows = defaultdict[int, list[Expression]](list)
        self._objectives = defaultdict[int, list[Expression]](list)
        self._defined: dict[int, Expression] = {}
        self._suffixes: dict[str, dict[int, float]] = {}
        self._sides: list[tuple[float, float]] = []
        self._bounds: list[tuple[float, float]] = []
        self._maximize, self._linear_terms = False, 0
        segments: dict[str, Callable[[], object]] = {
            "C": lambda: self._rows[self._index(self.header.rows)].append(self._expression()),
            "J": lambda: self._rows[self._index(self.header.rows)].append(self._linear(self._words.whole())),
            "O": self._objective,
            "G": lambda: self._objectives[self._index(self.header.objectives)].append(
                self._linear(self._words.whole())
            ),
            "V": self._definition,
            "S": self._suffix,
            "r": lambda: self._sides.extend(self._limits() for _ in range(self.header.rows)),
            "b": lambda: self._bounds.extend(self._limits() for _ in range(self.header.columns)),
            "x": lambda: self.guesses.update(self._pairs(self._words.whole(), self.header.columns)),
            "d": lambda: dict(self._pairs(self._words.whole(), self.header.rows)),
            "k": lambda: [self._words.whole() for _ in range(self._words.whole())],
            "F": lambda: refuse("an external function"),
            "L": lambda: refuse("a logical constraint"),
        }
        while letter := self._words.letter():
            if letter not in segments:
                raise InputError(f"no part of an .nl file starts with {letter!r}")
            segments[letter]()
        self._require_all_parts()

    def _require_all_parts(self) -> None:
        header = self.header
        has_limits = (len(self._bounds), len(self._sides)) == (header.columns, header.rows)
        if not has_limits or len(self._rows) < header.rows or self._linear_terms < header.linear_terms:
            raise InputError("the .nl file is cut off")
        if header.objectives > 1:
            raise InputError(f"the model has {header.objectives} objectives: drop all but one")

    def _index(self, count: int) -> int:
        if not 0 <= (index := self._words.whole()) < count:
            raise InputError(f"the index {index} is beyond the sizes in the header")
        return index

    def _pairs(self, count: int, indices: int, are_whole: bool = False) -> Iterator[tuple[int, float]]:
        for _ in range(count):
            yield self._index(indices), self._words.whole() if are_whole else self._words.real()

    def _linear(self, count: int) -> Expression:
        self._linear_terms += count
        return weighted_sum((factor, column(at)) for at, factor in self._pairs(count, self.header.columns))

    def _expression(self) -> Expression:
        return read_expression(self._words, self._variable)

    def _variable(self, index: int) -> Expression:
        if 0 <= index < self.header.columns:
            return column(index)
        if index not in self._defined:
            raise InputError(f"the variable v{index} is not defined")
        return self._defined[index]

    def _objective(self) -> None:
        index, self._maximize = self._index(self.header.objectives), bool(self._words.whole())
        self._objectives[index].append(self._expression())

    def _definition(self) -> None:
        index, count, _ = (self._words.whole() for _ in range(3))
        terms = [(self._words.whole(), self._words.real()) for _ in range(count)]
        linear = [(factor, self._variable(at)) for at, factor in terms]
        self._defined[index] = weighted_sum([*linear, (1, self._expression())])

    def _suffix(self) -> None:
        kind, count, name = self._words.whole(), self._words.whole(), self._words.name()
        values = dict(self._pairs(count, 2**31, are_whole=not kind & _IS_REAL))
        if kind & 3 == _OF_COLUMNS:
            self._suffixes[name] = values

    def _limits(self) -> tuple[float, float]:
        real = self._words.real
        match self._words.letter():
            case "0":
                return real(), real()
            case "1":
                return -math.inf, real()
            case "2":
                return real(), math.inf
            case "3":
                return -math.inf, math.inf
            case "4":
                return (value := real()), value
            case "5":
                refuse("a complementarity condition")
        raise InputError("the limits of a row or a column are cut off or damaged")

    def model(self, column_names: list[str], row_names: list[str]) -> Model:
        draft, header = Draft(), self.header
        for at, (name, (lower, upper)) in enumerate(zip(column_names, self._bounds, strict=True)):
            if at in header.binary:
                lower, upper = max(lower, 0), min(upper, 1)
            draft.column(name, lower, upper, any(at in each for each in header.integer))
        for at, (name, sides) in enumerate(zip(row_names, self._sides, strict=True)):
            draft.expression_row(name, added(*self._rows[at]), *sides)
        self._add_sets(draft)
        objective = added(*self._objectives[0])
        return draft.model(*draft.expression_objective(objective, self._maximize), self._maximize)

    def _add_sets(self, draft: Draft) -> None:
        """A positive number makes a set of kind 1. AMPL itself writes `sos` for sets whose rows say the same."""
        sets, weights = defaultdict[float, list[tuple[int, float]]](list), self._suffixes.get("ref", {})
        for at, number in self._suffixes.get("sosno", {}).items():
            if at >= self.header.columns:
                raise InputError(f"the suffix sosno has the index {at}, which is beyond the sizes in the header")
            if number:
                sets[number].append((at, weights.get(at, 0)))
        for number, members in sets.items():
            draft.numbered_set(number, members)
