"""Solutions that a small subgroup leaves as they are (Kramer and Mesner's method).

Each orbit of columns gets one value. That restriction is the primal twin of the master, which gives each orbit one sum.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink._native.groups import search_by_weights
from orbitalshrink.base.arrays import Floats, Ints, classes, first_members
from orbitalshrink.heuristics.briefly import Attempt, solve_briefly
from orbitalshrink.model.model import Model, free_binaries
from orbitalshrink.model.restriction import Restriction, without_slack
from orbitalshrink.model.substitution import substituted
from orbitalshrink.pricing.native_program import native_program
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import spend
from orbitalshrink.symmetry.literals import LiteralGroup, opposite
from orbitalshrink.symmetry.small_subgroups import SmallSubgroups, orbits_of


@dataclass(frozen=True)
class InvariantSettings:
    seconds_a_column: float = 1e-4  # Of work, for a restriction's first try.
    least_seconds: float = 1e-3
    most_at_first: float = 0.04  # Most subgroups are poor, and that soon shows.
    most_seconds: float = 0.4
    engine_seconds: float = 0.05  # More, for loading it.
    growth: float = 1.4  # With each try of one cycle type.
    draws: int = 8  # For a cycle type that has not been tried yet.
    new_share: float = 0.45  # Of the work, for new cycle types,
    whole_share: float = 0.2  # and for the whole model. The rest goes to types that have paid.
    favourites: float = 4.0  # The mean rank of a type that is tried again.
    fewest_orbits: int = 3
    building_a_nonzero: float = 1.5e-7  # Seconds, for the work clock.
    building: float = 3e-3
    drawing_a_column: float = 1e-6


SETTINGS = InvariantSettings()
_NEW, _FAVOURITE, _WHOLE = range(3)  # The ways that share the work.


@dataclass
class _CycleType:
    """The subgroups with the same numbers of orbits of each length. Most of them are conjugate, and so alike."""

    generators: list[Ints]
    score: float = math.inf
    tries: int = 0
    is_exhausted: bool = False


class InvariantSearch:
    def __init__(self, group: LiteralGroup, state: SearchState, engine: str, settings: Settings) -> None:
        self._model, self._state, self._engine, self._settings = group.model, state, engine, settings
        self._random = np.random.default_rng(settings.seed)
        self._subgroups = SmallSubgroups(group.stabiliser(settings.seed), self._random)
        self._types: dict[bytes, _CycleType] = {}
        self._whole = _CycleType([])
        self._works = np.zeros(3)

    def step(self) -> None:
        """The way that is furthest behind its share goes next."""
        shares = SETTINGS.new_share, 1 - SETTINGS.new_share - SETTINGS.whole_share, SETTINGS.whole_share
        way, before = int(np.argmin(self._works / shares)), self._settings.clock()
        if way == _WHOLE and free_binaries(self._model).all():
            self._try(self._whole, self._state.best_known if self._whole.tries % 2 else None)
        elif way != _NEW and (favourite := self._favourite()) is not None:
            self._try_and_polish(favourite)
        else:
            self._try_a_new_one()
        self._works[way] += self._settings.clock() - before

    def _try_a_new_one(self) -> None:
        """Of a new cycle type, if one turns up. Otherwise the better of the two subgroups stands for the type."""
        for _ in range(SETTINGS.draws):
            spend(SETTINGS.drawing_a_column * self._model.columns + SETTINGS.least_seconds / 4)
            generators = self._subgroups.draw()
            orbits = orbits_of(generators, 2 * self._model.columns)
            if (key := np.bincount(np.bincount(orbits)).tobytes()) not in self._types:
                break
        self._try_and_polish(drawn := _CycleType(generators))
        if drawn.score < self._types.setdefault(key, drawn).score:
            self._types[key] = drawn

    def _favourite(self) -> _CycleType | None:
        ranked = sorted((each for each in self._types.values() if not each.is_exhausted), key=_rank)
        return ranked[int(self._random.exponential(SETTINGS.favourites)) % len(ranked)] if ranked else None

    def _try_and_polish(self, tried: _CycleType) -> None:
        """A solution that is as good as any is also invariant under smaller subgroups, which have more room."""
        before = tried.score
        values, generators = self._try(tried), tried.generators
        if values is None or not tried.score < before or tried.score > self._state.primal:
            return
        smaller = self._subgroups.some_power(generators[self._random.integers(len(generators))])
        polished = self._try(_CycleType([smaller]), values)
        if free_binaries(self._model).all():
            self._try(_CycleType([]), values if polished is None else polished)

    def _try(self, tried: _CycleType, start: Floats | None = None) -> Floats | None:
        spend(SETTINGS.building + SETTINGS.building_a_nonzero * self._model.matrix.nnz)
        restriction = invariant_model(self._model, orbits_of(tried.generators, 2 * self._model.columns))
        if restriction is None:
            tried.is_exhausted = True
            return None
        attempt = self._solve(restriction.model, tried, None if start is None else start[restriction.columns])
        tried.tries += 1
        tried.is_exhausted = attempt.is_complete
        if attempt.values is None or self._state.offer(values := restriction.restore(attempt.values)) is not None:
            return None
        tried.score = min(tried.score, self._state.score(values))
        return values

    def _solve(self, model: Model, tried: _CycleType, start: Floats | None) -> Attempt:
        """Local search goes first. Where that finds nothing, as with many equations, an engine has every other try."""
        if not model.columns:
            return Attempt(np.zeros(0), True)
        seconds = SETTINGS.least_seconds + SETTINGS.seconds_a_column * model.columns
        if tried.generators and start is None:
            seconds = min(seconds, SETTINGS.most_at_first)
        seconds = min(SETTINGS.most_seconds, seconds * SETTINGS.growth ** min(tried.tries, 50))
        settings = replace(self._settings, seed=int(self._random.integers(2**31)))
        is_stuck = tried.score == math.inf and tried.tries % 2 and tried.generators
        if not is_stuck and (attempt := _by_weights(model, start, settings.for_seconds(seconds))) is not None:
            # A small restriction has little left to find.
            return replace(attempt, is_complete=attempt.values is not None and tried.tries**2 > model.columns / 4)
        return solve_briefly(self._engine, model, start, seconds + SETTINGS.engine_seconds, settings)


def _rank(tried: _CycleType) -> tuple[float, int]:
    return tried.score, tried.tries


def _by_weights(model: Model, start: Floats | None, settings: Settings) -> Attempt | None:
    """None unless all columns are binary."""
    scores = model.sense * model.costs
    unit = SearchState(model).step or np.abs(scores).max() / 1e6
    if not free_binaries(model).all() or (native := native_program(model, scores / unit)) is None:
        return None
    first = np.rint(scores < 0 if start is None else start).astype(np.int64)
    values = search_by_weights(native[0], first, settings.seed, settings.deadline)
    return Attempt(None if values is None else values.astype(float), False)


@dataclass(frozen=True, eq=False)
class Invariant:
    """Each column of its `model` has the value of one of the `columns` of the larger model."""

    model: Model
    restore: Callable[[Floats], Floats]
    columns: Ints


def invariant_model(model: Model, orbits: Ints) -> Invariant | None:
    """For these orbits of the literals. None if one holds a literal and its complement, or if there are too few."""
    own, complements = orbits[: model.columns], opposite(orbits)[: model.columns]
    if (own == complements).any():
        return None
    merged, is_turned = classes(np.minimum(own, complements)), complements < own
    first = first_members(merged)
    if len(first) < min(SETTINGS.fewest_orbits, model.columns):
        return None
    signs = sparse.csr_array((1.0 - 2 * is_turned, merged, np.arange(model.columns + 1)))
    ones = is_turned.astype(float)
    moved = substituted(model, model.matrix, ones) if is_turned.any() else model

    # Rows of one orbit have become equal. A random sum tells which, and a wrong merger could only cost a solution.
    matrix = sparse.csr_array(model.matrix @ signs)
    hashes = matrix @ np.random.default_rng(0).integers(1, 2**30, len(first))
    rows = first_members(classes(hashes, moved.row_lower, moved.row_upper))
    small = Model(
        matrix[rows],
        np.asarray(model.costs @ signs),
        row_lower=moved.row_lower[rows],
        row_upper=moved.row_upper[rows],
        lower=model.lower[first],
        upper=model.upper[first],
        integer=model.integer[first],
        maximize=model.maximize,
    )
    part = without_slack(Restriction(small, np.arange(len(first)), np.zeros(len(first))))
    return Invariant(part.model, lambda values: ones + signs @ part.restore(values), first[part.columns])
