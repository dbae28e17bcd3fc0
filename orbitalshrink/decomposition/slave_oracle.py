"""Between master and slave: caches verdicts, checks them, and keeps undecided points in the bound."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import SlaveError
from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.decomposition.settings import LOOP
from orbitalshrink.decomposition.slave import Context, Lifted, Refuted, Undecided, Verdict
from orbitalshrink.model.check import find_violation, rounded
from orbitalshrink.model.cuts import Boxes, Cut, Nogood
from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Tally
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import spend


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
        self._lift = lift
        self._context = context
        self._state: SearchState = context._state
        self._tally = tally
        self._max_points = max_points

        self._strengthened = master  # It may have more columns, which the slave's points leave out.
        self._master = context.shrinking.master
        self._integers = np.flatnonzero(self._master.integer)

        # Points go by the bytes of their integer sums.
        self._asked: set[bytes] = set()
        self._undecided: dict[bytes, tuple[float, Floats]] = {}  # A bound on the point's solutions, and the point.
        self.nogoods = Boxes(master.columns)
        self._cuts = list(cuts)
        self._cuts_taken = len(cuts)
        self._tree_bound = -math.inf
        self._nodes = 0
        self._require_incumbent_kept(cuts)

    @property
    def cutoff(self) -> float:
        return self._state.cutoff

    @property
    def out_of_points(self) -> bool:
        return len(self._asked) >= self._max_points

    @property
    def finished(self) -> bool:
        return self._state.done or self.out_of_points or len(self._undecided) >= LOOP.most_undecided

    def ask(self, point: Floats) -> Nogood:
        spend(LOOP.seconds_a_point)
        point = rounded(self._strengthened, point)
        own = point[: self._master.columns]
        key = own[self._integers].tobytes()
        if key in self._asked or self.nogoods.around(point):
            self._tally.cached += 1
        elif self._could_improve(own):
            self._tally.points += 1
            growths = min(self._tally.undecided, LOOP.most_effort_growths)
            self._ask_slave(key, own, effort=LOOP.effort_growth**growths)
        # The point itself may always go: it is lifted, refuted, no improvement, or kept in the bound as undecided.
        sums = {int(column): float(own[column]) for column in self._integers}
        return self.nogoods.around(point) or Nogood(at_least=sums, at_most=sums)

    def take_cuts(self) -> list[Cut]:
        fresh = self._cuts[self._cuts_taken :]
        self._cuts_taken = len(self._cuts)
        return fresh

    def note_progress(self, bound: float, nodes: int) -> None:
        self._state.nodes += nodes - self._nodes
        self._nodes = nodes
        self._tree_bound = bound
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
        if not master.integer.all():
            return True  # Other values of the continuous sums may do better.
        return self._score(point) < self.cutoff and not find_violation(master, point)

    def _score(self, point: Floats) -> float:
        return self._master.sense * float(self._master.costs @ point)

    def _ask_slave(self, key: bytes, point: Floats, effort: float) -> None:
        # With costs on continuous columns, points with the same integer sums have different scores.
        score_is_fixed = not self._master.costs[~self._master.integer].any()
        score = self._score(point)
        incumbent = self._state.primal
        self._asked.add(key)
        with blaming_the_slave():
            verdict = self._lift(point.copy(), self._context.with_effort(effort))
            if isinstance(verdict, Lifted):
                self._context.offer(np.asarray(verdict.values, dtype=float))
        self._undecided.pop(key, None)
        match verdict:
            case Lifted(_, cuts):
                self._tally.lifted += 1
                if score_is_fixed and score < self.cutoff:
                    raise SlaveError("the slave's solution is worse than the point that it should lift")
                self._learn(cuts, [])
            case Refuted(cuts, nogood):
                self._tally.refuted += 1
                self._learn(cuts, [nogood] if nogood else [])
            case Undecided():
                self._tally.undecided += 1
                self._undecided[key] = (score if score_is_fixed else self._state.dual, point)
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
            # The incumbent says nothing of the columns that the slave has added.
            checkable = (rule for rule in exclusions if max(rule.columns, default=0) < len(point))
            if any(rule.excludes(point) for rule in checkable):
                raise SlaveError("the slave gave a cut or a nogood that excludes a feasible solution")

    def _update_bound(self) -> None:
        """A better solution is either still in the tree or at an undecided point."""
        open_scores = [score for score, _ in self._undecided.values() if score < self.cutoff]
        self._state.raise_bound(min([self._tree_bound, *open_scores]))
