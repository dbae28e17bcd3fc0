"""orbitalshrink beside SCIP, HiGHS and CP-SAT: the same files, threads and limit, each in a process of its own."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import mean, median

from benchmarks import harness, peer, quality
from benchmarks.harness import OURS, Results, Runs, proven
from benchmarks.plot import plot, plot_file
from benchmarks.report import print_table, shifted_geometric_mean, write_csv
from benchmarks.suites import SUITES
from orbitalshrink.cluster.jobs import Finished

QUICK = 10.0  # Seconds.
_FIELDS = "status", "objective", "bound", "gap", "nodes"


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


def csv_rows(results: Results, limit: float) -> Iterator[list[object]]:
    yield ["instance", "class", "solver", "proven", *_FIELDS, "seconds", "megabytes", "failure", "primal_integral"]
    for case, runs in results.items():
        integrals = quality.integrals(case, runs, limit)
        for solver, run in runs.items():
            figures = *(run.answer[field] for field in _FIELDS), round(run.seconds, 3), round(run.megabytes)
            integral = round(integrals[solver], 5)
            yield [case.path.stem, case.group, solver, proven([run]), *figures, run.failure, integral]


def show(arguments: Namespace, results: Results) -> None:
    report(arguments.solvers, harness.by_group(results))
    quality.report(arguments.solvers, results, arguments.time_limit)
    if arguments.csv:
        write_csv(arguments.csv, csv_rows(results, arguments.time_limit))
    if arguments.plot:
        threads = "one thread" if arguments.threads == 1 else f"{arguments.threads} threads"
        title = f"{arguments.suite}: {threads}, {arguments.time_limit:g} s"
        title += f", proven to within {100 * arguments.gap:g}%" * bool(arguments.gap)
        plot(arguments.plot, title, {name: [runs[name] for runs in results.values()] for name in arguments.solvers})


def main(words: Sequence[str] | None = None) -> None:
    parser = harness.options(__doc__)
    parser.add_argument("suite", choices=SUITES)
    solvers = f"{', '.join([OURS, *peer.PEERS])}, or a plug-in's methods"
    parser.add_argument("--solvers", nargs="+", default=[OURS, "scip", "highs", "cpsat-8"], help=solvers)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--gap", type=float, default=0.0, help="a run within this gap counts as proven")
    parser.add_argument("--csv", type=harness.writable, metavar="FILE", help="also write one line for each run")
    parser.add_argument("--plot", type=plot_file, metavar="FILE.png", help="also draw the share proven against time")
    arguments = parser.parse_args(words)
    harness.benchmark(arguments, partial(show, arguments))


if __name__ == "__main__":
    main()
