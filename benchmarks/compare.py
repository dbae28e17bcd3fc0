"""orbitalshrink beside SCIP, HiGHS and CP-SAT: the same files, threads and limit, one process at a time."""

import math
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks import peer
from benchmarks.process import ORBITALSHRINK, Measured, measure
from benchmarks.report import print_table, shifted_geometric_mean
from benchmarks.spanner import sample_parser, write_all

DEFAULT_SOLVERS = ["orbitalshrink", *peer.PEERS]
CHECKERS = ["BPstd", "BPcgCP", "BPcgMIP"]


def run(solver: str, path: Path, seconds: float, threads: int) -> Measured:
    if solver in peer.PEERS:
        return measure([sys.executable, "-P", peer.__file__, solver, str(path), str(seconds), str(threads)])
    method = solver if solver in CHECKERS else "default"
    options = f"--slave binpack --method {method} --time-limit {seconds} --threads {threads} --json --quiet"
    return measure([*ORBITALSHRINK, "solve", str(path), *options.split()])


def contradicted(runs: dict[str, Measured]) -> list[str]:
    """The solvers that claim an optimum which another's solution beats. The models are maximised."""
    best = max(measured.answer["objective"] or 0 for measured in runs.values())
    return [
        solver
        for solver, measured in runs.items()
        if measured.answer["status"] == "optimal" and not math.isclose(measured.answer["objective"], best, abs_tol=1e-3)
    ]


def summary(runs: list[Measured]) -> list[str]:
    seconds = [measured.seconds for measured in runs]
    proven = sum(measured.answer["status"] == "optimal" for measured in runs)
    times = (f"{value:.2f}" for value in (median(seconds), shifted_geometric_mean(seconds), max(seconds)))
    return [f"{proven} of {len(runs)}", *times, f"{max(measured.megabytes for measured in runs):.0f}"]


def main() -> None:
    parser = sample_parser(__doc__)
    parser.add_argument("--solvers", nargs="+", choices=DEFAULT_SOLVERS + CHECKERS, default=DEFAULT_SOLVERS)
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    results, wrong = [], []
    with tempfile.TemporaryDirectory() as folder:
        for path in write_all(Path(folder), arguments.seed, arguments.per_class):
            runs = {solver: run(solver, path, arguments.time_limit, arguments.threads) for solver in arguments.solvers}
            print(path.stem, *(f"{solver} {runs[solver].seconds:.2f}" for solver in runs), file=sys.stderr)
            wrong += [f"{solver} on {path.stem}" for solver in contradicted(runs)]
            results.append(runs)
    header = ["solver", "proven", "median s", "shifted mean s", "worst s", "peak MB"]
    print_table(header, ([solver, *summary([runs[solver] for runs in results])] for solver in arguments.solvers))
    if wrong:
        raise SystemExit("wrong optimum: " + ", ".join(wrong))


if __name__ == "__main__":
    main()
