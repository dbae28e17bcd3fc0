"""Jobs on machines, whose rows share columns for the largest and the smallest load. The optimum is by enumeration."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.instances.draft import Draft, Random, one_of
from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints


@dataclass(frozen=True)
class Extreme:
    """The column for the largest or the smallest load. Its limits are in ticks, as all times are."""

    cost: float
    lower: int
    upper: float
    integer: bool


@dataclass(frozen=True)
class Schedule:
    """`prices` are machines by jobs. With `penalties` a job may be rejected. Each load starts at `set_up`."""

    ticks_a_unit: int
    times: Ints
    set_up: int
    prices: Floats
    penalties: Floats | None
    largest: Extreme | None
    smallest: Extreme | None
    offset: float


def random_schedule(random: Random) -> Schedule:
    machines, jobs = int(random.integers(2, 5)), int(random.integers(3, 8))
    ticks = one_of(random, [1, 10, 100, 1000])
    repeated = random.integers(jobs, size=jobs) if random.random() < 0.5 else np.arange(jobs)
    times = random.integers(1, one_of(random, [10, 10, 800]) * ticks, jobs)[repeated]
    mean = int(times.sum()) // machines

    def extreme(costs: list[float]) -> Extreme:
        lower, upper = one_of(random, [0, 0, mean // 3]), one_of(random, [np.inf, np.inf, 2 * mean, times.max()])
        return Extreme(one_of(random, costs), lower, max(lower, upper), integer=random.random() < 0.35)

    prices = np.tile(random.integers(-1, 4, jobs)[repeated] * one_of(random, [0, 1, 0.7]), (machines, 1))
    prices[: one_of(random, [0, 0, machines // 2])] *= 2  # A second kind of machine.
    penalties = random.integers(1, 20, jobs)[repeated] * one_of(random, [0.9, mean / ticks // 8 + 1])
    goal = one_of(random, ["makespan", "smallest load", "spread"])
    return Schedule(
        ticks_a_unit=ticks,
        times=times,
        set_up=one_of(random, [0, 0, int(random.integers(3 * ticks))]),
        prices=prices.astype(float),
        penalties=penalties.astype(float) if random.random() < 0.4 else None,
        largest=extreme([1, 1, 0.3, 2.5, 0]) if goal != "smallest load" else None,
        smallest=extreme([-1, -1, -0.3, -2.5]) if goal != "makespan" else None,
        offset=one_of(random, [0, -3.25, 1000]),
    )


def schedule_model(schedule: Schedule, random: Random) -> Model:
    draft, ticks, (machines, jobs) = Draft(), schedule.ticks_a_unit, schedule.prices.shape
    placed = draft.columns(machines, jobs, cost=schedule.prices, upper=one_of(random, [1, 1, np.inf]))
    places = [(1, placed.T)]
    if schedule.penalties is not None:
        places.append((1, draft.columns(jobs, cost=schedule.penalties)))
    draft.rows(*places, lower=1, upper=1)
    for extreme, side in ((schedule.largest, "upper"), (schedule.smallest, "lower")):
        if extreme:
            low, high = extreme.lower / ticks, extreme.upper / ticks
            shared = draft.columns(1, cost=extreme.cost, lower=low, upper=high, integer=extreme.integer)
            terms = (schedule.times / ticks, placed), (-1, shared.repeat(machines))
            draft.rows(*terms, **{side: -schedule.set_up / ticks})
    return replace(draft.shuffled(random), offset=schedule.offset)


def least_cost(schedule: Schedule) -> float | None:
    """None if there is no schedule. Loads and limits are compared in whole ticks."""
    ticks, (machines, jobs) = schedule.ticks_a_unit, schedule.prices.shape
    prices = schedule.prices if schedule.penalties is None else np.vstack([schedule.prices, schedule.penalties])
    places = np.array(list(itertools.product(range(len(prices)), repeat=jobs)))
    loads = np.array([(places == machine) @ schedule.times for machine in range(machines)]) + schedule.set_up
    costs = prices[places, np.arange(jobs)].sum(axis=1) + schedule.offset
    if largest := schedule.largest:
        step = ticks if largest.integer else 1
        value = -(-np.maximum(loads.max(axis=0), largest.lower) // step) * step
        costs += np.where(value <= largest.upper, largest.cost * value / ticks, np.inf)
    if smallest := schedule.smallest:
        step = ticks if smallest.integer else 1
        value = np.minimum(loads.min(axis=0), smallest.upper) // step * step
        costs += np.where(value >= smallest.lower, smallest.cost * value / ticks, np.inf)
    return float(costs.min()) if costs.min() < np.inf else None
