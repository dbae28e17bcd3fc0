"""Between master and slave: caches verdicts, checks them, and keeps undecided points in the bound."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import SlaveError
from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.decomposition.slave import Context, Lifted, Refuted, Undecided, Verdict
from orbitalshrink.model.check import find_violation, rounded
from orbitalshrink.model.cuts import Boxes, Cut, Nogood
from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Tally
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import spend

_MAX_UNDECIDED = 1000  # A slave that leaves this many points open is not going to end in a proof.
_SECONDS_A_POINT = 1e-3  # The work of stopping the engine and of asking, besides what the slave counts.


class SlaveOracle:
    """The oracle of the search on `master`, which has the slave's first `cuts`. It stops after `max_points` points."""

    def __init__(
        self,
        lift: Callable[[Floats, Context], Verdict],
        context: Context,
        master: Model,
        cuts: Sequence[Cut],
        tally: Tally,
        max_points: float,
    ) -> None:
        self._lift, self._context, self._tally, self._max_points = lift, context, tally, max_points
        self._state: SearchState = context._state
        self._strengthened, self._master = master, context.shrinking.master
        self._integers = np.flatnonzero(self._master.integer)
        self._asked: set[bytes] = set()
        self._undecided: dict[bytes, tuple[float, Floats]] = {}
        self.nogoods = Boxes(master.columns)
        self._cuts, self._cuts_taken = list(cuts), len(cuts)
        self._tree_bound, self._nodes = -math.inf, 0
        self._require_incumbent_kept(cuts)

    @property
    def cutoff(self) -> float:
        return self._state.cutoff

    @property
    def out_of_points(self) -> bool:
        return len(self._asked) >= self._max_points

    @property
    def finished(self) -> bool:
        return self._state.done or self.out_of_points or len(self._undecided) >= _MAX_UNDECIDED

    def ask(self, point: Floats) -> Nogood:
        spend(_SECONDS_A_POINT)
        point = rounded(self._strengthened, point)
        own = point[: self._master.columns]
        key = own[self._integers].tobytes()
        if key in self._asked or self.nogoods.around(point):
            self._tally.cached += 1
        elif self._could_improve(own):
            self._tally.points += 1
            self._ask_slave(key, own, effort=2.0 ** min(self._tally.undecided, 40))
        sums = {int(column): float(own[column]) for column in self._integers}
        return self.nogoods.around(point) or Nogood(at_least=sums, at_most=sums)

    def take_cuts(self) -> list[Cut]:
        fresh, self._cuts_taken = self._cuts[self._cuts_taken :], len(self._cuts)
        return fresh

    def note_progress(self, bound: float, nodes: int) -> None:
        self._state.nodes += nodes - self._nodes
        self._tree_bound, self._nodes = bound, nodes
        self._update_bound()

    def settle_undecided(self) -> None:
        """Give each undecided point that could beat the incumbent a last try without a limit, best first."""
        for key, (score, point) in sorted(self._undecided.items(), key=lambda item: item[1][0]):
            if score >= self.cutoff or self._state.done or self._context.deadline.expired:
                break
            self._ask_slave(key, point, effort=math.inf)
            self._update_bound()

    def _could_improve(self, point: Floats) -> bool:
        """Tolerances let through points that are no better than the incumbent, or that break a row of large numbers."""
        master = self._master
        return not master.integer.all() or (self._score(point) < self.cutoff and not find_violation(master, point))

    def _score(self, point: Floats) -> float:
        return self._master.sense * float(self._master.costs @ point)

    def _ask_slave(self, key: bytes, point: Floats, effort: float) -> None:
        # With costs on continuous columns, points with the same integer sums have different scores.
        exact = not self._master.costs[~self._master.integer].any()
        score, incumbent = self._score(point), self._state.primal
        self._asked.add(key)
        with blaming_the_slave():
            verdict = self._lift(point.copy(), self._context.with_effort(effort))
            if isinstance(verdict, Lifted):
                self._context.offer(np.asarray(verdict.values, dtype=float))
        self._undecided.pop(key, None)
        match verdict:
            case Lifted(_, cuts):
                self._tally.lifted += 1
                if exact and score < self.cutoff:
                    raise SlaveError("the slave's solution is worse than the point that it should lift")
                self._learn(cuts, [])
            case Refuted(cuts, nogood):
                self._tally.refuted += 1
                self._learn(cuts, [nogood] if nogood else [])
            case Undecided():
                self._tally.undecided += 1
                self._undecided[key] = (score if exact else self._state.dual, point)
            case _:
                raise SlaveError(f"the slave answered {verdict!r}, which is not Lifted, Refuted or Undecided")
        if self._state.primal < incumbent:
            self._require_incumbent_kept([*self._cuts, *self.nogoods.nogoods])

    def _learn(self, cuts: Sequence[Cut], nogoods: Sequence[Nogood]) -> None:
        integer = self._strengthened.integer
        if not all(0 <= column < len(integer) for cut in cuts for column in cut.columns):
            raise SlaveError("the slave gave a cut on a column that the master does not have")
        if not all(0 <= column < len(integer) and integer[column] for box in nogoods for column in box.columns):
            raise SlaveError("the slave gave a nogood on something other than the master's integer columns")
        self._require_incumbent_kept([*cuts, *nogoods])
        self._tally.cuts += len(cuts)
        self._cuts += cuts
        for nogood in nogoods:
            self.nogoods.add(nogood)

    def _require_incumbent_kept(self, exclusions: Sequence[Cut | Nogood]) -> None:
        """What excludes the incumbent is certainly invalid, and could end in a wrong "optimal"."""
        if exclusions and self._state.values is not None:
            point = self._context.shrinking.aggregate(self._state.values)
            if any(max(rule.columns, default=0) < len(point) and rule.excludes(point) for rule in exclusions):
                raise SlaveError("the slave gave a cut or a nogood that excludes a feasible solution")

    def _update_bound(self) -> None:
        open_scores = [score for score, _ in self._undecided.values() if score < self.cutoff]
        self._state.raise_bound(min([self._tree_bound, *open_scores]))
