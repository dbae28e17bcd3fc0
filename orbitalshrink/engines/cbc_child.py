"""The child process that runs CBC: for each model, a stream of bounds and then a solution."""

import math
from collections.abc import Callable
from typing import Any

import mip
from mip.cbc import INT_PARAM_ELAPSED_TIME, cbclib, ffi

from orbitalshrink.engines.child import serve
from orbitalshrink.search.deadline import Deadline

# python-mip's own hook for progress does not work with the CBC that it installs, so this goes to C.
_DECLARATIONS = """
typedef struct { int size, kind; double seconds, primal, dual, gap; int nodes, has_primal, has_dual; } Progress;
void Cbc_setProgressCallback(void *model, int (*callback)(void *, const Progress *, void *), void *data);
"""

_LP_TOLERANCE = 1e-7  # CBC's own default; python-mip's leaves no room under our check.
_NO_BOUND = 1e20  # From here on, CBC's bound is a placeholder.
_LARGEST_SEED = 2**31 - 1


def _load(arrays: list[list[Any]]) -> Any:
    costs, lower, upper, integer, row_lower, row_upper, start, columns, values = arrays
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    variables = [
        model.add_var("", low, high, cost, mip.INTEGER if whole else mip.CONTINUOUS)
        for cost, low, high, whole in zip(costs, lower, upper, integer, strict=True)
    ]
    for first, last, low, high in zip(start[:-1], start[1:], row_lower, row_upper, strict=True):
        for sense, side in [("=", low)] if low == high else [(">", low), ("<", high)]:
            if math.isfinite(side):
                row = [variables[column] for column in columns[first:last]]
                model.add_constr(mip.LinExpr(row, values[first:last], -side, sense))
    return model


def _has_unbounded_integer(arrays: list[list[Any]]) -> bool:
    _, lower, upper, integer, *_ = arrays
    return any(whole and math.isinf(high - low) for low, high, whole in zip(lower, upper, integer, strict=True))


def _solve(request: Any, deadline: Deadline, send: Callable[[object], None]) -> object:
    """News and answer have the fields of an `Outcome`."""
    arrays, seconds, max_nodes, threads, seed = request
    deadline = deadline.within(seconds)
    model = _load(arrays)
    model.max_mip_gap = model.max_mip_gap_abs = 0.0
    model.infeas_tol = model.opt_tol = _LP_TOLERANCE
    if _has_unbounded_integer(arrays):
        model.preprocess = 0  # It has cut off the optimum of six columns, two of them free integers.
    model.threads = threads if threads > 1 else 0
    model.seed = seed % _LARGEST_SEED + 1  # To CBC the seed 0 is the clock.
    nodes = 0

    def note_progress(_: Any, progress: Any, data: Any) -> bool:
        nonlocal nodes
        nodes = progress.nodes
        primal = progress.primal if progress.has_primal else math.inf
        # Only the final status proves the incumbent optimal, so a bound that has reached it does not count.
        has_bound = progress.has_dual and progress.dual < min(primal, _NO_BOUND)
        bound = progress.dual if has_bound else -math.inf
        send((None, bound, False, nodes, primal))
        return deadline.expired

    callback = ffi.callback("int(void *, const Progress *, void *)", note_progress)
    cbclib.Cbc_setProgressCallback(model.solver._model, callback, ffi.NULL)
    cbclib.Cbc_setParameter(model.solver._model, b"progressInterval", b"0.05")
    cbclib.Cbc_setIntParam(model.solver._model, INT_PARAM_ELAPSED_TIME, 1)
    status = model.optimize(max_seconds=deadline.remaining, max_nodes=max_nodes)
    values = [variable.x for variable in model.vars] if status.name in ("OPTIMAL", "FEASIBLE") else None
    # A search that was cut short is not believed, whatever it says.
    final = status.name in ("OPTIMAL", "INFEASIBLE") and not deadline.expired
    bound = model.objective_value if final and values else -math.inf
    return values, bound, final, nodes


if __name__ == "__main__":
    ffi.cdef(_DECLARATIONS)
    serve(_solve)
