"""Good routes from PyVRP, on a copy of the fleet in whole numbers. The fleet itself checks them."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from orbitalshrink import Context
from orbitalshrink.toolbox import Floats, Ints

from .fleet import Fleet, Resource, Route, VehicleKind
from .progress import Progress

_FIRST_ITERATIONS, _MOST_ITERATIONS = 150, 5000  # Of a run. Each is twice as long as the last.
_WORK_AN_ITERATION, _WORK_A_CUSTOMER = 1e-4, 4e-6  # Seconds, for the work clock.
_SIZE = 1e5  # Numbers that are not whole are scaled so that the largest is about this.
_NO_ARC = 10**9
_NEARLY_WHOLE = 1e-3


def pyvrp_steps(progress: Progress, context: Context) -> Iterator[None]:
    """Every other run goes on from the last, and the rest start afresh."""
    fleet = progress.fleet
    copy, iterations, last = _Copy(fleet), _FIRST_ITERATIONS, None
    fewest, bonus = _fewest_routes(fleet), 0
    for run in count():
        data = copy.data(bonus)
        start = None if last is None or run % 2 else copy.solution(last, data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PenaltyBoundWarning)
            stop = _Stop(iterations, _WORK_AN_ITERATION + _WORK_A_CUSTOMER * fleet.nodes, context)
            best = pyvrp.solve(data, stop, (context.seed + run) % 2**31, False, initial_solution=start).best
        routes = [Route(route.vehicle_type(), tuple(_customers(route))) for route in best.routes()]
        progress.offer(routes)
        # PyVRP may leave any vehicle at home, so routes earn a bonus until there are enough.
        if len(routes) < fewest:
            bonus = min(2 * bonus or copy.usual_cost // 4 + 1, _NO_ARC // 1000)
        else:
            iterations = min(2 * iterations, _MOST_ITERATIONS)
        last = progress.best or routes
        if context.over:
            return
        yield


@dataclass
class _Stop:
    iterations: int
    work: float
    context: Context

    def __call__(self, best_cost: int) -> bool:
        self.iterations -= 1
        self.context.deadline.spend(self.work)
        return self.iterations < 0 or self.context.over


def _customers(route: pyvrp.Route) -> Iterator[int]:
    return (activity.idx + 1 for activity in route if activity.is_client())


def _fewest_routes(fleet: Fleet) -> float:
    asks = (fleet.count_rows < 0).all(axis=1)
    by_rows = np.ceil(fleet.count_limits[asks] / fleet.count_rows[asks].min(axis=1))
    return float(by_rows.max(initial=sum(kind.fewest for kind in fleet.kinds)))


def _scale_for(numbers: Floats) -> float:
    """A power of ten that makes them whole, or as nearly as the size allows."""
    numbers = numbers[np.isfinite(numbers)]
    finest = int(np.floor(np.log10(10 * _SIZE / (np.abs(numbers).max(initial=0) or 1))))
    scales = (10.0**power for power in range(min(0, finest), finest))
    is_whole = (scale for scale in scales if (np.abs(scale * numbers - np.rint(scale * numbers)) < _NEARLY_WHOLE).all())
    return next(is_whole, 10.0**finest)


def _up(numbers: Floats | float) -> Ints:
    return np.array(np.ceil(np.clip(numbers, 0, _NO_ARC) - _NEARLY_WHOLE), dtype=np.int64)


def _down(numbers: Floats | float) -> Ints:
    return np.array(np.floor(np.clip(numbers, 0, _NO_ARC) + _NEARLY_WHOLE), dtype=np.int64)


class _Copy:
    """Each resource of each kind is a load of its own. The first that depends on a route's order is the time."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        is_arc = np.isfinite(fleet.costs)
        # PyVRP takes no negative costs. Each visit pays for its least arcs in and out, and earns that as a prize.
        into = np.where(is_arc, fleet.costs, 0).min(axis=(0, 1)) * (np.arange(fleet.nodes) > 0)
        out_of = np.where(is_arc, fleet.costs - into, 0).min(axis=(0, 2))
        costs = fleet.costs - into - out_of[:, None]
        scale = _scale_for(costs)
        self._distances = np.where(is_arc, _up(scale * costs), _NO_ARC)
        self._prizes = _down(-scale * (into + out_of))
        self.usual_cost = int(self._distances[is_arc].sum() // max(1, is_arc.sum()))

        self._loads = [(at, *load) for at, kind in enumerate(fleet.kinds) for load in _loads_of(kind)]
        clocks = [
            next((each for each in kind.resources if not each.is_a_load(kind.is_arc)), None) for kind in fleet.kinds
        ]
        self._set_times(clocks)

    def _set_times(self, clocks: list[Resource | None]) -> None:
        """Time runs from the earliest of all levels to the latest. The kinds share each customer's window."""
        nodes, given = self._fleet.nodes, [clock for clock in clocks if clock is not None]
        earliest = np.min([clock.earliest for clock in given] or [np.zeros(nodes)], axis=0)[1:]
        latest = np.max([clock.latest for clock in given] or [np.zeros(nodes)], axis=0)[1:]
        first = earliest[np.isfinite(earliest)].min(initial=0)
        last = latest[np.isfinite(latest)].max(initial=first)
        scale = _scale_for(np.concatenate([earliest - first, latest - first, *(each.use.ravel() for each in given)]))
        self._closes = _down(scale * (latest - first))
        self._opens = np.minimum(_up(scale * (earliest - first)), self._closes)
        self._horizon = int(_down(scale * (last - first))) if np.isfinite(latest).all() else _NO_ARC
        self._durations = np.zeros((len(clocks), nodes, nodes), dtype=np.int64)
        for durations, clock in zip(self._durations, clocks, strict=True):
            if clock is not None:
                durations[:] = _up(scale * clock.use)
                durations[0] = _up(scale * (clock.use[0] - first))
                durations[:, 0] = np.maximum(0, self._horizon - _down(scale * (-clock.use[:, 0] - first)))

    def data(self, bonus: int) -> pyvrp.ProblemData:
        fleet, distances = self._fleet, self._distances.copy()
        distances[:, 1:, 1:] += bonus
        has_no_loops = 1 - np.eye(fleet.nodes, dtype=np.int64)
        clients = [
            pyvrp.Client(
                node,
                delivery=[int(demands[node]) for _, demands, _ in self._loads],
                tw_early=int(self._opens[node - 1]),
                tw_late=int(self._closes[node - 1]),
                prize=0 if fleet.is_required[node] else int(self._prizes[node]),
                required=bool(fleet.is_required[node]),
            )
            for node in range(1, fleet.nodes)
        ]
        vehicles = [
            pyvrp.VehicleType(
                kind.count,
                [capacity if owner == number else _NO_ARC for owner, _, capacity in self._loads],
                tw_late=self._horizon,
                profile=number,
            )
            for number, kind in enumerate(fleet.kinds)
        ]
        locations = [pyvrp.Location(0, 0)] * fleet.nodes
        tables = list(distances * has_no_loops), list(self._durations * has_no_loops)
        return pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], vehicles, *tables)

    def solution(self, routes: list[Route], data: pyvrp.ProblemData) -> pyvrp.Solution:
        visits = [([customer - 1 for customer in route.customers], route.kind) for route in routes]
        return pyvrp.Solution(data, [pyvrp.Route(data, *each) for each in visits])


def _loads_of(kind: VehicleKind) -> Iterator[tuple[Ints, int]]:
    for resource in kind.resources:
        demands, capacity = resource.as_demands(kind.is_arc)
        if resource.is_a_load(kind.is_arc) and demands.sum() > capacity:
            scale = _scale_for(np.append(demands, capacity))
            yield _up(scale * demands), int(_down(scale * capacity))
