"""Patterns: regular expressions over the words of a shift, such as `stretch{4,} break stretch{4,}`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from orbitalshrink import InputError

_TOKEN = re.compile(r"""\s*(\{[^{}]*\}|[()|?*+]|"[^"]*"|'[^']*'|[^\s(){}|?*+]+|\S)""")
_COUNTS = re.compile(r"\{\s*(\d{0,9})\s*(?:([,-])\s*(\d{0,9})\s*)?\}")
_SIGNS: dict[str, tuple[int, int | None]] = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_MAX_DEPTH = 40  # Of brackets.
_MAX_SIZE = 20_000  # In words, with the repeats written out.


@dataclass(frozen=True)
class Word:
    """One period, with any of these labels."""

    labels: tuple[int, ...]


@dataclass(frozen=True)
class Chain:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Choice:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Repeat:
    part: "Pattern"
    least: int
    most: int | None


Pattern: TypeAlias = Word | Chain | Choice | Repeat


def parse(text: str, words: Mapping[str, tuple[int, ...]]) -> Pattern:
    """`words` has each word's labels. A `stretch` is like `work`, but keeps its activity while it is repeated."""
    tokens = _TOKEN.findall(text)[::-1]
    pattern = _choice(tokens, words, 0)
    if tokens:
        raise InputError("a ')' closes nothing")
    if _size(pattern) > _MAX_SIZE:
        raise InputError(f"written out, its repeats make more than {_MAX_SIZE:,} words")
    return pattern


def matches(pattern: Pattern, labels: Sequence[int]) -> bool:
    """Straight from the definition. It shares nothing with the automata or the grammar, whose shifts it checks."""

    @cache
    def stops(part: Pattern, start: int) -> frozenset[int]:
        match part:
            case Word(allowed):
                return frozenset([start + 1] if start < len(labels) and labels[start] in allowed else [])
            case Choice(parts):
                return frozenset(end for each in parts for end in stops(each, start))
            case Chain(parts):
                reached = {start}
                for each in parts:
                    reached = {end for at in reached for end in stops(each, at)}
                return frozenset(reached)
            case Repeat(each, least, most):
                reached, found, times = {start}, set[int](), 0
                while reached and (most is None or times <= most):
                    if times >= least:
                        found |= reached
                    reached = {end for at in reached for end in stops(each, at)} - found
                    times += 1
                return frozenset(found)

    return len(labels) in stops(pattern, 0)


def ends(pattern: Pattern, step: int) -> set[int | None]:
    """The labels that it can begin with, or with a `step` of -1 end with. None is among them if it can be empty."""
    match pattern:
        case Word(labels):
            return set(labels)
        case Choice(parts):
            return {label for part in parts for label in ends(part, step)}
        case Repeat(part, least, _):
            return ends(part, step) | (set() if least else {None})
        case Chain(parts):
            found: set[int | None] = {None}
            for part in parts[::step]:
                if None in found:
                    found = found - {None} | ends(part, step)
            return found


def _choice(tokens: list[str], words: Mapping[str, tuple[int, ...]], depth: int) -> Pattern:
    if depth > _MAX_DEPTH:
        raise InputError(f"brackets are nested more than {_MAX_DEPTH} deep")
    chains: list[list[Pattern]] = [[]]
    while tokens and tokens[-1] != ")":
        if tokens[-1] == "|":
            tokens.pop()
            chains.append([])
        else:
            chains[-1].append(_term(tokens, words, depth))
    if not all(chains):
        raise InputError("it is empty, or has nothing in a bracket or beside a '|'")
    parts = tuple(Chain(tuple(chain)) if len(chain) > 1 else chain[0] for chain in chains)
    return Choice(parts) if len(parts) > 1 else parts[0]


def _term(tokens: list[str], words: Mapping[str, tuple[int, ...]], depth: int) -> Pattern:
    token = tokens.pop()
    name = token[1:-1] if len(token) > 1 and token[0] == token[-1] in "\"'" else token
    if token == "(":
        part = _choice(tokens, words, depth + 1)
        if not tokens:
            raise InputError("a '(' is never closed")
        tokens.pop()
    elif name in words or name == "stretch":
        part = Word(words["work" if name == "stretch" else name])
    else:
        raise InputError(f"{token[:30]!r} stands where a word should: {', '.join([*words, 'stretch'])}")
    if not (tokens and (tokens[-1] in _SIGNS or tokens[-1].startswith("{"))):
        return _stretch(words, 1, None) if name == "stretch" else part
    least, most = _counts(tokens.pop())
    return _stretch(words, least, most) if name == "stretch" else Repeat(part, least, most)


def _stretch(words: Mapping[str, tuple[int, ...]], least: int, most: int | None) -> Pattern:
    return Choice(tuple(Repeat(Word((label,)), least, most) for label in words["work"]))


def _counts(token: str) -> tuple[int, int | None]:
    if token in _SIGNS:
        return _SIGNS[token]
    found = _COUNTS.fullmatch(token)
    first, separator, last = found.groups() if found else ("", "", "")
    if first or last:
        least = int(first or 0)
        most: int | None = least
        if separator:
            most = int(last) if last else None
        if most is None or max(least, 1) <= most:
            return least, most
    raise InputError(f"{token[:30]!r} is not a count like {{4}}, {{4,}} or {{4,8}}")


def _size(pattern: Pattern) -> int:
    match pattern:
        case Word():
            return 1
        case Repeat(part, least, most):
            return _size(part) * (most or least + 1)
        case _:
            return sum(map(_size, pattern.parts))
