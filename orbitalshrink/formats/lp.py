"""A guard in front of HiGHS's LP reader, which takes the brackets in a name like x[1,2] for a quadratic term."""

import re

_INDEXED_NAME = re.compile(r"(?<![^\s+\-:<>=])[\d.]*[^\W\d][^\s+\-:<>=\[]*(?:\[[^\s\]]*\][^\s+\-:<>=\[]*)+")
_AWKWARD = re.compile(r"[\[\]+\-:<>=*^/]")
_ESCAPED = re.compile(r"\{~(\w\w)\}")


def guard(lines: list[str]) -> str:
    """The file as text that is safe for HiGHS. `restore` undoes what this does to names."""
    return "\n".join(_INDEXED_NAME.sub(_escape, line) if "[" in line else line for line in lines)


def restore(name: str) -> str:
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), name)


def _escape(name: re.Match[str]) -> str:
    return _AWKWARD.sub(lambda character: f"{{~{ord(character[0]):02x}}}", name[0])
