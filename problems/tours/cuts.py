"""Cuts on the LP over routes."""

from itertools import islice, pairwise

import numpy as np

from orbitalshrink.toolbox import Bools, Floats, Ints, violated_triples

from ._labels import MOST_CUTS
from .fleet import Fleet
from .master import ArcRow
from .pricing import Pricer, Triples

_VIOLATED = 0.03
_MOST_ROWS, _MOST_TRIPLES = 30, 25  # Of each sort, in one round.
_TRIES, _NOISE = 4, 0.25  # Sets grow so many times from each customer. After the first, their choices are blurred.
_LONGEST_PATH, _MOST_PATHS = 11, 300  # Sets whose orders are searched.
_WHOLE = 1e-9


class EntryCuts:
    """A set of required customers is entered at least as often as it needs vehicles.

    Its demands tell how many that is. If no one path can visit it all, as with time windows, it needs two.
    """

    def __init__(self, fleet: Fleet, pricer: Pricer, seed: int) -> None:
        self._fleet, self._pricer, self._random = fleet, pricer, np.random.default_rng(seed)
        self._shares = _least_shares(fleet)
        self._hashes = self._random.integers(2**55, size=fleet.nodes)
        self._has_a_path: dict[bytes, bool] = {}
        # With mere demands, the shares have said all.
        self._order_matters = not all(kind.resources[0].is_a_load(kind.is_arc) for kind in fleet.kinds)

    def violated_by(self, flows: Floats) -> list[ArcRow]:
        """`flows` has the LP's total on each arc."""
        sets = np.vstack([self._grown(flows, _NOISE * (attempt > 0)) for attempt in range(_TRIES)])
        sets = sets[np.unique(sets @ self._hashes, return_index=True)[1]]
        entries = ((~sets @ flows) * sets).sum(axis=1)
        needs = np.maximum(1, np.ceil(sets @ self._shares - _WHOLE))
        if self._order_matters:
            sizes = sets.sum(axis=1)
            doubtful = np.flatnonzero((needs == 1) & (entries < 2 - _VIOLATED) & (sizes > 1) & (sizes <= _LONGEST_PATH))
            for at in doubtful[np.argsort(entries[doubtful], kind="stable")][:_MOST_PATHS].tolist():
                needs[at] += not self._is_a_path(sets[at])
        violations = needs - entries
        worst = np.argsort(-violations, kind="stable")[:_MOST_ROWS]
        worst = worst[violations[worst] > _VIOLATED]
        return [ArcRow.of(self._fleet, np.outer(~sets[at], sets[at]), lower=needs[at]) for at in worst.tolist()]

    def _grown(self, flows: Floats, noise: float) -> Bools:
        """From each customer, a set takes in whichever is most tied to it. All its stages, and what they leave."""
        is_required = self._fleet.is_required
        ties = flows + flows.T
        sets = np.eye(len(ties), dtype=bool)[is_required]
        stages = [sets.copy()]
        for _ in range(len(sets) - 1):
            pulls = (sets @ ties) * (1 + noise * self._random.normal(size=sets.shape))
            sets[np.arange(len(sets)), np.where(sets | ~is_required, -np.inf, pulls).argmax(axis=1)] = True
            stages += [sets.copy(), ~sets & is_required]
        grown = np.vstack(stages)
        return grown[grown.any(axis=1)]

    def _is_a_path(self, customers: Bools) -> bool:
        if (key := customers.tobytes()) not in self._has_a_path:
            self._has_a_path[key] = self._pricer.has_a_path(np.flatnonzero(customers).tolist())
        return self._has_a_path[key]


def _least_shares(fleet: Fleet) -> Floats:
    """The share of a vehicle that each customer takes at least. Each kind goes by its scarcest resource."""
    shares = np.full(fleet.nodes, np.inf)
    for kind in fleet.kinds:
        demands = (resource.as_demands(kind.is_arc) for resource in kind.resources)
        scarcest = max((demand / capacity for demand, capacity in demands), key=np.sum)
        shares = np.minimum(shares, np.where(kind.is_arc.any(axis=0), scarcest, np.inf))
    return np.where(np.isfinite(shares), shares, 0.0)


def with_violated_triples(triples: Triples, paths: Ints, amounts: Floats) -> Triples | None:
    """None if the LP's routes, which have these `paths`, break no further subset-row cut."""
    nodes = triples.members.shape[1]
    visits = np.zeros((len(paths), nodes))
    visits[np.arange(len(paths))[:, None], paths] = 1
    visits[:, 0] = 0
    found = violated_triples(visits, amounts, np.ones(nodes, dtype=np.int64))

    known = [tuple(np.flatnonzero(members).tolist()) for members in triples.members]
    memories = dict(zip(known, triples.memories, strict=True))
    added = 0
    for triple in islice(found, _MOST_TRIPLES):
        if len(memories) == MOST_CUTS:
            break
        key = tuple(triple.tolist())
        memories[key] = memories.get(key, False) | _memory_for(triple, paths, nodes)
        added += 1
    if not added:
        return None
    return Triples(np.array([np.isin(np.arange(nodes), key) for key in memories]), np.array(list(memories.values())))


def _memory_for(triple: Ints, paths: Ints, nodes: int) -> Bools:
    """The least with which these paths count in full."""
    memory = np.isin(np.arange(nodes), triple)
    is_member = memory[paths]
    visits_two = is_member.sum(axis=1) > 1
    for path, at_members in zip(paths[visits_two], is_member[visits_two], strict=True):
        first, last = min(pairwise(np.flatnonzero(at_members).tolist()), key=lambda pair: pair[1] - pair[0])
        memory[path[first:last]] = True
    return memory
