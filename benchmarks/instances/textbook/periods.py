"""Production over periods on identical equipment, with continuous amounts."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

RESERVE = 1.03  # The committed capacity, as a multiple of the demand.
LINE_TIME = 100  # What a line has in a period, for set-ups and for units that take 1 each.
HOLDING_COST = 2
STORAGE = 1000


@dataclass(frozen=True)
class Kind:
    """Identical thermal units."""

    units: int
    least_output: int
    most_output: int
    ramp: int
    least_hours: int  # Up after a start, and down after a stop.
    fuel_cost: float
    running_cost: int
    start_cost: int

    @classmethod
    def draw(cls, random: Random, units: int, size: int, least_hours: int) -> Self:
        """Larger units burn cheaper fuel, and cost more to run and to start."""
        most = round(size * random.uniform(0.85, 1.15))
        return cls(
            units=units,
            least_output=round(most * random.uniform(0.15, 0.35)),
            most_output=most,
            ramp=round(most * random.uniform(0.4, 0.55)),
            least_hours=least_hours,
            fuel_cost=round(15 + 500 / most + random.uniform(0, 2), 1),
            running_cost=round(300 + most * random.uniform(1.2, 2.2)),
            start_cost=round(most * random.uniform(3, 9)),
        )

    def add_units(self, draft: Draft, hours: int) -> tuple[Ints, Ints]:
        """It returns the columns of commitment and of output: hours by units. The first hour's state is free."""
        on = draft.columns(hours, self.units, cost=self.running_cost)
        start = draft.columns(hours, self.units, cost=self.start_cost)
        stop = draft.columns(hours, self.units)
        output = draft.columns(hours, self.units, cost=self.fuel_cost, upper=self.most_output, integer=False)
        for hour in range(hours):
            draft.rows((1, output[hour]), (-self.most_output, on[hour]), upper=0)
            draft.rows((1, output[hour]), (-self.least_output, on[hour]), lower=0)
            recent = slice(max(0, hour + 1 - self.least_hours), hour + 1)
            draft.rows((1, start[recent].T), (-1, on[hour]), upper=0)
            draft.rows((1, stop[recent].T), (1, on[hour]), upper=1)
        for hour in range(1, hours):
            last = hour - 1
            draft.rows((1, on[hour]), (-1, on[last]), (-1, start[hour]), (1, stop[hour]), lower=0, upper=0)
            rise = (1, output[hour]), (-1, output[last])
            draft.rows(*rise, (-self.ramp, on[last]), (-self.least_output, start[hour]), upper=0)
            fall = (1, output[last]), (-1, output[hour])
            draft.rows(*fall, (-self.ramp, on[hour]), (-self.least_output, stop[hour]), upper=0)
        return on, output


@dataclass(frozen=True)
class Generators:
    """Unit commitment with three binaries for each unit and hour, ramps, and least up and down times."""

    kinds: list[Kind]
    demands: Ints

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        """All units can follow the demand together, each at the same share of its capacity."""
        if small:
            hours = 4
            kinds = [Kind.draw(random, units=3, size=150, least_hours=2)]
        else:
            hours = 24
            counts = random.permutation([5, 7, 7, 8]).tolist()
            fleet = zip(counts, (450, 180, 120, 70), (8, 6, 4, 3), strict=True)
            kinds = [Kind.draw(random, units, size, least_hours) for units, size, least_hours in fleet]
        capacity = sum(kind.units * kind.most_output for kind in kinds)
        daily_wave = -np.cos(2 * np.pi * np.arange(hours) / hours)
        shares = 0.65 + 0.2 * daily_wave + random.uniform(-0.02, 0.02, hours)
        return cls(kinds, demands=np.rint(capacity * shares).astype(np.int64))

    def model(self, random: Random) -> Model:
        draft = Draft()
        outputs, capacities = [], []
        for kind in self.kinds:
            on, output = kind.add_units(draft, len(self.demands))
            outputs.append((1, output))
            capacities.append((kind.most_output, on))
        draft.rows(*outputs, lower=self.demands, upper=self.demands)
        draft.rows(*capacities, lower=np.ceil(RESERVE * self.demands))
        return draft.shuffled(random)


def _lines_needed(demands: Ints, setup_times: Ints) -> int:
    """When lines are filled one after the other. A lot that runs over needs a second set-up."""
    lines, room = 1, LINE_TIME
    for left, setup_time in zip(demands.tolist(), setup_times.tolist(), strict=True):
        while setup_time + left > room:
            left -= max(0, room - setup_time)
            lines, room = lines + 1, LINE_TIME
        room -= setup_time + left
    return lines


@dataclass(frozen=True)
class Lots:
    """Capacitated lot sizing on identical lines, with set-up times and costs."""

    lines: int
    demands: Ints  # Periods by products.
    setup_times: Ints
    setup_costs: Ints

    @classmethod
    def draw(cls, random: Random, small: bool) -> Self:
        """Each period's demand can be made in that period."""
        products, lines, periods = (2, 3, 2) if small else (6, 5, 8)
        setup_times = random.integers(8, 25, products)
        demands: list[Ints] = []
        while len(demands) < periods:
            drawn = random.integers(30, 91, products)
            if _lines_needed(drawn, setup_times) <= lines:
                demands.append(drawn)
        return cls(lines, np.array(demands), setup_times, setup_costs=random.integers(100, 401, products))

    def model(self, random: Random) -> Model:
        draft = Draft()
        periods, products = self.demands.shape
        set_up = draft.columns(periods, self.lines, products, cost=self.setup_costs)
        made = draft.columns(periods, self.lines, products, upper=LINE_TIME, integer=False)
        stock = draft.columns(periods, products, cost=HOLDING_COST, upper=STORAGE, integer=False)
        draft.rows((1, made.ravel()), (-LINE_TIME, set_up.ravel()), upper=0)
        for period, demand in enumerate(self.demands):
            draft.rows((1, made[period]), (self.setup_times, set_up[period]), upper=LINE_TIME)
            carried_in = [(1, stock[period - 1])] if period else []
            draft.rows(*carried_in, (1, made[period].T), (-1, stock[period]), lower=demand, upper=demand)
        return draft.shuffled(random)
