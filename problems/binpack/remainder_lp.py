"""The LP of a remainder: the fewest bins, by patterns that waste no more than all bins together have to spare."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, islice

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import (
    Columns,
    Deadline,
    Floats,
    MasterSettings,
    MasterSolution,
    RestrictedMaster,
    violated_triples,
)

from . import _packing
from .cover import Cover
from .pattern_lp import AMOUNT_NOISE, LP_NOISE
from .remainder import Group, Remainder

_EXACT_SUM = 2.0**50  # Dual values become integers that add up to less, so that pricing makes no rounding error.
_BIN_COST = 1000.0  # A refutation may rest on a millionth of a bin, which must stay above the LP's tolerances.
_PRECISION = 0.95  # The LP is solved until its value shows that so much of the slack will stay.
_WORK_AN_LP, _WORK_A_ROUND, _WORK_AN_ENTRY = 2e-3, 3e-4, 1e-8  # Seconds, for the work clock.


@dataclass(frozen=True)
class RemainderLpSettings:
    pool_per_row: int = 8  # The pool holds so many patterns for each row,
    pool_extra: int = 500  # and so many more.
    kept_per_row: int = 3  # When it is full, or passed on to another LP.
    cover_patterns: int = 3_000
    cuts_a_round: int = 20
    most_triples: int = 5_000_000  # With more to try, there are no cuts.


SETTINGS = RemainderLpSettings()


@dataclass(frozen=True)
class _Proof:
    """At these whole `duals`, no pattern has more than `most`. All bins together lack `slack` of that at most."""

    duals: Floats
    most: int
    slack: int

    @property
    def slack_in_bins(self) -> float:
        return self.slack / self.most


class RemainderLp:
    """Rows: one for each weight, and a subset-row cut for each of the `triples` of weights that it has."""

    def __init__(self, remainder: Remainder, start: Sequence[Group], triples: Sequence[Group] = ()) -> None:
        self._proof: _Proof | None = None  # With the least slack so far.
        self._remainder = remainder
        self._triples = [triple for triple in triples if all(weight in remainder.items for weight in triple)]
        self._members = remainder.table(self._triples)
        self._sides = np.append(remainder.counts, self._members @ remainder.counts // 2)
        self._conflicts = remainder.conflicting_types()

        is_cut = np.arange(len(self._sides)) >= len(remainder.weights)
        model = Model(
            sparse.csr_array((len(is_cut), 1)),
            row_lower=np.where(is_cut, -np.inf, self._sides),
            row_upper=np.where(is_cut, self._sides, np.inf),
            upper=0,
        )
        self._kept = SETTINGS.kept_per_row * len(is_cut)
        pool = SETTINGS.pool_per_row * len(is_cut) + SETTINGS.pool_extra
        settings = MasterSettings(2 * _BIN_COST, 1000 * _BIN_COST, most_patterns=pool, kept_patterns=self._kept)
        self._master: RestrictedMaster[Group] = RestrictedMaster(model, settings, excess=np.zeros_like(is_cut))
        # Where little may be wasted, an item's dual value is close to its share of a bin.
        self._master.centre = np.append(_BIN_COST * remainder.weights / remainder.capacity, np.zeros(is_cut.sum()))
        self._master.add(self._columns(self._allowed(start or remainder.short_patterns())))

    @property
    def is_refuted(self) -> bool:
        """Whether dual values have shown that the remainder has no packing."""
        return self._proof is not None and self._proof.slack < 0

    def solve(self, deadline: Deadline) -> MasterSolution[Group] | None:
        """It stops at a refutation, and once it has a fractional packing and can take little more off the slack."""
        bins = self._remainder.bins

        def enough(solution: MasterSolution[Group]) -> bool:
            unused_bins = bins - solution.objective / _BIN_COST
            slack = math.inf if self._proof is None else self._proof.slack_in_bins
            return self.is_refuted or (solution.feasible and unused_bins >= _PRECISION * slack - LP_NOISE)

        deadline.spend(_WORK_AN_LP + _WORK_AN_ENTRY * self._kept * len(self._sides))
        return self._master.solve(lambda duals: self._price(duals, deadline), deadline, enough)

    def cover(self, deadline: Deadline) -> Cover | None:
        """Reduced-cost fixing: a packing uses only patterns that lack no more than the slack. None if they are many."""
        proof, remainder = self._proof, self._remainder
        if proof is None or proof.slack >= proof.most:
            return None  # With so much slack, a bin could stay empty.
        found = self._priced(proof.duals).above(proof.most - proof.slack - 1, SETTINGS.cover_patterns, deadline)
        if found is None:
            return None
        entries = self._columns(remainder.groups(found)).entries
        table = entries[:, : len(remainder.weights)].astype(np.int64)
        needs = np.append(remainder.counts, remainder.bins)
        return Cover(
            table, np.zeros(len(table), dtype=np.int64), needs, proof.most - entries @ proof.duals, proof.slack
        )

    def useful_patterns(self, solution: MasterSolution[Group]) -> list[Group]:
        """A start for an LP like this one."""
        return list(dict.fromkeys([*solution.patterns, *self._master.most_useful(self._kept)]))

    def binding_triples(self, solution: MasterSolution[Group]) -> list[Group]:
        counted = solution.amounts @ (self._remainder.table(solution.patterns) @ self._members.T // 2)
        return list(compress(self._triples, counted > self._sides[len(self._remainder.weights) :] - AMOUNT_NOISE))

    def violated_triples(self, solution: MasterSolution[Group]) -> list[Group]:
        remainder = self._remainder
        table = remainder.table(solution.patterns).astype(float)
        if np.count_nonzero(table.T @ table) * len(remainder.weights) > SETTINGS.most_triples:
            return []
        found = violated_triples(table, solution.amounts, remainder.counts)
        return [tuple(remainder.weights[types].tolist()) for types in islice(found, SETTINGS.cuts_a_round)]

    def _allowed(self, patterns: Sequence[Group]) -> list[Group]:
        remainder = self._remainder
        table = remainder.table(patterns)
        loads = table @ remainder.weights
        has_its_items = (loads == [sum(pattern) for pattern in patterns]) & (table <= remainder.counts).all(axis=1)
        ones, others = self._conflicts.T
        has_conflict = (table[:, ones] * (table[:, others] - (ones == others))).any(axis=1)
        return list(compress(patterns, has_its_items & ~has_conflict & (loads >= remainder.capacity - remainder.spare)))

    def _columns(self, patterns: Sequence[Group], bound: float = -math.inf) -> Columns[Group]:
        table = self._remainder.table(patterns).astype(float)
        entries = np.hstack([table, np.floor(table @ self._members.T / 2)])
        return Columns(entries, np.full(len(patterns), _BIN_COST), patterns, bound)

    def _price(self, duals: Floats, deadline: Deadline) -> Columns[Group]:
        """Farley's bound, in integers: the dual value of all rows, over the most that one bin holds."""
        scale = _EXACT_SUM / (_BIN_COST + float(np.abs(duals) @ (self._sides + 1)))
        whole = np.rint(duals * scale)
        most, found = self._priced(whole).dearest(math.ceil(_BIN_COST * scale), deadline)
        proof = _Proof(whole, int(most), self._remainder.bins * int(most) - int(whole @ self._sides))
        if self._proof is None or proof.slack_in_bins < self._proof.slack_in_bins:
            self._proof = proof
        patterns = self._remainder.groups(found)
        deadline.spend(_WORK_A_ROUND + _WORK_AN_ENTRY * len(patterns) * len(duals))
        return self._columns(patterns, _BIN_COST * (self._remainder.bins - proof.slack_in_bins))

    def _priced(self, duals: Floats) -> _packing.PricedFit:
        remainder = self._remainder
        of_items, of_cuts = np.split(duals, [len(remainder.weights)])
        fit = remainder.weights, remainder.counts, remainder.capacity, remainder.spare
        return _packing.PricedFit(
            *fit, of_items, -of_cuts, np.argwhere(self._members.T).ravel(), self._conflicts.ravel()
        )
