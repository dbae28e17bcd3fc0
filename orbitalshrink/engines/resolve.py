"""The search of a master on an engine without lazy constraints: solve, ask the oracle, exclude, solve again."""

import math

from orbitalshrink.engines.dispatch import try_engine
from orbitalshrink.engines.oracle import Oracle
from orbitalshrink.model.cuts import Cut, Strengthening, strengthened
from orbitalshrink.model.faces import Faces
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import LP_ERROR
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState, Status


def search(engine: str, master: Model, oracle: Oracle, settings: Settings) -> bool:
    """False if the engine cannot state the master or a nogood exactly. The oracle can then go on with SCIP."""
    faces = Faces(master)
    rows: list[Cut] = []
    bound = -math.inf
    nodes = 0
    while not oracle.finished and not settings.deadline.expired:
        extra = faces.strengthening
        remaining = strengthened(master, Strengthening([*extra.cuts, *rows], extra.columns))
        attempt = _Round(remaining, oracle, nodes)
        # Rows are only added, so the last bound holds. On a plateau, the first solution then ends the round.
        attempt.raise_bound(bound)
        if not attempt.done and not try_engine(engine, attempt, settings):
            return False
        nodes = attempt.nodes
        bound = attempt.primal if attempt.status == Status.OPTIMAL else attempt.dual
        oracle.note_progress(math.inf if bound >= oracle.cutoff else bound, nodes)
        if bound >= oracle.cutoff or oracle.finished or settings.deadline.expired:
            break
        if attempt.values is None or attempt.status != Status.OPTIMAL:
            return False
        box = oracle.ask(attempt.values[: master.columns])
        nogood = faces.outside(box)
        cuts = oracle.take_cuts()
        if nogood is None and not cuts:
            return oracle.finished
        rows += cuts if nogood is None else [*cuts, nogood]
    return True


class _Round(SearchState):
    """One solve of the master. Its bound holds for all points that are still open, so the oracle hears it."""

    def __init__(self, master: Model, oracle: Oracle, nodes: int) -> None:
        self._oracle = oracle
        self._earlier_nodes = nodes
        super().__init__(master)
        self.nodes = nodes

    def raise_bound(self, score: float, error: float = LP_ERROR) -> None:
        super().raise_bound(score, error)
        self._oracle.note_progress(self.least_score, self._earlier_nodes)

    @property
    def done(self) -> bool:
        return super().done or self._oracle.finished
