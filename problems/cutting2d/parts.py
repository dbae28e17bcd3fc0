"""An instance, with identical parts as one type, and the sheets that hold them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints, tolerances

Sheet: TypeAlias = Ints  # A line for each piece: its type, stripe and stack, in the order of stripes and then stacks.


@dataclass(frozen=True, eq=False)
class Parts:
    heights: Ints
    widths: Ints
    counts: Ints
    height: int
    width: int

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def is_fine(self) -> bool:
        """Whether the units are so fine that tables over the sheet take far longer than a heuristic."""
        return self.height * self.width * len(self) > 2e7

    @property
    def simple_bound(self) -> int:
        """By area; by the parts too wide to lie side by side; and by those too high to lie above each other."""
        high, wide, counts = (each.astype(object) for each in (self.heights, self.widths, self.counts))
        sizes = [
            (counts @ (high * wide), self.height * self.width),
            (counts @ (high * (2 * wide > self.width)), self.height),
            (counts @ (wide * (2 * high > self.height)), self.width),
        ]
        return max(-(-int(total) // room) for total, room in sizes)

    def entries(self, sheets: Sequence[Sheet]) -> Floats:
        lines = [np.bincount(sheet[:, 0], minlength=len(self)) for sheet in sheets]
        return np.array(lines, dtype=np.float64).reshape(len(sheets), len(self))

    def exactly(self, sheets: Iterable[Sheet]) -> list[Sheet]:
        """Without the pieces beyond the counts."""
        left, kept = self.counts.copy(), []
        for sheet in sheets:
            fits = (np.bincount(sheet[:, 0], minlength=len(self)) <= left).all()
            if len(part := sheet if fits else within(sheet, left)):
                left -= np.bincount(part[:, 0], minlength=len(self))
                kept.append(part)
        return kept


@dataclass(frozen=True)
class Materials:
    """The origin of a model that is these models side by side, one for each material."""

    models: Sequence[Model]


def tidied(pieces: Ints) -> Sheet:
    """From pieces in any order, flat or not, with any numbers for their stripes and stacks."""
    pieces = pieces.reshape(-1, 3)
    sheet = pieces[np.lexsort((pieces[:, 2], pieces[:, 1]))]
    new = sheet[1:, 1:] != sheet[:-1, 1:]
    sheet[:1, 1:], sheet[1:, 1], sheet[1:, 2] = 0, new[:, 0].cumsum(), new.any(axis=1).cumsum()
    return sheet


def within(sheet: Sheet, counts: Ints) -> Sheet:
    """With no more pieces of a type than these."""
    kept = copy_numbers(sheet[:, 0]) < counts[sheet[:, 0]]
    return sheet if kept.all() else tidied(sheet[kept])


def copy_numbers(types: Ints) -> Ints:
    """How often each entry has come before."""
    order, numbers = np.argsort(types, kind="stable"), np.empty(len(types), dtype=np.int64)
    numbers[order] = np.arange(len(types)) - types[order].searchsorted(types[order])
    return numbers


def whole_sheets(bound: float) -> float:
    return tolerances.round_up(bound, 1, tolerances.DUAL_ERROR)
