"""The user's say in the group: columns that it must fix, and rows that it may ignore."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import translate
from typing import TypeAlias

import numpy as np

from orbitalshrink.base.errors import InputError
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import without_rows

Names: TypeAlias = str | Iterable[str]


@dataclass(frozen=True)
class Subgroup:
    """The point-wise stabiliser of the `fixed` columns, in the group of the model without its `dropped` rows."""

    fixed: tuple[int, ...] = ()
    dropped: tuple[int, ...] = ()

    @classmethod
    def named(cls, model: Model, stabilise: Names, drop_rows: Names) -> "Subgroup":
        return cls(_matching("column", model.column_names, stabilise), _matching("row", model.row_names, drop_rows))

    def relaxation_of(self, model: Model) -> Model:
        return without_rows(model, np.isin(np.arange(model.rows), self.dropped)) if self.dropped else model


WHOLE = Subgroup()


def _matching(kind: str, names: Sequence[str], patterns: Names) -> tuple[int, ...]:
    """An exact name goes before a pattern, since `c[1]` is both."""
    patterns = [patterns] if isinstance(patterns, str) else list(patterns)
    index = {name: at for at, name in enumerate(names)} if patterns else {}
    found: list[int] = []
    for pattern in patterns:
        if not isinstance(pattern, str):
            raise InputError(f"{kind}s are chosen by name or pattern, not by {pattern!r}")
        if pattern in index:
            found.append(index[pattern])
            continue
        matches = list(filter(re.compile(translate(pattern)).match, names))
        if not matches:
            raise InputError(f"no {kind} matches {pattern!r}")
        found += [index[name] for name in matches]
    return tuple(dict.fromkeys(found))
