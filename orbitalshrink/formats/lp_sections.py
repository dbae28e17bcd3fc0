"""Finding the sections of an LP file.

Neither the kernel nor HiGHS reads lazy rows, user cuts or general constraints. These are taken out of the text,
or given a header that both know. Lines keep their numbers.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from orbitalshrink.base.errors import InputError
from orbitalshrink.formats.files import words_of
from orbitalshrink.formats.general import FUNCTIONS, GeneralConstraint, unsupported

_FLAGS = re.IGNORECASE | re.MULTILINE | re.ASCII
_WORD_ENDS = r"(?![^\s+\-])(?![ \t]*:)"  # With a colon behind it, a keyword is a row's name.

_LAZY = r"lazy[ \t]+constraints(?:[ \t]+[123](?=[ \t]*$))?"  # The number tells Gurobi how eagerly to add the rows.
_CUTS = r"user[ \t]+cuts"
_GENERAL = r"general[ \t]+constraints?|gencons|g\.c\."
_REFUSED = {
    "piecewise": "piecewise linear objectives (PWLObj)",
    "scenario": "scenarios",
    "objectives": "multiple objectives",
}
_HEADER = (
    rf"^[ \t]*+(?:(?P<lazy>{_LAZY})|(?P<cuts>{_CUTS})|(?P<general>{_GENERAL})"
    r"|(?P<piecewise>pwlobj(?=\s+\S+\s*:\s*\())"
    r"|(?P<scenario>scenario[ \t]+\S+(?=\s+(?:subject\s+to|m(?:in|ax)imize|bounds)\s))"
    rf"|(?P<objectives>m(?:in|ax)\w*[ \t]+multi-objectives)){_WORD_ENDS}"
)
_BINARY = r"bin|binary|binaries"
_OTHER_SECTIONS = (
    r"subject\s+to|such\s+that|st\.?|s\.t\.?|bounds?|gen|generals?|int|integers?|semis?|semi-continuous|sos[12]?|end"
)
_KEYWORD = rf"(?:{_LAZY}|{_CUTS}|{_GENERAL}|{_BINARY}|{_OTHER_SECTIONS}|pwlobj|scenario){_WORD_ENDS}"
_ANY_HEADER = rf"^([ \t]*+)({_KEYWORD})"  # HiGHS takes a keyword for a name unless it starts a line.

_NAME = r"(?:\[[^\s\]]*\]|[^\s:=])++"
_EQUATION = rf"(?:({_NAME})\s*:\s*)?({_NAME})\s*=\s*([a-z][\w.]*)"
_END_OF_EQUATIONS = rf"\s*?(?={_ANY_HEADER}|\Z)(?!\s*{_NAME}\s*=)"  # A result may be named like a section.
# Gurobi sets commas and parentheses apart by spaces, since its names may hold both. People do not.
_SPACED_OPERANDS = r"\s*\(\s+((?:\S++\s+,\s+)*+\S++)\s+\)(?!\S)"
_OPERAND = r"(?:[-+!~]\s*)?(?:[^\s,()\[\]]|\[[^\s\]]*\]|\([^\s()]*\))++"
_TIGHT_OPERANDS = rf"\s*\(\s*({_OPERAND}(?:\s*,\s*{_OPERAND})*+)?\s*\)"


@dataclass
class Sections:
    """`model` is an LP file with the lazy rows among its rows. Each section of user cuts is an LP file of its own."""

    model: str = ""
    user_cuts: list[str] = field(default_factory=list)
    general: list[GeneralConstraint] = field(default_factory=list)


def without_comments(text: str) -> str:
    return re.sub(r"\\.*", "", text)


def split_sections(text: str) -> Sections | None:
    """None if the file has none of these sections."""
    return _Splitter(without_comments(text)).split()


def binary_columns(text: str) -> set[str]:
    """The names in the sections of binary columns. HiGHS does not tell them from general integers."""
    text = without_comments(text)
    names: set[str] = set()
    for header in re.finditer(rf"^[ \t]*+(?:{_BINARY}){_WORD_ENDS}", text, _FLAGS):
        names.update(words_of(text[header.end() : _next_section(text, header.end())]))
    return names


def refuse_columns_as_headers(text: str, columns: Iterable[str]) -> None:
    """A column named `bin` that starts a line under Binaries would pass for a header, and silently lose its type."""
    keyword = re.compile(_KEYWORD, _FLAGS)
    suspects = set(filter(keyword.fullmatch, columns))
    if not suspects:
        return
    for earlier, header in pairwise(re.finditer(_ANY_HEADER, text, _FLAGS)):
        is_indented = len(header[1]) > len(earlier[1])
        if is_indented and header[2] in suspects:
            line = text.count("\n", 0, header.start()) + 1
            raise InputError(f"line {line}: {header[2]!r} may be a column or the start of a section: rename the column")


def _next_section(text: str, start: int) -> int:
    header = re.compile(_ANY_HEADER, _FLAGS).search(text, start)
    return header.start() if header else len(text)


class _Splitter:
    """Moves through the text once, and knows the line that it is on."""

    def __init__(self, text: str) -> None:
        self._text, self._position, self._line = text, 0, 1
        self._sections = Sections()

    def split(self) -> Sections | None:
        kept = []
        while header := re.compile(_HEADER, _FLAGS).search(self._text, self._position):
            kept.append(self._advance(header.start()))
            if header.lastgroup in _REFUSED:
                raise InputError(f"line {self._line}: {_REFUSED[header.lastgroup]} are not supported")
            first_line = self._line
            self._advance(header.end())
            if header["lazy"]:
                kept.append("Subject To")
            elif header["cuts"]:
                self._take_user_cuts()
            else:
                self._take_general_constraints()
            kept.append("\n" * (self._line - first_line))
        if not kept:
            return None
        self._sections.model = "".join(kept) + self._text[self._position :]
        return self._sections

    def _advance(self, position: int) -> str:
        passed = self._text[self._position : position]
        self._position = position
        self._line += passed.count("\n")
        return passed

    def _take(self, pattern: str) -> re.Match[str] | None:
        match = re.compile(pattern, _FLAGS).match(self._text, self._position)
        if match:
            self._advance(match.end())
        return match

    def _take_user_cuts(self) -> None:
        line_breaks = "\n" * (self._line - 1)
        rows = self._advance(_next_section(self._text, self._position))
        if rows.strip():
            self._sections.user_cuts.append(f"Minimize{line_breaks} Subject To{rows}\nEnd\n")

    def _take_general_constraints(self) -> None:
        general = self._sections.general
        while not self._take(_END_OF_EQUATIONS):
            self._take(r"\s*")
            line = self._line
            if (equation := self._take(_EQUATION)) is None:
                raise InputError(f"line {line}: expected a general constraint like r = MAX ( x , y , 2 )")
            name, result, function = equation.groups()
            if function.upper() not in FUNCTIONS:
                raise InputError(f"line {line}: {unsupported(function)}")
            constraint = GeneralConstraint(line, name or f"GC{len(general)}", function.upper(), result)
            if not re.match(r"[^\d.+\-<>*^\[]", result) or re.search(r"[+\-<>*^]", result.partition("[")[0]):
                raise constraint.fault(f"needs a column as its result, not {result!r}")
            constraint.operands = self._take_operands(constraint)
            general.append(constraint)

    def _take_operands(self, constraint: GeneralConstraint) -> list[str]:
        if spaced := self._take(_SPACED_OPERANDS):
            return words_of(spaced[1])[::2]
        if tight := self._take(_TIGHT_OPERANDS):
            return ["".join(words_of(operand)) for operand in re.findall(_OPERAND, tight[1] or "", _FLAGS)]
        raise constraint.fault("needs columns or numbers in parentheses, with commas between them")
