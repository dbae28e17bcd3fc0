"""Set partitioning over the patterns of all solutions so far."""

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats
from orbitalshrink.heuristics.briefly import solve_briefly
from orbitalshrink.model.model import Model
from orbitalshrink.search.settings import Settings
from orbitalshrink.structure.blocks import Blocks

_MOST_VALUES = 5_000_000  # That the patterns of one kind may take to store.
_GROWTH, _LEAST_GROWTH = 1.5, 10


class PatternPool:
    """Like blocks can take each other's patterns."""

    def __init__(self, model: Model, blocks: Blocks) -> None:
        self._model, self._kinds = model, blocks.kinds
        self._linking_rows = blocks.linking_rows()
        self._outer = np.delete(np.arange(model.columns), np.concatenate([k.columns.ravel() for k in blocks.kinds]))
        self._numbers: list[dict[bytes, int]] = [{} for _ in blocks.kinds]  # Of each kind's patterns.
        self._last_size = blocks.count

    @classmethod
    def if_of_use(cls, model: Model, blocks: Blocks | None) -> "PatternPool | None":
        """Patterns are independent of each other only if the blocks' rows hold no shared column."""
        if blocks is None or not model.linear:
            return None
        pool = cls(model, blocks)
        own_rows = np.delete(np.arange(model.rows), pool._linking_rows)
        return None if model.matrix[own_rows][:, pool._outer].nnz else pool

    @property
    def has_grown(self) -> bool:
        """Enough since it was last recombined."""
        return len(self) >= _GROWTH * self._last_size + _LEAST_GROWTH

    def __len__(self) -> int:
        return sum(map(len, self._numbers))

    def add(self, values: Floats) -> None:
        for kind, numbers in zip(self._kinds, self._numbers, strict=True):
            if len(numbers) * kind.columns.shape[1] > _MOST_VALUES:
                numbers.clear()
            for pattern in values[kind.columns]:
                numbers.setdefault(pattern.tobytes(), len(numbers))

    def recombined(self, best: Floats, engine: str, seconds: float, settings: Settings) -> Floats:
        """The best choice of patterns that the engine finds, starting from those of the `best` solution."""
        self.add(best)
        self._last_size = len(self)
        patterns = [np.array([np.frombuffer(pattern) for pattern in numbers]) for numbers in self._numbers]
        counts = [
            np.bincount([numbers[pattern.tobytes()] for pattern in best[kind.columns]], minlength=len(numbers))
            for kind, numbers in zip(self._kinds, self._numbers, strict=True)
        ]
        start = np.concatenate([*counts, best[self._outer]], dtype=np.float64)
        chosen = solve_briefly(engine, self._partitioning(patterns), start, seconds, settings).values
        return best if chosen is None else self._solution(patterns, chosen)

    def _partitioning(self, patterns: list[Floats]) -> Model:
        """A column counts the blocks that take one pattern. The outer columns follow, as they are."""
        model, outer = self._model, self._outer
        linking = model.matrix[self._linking_rows]
        entries, costs = [], []
        for kind, own in zip(self._kinds, patterns, strict=True):
            entries.append(linking[:, kind.columns[0]] @ sparse.csr_array(own.T))
            costs.append(own @ model.costs[kind.columns[0]])
        sizes, blocks = [len(own) for own in patterns], [kind.count for kind in self._kinds]
        kind_of = np.repeat(np.arange(len(sizes)), sizes)
        shape = len(sizes), len(kind_of) + len(outer)
        convexity = sparse.csr_array((np.ones(len(kind_of)), (kind_of, np.arange(len(kind_of)))), shape)
        return Model(
            sparse.vstack([sparse.hstack([*entries, linking[:, outer]]), convexity]),
            np.concatenate([*costs, model.costs[outer]]),
            row_lower=np.append(model.row_lower[self._linking_rows], blocks),
            row_upper=np.append(model.row_upper[self._linking_rows], blocks),
            lower=np.append(np.zeros(sum(sizes)), model.lower[outer]),
            upper=np.append(np.repeat(blocks, sizes), model.upper[outer]),
            integer=np.append(np.ones(sum(sizes), dtype=bool), model.integer[outer]),
            maximize=model.maximize,
        )

    def _solution(self, patterns: list[Floats], chosen: Floats) -> Floats:
        *counts, outer_values = np.split(chosen, np.cumsum([len(own) for own in patterns]))
        values = np.zeros(self._model.columns)
        values[self._outer] = outer_values
        for kind, own, count in zip(self._kinds, patterns, counts, strict=True):
            values[kind.columns] = np.repeat(own, count.astype(np.int64), axis=0)
        return values
