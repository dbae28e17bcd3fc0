"""Deciding a whole plateau by sharing out each aggregate's total among the bins.

Once it is fixed how many base items of each aggregate go into each bin, the aggregates no longer interact:
each is a small packing problem of its own. Bins are tight, so there are few ways to share.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints, knapsack

from .checkers import by_completion
from .instance import Answer, Knapsacks, NoPacking
from .plateau import Plateau

_MAX_GROUPS = 8
_MAX_BINS = 100
_NODES_A_GROUP = 1_000_000


class _OutOfWork(Exception):
    pass


@dataclass(frozen=True)
class _Group:
    """Types that are `multiples` of a base item of weight `unit`, of which `total` must be packed."""

    multiples: Ints
    counts: Ints
    unit: int
    total: int


def by_shares(knapsacks: Knapsacks, plateau: Plateau, steps: float, deadline: Deadline) -> Answer:
    """A packing of some choice on the plateau, or of a better one. A step is some 50 microseconds of work."""
    singles = np.flatnonzero(plateau.required * knapsacks.weights)
    if len(singles) + len(plateau.totals) > _MAX_GROUPS or len(knapsacks.capacities) > _MAX_BINS:
        return NoPacking.UNKNOWN
    rows = np.vstack([plateau.aggregates, singles[:, None] == np.arange(len(plateau.limits))])
    groups = [
        _Group(row, plateau.limits * (row > 0), int(knapsacks.weights[row.argmax()] // row.max()), total)
        for row, total in zip(rows, [*plateau.totals.tolist(), *plateau.required[singles].tolist()], strict=True)
    ]
    # Heavy base items can be shared in the fewest ways, and the last group needs no sharing at all.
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
        for shares in self.shares(group, rest, rooms):
            own = self.fill(group, shares)
            if own is not None and (others := self.pack(rest, rooms - shares * group.unit)) is not None:
                return own + others
        return None

    def fill(self, group: _Group, shares: Ints) -> Ints | None:
        """Pack the group's total or more into bins that hold `shares` base items. A last bin takes what is left out."""
        self.spend(3)
        capacities = np.append(shares, group.multiples @ group.counts - group.total)
        order = np.argsort(capacities, kind="stable")
        small = Knapsacks(group.multiples, self.knapsacks.profits, group.counts, capacities[order])
        answer = by_completion(small, group.counts, _NODES_A_GROUP, self.deadline)
        if answer is NoPacking.UNKNOWN:
            raise _OutOfWork
        return None if isinstance(answer, NoPacking) else answer[np.argsort(order)][:-1]

    def shares(self, group: _Group, rest: list[_Group], rooms: Ints) -> Iterator[Ints]:
        """The ways to share the group's total that leave the other groups enough room that they can use."""
        spare = int(rooms.sum()) - sum(each.unit * each.total for each in (group, *rest))
        options = {room: self.options(group, rest, room, spare) for room in set(rooms.tolist())}
        order = np.argsort(rooms, kind="stable").tolist()
        # least[i][t] is the least room wasted when the bins from the i-th on share t.
        least = [np.where(np.arange(group.total + 1) == 0, 0, spare + 1)]
        for room in rooms[order[::-1]].tolist():
            self.spend(len(options[room]) * (0.1 + group.total / 20_000))
            table = np.full(group.total + 1, spare + 1)
            for waste, share in options[room]:
                table[share:] = np.minimum(table[share:], least[0][: len(table) - share] + waste)
            least.insert(0, table)

        def extend(chosen: list[int], left: int, spare: int) -> Iterator[Ints]:
            self.spend(0.3)
            if (at := len(chosen)) == len(order):
                yield np.array(chosen)[np.argsort(order)]
                return
            room = int(rooms[order[at]])
            most = min(left, chosen[-1]) if at and room == rooms[order[at - 1]] else left  # Equal bins go in order.
            for waste, share in options[room]:
                if share <= most and waste + least[at + 1][left - share] <= spare:
                    yield from extend([*chosen, share], left - share, spare - waste)

        return extend([], group.total, spare)

    def options(self, group: _Group, rest: list[_Group], room: int, spare: int) -> list[tuple[int, int]]:
        """For one bin, each share that the group's items can make and the room that it wastes at least; best first."""
        weights, counts = self.knapsacks.weights, np.sum([each.counts for each in rest], axis=0)
        most, found = min(group.total, room // group.unit), []
        self.spend(most / 2)
        for share in range(most + 1):
            if knapsack(group.multiples, group.multiples, group.counts, share, self.deadline)[1] >= share:
                left = room - share * group.unit
                found.append((left - knapsack(weights, weights, counts, left, self.deadline)[1], share))
        return sorted(option for option in found if option[0] <= spare)

    def spend(self, steps: float) -> None:
        self.steps -= steps
        if self.steps < 0 or self.deadline.expired:
            raise _OutOfWork
