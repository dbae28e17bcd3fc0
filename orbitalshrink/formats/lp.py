"""A guard in front of HiGHS's LP reader.

That reader takes the brackets in a name like x[1,2] for a quadratic term, and refuses quadratic rows, indicators,
sets and constants in rows. The guard escapes such names and takes sets out. For each of the others it puts in a
stand-in column, whose entry then tells the row and the sign. Lines keep their numbers.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from orbitalshrink.base.arrays import Bools
from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.entries import binary_bounds
from orbitalshrink.formats.extras import Extras, Product, WeightedSet
from orbitalshrink.formats.lp_sections import binary_columns, refuse_columns_as_headers, without_comments
from orbitalshrink.model.model import Model

_PLAIN = r"[^\s+\-:<>=\[\]*^]*"
_INDEXED_NAME = re.compile(rf"(?<![^\s+\-:<>=\[*])[\d.]*[^\W\d]{_PLAIN}(?:\[(?:[^\s\[\]]|\[[^\s\[\]]*\])*\]{_PLAIN})+")
_AWKWARD = re.compile(r"[\[\]+\-:<>=*^/]")
_ESCAPED = re.compile(r"\{~(\w\w)\}")
_STAND_IN, _ONE = "_{~}", "_{~}one"

_NAME = rf"[^\s+\-:<>=\[\]*^\d.]{_PLAIN}+"
_NUMBER = r"(?>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
_BRACKET = r"\[([^\[\]]*)\](\s*/\s*2(?:\.0*)?(?![^\s+\-<>=]))?"
_PRODUCT = rf"\s*([-+]?)\s*({_NUMBER})?\s*({_NAME})(?:\s*\^\s*2(?![^\s+\-])|(?:\s*\*\s*|\s+)({_NAME}))\s*"
_INDICATOR = rf"(?<!\S)({_NAME}\s*:\s*)?({_NAME})\s*=\s*([01])(?:\.0*)?\s*->(\s*[-+])?"
_MEMBER = rf"\s*({_NAME})\s*:\s*([-+]?{_NUMBER})(?=[ \t]*$|\s+{_NAME}\s*:)"
_SET = rf"(?<!\S)(sos\s+(?!:))?(?:({_NAME})\s*:\s*)?S([12])\s*::((?:{_MEMBER})*)"
_ROWS = r"^[ \t]*+(subject\s+to|such\s+that|st|s\.t\.)(?!\S|\s*:).*?(?=^[ \t]*+(bounds?|gen(erals?)?|end)(?!\S|\s*:))"
# Sides, the left end of a range, and names are passed over. What is left, with no name behind it, is a constant.
_LEFT_END = rf"\s*[-+]?\s*{_NUMBER}(?=\s*[<>=])"
_CONSTANT = rf"[<>=]+\s*[-+]?\s*{_NUMBER}(?:{_LEFT_END})?|:{_LEFT_END}|{_NAME}|({_NUMBER}(?=\s*[-+<>=]))|{_NUMBER}"


class Guarded:
    """`text` is safe for HiGHS, and `restored` undoes what was done to it."""

    def __init__(self, text: str) -> None:
        if clash := re.search(r"\{~", text):  # It would pass for an escape or a stand-in.
            raise _error(clash, clash.start(), "the characters {~ are not supported")
        lines = text.split("\n")
        self.text = "\n".join(_INDEXED_NAME.sub(_escape, line) if "[" in line else line for line in lines)
        self._extras = Extras()
        self._brackets: dict[str, tuple[list[Product], bool]] = {}  # With whether "/ 2" follows.
        self._indicators: dict[str, tuple[str, int]] = {}
        self._mentioned: dict[str, None] = {}
        rewrites = (("::", _SET, self._set), ("->", _INDICATOR, self._indicator), ("[", _BRACKET, self._bracket))
        for sign, pattern, rewrite in rewrites:
            if sign in self.text:
                self._substitute(pattern, rewrite)
        if self._brackets or self._indicators:  # A last row declares the columns that HiGHS would not see otherwise.
            row = f"Subject To {' + 0 '.join([f'{_STAND_IN}: {_STAND_IN}', *self._mentioned])} >= 0\nEnd\n"
            self.text = re.sub(r"^[ \t]*end\s*\Z", lambda _: row, self.text, flags=re.M | re.I)

    def admit_constants(self) -> None:
        """Give each constant on the left of a row a stand-in. That is slow, so it waits until HiGHS complains."""

        def in_rows(section: re.Match[str]) -> str:
            return re.sub(_CONSTANT, lambda term: term[0] + f" {_ONE} " * bool(term[1]), section[0])

        self.text = re.sub(_ROWS, in_rows, without_comments(self.text), flags=re.M | re.I | re.S)

    def restored(self, model: Model, semi_continuous: list[str]) -> Model:
        refuse_columns_as_headers(self.text, model.column_names)
        names = tuple(map(_restore, model.column_names))
        lower, upper = binary_bounds(names, model.lower, model.upper, self._wide_binaries(model))
        row_names = tuple(map(_restore, model.row_names))
        model = replace(model, lower=lower, upper=upper, column_names=names, row_names=row_names)
        self._extras.semi_continuous += map(_restore, semi_continuous)
        if _ONE in model.column_names:
            model = _without_constants(model)
        if self._brackets or self._indicators:
            model = self._without_stand_ins(model)
        return self._extras.attached_to(model)

    def _wide_binaries(self, model: Model) -> Bools:
        """HiGHS caps a binary column only if it has no upper bound. Few files need the search through the text."""
        wide: Bools = model.integer & np.isfinite(model.upper) & ((model.lower < 0) | (model.upper > 1))
        if not wide.any():
            return wide
        binary = binary_columns(self.text)
        return wide & np.array([name in binary for name in model.column_names], dtype=np.bool_)

    def _substitute(self, pattern: str, rewrite: Callable[[re.Match[str]], str]) -> None:
        def on_the_same_lines(match: re.Match[str]) -> str:
            return "\n" * match[0].count("\n") + rewrite(match)

        self.text = re.sub(pattern, on_the_same_lines, without_comments(self.text), flags=re.M | re.I)

    def _set(self, match: re.Match[str]) -> str:
        members = [(_restore(name), float(weight)) for name, weight in re.findall(_MEMBER, match[4], re.M)]
        if not members:
            raise _error(match, match.start(3), "a set needs members, written as column:weight")
        self._extras.sets.append(WeightedSet(int(match[3]), _restore(match[2] or ""), members))
        # Without a section in its place, whatever else stands under SOS would count for the section before.
        return "Bounds" if match[1] else ""

    def _indicator(self, match: re.Match[str]) -> str:
        """There is always a label, so that HiGHS refuses an indicator in the middle of a row."""
        stand_in = f"{_STAND_IN}i{len(self._indicators)}"
        self._indicators[stand_in] = (_restore(match[2]), int(match[3]))
        self._mentioned[match[2]] = None
        label = "".join(match[1].split()) if match[1] else f"if{len(self._indicators)}:"
        return f"{label} {stand_in} {(match[4] or '+').strip()} "

    def _bracket(self, match: re.Match[str]) -> str:
        products: list[Product] = []
        at, end = match.span(1)
        while at < end and not (at == match.start(1) and match[1].isspace()):
            term = self._product.match(match.string, at, end)
            if term is None or (products and not term[1]):
                raise _error(match, end - len(match.string[at:end].lstrip()), "expected a term like 2 x * y or x ^ 2")
            one, other, value = term[3], term[4] or term[3], float(term[1] + (term[2] or "1"))
            products.append((_restore(one), _restore(other), value / 2 if match[2] else value))
            self._mentioned |= {one: None, other: None}
            at = term.end()
        stand_in = f"{_STAND_IN}q{len(self._brackets)}"
        self._brackets[stand_in] = (products, bool(match[2]))
        return f" {stand_in} "

    @cached_property
    def _product(self) -> re.Pattern[str]:
        return re.compile(_PRODUCT)

    def _without_stand_ins(self, model: Model) -> Model:
        if model.row_names[-1:] != (_STAND_IN,):
            raise InputError("the file must close with End, on a line of its own")
        by_column, own = model.matrix[:-1].tocsc(), np.array(model.column_names) != _STAND_IN
        for column, name in enumerate(model.column_names):
            if name in self._brackets or name in self._indicators:
                own[column], at = False, by_column.indptr[column]
                if at < by_column.indptr[column + 1]:
                    self._place(name, model.row_names[by_column.indices[at]], by_column.data[at])
                else:
                    self._place(name, None, model.costs[column])
        sides = {vector: getattr(model, vector)[:-1] for vector in ("row_lower", "row_upper", "row_names")}
        return _only(replace(model, matrix=model.matrix[:-1], **sides), own)

    def _place(self, stand_in: str, row: str | None, factor: float) -> None:
        if stand_in in self._indicators and row is not None:
            self._extras.indicators[row] = self._indicators[stand_in]
            return
        if stand_in in self._indicators or not factor:
            raise InputError("an indicator or a bracket stands outside the rows")
        products, halved = self._brackets[stand_in]
        if row is None and not halved:
            self._extras.readings["bracket"] = "a bracket in the objective has no / 2 behind it: it is not halved"
        self._extras.products.setdefault(row, []).extend((one, other, factor * value) for one, other, value in products)


def _without_constants(model: Model) -> Model:
    own = np.array(model.column_names) != _ONE
    constants = model.matrix[:, ~own].toarray()[:, 0]
    return replace(_only(model, own), row_lower=model.row_lower - constants, row_upper=model.row_upper - constants)


def _only(model: Model, columns: Bools) -> Model:
    vectors = {vector: getattr(model, vector)[columns] for vector in ("costs", "lower", "upper", "integer")}
    names = tuple(compress(model.column_names, columns))
    return replace(model, matrix=model.matrix[:, columns], column_names=names, **vectors)


def as_written(message: str) -> str:
    """A message of HiGHS, in the file's own words."""
    message = message.replace(_ONE, "a constant")
    return _restore(re.sub(rf"{re.escape(_STAND_IN)}(?:(q)|i)\d+", lambda name: "[" if name[1] else "->", message))


def _error(match: re.Match[str], position: int, message: str) -> InputError:
    line = match.string.count("\n", 0, position) + 1
    return InputError(f"line {line}: {message}")


def _restore(name: str) -> str:
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), name)


def _escape(name: re.Match[str]) -> str:
    return _AWKWARD.sub(lambda character: f"{{~{ord(character[0]):02x}}}", name[0])
