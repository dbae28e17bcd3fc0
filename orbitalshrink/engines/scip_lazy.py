"""SCIP on a master, with a constraint handler that asks an oracle about every integer point."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import pyscipopt
from pyscipopt import SCIP_RESULT

from orbitalshrink.engines.oracle import Oracle
from orbitalshrink.engines.scaling import solver_unit
from orbitalshrink.engines.scip_model import ScipModel
from orbitalshrink.model.cuts import Nogood
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import LP_ERROR
from orbitalshrink.search.settings import Settings

_BEFORE_INTEGRALITY = 1
_LAST = -9_999_999  # Run after SCIP's own handlers, so that only integer points of the master arrive.


def search(master: Model, priorities: Sequence[int], step: float, oracle: Oracle, settings: Settings) -> None:
    """`step`, unless 0, divides every score: in that unit SCIP sees an integer objective and prunes by it."""
    loaded = ScipModel(master, settings, step or solver_unit(master))
    scip = loaded.scip
    # SCIP sees only the master, so whatever argues that "another point is as good" is wrong here.
    # Presolving would also aggregate away the columns that we branch on.
    loaded.use_plain_branch_and_bound()
    scip.setParams({"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False})
    scip.setParams({"estimation/restarts/restartpolicy": "n", "misc/scaleobj": False})
    for variable, priority in zip(loaded.variables, priorities, strict=True):
        scip.chgVarBranchPriority(variable, priority)

    handler = _Handler(loaded, oracle, margin=LP_ERROR if step else 0.0)
    scip.includeConshdlr(handler, "slave", "", enfopriority=_LAST, chckpriority=_LAST, needscons=False)
    scip.includeConshdlr(_EarlyHandler(handler), "nogoods", "", enfopriority=_BEFORE_INTEGRALITY, needscons=False)
    loaded.on_progress(handler.on_bound)
    handler.tighten_cutoff()
    status = loaded.optimize()
    if handler.error is None:
        oracle.note_progress(math.inf if status == "infeasible" else handler.bound(), scip.getNTotalNodes())
    scip.free()
    if handler.error is not None:
        raise handler.error


class _Handler(pyscipopt.Conshdlr):
    def __init__(self, loaded: ScipModel, oracle: Oracle, margin: float) -> None:
        """Nodes within a relative `margin` of the cutoff stay open: an LP cannot tell 10^10 from 10^10 + 1."""
        self.loaded = loaded
        self.scip = loaded.scip
        self.oracle = oracle
        self.margin = margin
        self.error: BaseException | None = None
        self.cutoff = math.inf

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        for variable in self._transformed():
            self.scip.addVarLocksType(variable, locktype, nlockspos + nlocksneg, nlockspos + nlocksneg)

    def conscheck(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE}

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE if solinfeasible else self.guarded(self._enforce)}

    def consenfops(
        self, constraints: Any, nusefulconss: int, solinfeasible: bool, objinfeasible: bool
    ) -> dict[str, Any]:
        if any(self.scip.isInfinity(abs(value)) for value in self.loaded.values(None)):
            return {"result": SCIP_RESULT.SOLVELP}
        return self.consenfolp(constraints, nusefulconss, solinfeasible)

    def on_bound(self) -> None:
        self.guarded(self._report)

    def bound(self) -> float:
        """SCIP's bound speaks only of the points below its objective limit; all others score at least the cutoff."""
        return min(self.loaded.dual_bound(), self.cutoff)

    def tighten_cutoff(self) -> None:
        if self.oracle.cutoff < self.cutoff:
            self.cutoff = self.oracle.cutoff
            self.scip.setObjlimit((self.cutoff + self.margin * abs(self.cutoff)) / self.loaded.unit)

    def guarded(self, callback: Callable[[], Any]) -> Any:
        """Exceptions do not cross SCIP's callbacks, so keep the first for `search` to raise."""
        if self.error is None:
            try:
                return callback()
            except BaseException as error:
                self.error = error
                self.scip.interruptSolve()
        return SCIP_RESULT.CUTOFF

    def _report(self) -> None:
        self.oracle.note_progress(self.bound(), self.scip.getNTotalNodes())
        if self.oracle.finished:
            self.scip.interruptSolve()

    def _enforce(self) -> Any:
        point = self.loaded.values(None)
        nogood = self.oracle.ask(point)
        cuts = self.oracle.take_cuts()
        for cut in cuts:
            self.loaded.add_row(cut.coefficients, cut.lower, cut.upper)
        self.tighten_cutoff()
        self._report()
        # If the cuts leave the point in place, it comes back with no new cuts, and branching removes it.
        return SCIP_RESULT.CONSADDED if cuts else self._branch_away_from(nogood)

    def leave_nogoods(self) -> Any:
        nogood = self.oracle.nogoods.around(self.loaded.values(None)) if self.oracle.nogoods else None
        return SCIP_RESULT.FEASIBLE if nogood is None else self._branch_away_from(nogood)

    def _branch_away_from(self, nogood: Nogood) -> Any:
        """Split the node at a face of the box. One child misses the box; the other is nearer to lying in it."""
        variables = self._transformed()
        faces = [(column, math.ceil(limit) - 0.5) for column, limit in nogood.at_least.items() if limit > -math.inf]
        faces += [(column, math.floor(limit) + 0.5) for column, limit in nogood.at_most.items() if limit < math.inf]
        for column, face in faces:
            if variables[column].getLbLocal() < face < variables[column].getUbLocal():
                self.scip.branchVarVal(variables[column], face)
                return SCIP_RESULT.BRANCHED
        return SCIP_RESULT.CUTOFF  # The node has a point in the box and no face cuts it, so it lies in the box.

    def _transformed(self) -> list[Any]:
        return [self.scip.getTransformedVar(variable) for variable in self.loaded.variables]


class _EarlyHandler(pyscipopt.Conshdlr):
    """Acts on fractional points too: finding an integer point in a known nogood can take thousands of nodes."""

    def __init__(self, handler: _Handler) -> None:
        self.handler = handler

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return {"result": self.handler.guarded(self.handler.leave_nogoods)}

    def conscheck(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.FEASIBLE}

    def conslock(self, *_: Any) -> None:
        """The other handler locks every column."""
