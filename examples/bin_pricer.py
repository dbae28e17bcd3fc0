"""A pricer for blocks with one row of small whole weights, such as bins."""

import numpy as np

from orbitalshrink import Model
from orbitalshrink.toolbox import Priced, PricingRequest

MAX_TABLE = 10_000_000


class BinPricer:
    """Bellman's table, with a place for each load. A column with a negative weight, such as "used", is complemented."""

    def supports(self, block: Model) -> bool:
        copies = (block.upper - block.lower).sum()
        if block.rows != 1 or block.row_lower[0] > -np.inf or not block.integer.all() or np.isinf(copies):
            return False
        self.weights, self.side = block.matrix.toarray()[0], block.row_upper[0]
        whole = (self.weights == np.rint(self.weights)).all()
        room = self.side - self.weights @ np.where(self.weights < 0, block.upper, block.lower)
        return bool(whole and (copies + 1) * (room + 1) <= MAX_TABLE)

    def price(self, request: PricingRequest) -> Priced:
        # Start from the lightest pattern. Each step of a column towards its other bound is an item that takes room.
        pattern = np.where(self.weights < 0, request.upper, request.lower)
        direction = np.where(self.weights < 0, -1, 1)
        room = int(np.floor(self.side - self.weights @ pattern))
        if room < 0:
            return Priced(patterns=[], bound=-np.inf)
        sizes, gains = np.abs(self.weights).astype(int), direction * request.profits
        steps = np.where(sizes <= room, request.upper - request.lower, 0).astype(int)
        columns = np.repeat(np.arange(len(pattern)), steps)

        best = np.zeros(room + 1)
        taken = np.zeros((len(columns), room + 1), dtype=bool)
        for item, column in enumerate(columns):
            size = sizes[column]
            with_item = best[: room + 1 - size] + gains[column]
            taken[item, size:] = with_item > best[size:]
            best[size:] = np.maximum(best[size:], with_item)

        for item, column in reversed(list(enumerate(columns))):
            if taken[item, room]:
                pattern[column] += direction[column]
                room -= sizes[column]
        # The table is exact, so the best pattern's profit bounds all others.
        return Priced(patterns=[pattern], bound=float(request.profits @ pattern))
