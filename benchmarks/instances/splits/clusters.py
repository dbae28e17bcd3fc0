"""Points are split into clusters."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.changes import changed
from benchmarks.instances.draft import Draft, Random
from benchmarks.instances.splits.common import fits, places
from orbitalshrink import Model, QuadraticRow
from orbitalshrink.toolbox import Floats, Ints

SIDE = 10  # Each coordinate is between 0 and this.


@dataclass(frozen=True)
class Points:
    size: int
    points: Floats

    @property
    def blocks(self) -> int:
        return -(-len(self.points) // self.size)


class Diameter(Points):
    """Minimise the largest distance within a cluster. Each has room for one point more than the mean."""

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        return cls(size, random.uniform(0, SIDE, (items, 3)))

    @property
    def distances(self) -> Floats:
        return np.asarray(np.linalg.norm(self.points[:, None] - self.points, axis=2).round(2))

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        member = places(draft, self.blocks, len(self.points), self.size + 1)
        diameters = largest = draft.columns(1, cost=1, upper=np.inf, integer=False).repeat(self.blocks)
        if formulation == "own":
            diameters = draft.columns(self.blocks, upper=np.inf, integer=False)
            draft.rows((1, diameters), (-1, largest), upper=0)
        pairs = np.triu_indices(len(self.points), 1)
        distances = np.tile(self.distances[pairs], self.blocks)
        both = [(distances[:, None], member[:, points].ravel()) for points in pairs]
        draft.rows(*both, (-1, diameters.repeat(len(pairs[0]))), upper=distances)
        return draft.shuffled(random)

    def value(self, block_of: Ints) -> float | None:
        return float(self.distances[block_of[:, None] == block_of].max()) if fits(block_of, self.size + 1) else None


class Means(Points):
    """k-means with big-M quadratic rows. There is a charge for each place, or for each point."""

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        return cls(size, random.uniform(0, SIDE, (items, 2)).round(2))

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        member = places(draft, self.blocks, len(self.points))
        centres = draft.columns(self.blocks, 2, upper=SIDE, integer=False)
        shape = member.shape if formulation == "places" else member.shape[1:]
        charges = np.broadcast_to(draft.columns(*shape, cost=1, upper=np.inf, integer=False), member.shape)
        model, column = draft.shuffled_with_columns(random)

        big_m, rows = 2.0 * SIDE**2, []
        for block, item in random.permutation(np.argwhere(member >= 0)).tolist():
            point, centre = self.points[item], column[centres[block]].tolist()
            terms = [((at, at), 1.0) for at in centre] + list(zip(centre, -2 * point, strict=True))
            terms += [(column[member[block, item]], big_m), (column[charges[block, item]], -1.0)]
            rows.append(QuadraticRow(terms, upper=round(big_m - float(point @ point), 4)))
        return changed(model, constraints=rows)

    def value(self, block_of: Ints) -> float | None:
        clusters = [self.points[block_of == block] for block in set(block_of.tolist())]
        return float(sum(((cluster - cluster.mean(axis=0)) ** 2).sum() for cluster in clusters))
