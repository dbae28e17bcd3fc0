"""Vehicle routing with three indices: a binary for each van and arc. Node 0 is the depot."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints

SERVICE = 10  # The time that a van spends at a stop.


@dataclass(frozen=True)
class Deliveries:
    """What all the formulations start from. A distance is also a travel time."""

    vans: int
    capacity: int
    demands: Ints
    distances: Floats

    @classmethod
    def draw(cls, random: Random, stops: int, vans: int, fill: float, decimals: int = 0) -> tuple[Self, list[Ints]]:
        """Also a feasible route for each van. The demands take about the share `fill` of the fleet's capacity."""
        places = random.uniform(0, 100, (stops + 1, 2))
        distances = np.linalg.norm(places[:, None] - places, axis=2).round(decimals)
        demands = np.append(0, random.integers(3, 26, stops))
        largest_first = np.argsort(-demands, kind="stable")[:stops]
        routes = [random.permutation(largest_first[van::vans]) for van in range(vans)]
        heaviest = max(int(demands[route].sum()) for route in routes)
        capacity = max(heaviest, math.ceil(demands.sum() / vans / fill))
        return cls(vans, capacity, demands, distances), routes

    @property
    def stops(self) -> int:
        return len(self.demands) - 1


def _openings(random: Random, deliveries: Deliveries, routes: list[Ints], width: int) -> Floats:
    """When each node's window opens. The routes keep the windows, and none opens before a van can be there."""
    opens = np.zeros(deliveries.stops + 1)
    for route in routes:
        last, clock = 0, 0.0
        for stop in route:
            clock += deliveries.distances[last, stop] + random.integers(width // 2)
            opens[stop] = max(deliveries.distances[0, stop], math.ceil(clock) - random.integers(width))
            clock = max(clock, opens[stop]) + SERVICE
            last = stop
    return opens


def _flows(draft: Draft, deliveries: Deliveries, tails: Ints, heads: Ints, lengths: Floats) -> Ints:
    """One van passes through each stop, within its capacity. It returns the columns: vans by arcs."""
    driven = draft.columns(deliveries.vans, len(tails), cost=lengths)
    for stop in range(1, deliveries.stops + 1):
        draft.rows((1, driven[:, tails == stop].reshape(1, -1)), lower=1, upper=1)
        draft.rows((1, driven[:, heads == stop]), (-1, driven[:, tails == stop]), lower=0, upper=0)
    draft.rows((deliveries.demands[tails], driven), upper=deliveries.capacity)
    return driven


def _round_trips(draft: Draft, deliveries: Deliveries) -> tuple[Ints, Ints, Ints]:
    """Each van makes at most one round trip. It returns the arcs between stops: columns by van, tails and heads."""
    tails, heads = np.nonzero(~np.eye(deliveries.stops + 1, dtype=bool))
    driven = _flows(draft, deliveries, tails, heads, deliveries.distances[tails, heads])
    leaving, returning = driven[:, tails == 0], driven[:, heads == 0]
    draft.rows((1, leaving), upper=1)
    draft.rows((1, returning), (-1, leaving), lower=0, upper=0)
    between = (tails > 0) & (heads > 0)
    return driven[:, between], tails[between], heads[between]


@dataclass(frozen=True)
class Vehicles:
    """Capacitated routing. Miller-Tucker-Zemlin rows for each van forbid subtours."""

    deliveries: Deliveries

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        stops, vans = (4, 3) if small else (20, 6)
        deliveries, _ = Deliveries.draw(random, stops, vans, fill=0.7)
        return cls(deliveries)

    def model(self, random: Random) -> Model:
        draft, stops = Draft(), self.deliveries.stops
        driven, tails, heads = _round_trips(draft, self.deliveries)
        # As is usual, the depot has a rank too, which is in no row.
        ranks = draft.columns(self.deliveries.vans, stops + 1, upper=stops - 1, integer=False)
        for arcs, rank in zip(driven, ranks, strict=True):
            draft.rows((1, rank[tails]), (-1, rank[heads]), (stops, arcs), upper=stops - 1)
        return draft.shuffled(random)


@dataclass(frozen=True)
class TimeWindows:
    """Routing with time windows. Each van has an arrival time at each node, and rows with a big M link them."""

    deliveries: Deliveries
    opens: Floats
    closes: Floats

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        stops, vans = (4, 3) if small else (25, 7)
        width = 90
        deliveries, routes = Deliveries.draw(random, stops, vans, fill=0.55)
        opens = _openings(random, deliveries, routes, width)
        return cls(deliveries, opens, opens + width)

    def model(self, random: Random) -> Model:
        draft, big_m = Draft(), 1000
        driven, tails, heads = _round_trips(draft, self.deliveries)
        arrivals = draft.columns(self.deliveries.vans, len(self.opens), upper=self.closes, integer=False)
        gaps = SERVICE + self.deliveries.distances[tails, heads]
        for arcs, arrival in zip(driven, arrivals, strict=True):
            draft.rows((1, arrival[1:]), lower=self.opens[1:])
            draft.rows((1, arrival[tails]), (-1, arrival[heads]), (big_m, arcs), upper=big_m - gaps)
        return draft.shuffled(random)


@dataclass(frozen=True)
class FewStops:
    """Time windows with M = 10^8. Every van drives from the depot to a copy of it, by way of one stop or more."""

    deliveries: Deliveries
    opens: Floats
    closes: Floats

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        stops = 4 if small else 8
        width = 240
        deliveries, routes = Deliveries.draw(random, stops, vans=3, fill=0.7, decimals=1)
        opens = _openings(random, deliveries, routes, width)
        closes = opens + width
        closes[0] = math.ceil((closes + SERVICE + deliveries.distances[0]).max())
        return cls(deliveries, opens, closes)

    def model(self, random: Random) -> Model:
        end = self.deliveries.stops + 1
        place = np.append(np.arange(end), 0)
        is_arc = ~np.eye(end + 1, dtype=bool)
        is_arc[:, 0] = False
        is_arc[end, :] = False
        is_arc[0, end] = False
        tails, heads = np.nonzero(is_arc)
        lengths = self.deliveries.distances[tails, place[heads]]

        draft, big_m = Draft(), 10**8
        driven = _flows(draft, self.deliveries, tails, heads, lengths)
        draft.rows((1, driven[:, tails == 0]), lower=1, upper=1)
        draft.rows((1, driven[:, heads == end]), lower=1, upper=1)
        opens, closes = self.opens[place], self.closes[place]
        arrivals = draft.columns(self.deliveries.vans, end + 1, lower=opens, upper=closes, integer=False)
        gaps = lengths + SERVICE * (tails > 0)
        for arcs, arrival in zip(driven, arrivals, strict=True):
            draft.rows((1, arrival[heads]), (-1, arrival[tails]), (-big_m, arcs), lower=gaps - big_m)
        return draft.shuffled(random)
