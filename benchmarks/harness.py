"""Running solvers on a suite: the same files, threads and limit, each in a process of its own."""

import math
import os
import sys
import tempfile
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks import peer
from benchmarks.spanner import sample_parser
from benchmarks.suites import BY_TYPES, SUITES, Case
from orbitalshrink import InputError
from orbitalshrink.cluster.jobs import Finished, Job, run_jobs
from orbitalshrink.formats.files import require_writable

OURS, MASTER = "orbitalshrink", "master"  # The second is the shrunk bound alone.
_CLOSED = "optimal", "infeasible", "gaplimit"

Runs = dict[str, Finished]
Results = dict[Case, Runs]


def job(solver: str, case: Case, seconds: float, threads: int, gap: float) -> Job:
    """`solver` is OURS, MASTER, a plug-in's method, or a peer, whose name may end in BY_TYPES."""
    if (name := solver.removesuffix(BY_TYPES)) in peer.PEERS:
        if (model := case.path if name == solver else case.by_types) is None:
            raise InputError(f"{solver}: this suite has no model by item types")
        files = tuple(os.path.relpath(path) for path in (peer.__file__, model))
        return Job((files[0], name, files[1], *map(str, (seconds, threads, gap))), files)
    options = f"--time-limit {seconds} --json"
    if solver != MASTER:
        options += f" --threads {threads} --gap {gap} --quiet"
    if solver not in (OURS, MASTER):
        options += f" --method {solver}" + " --slave binpack" * (not case.instance)
    file, *more = case.instance or [str(case.path)]
    command = "bound" if solver == MASTER else "solve"
    return Job(("-m", "orbitalshrink", command, os.path.relpath(file), *more, *options.split()), (file,))


def judged(finished: Finished, case: Case, gap: float) -> Finished:
    """With the same fields for every solver, and no solution. A run that has failed counts as open."""
    given = finished.answer
    within = given.get("gap") is not None and given["gap"] <= gap
    answer = {
        "status": given.get("status", "bound" if given else "failed"),
        "closed": within or given.get("status", given.get("master_status")) in _CLOSED,
        "objective": given.get("objective"),
        "bound": given.get("bound", given.get("shrunk_bound")),
        "gap": given.get("gap"),
        "nodes": given.get("stats", given).get("nodes"),
        "lp_bound": given.get("lp_bound"),
        "own_seconds": given.get("seconds"),
        "history": given.get("history", []),
        "lp_gap": abs(1 - (given.get("objective") or 0) / case.lp_bound) if case.lp_bound else None,
    }
    return replace(finished, answer=answer)


def contradictions(case: Case, runs: Runs) -> list[str]:
    """Bounds and proofs that another solver's solution beats, and whatever disagrees with a listed optimum."""
    values = [measured.answer["objective"] for measured in runs.values()] + [case.listed]
    scores = [case.sense * value for value in values if value is not None]
    best = min(scores, default=math.inf)
    slack, found = 1e-6 * max(1.0, abs(best)), []
    for solver, measured in runs.items():
        status, objective, bound = (measured.answer[field] for field in ("status", "objective", "bound"))
        bound = objective if status == "optimal" else bound
        beaten = scores and (status == "infeasible" or (bound is not None and case.sense * bound > best + slack))
        gain = 0 if objective is None or case.listed is None else case.sense * (case.listed - objective)
        if status == "failed" and solver.removesuffix(BY_TYPES) not in peer.PEERS:
            found.append(f"{solver} on {case.path.name}: {measured.failure}")
        elif beaten or (case.proven and gain > slack):
            found.append(f"{solver} on {case.path.name}: {status}, objective {objective}, bound {bound}")
    return found


def proven(runs: list[Finished], seconds: float = math.inf) -> int:
    return sum(each.answer["closed"] and each.seconds <= seconds for each in runs)


def by_group(results: Results) -> dict[str, list[Runs]]:
    groups: dict[str, list[Runs]] = {}
    for case, runs in results.items():
        groups.setdefault(case.group, []).append(runs)
    return groups


def writable(name: str) -> Path:
    """An output file, refused before the runs and not after them."""
    try:
        require_writable(name)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from error
    return Path(name)


def options(description: str | None) -> ArgumentParser:
    parser = sample_parser(description)
    parser.add_argument("--time-limit", type=float, default=10.0, metavar="S", help="for each run")
    parser.add_argument("--data", type=Path, metavar="DIR", help="the folder of public instances")
    parser.add_argument("--only", default="", metavar="REGEX", help="take only instances with such a name")
    parser.add_argument("--workers", type=int, default=1, help="processes at once; they disturb each other's times")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask cluster to run on")
    return parser


def benchmark(arguments: Namespace, show: Callable[[Results], None]) -> None:
    """Run the `solvers` on the `suite`, and fail if an answer is contradicted. Ctrl-C shows the finished instances."""
    results: Results = {}
    interrupted = False
    try:
        with tempfile.TemporaryDirectory() as folder:
            _measure(Path(folder), arguments, results)
    except InputError as error:
        raise SystemExit(str(error)) from error
    except KeyboardInterrupt:
        interrupted = True
    if complete := {case: runs for case, runs in results.items() if set(runs) == set(arguments.solvers)}:
        show(complete)
    if wrong := [line for case, runs in results.items() for line in contradictions(case, runs)]:
        raise SystemExit("\n".join(["contradicted:", *wrong]))
    if interrupted:
        print(f"interrupted after {len(complete)} instances", file=sys.stderr)
        raise SystemExit(130)
    if not results:
        raise SystemExit("no instance was chosen: see --only and --per-class")


def _measure(folder: Path, arguments: Namespace, results: Results) -> None:
    limits = arguments.time_limit, arguments.threads, arguments.gap

    def jobs() -> Iterator[tuple[tuple[Case, str], Job]]:
        for case in SUITES[arguments.suite](folder, arguments):
            results[case] = {}
            yield from (((case, name), job(name, case, *limits)) for name in arguments.solvers)

    for (case, name), finished in run_jobs(jobs(), arguments.workers, arguments.scheduler):
        results[case][name] = run = judged(finished, case, arguments.gap)
        figures = (f"{field} {run.answer[field]:.10g}" for field in ("objective", "bound") if run.answer[field])
        outcome = run.failure or ", ".join([run.answer["status"], *figures])
        print(f"{case.path.stem}  {name}  {run.seconds:.2f} s  {outcome}", file=sys.stderr)
