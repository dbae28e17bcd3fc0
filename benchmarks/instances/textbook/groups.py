"""Guests, vertices or points are divided into groups that have no names."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.changes import changed, flipped
from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model, QuadraticRow
from orbitalshrink.toolbox import Floats, Ints

SIDE = 10  # Each coordinate of a point or a centre is between 0 and this.


def _some_pairs(random: Random, items: int, count: int) -> Ints:
    """A line for each pair."""
    pairs = np.column_stack(np.triu_indices(items, 1))
    return random.permutation(pairs)[:count]


def _partition(draft: Draft, groups: int, size: int) -> Ints:
    """Each item is in one group, and the items just fill the groups. It returns the columns: groups by items."""
    member = draft.columns(groups, groups * size)
    draft.rows((1, member.T), lower=1, upper=1)
    draft.rows((1, member), upper=size)
    return member


@dataclass(frozen=True)
class Seating:
    """Maximise the affinity of the friends who share a table. There is a binary for each pair and table."""

    tables: int
    seats: int
    friends: Ints
    affinities: Ints

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        tables, seats, pairs = (3, 2, 6) if small else (6, 5, 160)
        friends = _some_pairs(random, tables * seats, pairs)
        return cls(tables, seats, friends, affinities=random.integers(1, 11, pairs))

    def model(self, random: Random) -> Model:
        draft = Draft()
        seated = _partition(draft, self.tables, self.seats)
        together = draft.columns(self.tables, len(self.friends), cost=-self.affinities)
        for guests in self.friends.T:
            draft.rows((1, together.ravel()), (-1, seated[:, guests].ravel()), upper=0)
        return flipped(draft.shuffled(random))


@dataclass(frozen=True)
class GraphParts:
    """Equipartition: minimise the weight of the edges between parts. There is one binary for each edge."""

    parts: int
    size: int
    edges: Ints
    weights: Ints

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        parts, size, count = (3, 2, 8) if small else (8, 5, 95)
        edges = _some_pairs(random, parts * size, count)
        return cls(parts, size, edges, weights=random.integers(1, 10, count))

    def model(self, random: Random) -> Model:
        draft = Draft()
        member = _partition(draft, self.parts, self.size)
        cut = draft.columns(len(self.edges), cost=self.weights)
        tails, heads = self.edges.T
        for part in member:
            draft.rows((1, part[tails]), (-1, part[heads]), (-1, cut), upper=0)
        return draft.shuffled(random)


@dataclass(frozen=True)
class Centres:
    """k-means. A quadratic row with a big M charges a point its squared distance from its centre."""

    centres: int
    points: Floats

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        """The points lie in the plane, or on a line if the instance is small."""
        count, dimensions = (4, 1) if small else (20, 2)
        centres = 3
        clouds = random.uniform(0.15 * SIDE, 0.85 * SIDE, (centres, dimensions))
        points = random.normal(clouds[np.arange(count) % centres], 0.08 * SIDE)
        return cls(centres, points.clip(0, SIDE).round(2))

    def model(self, random: Random) -> Model:
        # A draft cannot shuffle quadratic rows, so the columns get their places at random from the start.
        pairs = len(self.points) * self.centres
        count = 2 * pairs + self.points.shape[1] * self.centres
        places = random.permutation(count)
        member = places[:pairs].reshape(-1, self.centres)
        charge = places[pairs : 2 * pairs].reshape(-1, self.centres)
        position = places[2 * pairs :].reshape(self.centres, -1)

        is_member = np.isin(np.arange(count), member)
        is_charge = np.isin(np.arange(count), charge)
        upper = np.select([is_member, is_charge], [1, np.inf], default=SIDE)
        draft = Draft()
        draft.columns(count, cost=is_charge, upper=upper, integer=is_member)
        draft.rows((1, random.permutation(member)), lower=1, upper=1)

        rows = [
            self._distance_row(point, position[centre], members[centre], charges[centre])
            for point, members, charges in zip(self.points, member.tolist(), charge.tolist(), strict=True)
            for centre in range(self.centres)
        ]
        return changed(draft.in_order(), constraints=[rows[index] for index in random.permutation(pairs)])

    @property
    def big_m(self) -> float:
        """The best centres lie in the hull of the points, so its squared diameter is enough."""
        differences = self.points[:, None] - self.points
        return float(np.ceil((differences**2).sum(axis=2).max()))

    def _distance_row(self, point: Floats, position: Ints, member: int, charge: int) -> QuadraticRow:
        """`|position - point|^2 <= charge + M (1 - member)`"""
        squares = [((column, column), 1.0) for column in position]
        linear = [(column, -2 * coordinate) for column, coordinate in zip(position, point, strict=True)]
        terms = [*squares, *linear, (member, self.big_m), (charge, -1.0)]
        return QuadraticRow(terms, upper=round(self.big_m - float(point @ point), 4))
