"""Between master and slave: caches verdicts, checks them, and keeps undecided points in the bound."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from orbitalshrink.arrays import Floats
from orbitalshrink.decomposition.slave import Context, Lifted, Refuted, Slave, Undecided
from orbitalshrink.errors import SlaveError
from orbitalshrink.model.check import find_violation, rounded
from orbitalshrink.model.cuts import Cut, Nogood
from orbitalshrink.model.standing import Standing
from orbitalshrink.result import Tally

_MAX_UNDECIDED = 1000  # A slave that leaves this many points open is not going to end in a proof.


@contextmanager
def blaming_the_slave() -> Iterator[None]:
    try:
        yield
    except SlaveError:
        raise
    except Exception as error:
        raise SlaveError(f"the slave raised {type(error).__name__}: {error}") from error


class Referee:
    """The judge of the master's search. It stops that search after `max_points` points."""

    def __init__(
        self, slave: Slave, context: Context, standing: Standing, tally: Tally, max_points: float
    ) -> None:
        self._slave, self._context, self._standing, self._tally = slave, context, standing, tally
        self._master = context.shrinking.master
        self._integers = np.flatnonzero(self._master.integer)
        self._max_points = max_points
        self._judged: dict[bytes, Nogood | None] = {}
        self._undecided: dict[bytes, tuple[float, Floats]] = {}
        self._cuts: list[Cut] = []
        self._cuts_taken = 0
        self._tree_bound = -math.inf

    @property
    def cutoff(self) -> float:
        return self._standing.cutoff

    @property
    def out_of_points(self) -> bool:
        return len(self._judged) >= self._max_points

    @property
    def finished(self) -> bool:
        return self._standing.done or self.out_of_points or len(self._undecided) >= _MAX_UNDECIDED

    def judge(self, point: Floats) -> Nogood:
        own = rounded(self._master, point[: self._master.columns])
        key = own[self._integers].tobytes()
        if key in self._judged:
            self._tally.cached += 1
        elif self._master.integer.all() and find_violation(self._master, own):
            self._judged[key] = None  # It was in the master only by SCIP's tolerance.
        else:
            self._tally.points += 1
            self._ask(key, own, effort=2.0 ** min(self._tally.undecided, 40))
        nogood = self._judged[key]
        if nogood is not None and nogood.excludes(np.rint(point)):
            return nogood
        sums = {int(column): float(own[column]) for column in self._integers}
        return Nogood(at_least=sums, at_most=sums)

    def take_cuts(self) -> list[Cut]:
        fresh, self._cuts_taken = self._cuts[self._cuts_taken :], len(self._cuts)
        return fresh

    def note_progress(self, bound: float, nodes: int) -> None:
        self._tree_bound, self._standing.nodes = bound, nodes
        self._update_bound()

    def settle_undecided(self) -> None:
        """Give each undecided point that could beat the incumbent a last try without a limit, best first."""
        for key, (score, point) in sorted(self._undecided.items(), key=lambda item: item[1][0]):
            if score >= self.cutoff or self._standing.done or self._context.deadline.expired:
                break
            self._ask(key, point, effort=math.inf)
            self._update_bound()

    def know(self, cuts: Sequence[Cut]) -> None:
        """Take note of cuts that are in the master from the start."""
        self._cuts, self._cuts_taken = list(cuts), len(cuts)
        self._check_cuts(self._cuts)

    def _check_cuts(self, cuts: Sequence[Cut]) -> None:
        """A cut that the incumbent breaks is certainly invalid, and could end in a wrong "optimal"."""
        if cuts and self._standing.values is not None:
            point = self._context.shrinking.aggregate(self._standing.values)
            if any(max(cut.coefficients, default=0) < len(point) and cut.excludes(point) for cut in cuts):
                raise SlaveError("the slave gave a cut that excludes a feasible solution")

    def _ask(self, key: bytes, point: Floats, effort: float) -> None:
        # With continuous costs, other points have the same integer sums and other scores.
        score = self._master.sense * float(self._master.costs @ point)
        exact = not self._master.costs[~self._master.integer].any()
        known_cuts, known_score = len(self._cuts), self._standing.primal
        with blaming_the_slave():
            verdict = self._slave.lift(point.copy(), self._context._with_effort(effort))
        self._judged[key] = None
        self._undecided.pop(key, None)
        match verdict:
            case Lifted(values):
                self._tally.lifted += 1
                with blaming_the_slave():
                    self._context.offer(np.asarray(values, dtype=float))
                if exact and score < self.cutoff:
                    raise SlaveError("the slave's solution is worse than the point that it should lift")
            case Refuted(cuts, nogood):
                self._tally.refuted += 1
                self._tally.cuts += len(cuts)
                self._judged[key] = nogood
                self._cuts += cuts
            case Undecided():
                self._tally.undecided += 1
                self._undecided[key] = (score if exact else self._standing.dual, point)
            case _:
                raise SlaveError(f"the slave answered {verdict!r}, which is not Lifted, Refuted or Undecided")
        self._check_cuts(self._cuts if self._standing.primal < known_score else self._cuts[known_cuts:])

    def _update_bound(self) -> None:
        open_scores = [score for score, _ in self._undecided.values() if score < self.cutoff]
        self._standing.raise_bound(min([self._tree_bound, *open_scores]))
