"""orbitalshrink beside SCIP, HiGHS and CP-SAT: the same files, threads and limit, each in a process of its own."""

import os
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean, median

from benchmarks import peer
from benchmarks.report import print_table, shifted_geometric_mean
from benchmarks.spanner import sample_parser
from benchmarks.suites import SUITES, Case
from orbitalshrink.cluster.jobs import Finished, Job, run_jobs

DEFAULT_SOLVERS = ["orbitalshrink", *peer.PEERS]
QUICK = 10.0  # Seconds.
_CLOSED = "optimal", "infeasible", "gaplimit"

Runs = dict[str, Finished]


def job(solver: str, case: Case, seconds: float, threads: int, gap: float) -> Job:
    if solver in peer.PEERS:
        files = tuple(os.path.relpath(path) for path in (peer.__file__, case.path))
        return Job((files[0], solver, files[1], *map(str, (seconds, threads, gap))), files)
    options = f"--time-limit {seconds} --threads {threads} --gap {gap} --json --quiet"
    if solver != "orbitalshrink":
        options += f" --method {solver}" + " --slave binpack" * (not case.instance)
    file, *more = case.instance or [str(case.path)]
    return Job(("-m", "orbitalshrink", "solve", os.path.relpath(file), *more, *options.split()), (file,))


def judged(finished: Finished, gap: float) -> Finished:
    """A run that has failed counts as open."""
    answer = finished.answer or {"status": "failed", "objective": None}
    within = answer.get("gap") is not None and answer["gap"] <= gap
    return replace(finished, answer=answer | {"closed": within or answer["status"] in _CLOSED})


def contradictions(case: Case, runs: Runs) -> list[str]:
    """Bounds and proofs that another solver's solution beats, and whatever disagrees with a listed optimum."""
    values = [measured.answer["objective"] for measured in runs.values()] + [case.listed]
    scores = [case.sense * value for value in values if value is not None]
    best = min(scores, default=float("inf"))
    slack, found = 1e-6 * max(1.0, abs(best)), []
    for solver, measured in runs.items():
        status, objective, bound = (measured.answer.get(field) for field in ("status", "objective", "bound"))
        bound = objective if status == "optimal" else bound
        beaten = scores and (status == "infeasible" or (bound is not None and case.sense * bound > best + slack))
        gain = 0 if objective is None or case.listed is None else case.sense * (case.listed - objective)
        if status == "failed" and solver not in peer.PEERS:
            found.append(f"{solver} on {case.path.name}: {measured.failure}")
        elif beaten or (case.proven and gain > slack):
            found.append(f"{solver} on {case.path.name}: {status}, objective {objective}, bound {bound}")
    return found


def proven(runs: list[Finished], seconds: float = float("inf")) -> int:
    return sum(each.answer["closed"] and each.seconds <= seconds for each in runs)


def summary(runs: list[Finished]) -> list[str]:
    seconds = [measured.seconds for measured in runs]
    capped = [min(value, QUICK) for value in seconds]
    times = (median(seconds), shifted_geometric_mean(seconds), shifted_geometric_mean(capped), max(seconds))
    counts = (f"{proven(runs)} of {len(runs)}", str(proven(runs, QUICK)))
    return [*counts, *(f"{value:.2f}" for value in times), f"{max(measured.megabytes for measured in runs):.0f}"]


def brief(runs: list[Finished]) -> str:
    """The mean time, and what was left open."""
    text = f"{mean(measured.seconds for measured in runs):.2f}"
    if not (open_ := [measured.answer for measured in runs if not proven([measured])]):
        return text
    if len(runs) > 1:
        gaps = [answer.get("gap") for answer in open_]
        worst = "" if None in gaps else f", gap {max(gap or 0 for gap in gaps):.3%}"
        return f"{text} ({len(open_)} of {len(runs)} open{worst})"
    figures = ("-" if open_[0].get(field) is None else f"{open_[0][field]:.6g}" for field in ("objective", "bound"))
    return f"{text} (open: {' / '.join(figures)})"


def report(solvers: list[str], groups: dict[str, list[Runs]]) -> None:
    rows = ([name, *(brief([runs[solver] for runs in group]) for solver in solvers)] for name, group in groups.items())
    print_table(["mean s", *solvers], rows)
    results = [runs for group in groups.values() for runs in group]
    header = ["solver", "proven", "in 10 s", "median s", "shifted mean s", "capped at 10 s", "worst s", "peak MB"]
    print_table(header, ([solver, *summary([runs[solver] for runs in results])] for solver in solvers))
    for field, title, form in (("objective", "mean objective", ".2f"), ("lp_gap", "mean gap to the LP", ".4%")):
        if all(run.answer.get(field) is not None for runs in results for run in runs.values()):
            rows = (
                [name, *(format(mean(runs[solver].answer[field] for runs in group), form) for solver in solvers)]
                for name, group in (groups | {"all": results}).items()
            )
            print_table([title, *solvers], rows)


def options(description: str | None) -> ArgumentParser:
    parser = sample_parser(description)
    parser.add_argument("--solvers", nargs="+", default=DEFAULT_SOLVERS, help="these, or methods of the plug-in")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--gap", type=float, default=0.0, help="a run within this gap counts as proven")
    parser.add_argument("--data", type=Path, help="the folder of public instances")
    parser.add_argument("--only", default="", help="a regular expression for the names of public instances")
    parser.add_argument("--workers", type=int, default=1, help="processes at once; they disturb each other's times")
    parser.add_argument("--scheduler", help="the address of a Dask cluster to run on")
    return parser


def compare(suite: str, arguments: Namespace, show: Callable[[list[str], dict[str, list[Runs]]], None]) -> None:
    results: dict[Case, Runs] = {}
    groups: dict[str, list[Runs]] = {}
    limits = arguments.time_limit, arguments.threads, arguments.gap

    def jobs(folder: Path) -> Iterator[tuple[tuple[Case, str], Job]]:
        for case in SUITES[suite](folder, arguments):
            groups.setdefault(case.group, []).append(results.setdefault(case, {}))
            yield from (((case, name), job(name, case, *limits)) for name in arguments.solvers)

    with tempfile.TemporaryDirectory() as folder:
        for (case, name), finished in run_jobs(jobs(Path(folder)), arguments.workers, arguments.scheduler):
            results[case][name] = run = judged(finished, arguments.gap)
            if case.lp_bound:
                run.answer["lp_gap"] = abs(1 - (run.answer["objective"] or 0) / case.lp_bound)
            print(case.path.name, name, run.answer["objective"], run.failure or brief([run]), file=sys.stderr)
    wrong = [line for case, runs in results.items() for line in contradictions(case, runs)]
    show(arguments.solvers, groups)
    if wrong:
        raise SystemExit("\n".join(["contradicted:", *wrong]))


if __name__ == "__main__":
    command = options(__doc__)
    command.add_argument("suite", choices=SUITES)
    compare((given := command.parse_args()).suite, given, report)
