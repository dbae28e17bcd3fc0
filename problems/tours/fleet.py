"""A routing problem, apart from any model. Node 0 is the depot, and the others are customers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from orbitalshrink.toolbox import Bools, Floats, Ints, integer_form


class Route(NamedTuple):
    kind: int
    customers: tuple[int, ...]

    @property
    def arcs(self) -> list[tuple[int, int]]:
        return list(pairwise((0, *self.customers, 0)))


@dataclass(frozen=True, eq=False)
class Resource:
    """A load or a time. On each arc its level rises by the `use`, and at least to the `earliest` of the head.

    It must not pass the `latest` of a customer. It leaves the depot at 0 and must be at most 0 on its return, so the
    depot's window is part of the use of its arcs. The use is minus infinity on an arc that has no rule.
    """

    use: Floats
    earliest: Floats
    latest: Floats

    @classmethod
    def of_a_sum(cls, use: Floats, limit: float) -> "Resource":
        """The arcs of a route add up to at most the limit."""
        use = use.copy()
        use[:, 0] -= limit
        return cls(use, np.full(len(use), -np.inf), np.full(len(use), np.inf))

    def reversed(self) -> "Resource":
        """For routes that are driven the other way round, with the level negated."""
        return Resource(self.use.T, -self.latest, -self.earliest)

    def least_use(self, is_arc: Bools) -> float:
        """On an arc between customers."""
        return float(self.use[1:, 1:][is_arc[1:, 1:]].min(initial=np.inf))

    def tightened(self, is_arc: Bools) -> "Resource":
        """No customer is reached sooner than on the quickest path from the depot. The same goes for the way back."""
        return self._with_quickest_arrivals(is_arc).reversed()._with_quickest_arrivals(is_arc.T).reversed()

    def bounded(self, is_arc: Bools) -> "Resource":
        """A level without limits, such as a free rank, can start at 0 and rise by the largest uses at most."""
        is_visited, reach = _is_visited(is_arc), self._largest_uses(is_arc).sum()
        firsts, lasts = self._as_first(is_arc)[is_visited], self._as_last(is_arc)[is_visited]
        limits = np.append(firsts, lasts)
        low, high = limits[np.isfinite(limits)].min(initial=0), firsts[firsts < np.inf].max(initial=0)
        low -= reach * (firsts == -np.inf).any()
        return replace(self, earliest=np.maximum(self.earliest, low), latest=np.minimum(self.latest, high + reach + 1))

    def can_bind(self, is_arc: Bools) -> bool:
        """Not if the highest start and the largest use into each further customer fit every limit, as with a rank."""
        largest = self._largest_uses(is_arc)
        start = self._as_first(is_arc)[1:] - largest
        return bool(start.max() + largest.sum() > self._as_last(is_arc)[1:].min())

    def _largest_uses(self, is_arc: Bools) -> Floats:
        """On an arc into each customer from another."""
        return np.asarray(np.where(is_arc, self.use, 0)[1:, 1:].max(axis=0))

    def _as_first(self, is_arc: Bools) -> Floats:
        """Each node's level if it comes right after the depot. Without that arc, its earliest."""
        return np.asarray(np.maximum(self.earliest, np.where(is_arc[0], self.use[0], -np.inf)))

    def _as_last(self, is_arc: Bools) -> Floats:
        """Each node's limit if the depot comes next. Without that arc, its latest."""
        return np.asarray(np.minimum(self.latest, np.where(is_arc[:, 0], -self.use[:, 0], np.inf)))

    def _with_quickest_arrivals(self, is_arc: Bools) -> "Resource":
        levels = np.append(0.0, np.full(len(is_arc) - 1, np.inf))
        for _ in range(len(levels)):
            is_reached = levels < np.inf
            arrivals = np.where(is_arc[is_reached], levels[is_reached, None] + self.use[is_reached], np.inf).min(axis=0)
            before, levels = levels, np.append(0.0, np.maximum(self.earliest, arrivals)[1:])
            if np.array_equal(before, levels):
                break
        return replace(self, earliest=levels)

    def allows_arcs(self) -> Bools:
        """An arc is of no use if its head is reached too late even from the earliest level of its tail."""
        earliest, latest = np.append(0.0, self.earliest[1:]), np.append(0.0, self.latest[1:])
        is_open = (earliest <= latest) & (earliest < np.inf)
        return np.asarray((np.where(is_open, earliest, 0)[:, None] + self.use <= latest) & is_open[:, None] & is_open)

    def levels(self, customers: Sequence[int]) -> list[float]:
        levels = [0.0]
        for tail, head in pairwise((0, *customers)):
            levels.append(max(self.earliest[head], levels[-1] + self.use[tail, head]))
        return levels[1:]

    def allows(self, customers: Sequence[int]) -> bool:
        levels = self.levels(customers)
        return bool((levels <= self.latest[list(customers)]).all() and levels[-1] + self.use[customers[-1], 0] <= 0)

    def as_demands(self, is_arc: Bools) -> tuple[Floats, float]:
        """A demand for each node and a capacity that every route keeps to, if no use between customers is negative."""
        by_heads, by_tails = self._demands_of_heads(is_arc), self.reversed()._demands_of_heads(is_arc.T)
        return max(by_heads, by_tails, key=lambda found: float(found[0].sum() / found[1]))

    def is_a_load(self, is_arc: Bools) -> bool:
        """Whether those demands are all that there is to it, so that the order of a route plays no part."""
        return self._goes_by_heads(is_arc) or self.reversed()._goes_by_heads(is_arc.T)

    def _goes_by_heads(self, is_arc: Bools) -> bool:
        demands = self._demands_of_heads(is_arc)[0]
        empty = (self._as_first(is_arc) - demands)[is_arc[0]]
        full = self._as_last(is_arc)[is_arc[:, 0]]
        extras = (self.use - demands)[1:, 1:][is_arc[1:, 1:]]
        return all(np.allclose(each, each[:1]) for each in (empty, full, np.append(0, extras)))

    def _demands_of_heads(self, is_arc: Bools) -> tuple[Floats, float]:
        demands = np.where(is_arc, self.use, np.inf)[1:].min(axis=0)
        firsts, is_followed = self._as_first(is_arc), np.isfinite(demands)
        is_followed[0] = False
        empty = (firsts[is_arc[0] & is_followed] - demands[is_arc[0] & is_followed]).min(initial=np.inf)
        empty = min(empty, firsts[is_arc[0]].min(initial=np.finfo(float).max))
        # A customer that can only come first takes all that it finds there.
        demands = np.where(is_followed, demands, np.where(is_arc[0], firsts - empty, 0.0))
        full = self._as_last(is_arc)[is_arc[:, 0]].max(initial=-np.inf)
        return demands, float(full - empty) if full > empty else np.inf


