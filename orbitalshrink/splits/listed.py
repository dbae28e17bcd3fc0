"""Lists of sets, and set partitioning over them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, Matrix
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.cuts import Cut, with_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import LP_ERROR, round_up
from orbitalshrink.search.deadline import Deadline

_NOISE = 1e-13  # A cost this small beside the largest is a rounding error.


@dataclass(frozen=True, eq=False)
class Listed:
    """Each set has two words of bits for its items, a kind of block, a cost, and the excess of each level."""

    masks: Ints
    kinds: Ints
    costs: Floats
    excesses: Floats

    @classmethod
    def joined(cls, lists: Sequence["Listed"]) -> "Listed":
        return cls(*map(np.concatenate, zip(*(vars(each).values() for each in lists), strict=True)))

    def __len__(self) -> int:
        return len(self.costs)

    def only(self, sets: Bools | Ints) -> "Listed":
        return Listed(self.masks[sets], self.kinds[sets], self.costs[sets], self.excesses[sets])

    def members(self, items: int) -> Bools:
        """A line for each set."""
        return np.unpackbits(self._as_bytes(), axis=1, count=items, bitorder="little").view(bool)

    def totals(self, by_item: Floats) -> Floats:
        """For each set. Each byte of its bits looks up its part in a table."""
        as_bytes = self._as_bytes()
        bits = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
        tables = np.pad(by_item, (0, -len(by_item) % 8)).reshape(-1, 8) @ bits.T
        totals = np.zeros(len(self))
        for at, table in enumerate(tables):
            totals += table[as_bytes[:, at]]
        return totals

    def _as_bytes(self) -> NDArray[np.uint8]:
        return np.ascontiguousarray(self.masks, dtype="<i8").view(np.uint8)

    def entries(self, items: int, kinds: int) -> Matrix:
        """A line for each set, with ones for its items and then for its kind."""
        line, item = np.nonzero(self.members(items))
        at = np.append(line, np.arange(len(self))), np.append(item, items + self.kinds)
        return sparse.csr_array((np.ones(len(at[0])), at), (len(self), items + kinds))

    def as_a_model(self, items: int, sides: Floats, most: float) -> Model:
        """A column counts each set, and one more is the excess of each level. Together they cost at `most` this.

        Each item is in one set, and each kind's blocks are so many, so each level is at least their mean excess.
        """
        sets, levels = self.excesses.shape
        entries = self.entries(items, len(sides) - items).T
        rows = [sparse.hstack([entries, sparse.csr_array((len(sides), levels))])]
        for level in range(levels):
            peak = sparse.csr_array(-np.outer(sides, np.arange(levels) == level))
            rows.append(sparse.hstack([entries @ sparse.diags_array(self.excesses[:, level]), peak]))
        costs = np.append(self.costs, np.ones(levels))
        costs[np.abs(costs) < _NOISE * np.abs(costs).max()] = 0
        limited = levels * len(sides)
        return Model(
            sparse.vstack([*rows, sparse.csr_array(costs[None])]),
            costs,
            row_lower=np.append(sides, np.full(limited + 1, -np.inf)),
            row_upper=np.concatenate([sides, np.zeros(limited), [most]]),
            upper=np.append(np.where(self.masks.any(axis=1), 1, sides[items + self.kinds]), np.full(levels, np.inf)),
            integer=np.arange(sets + levels) < sets,
        )


def with_whole_blocks(model: Model, sets: Listed, deadline: Deadline) -> Model:
    """The LP's fewest blocks in use, rounded up. Where each block has its own price, no branching comes near that."""
    is_used = np.pad(sets.masks.any(axis=1), (0, model.columns - len(sets))).astype(float)
    if is_used[: len(sets)].all():
        return model
    fewest = LinearProgram(replace(model, costs=is_used)).bound(deadline)
    if not math.isfinite(fewest):
        return model
    return with_rows(
        model, [Cut(dict.fromkeys(np.flatnonzero(is_used).tolist(), 1.0), lower=round_up(fewest, 1, LP_ERROR))]
    )
