"""Splits in which pairs of items count."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.changes import changed, flipped
from benchmarks.instances.draft import Draft, Random
from benchmarks.instances.splits.common import at_least_both, at_most_each, fits, places, some_pairs
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

BEST_LIKING = 20


@dataclass(frozen=True)
class Pairs:
    items: int
    size: int
    pairs: Ints
    weights: Ints

    @property
    def blocks(self) -> int:
        return -(-self.items // self.size)

    def are_together(self, block_of: Ints) -> np.ndarray:
        return np.asarray(block_of[self.pairs[0]] == block_of[self.pairs[1]])


class Liking(Pairs):
    """Seating: maximise the liking, which may be negative, of the pairs that share a table."""

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        pairs = some_pairs(random, items, 12)
        return cls(items, size, pairs, random.choice([-6, -3, *range(1, 11)], len(pairs.T)))

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        seated = places(draft, self.blocks, self.items, self.size)
        if formulation == "quadratic":
            model, column = draft.shuffled_with_columns(random)
            one, other = column[seated[:, self.pairs]].transpose(1, 0, 2).reshape(2, -1).tolist()
            products = zip(zip(one, other, strict=True), np.tile(self.weights, self.blocks).tolist(), strict=True)
            return changed(model, products=products, maximize=True)
        if formulation == "products":
            together = draft.columns(self.blocks, len(self.weights), cost=-self.weights)
            at_most_each(draft, together, seated, self.pairs)
        else:
            together = np.tile(draft.columns(len(self.weights), cost=-self.weights), (self.blocks, 1))
            first, second = (seated[:, guests].ravel() for guests in self.pairs)
            draft.rows((1, together.ravel()), (1, first), (-1, second), upper=1)
        at_least_both(draft, together, seated, self.pairs)
        return flipped(draft.shuffled(random))

    def value(self, block_of: Ints) -> float | None:
        return float(self.weights @ self.are_together(block_of)) if fits(block_of, self.size) else None


class WorstPair(Pairs):
    """Seating: maximise the total over the tables of the liking of each table's worst pair. Other pairs get on best."""

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        pairs = some_pairs(random, items, items if items <= 50 else 0.6 * items / size + 20)
        return cls(items, size, pairs, random.integers(0, BEST_LIKING, len(pairs.T)))

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        seated = places(draft, self.blocks, self.items, self.size)
        worst = draft.columns(self.blocks, cost=-1, upper=BEST_LIKING, integer=False).repeat(len(self.weights))
        likings = np.tile(self.weights, self.blocks)
        if formulation == "big_m":
            both = [(BEST_LIKING, seated[:, guests].ravel()) for guests in self.pairs]
            draft.rows((1, worst), *both, upper=likings + 2 * BEST_LIKING)
        else:
            together = draft.columns(self.blocks, len(self.weights))
            at_least_both(draft, together, seated, self.pairs)
            draft.rows((1, worst), ((BEST_LIKING - likings)[:, None], together.ravel()), upper=BEST_LIKING)
        return flipped(draft.shuffled(random))

    def value(self, block_of: Ints) -> float | None:
        worst, together = np.full(self.blocks, BEST_LIKING), self.are_together(block_of)
        np.minimum.at(worst, block_of[self.pairs[0, together]], self.weights[together])
        return float(worst.sum()) if fits(block_of, self.size) else None


class GraphParts(Pairs):
    """Minimise the weight of the edges between parts of limited size."""

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        pairs = some_pairs(random, items, 5)
        return cls(items, size, pairs, random.integers(1, 10, len(pairs.T)))

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        member = places(draft, self.blocks, self.items, self.size)
        cut = draft.columns(len(self.weights), cost=self.weights)
        if formulation == "cuts":
            for tails, heads in (self.pairs, self.pairs[::-1]):
                ends = (1, member[:, tails].ravel()), (-1, member[:, heads].ravel())
                draft.rows(*ends, (-1, np.tile(cut, self.blocks)), upper=0)
        else:
            inside = draft.columns(self.blocks, len(self.weights))
            at_most_each(draft, inside, member, self.pairs)
            draft.rows((1, cut), (1, inside.T), lower=1, upper=1)
        return draft.shuffled(random)

    def value(self, block_of: Ints) -> float | None:
        return float(self.weights @ ~self.are_together(block_of)) if fits(block_of, self.size) else None


class MaxCut(Pairs):
    """Maximise the weight of the edges between parts of any size. The graph is too dense to cut them all."""

    @classmethod
    def draw(cls, random: Random, items: int, size: int) -> Self:
        size = size if items <= 50 else items // 5
        pairs = some_pairs(random, items, 0.85 * items if items <= 50 else 40)
        return cls(items, size, pairs, random.integers(1, 10, len(pairs.T)))

    def model(self, formulation: str, random: Random) -> Model:
        draft = Draft()
        member = places(draft, self.blocks, self.items)
        if formulation == "cuts":
            cut = draft.columns(len(self.weights), cost=-self.weights)
            ends = [(1, member[:, vertices].ravel()) for vertices in self.pairs]
            draft.rows(*ends, (1, np.tile(cut, self.blocks)), upper=2)
            return flipped(draft.shuffled(random))
        inside = draft.columns(self.blocks, len(self.weights), cost=self.weights, integer=False)
        at_least_both(draft, inside, member, self.pairs)
        return flipped(changed(draft.shuffled(random), offset=-self.weights.sum()))

    def value(self, block_of: Ints) -> float | None:
        return float(self.weights @ ~self.are_together(block_of))
