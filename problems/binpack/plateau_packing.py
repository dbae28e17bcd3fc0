"""Deciding a whole plateau by giving each bin a quota of each aggregate.

Once it is fixed how many base items of each aggregate go into each bin, the aggregates no longer interact:
each is a small packing problem of its own. Bins are tight, so there are few ways to set the quotas.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints, knapsack

from .checkers import by_completion
from .instance import Answer, Knapsacks, NoPacking
from .plateau import Plateau


@dataclass(frozen=True)
class PlateauSettings:
    steps_a_visit: int = 5_000  # The more a plateau has cost point by point, the more deciding it may cost.
    most_groups: int = 8
    most_bins: int = 100
    completion_nodes: int = 1_000_000  # For packing one group.
    # What each piece of work costs, in steps:
    packing_a_group: float = 3.0
    trying_a_quota: float = 0.3
    rating_a_quota: float = 0.5
    table_line: float = 0.1
    table_cell: float = 1 / 20_000


SETTINGS = PlateauSettings()


class _OutOfWork(Exception):
    pass


@dataclass(frozen=True)
class _Group:
    """Types that are `multiples` of a base item of weight `unit`, of which `total` must be packed."""

    multiples: Ints
    counts: Ints
    unit: int
    total: int


class PlateauVisits:
    """A plateau is tried when the first, second, fourth, ... of its points has failed, with ever more work."""

    def __init__(self, knapsacks: Knapsacks, aggregates: Ints) -> None:
        self._knapsacks, self._aggregates = knapsacks, aggregates
        self.visits = Counter[bytes]()

    def due_at(self, chosen: Ints) -> Plateau | None:
        """The plateau of a point that has failed, if it has other points and its turn has come."""
        plateau = Plateau.around(chosen, self._aggregates, self._knapsacks.counts)
        if np.array_equal(plateau.limits, chosen):
            return None
        self.visits[plateau.key] += 1
        return plateau if self.visits[plateau.key].bit_count() == 1 else None

    def pack(self, plateau: Plateau, deadline: Deadline) -> Answer:
        return pack_plateau(self._knapsacks, plateau, SETTINGS.steps_a_visit * self.visits[plateau.key], deadline)


def pack_plateau(knapsacks: Knapsacks, plateau: Plateau, steps: float, deadline: Deadline) -> Answer:
    """A packing of some choice on the plateau, or of a better one. A step is some 50 microseconds of work."""
    singles = np.flatnonzero(plateau.required * knapsacks.weights)
    if len(singles) + len(plateau.totals) > SETTINGS.most_groups or len(knapsacks.capacities) > SETTINGS.most_bins:
        return NoPacking.UNKNOWN
    # A type that is in no aggregate makes a group of its own.
    rows = np.vstack([plateau.aggregates, singles[:, None] == np.arange(len(plateau.limits))])
    totals = np.append(plateau.totals, plateau.required[singles]).tolist()
    groups = []
    for multiples, total in zip(rows, totals, strict=True):
        unit = int(knapsacks.weights[multiples.argmax()] // multiples.max())
        groups.append(_Group(multiples, plateau.limits * (multiples > 0), unit, total))
    # Heavy base items have the fewest quotas to choose from, and the last group takes whatever room is left.
    groups.sort(key=lambda group: -group.unit)
    try:
        packing = _Search(knapsacks, steps, deadline).pack(groups, knapsacks.capacities)
    except _OutOfWork:
        return NoPacking.UNKNOWN
    if packing is None:
        return NoPacking.IMPOSSIBLE
    packing[0] += plateau.required * (knapsacks.weights == 0)
    return packing


class _Search:
    def __init__(self, knapsacks: Knapsacks, steps: float, deadline: Deadline) -> None:
        self.knapsacks, self.steps, self.deadline = knapsacks, steps, deadline

    def pack(self, groups: list[_Group], rooms: Ints) -> Ints | None:
        group, *rest = groups
        if not rest:
            return self.fill(group, rooms // group.unit)
        for quotas in self.quotas(group, rest, rooms):
            own = self.fill(group, quotas)
            if own is not None and (others := self.pack(rest, rooms - quotas * group.unit)) is not None:
                return own + others
        return None

    def fill(self, group: _Group, quotas: Ints) -> Ints | None:
        """Pack the group's total or more into bins that hold `quotas` base items. A last bin takes what is left out."""
        self.spend(SETTINGS.packing_a_group)
        capacities = np.append(quotas, group.multiples @ group.counts - group.total)
        order = np.argsort(capacities, kind="stable")
        small = Knapsacks(group.multiples, self.knapsacks.profits, group.counts, capacities[order])
        answer = by_completion(small, group.counts, SETTINGS.completion_nodes, self.deadline)
        if answer is NoPacking.UNKNOWN:
            raise _OutOfWork
        return None if isinstance(answer, NoPacking) else answer[np.argsort(order)][:-1]

    def quotas(self, group: _Group, rest: list[_Group], rooms: Ints) -> Iterator[Ints]:
        """The ways to divide the group's total that leave the other groups enough room that they can use."""
        spare = int(rooms.sum()) - sum(each.unit * each.total for each in (group, *rest))
        options = {room: self.options(group, rest, room, spare) for room in set(rooms.tolist())}
        order = np.argsort(rooms, kind="stable").tolist()
        # least[i][t] is the least room wasted when the bins from the i-th on hold t base items.
        least = [np.where(np.arange(group.total + 1) == 0, 0, spare + 1)]
        for room in rooms[order[::-1]].tolist():
            self.spend(len(options[room]) * (SETTINGS.table_line + SETTINGS.table_cell * group.total))
            table = np.full(group.total + 1, spare + 1)
            for waste, quota in options[room]:
                table[quota:] = np.minimum(table[quota:], least[0][: len(table) - quota] + waste)
            least.insert(0, table)

        def extend(chosen: list[int], left: int, spare: int) -> Iterator[Ints]:
            self.spend(SETTINGS.trying_a_quota)
            at = len(chosen)
            if at == len(order):
                yield np.array(chosen)[np.argsort(order)]
                return
            room = int(rooms[order[at]])
            follows_equal_bin = at > 0 and room == rooms[order[at - 1]]
            most = min(left, chosen[-1]) if follows_equal_bin else left  # Equal bins can swap, so quotas descend.
            for waste, quota in options[room]:
                if quota <= most and waste + least[at + 1][left - quota] <= spare:
                    yield from extend([*chosen, quota], left - quota, spare - waste)

        return extend([], group.total, spare)

    def options(self, group: _Group, rest: list[_Group], room: int, spare: int) -> list[tuple[int, int]]:
        """For one bin, each quota that the group's items can make and the room that it wastes at least; best first."""
        weights, counts = self.knapsacks.weights, np.sum([each.counts for each in rest], axis=0)
        most, found = min(group.total, room // group.unit), []
        self.spend(most * SETTINGS.rating_a_quota)
        for quota in range(most + 1):
            _, reachable = knapsack(group.multiples, group.multiples, group.counts, quota, self.deadline)
            if reachable >= quota:
                left = room - quota * group.unit
                _, usable = knapsack(weights, weights, counts, left, self.deadline)
                found.append((left - usable, quota))
        return sorted(option for option in found if option[0] <= spare)

    def spend(self, steps: float) -> None:
        self.steps -= steps
        if self.steps < 0 or self.deadline.expired:
            raise _OutOfWork
