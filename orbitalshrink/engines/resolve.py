"""The search of a master on an engine without lazy constraints: solve, judge the optimum, exclude it, solve again."""

import math

from orbitalshrink.engines.choice import try_engine
from orbitalshrink.engines.judge import Judge
from orbitalshrink.engines.settings import Settings
from orbitalshrink.model.cuts import Cut, Strengthening, strengthened
from orbitalshrink.model.faces import Faces
from orbitalshrink.model.model import Model
from orbitalshrink.model.standing import Standing, Status
from orbitalshrink.model.tolerances import LP_ERROR


def search(engine: str, master: Model, judge: Judge, settings: Settings) -> bool:
    """False if the engine cannot state the master or a nogood exactly. The judge can then go on with SCIP."""
    faces = Faces(master)
    rows: list[Cut] = []
    bound, nodes = -math.inf, 0
    while not judge.finished and not settings.deadline.expired:
        extra = faces.strengthening
        attempt = _Round(strengthened(master, Strengthening([*extra.cuts, *rows], extra.columns)), judge, nodes)
        attempt.raise_bound(bound)  # On a plateau, the first solution then ends the round.
        if not attempt.done and not try_engine(engine, attempt, settings):
            return False
        nodes = attempt.nodes
        bound = attempt.primal if attempt.status == Status.OPTIMAL else attempt.dual
        judge.note_progress(math.inf if bound >= judge.cutoff else bound, nodes)
        if bound >= judge.cutoff or judge.finished or settings.deadline.expired:
            break
        if attempt.values is None or attempt.status != Status.OPTIMAL:
            return False
        nogood, cuts = faces.outside(judge.judge(attempt.values[: master.columns])), judge.take_cuts()
        if nogood is None and not cuts:
            return judge.finished
        rows += cuts if nogood is None else [*cuts, nogood]
    return True


class _Round(Standing):
    """One solve of the master. Its bound holds for all points that are still to be judged, so the judge hears it."""

    def __init__(self, master: Model, judge: Judge, nodes: int) -> None:
        self._judge, self._earlier_nodes = judge, nodes
        super().__init__(master)
        self.nodes = nodes

    def raise_bound(self, score: float, error: float = LP_ERROR) -> None:
        super().raise_bound(score, error)
        self._judge.note_progress(min(self.dual, self.primal), self._earlier_nodes)

    @property
    def done(self) -> bool:
        return super().done or self._judge.finished
