"""The child process that runs CBC: pickled models in, and for each a stream of bounds and a solution out."""

import math
import os
import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

import mip
from mip.cbc import INT_PARAM_ELAPSED_TIME, cbclib, ffi

# python-mip's own hook for progress does not work with the CBC that it installs, so this goes to C.
_DECLARATIONS = """
typedef struct { int size, kind; double seconds, primal, dual, gap; int nodes, has_primal, has_dual; } Progress;
void Cbc_setProgressCallback(void *model, int (*callback)(void *, const Progress *, void *), void *data);
"""

_stop = threading.Event()


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # CBC prints some messages whatever it is told.
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_read, args=[requests], daemon=True).start()
    ffi.cdef(_DECLARATIONS)

    def send(*answer: Any) -> None:
        answers.write(pickle.dumps(answer))
        answers.flush()

    while True:
        _solve(send, *requests.get())


def _read(requests: "queue.SimpleQueue[Any]") -> None:
    """None asks a search to stop. Exit with the parent, however it ends, even in the middle of a search."""
    try:
        while True:
            if (request := pickle.load(sys.stdin.buffer)) is None:
                _stop.set()
            else:
                _stop.clear()
                requests.put(request)
    finally:
        os._exit(0)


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


def _solve(
    send: Callable[..., None], arrays: list[list[Any]], seconds: float, max_nodes: int, threads: int, seed: int
) -> None:
    """An answer says whether it is the last, and then has the fields of an `Outcome`."""
    end = time.monotonic() + seconds
    model, nodes = _load(arrays), 0
    model.max_mip_gap = model.max_mip_gap_abs = 0.0
    model.infeas_tol = model.opt_tol = 1e-7  # CBC's own defaults; python-mip's leave no room under our check.
    model.threads, model.seed = threads if threads > 1 else 0, seed % (2**31 - 1) + 1  # To CBC the seed 0 is the clock.

    def note_progress(_: Any, progress: Any, data: Any) -> bool:
        nonlocal nodes
        nodes, primal = progress.nodes, progress.primal if progress.has_primal else math.inf
        bound = progress.dual if progress.has_dual and progress.dual < min(primal, 1e20) else -math.inf
        send(False, None, bound, False, nodes, primal)
        return _stop.is_set()

    callback = ffi.callback("int(void *, const Progress *, void *)", note_progress)
    cbclib.Cbc_setProgressCallback(model.solver._model, callback, ffi.NULL)
    cbclib.Cbc_setParameter(model.solver._model, b"progressInterval", b"0.05")
    cbclib.Cbc_setIntParam(model.solver._model, INT_PARAM_ELAPSED_TIME, 1)
    status = model.optimize(max_seconds=max(0.0, end - time.monotonic()), max_nodes=max_nodes)
    values = [variable.x for variable in model.vars] if status.name in ("OPTIMAL", "FEASIBLE") else None
    # A search that was cut short is not believed, whatever it says.
    final = status.name in ("OPTIMAL", "INFEASIBLE") and not _stop.is_set() and time.monotonic() < end
    send(True, values, model.objective_value if final and values else -math.inf, final, nodes)


if __name__ == "__main__":
    main()