def _is_visited(is_arc: Bools) -> Bools:
    return np.asarray(is_arc.any(axis=0) & (np.arange(len(is_arc)) > 0))


@dataclass(frozen=True, eq=False)
class Lateness:
    """Each unit by which the first resource passes a `due` date costs a weight. Both have lines of nodes."""

    due: Floats = field(default_factory=lambda: np.zeros((0, 1)))
    weights: Floats = field(default_factory=lambda: np.zeros((0, 1)))


@dataclass(frozen=True, eq=False)
class VehicleKind:
    """So many like vehicles, of which at least `fewest` drive a route. `costs` are infinite where there is no arc.

    The first resource rises on every arc between customers, so a vehicle's arcs hold no subtour.
    """

    costs: Floats
    resources: tuple[Resource, ...]
    count: int = 1
    fewest: int = 0
    lateness: Lateness = field(default_factory=Lateness)

    @cached_property
    def is_arc(self) -> Bools:
        return np.isfinite(self.costs)

    @property
    def is_visited(self) -> Bools:
        """For each node, whether it is a customer that some arc leads to."""
        return _is_visited(self.is_arc)

    def tightened(self) -> "VehicleKind":
        resources = tuple(resource.tightened(self.is_arc).bounded(self.is_arc) for resource in self.resources)
        is_allowed = np.all([resource.allows_arcs() for resource in resources], axis=0)
        return replace(self, costs=np.where(is_allowed, self.costs, np.inf), resources=resources)

    def lateness_of(self, customers: Sequence[int]) -> float:
        if not len(self.lateness.due):
            return 0.0
        late = self.resources[0].levels(customers) - self.lateness.due[:, customers]
        return float((self.lateness.weights[:, customers] * np.maximum(late, 0)).sum())


@dataclass(frozen=True, eq=False)
class Fleet:
    """Each customer is visited once at most, and exactly once if it `is_required`.

    A solution scores the `constant` and its routes' costs. Each line of `count_rows` has a factor for the number of
    routes of each kind, and their sum is at most its entry in `count_limits`.
    """

    kinds: list[VehicleKind]
    is_required: Bools
    constant: float
    count_rows: Floats
    count_limits: Floats

    @property
    def nodes(self) -> int:
        return len(self.is_required)

    @cached_property
    def counts(self) -> Ints:
        return np.array([kind.count for kind in self.kinds])

    @cached_property
    def costs(self) -> Floats:
        """By kind, tail and head."""
        return np.array([kind.costs for kind in self.kinds])

    @cached_property
    def step(self) -> float:
        """A number that divides the cost of every route, or 0."""
        terms = [self.costs[np.isfinite(self.costs)]]
        for kind in self.kinds:
            if len(kind.lateness.due):
                clock = kind.resources[0]
                times = np.concatenate([clock.use[:, 1:].ravel(), clock.earliest, kind.lateness.due.ravel()])
                if (form := integer_form(times[np.isfinite(times)])) is None or not form.precise:
                    return 0.0
                terms.append(form.unit * kind.lateness.weights.ravel())
        form = integer_form(np.concatenate(terms))
        return form.unit if form is not None and form.precise else 0.0

    @cached_property
    def highest_cost(self) -> float:
        """No solution's routes cost more."""
        dearest = np.where(np.isfinite(self.costs), np.maximum(self.costs, 0), 0).max(axis=(0, 2))
        total = dearest[1:].sum() + self.counts.sum() * dearest[0]
        for kind in self.kinds:
            if len(kind.lateness.due):
                total += (kind.lateness.weights * np.maximum(kind.resources[0].latest - kind.lateness.due, 0)).sum()
        return float(total)

    def cost_of(self, routes: Sequence[Route]) -> float:
        arcs = sum(self.costs[route.kind, tail, head] for route in routes for tail, head in route.arcs)
        return float(arcs + sum(self.kinds[route.kind].lateness_of(route.customers) for route in routes))

    def counts_of(self, routes: Sequence[Route]) -> Ints:
        return np.bincount([route.kind for route in routes], minlength=len(self.kinds))

    def allows(self, routes: Sequence[Route]) -> bool:
        visits = np.bincount([customer for route in routes for customer in route.customers], minlength=self.nodes)
        counts = self.counts_of(routes)
        return bool(
            ((self.is_required <= visits) & (visits <= 1)).all()
            and all(kind.fewest <= count <= kind.count for kind, count in zip(self.kinds, counts, strict=True))
            and (self.count_rows @ counts <= self.count_limits).all()
            and np.isfinite(self.cost_of(routes))
            and all(each.allows(route.customers) for route in routes for each in self.kinds[route.kind].resources)
        )
