"""One peer on one model file, with its own reader and its defaults, but our gap. Prints a line of JSON.

Usage: python peer.py scip|highs|cpsat|cpsat-8|cpsat-symmetry FILE SECONDS THREADS GAP
"""

import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

Outcome = tuple[str, float | None, float, int | None]  # The status, the best objective value, the bound, the nodes.

_NO_BOUND = 1e19
_STARTED = time.monotonic()
_history: list[tuple[float, float]] = []  # The seconds and the objective value of each better solution.
_CPSAT_SOLUTION = re.compile(r"^#\d+ +(\S+)s +(?:best:(\S+))?", re.MULTILINE)


def _note_solution(objective: float) -> None:
    _history.append((time.monotonic() - _STARTED, objective))


def scip(path: str, seconds: float, threads: int, gap: float) -> Outcome:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams({"limits/time": seconds, "limits/gap": gap, "parallel/maxnthreads": threads})
    if threads > 1:
        model.solveConcurrent()
    else:
        events = [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND]
        model.attachEventHandlerCallback(lambda *_: _note_solution(model.getSolObjVal(model.getBestSol())), events)
        model.optimize()
    objective = model.getObjVal() if model.getNSols() else None
    return model.getStatus(), objective, model.getDualbound(), model.getNTotalNodes()


def highs(path: str, seconds: float, threads: int, gap: float) -> Outcome:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("time_limit", seconds)
    solver.setOptionValue("threads", threads)
    solver.setOptionValue("mip_rel_gap", gap)
    if solver.readModel(path) == highspy.HighsStatus.kError:
        raise SystemExit("HiGHS cannot read the model")
    solver.cbMipImprovingSolution.subscribe(lambda event: _note_solution(event.data_out.objective_function_value))
    solver.run()
    objective = solver.getObjectiveValue() if solver.getSolution().value_valid else None
    info = solver.getInfo()
    return solver.getModelStatus().name[1:].lower(), objective, info.mip_dual_bound, max(0, info.mip_node_count)


def cpsat(path: str, seconds: float, threads: int, gap: float, options: str = "") -> Outcome:
    from ortools.linear_solver.python import model_builder_helper as builder

    model = builder.ModelBuilderHelper()
    if not model.import_from_mps_file(path):
        raise SystemExit("CP-SAT cannot read the model")

    solver = builder.ModelSolverHelper("sat")
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters(f"num_workers:{threads} relative_gap_limit:{gap} {options}")
    solver.enable_output(True)  # Only its log tells when it has found each solution.
    begun = time.monotonic() - _STARTED
    log = _output_of(partial(solver.solve, model))
    for found_at, objective in _CPSAT_SOLUTION.findall(log):
        _history.append((begun + float(found_at), float(objective or model.objective_offset())))
    objective, bound = (solver.objective_value(), solver.best_objective_bound()) if solver.has_solution() else (None, 0)
    return solver.status().name.lower(), objective, bound, None


def _output_of(call: Callable[[], object]) -> str:
    standard_output = os.dup(1)
    with tempfile.TemporaryFile("w+") as file:
        os.dup2(file.fileno(), 1)
        call()
        os.dup2(standard_output, 1)
        file.seek(0)
        return file.read()


def cpsat_with_eight_workers(path: str, seconds: float, threads: int, gap: float) -> Outcome:
    """All its subsolvers, on no more cores than the others have threads."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-threads:])
    return cpsat(path, seconds, 8, gap)


PEERS: dict[str, Callable[[str, float, int, float], Outcome]] = {
    "scip": scip,
    "highs": highs,
    "cpsat": cpsat,
    "cpsat-8": cpsat_with_eight_workers,
    "cpsat-symmetry": partial(cpsat, options="use_symmetry_in_lp:true"),
}

if __name__ == "__main__":
    run = PEERS[sys.argv[1]]
    status, objective, bound, nodes = run(sys.argv[2], float(sys.argv[3]), int(sys.argv[4]), float(sys.argv[5]))
    status = "gaplimit" if status == "optimal" and float(sys.argv[5]) else status
    seconds = time.monotonic() - _STARTED
    answer = {"status": status, "objective": objective, "nodes": nodes, "seconds": seconds, "history": _history}
    # A peer's bound is only shown as a gap. CP-SAT's need not hold where there are continuous columns.
    if objective is not None and status != "optimal" and abs(bound) < _NO_BOUND and objective != bound:
        answer["gap"] = abs(objective - bound) / max(abs(objective), abs(bound))
    print(json.dumps(answer))
