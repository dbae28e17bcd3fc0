"""How good the solutions are at the time limit, and how early they came."""

from collections.abc import Iterator
from statistics import mean

from benchmarks.harness import OURS, Results, Runs, proven
from benchmarks.report import print_table
from benchmarks.suites import Case
from orbitalshrink.cluster.jobs import Finished

_SAME = 1e-6  # Relative. Solvers' tolerances move an objective value by as much.


def best_value(case: Case, runs: Runs) -> float | None:
    values = [run.answer["objective"] for run in runs.values() if run.answer["objective"] is not None]
    return min(values, key=lambda value: case.sense * value, default=None)


def is_as_good(case: Case, value: float | None, other: float | None) -> bool:
    if value is None or other is None:
        return other is None
    return case.sense * (value - other) <= _SAME * max(1.0, abs(other))


def primal_gap(value: float, best: float) -> float:
    """Berthold's: from 0 at the best value to 1, which is also the gap of a value of the other sign."""
    if abs(value - best) <= _SAME * max(1.0, abs(best)):
        return 0.0
    return min(1.0, abs(value - best) / max(abs(value), abs(best)))


def primal_integral(run: Finished, best: float | None, limit: float) -> float:
    """The mean primal gap from the start of the process to the time limit. It is 1 while there is no solution."""
    if best is None:
        return 0.0 if proven([run]) else 1.0
    start_up = run.seconds - (run.answer["own_seconds"] or run.seconds)
    moments = [(start_up + seconds, value) for seconds, value, *_ in run.answer["history"] if value is not None]
    if run.answer["objective"] is not None:
        moments.append((run.seconds, run.answer["objective"]))
    area, since, gap = 0.0, 0.0, 1.0
    for seconds, value in moments:
        seconds = min(seconds, limit)
        area += gap * (seconds - since)
        since, gap = seconds, min(gap, primal_gap(value, best))
    return (area + gap * (limit - since)) / limit


def integrals(case: Case, runs: Runs, limit: float) -> dict[str, float]:
    """Against the listed value, unless a run has beaten it."""
    best = best_value(case, runs)
    if case.listed is not None and not is_as_good(case, best, case.listed):
        best = case.listed
    return {solver: primal_integral(run, best, limit) for solver, run in runs.items()}


def report(solvers: list[str], results: Results, limit: float) -> None:
    rows = (_standing(solver, results, limit) for solver in solvers)
    print_table(["solver", "has a solution", "best solution", "primal integral", "proven"], rows)
    if OURS in solvers and len(solvers) > 1:
        by_any_other = sum(bool(proven(list(_others(runs).values()))) for runs in results.values())
        print(f"The others together prove {by_any_other}.\n")
        print_table(["model", "outcome", OURS, "best other", "by"], _differences(results))


def _standing(solver: str, results: Results, limit: float) -> list[object]:
    values = {case: runs[solver].answer["objective"] for case, runs in results.items()}
    solved = sum(value is not None for value in values.values())
    best = sum(is_as_good(case, value, best_value(case, results[case])) for case, value in values.items())
    integral = mean(integrals(case, runs, limit)[solver] for case, runs in results.items())
    proofs = proven([runs[solver] for runs in results.values()])
    return [solver, solved, f"{best} of {len(results)} ({best / len(results):.0%})", f"{integral:.3f}", proofs]


def _differences(results: Results) -> Iterator[list[object]]:
    """Each model on which we have the better or the worse solution, or on which only one side has a proof."""
    for case, runs in results.items():
        others = _others(runs)
        ours, theirs = runs[OURS].answer["objective"], best_value(case, others)
        provers = [solver for solver, run in others.items() if proven([run])]
        finders = [solver for solver, run in others.items() if is_as_good(case, run.answer["objective"], theirs)]
        if not is_as_good(case, ours, theirs):
            outcome = "loss"
        elif not is_as_good(case, theirs, ours):
            outcome = "win"
        elif proven([runs[OURS]]) != bool(provers):
            outcome = "proof lost" if provers else "proof won"
        else:
            continue
        figures = ("none" if value is None else f"{value:.9g}" for value in (ours, theirs))
        yield [case.path.name.partition(".")[0], outcome, *figures, ", ".join(provers or finders)]


def _others(runs: Runs) -> Runs:
    return {solver: run for solver, run in runs.items() if solver != OURS}
