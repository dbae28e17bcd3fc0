"""What a second thread, and a cluster of one and of two local workers, add to a solve. Needs POSIX."""

import resource
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import distributed

from benchmarks import harness, quality
from benchmarks.harness import OURS, Results
from benchmarks.report import print_table
from benchmarks.suites import SUITES, Case
from orbitalshrink.cluster.jobs import Finished, run_jobs

SET_UPS = {"1 thread": (1, 0), "2 threads": (2, 0), "1 worker": (1, 1), "2 workers": (1, 2)}  # Threads and workers.


@contextmanager
def cluster_options(workers: int) -> Iterator[tuple[str, ...]]:
    if not workers:
        yield ()
        return
    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=workers, threads_per_worker=1, **on_loopback) as cluster:
        yield "--scheduler", cluster.scheduler_address


def measured(case: Case, seconds: float, threads: int, options: tuple[str, ...]) -> tuple[Finished, float]:
    """The run, and how many cores its own process has kept busy."""
    job = harness.job(OURS, case, seconds, threads, 0.0)
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    [(_, finished)] = run_jobs([(case, replace(job, arguments=job.arguments + options))])
    busy = (resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before) / finished.seconds
    return harness.judged(finished, case, 0.0), busy


def report(cases: list[Case], arguments: Namespace) -> None:
    results: Results = {case: {} for case in cases}
    busy_cores = dict.fromkeys(SET_UPS, 0.0)
    for name, (threads, workers) in SET_UPS.items():
        with cluster_options(workers) as options:
            for case in cases:
                run, busy = measured(case, arguments.time_limit, threads, options)
                results[case][name] = run
                busy_cores[name] += busy / len(cases)
                print(f"{case.path.stem}  {name}  {run.seconds:.2f} s  {run.answer['objective']}", file=sys.stderr)
    quality.report(list(SET_UPS), results, arguments.time_limit)
    print_table(["set-up", "cores that the client keeps busy"], ([k, f"{v:.2f}"] for k, v in busy_cores.items()))


def main() -> None:
    parser = harness.options(__doc__)
    parser.add_argument("suite", choices=SUITES)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        report(list(SUITES[arguments.suite](Path(folder), arguments)), arguments)


if __name__ == "__main__":
    main()
