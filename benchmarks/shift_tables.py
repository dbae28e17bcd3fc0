"""Tables 1 and 2 of the journal paper, on the store instances."""

from statistics import mean

from benchmarks.compare import Runs, compare, options, proven
from benchmarks.report import print_table

# Fischetti, Liberti, Salvagnin and Walsh, "Orbital shrinking: theory and applications". For 1 to 10 activities.
SOLVED = {
    "regular": [10, 9, 4, 3, 0, 1, 1, 0, 0, 0],
    "hybrid": [10, 10, 5, 6, 8, 4, 6, 5, 4, 2],
    "grammar": [10, 9, 9, 10, 10, 10, 10, 10, 10, 10],
}
SECONDS = {
    "regular": [41.3, 707.9, 2957.3, 2970.2, 3600, 3530.6, 3438.7, 3600, 3600, 3600],
    "hybrid": [9.1, 194.5, 1996.4, 1827.9, 1438.4, 2340.6, 2399.0, 2201.5, 2444.0, 3275.6],
    "grammar": [283.7, 379.9, 205.4, 300.5, 146.2, 213.8, 230.9, 257.1, 289.1, 516.7],
    "repair": [6.2, 46.5, 24.7, 30.3, 34.5, 33.5, 63.2, 69.3, 89.8, 65.9],
}
REPAIR_GAPS = [1.5, 6.5, 20.3, 7.1, 5.9, 10.5, 7.1, 7.7, 6.7, 8.0]
CAVEAT = """The paper had 10 instances a class, an hour each on CPLEX 12.2, and costs and staff limits of its own,
which the files do not hold. Its figures, in brackets, are therefore of other problems than ours.
"""


def show(solvers: list[str], groups: dict[str, list[Runs]]) -> None:
    methods, first, second = [name for name in solvers if name != "repair"], [], []
    for activities, group in groups.items():
        at, cells = int(activities) - 1, [activities]
        for name in methods:
            runs = [each[name] for each in group]
            published = f" ({SOLVED[name][at]} of 10, {SECONDS[name][at]:.0f} s)" if name in SOLVED else ""
            cells.append(f"{proven(runs)} of {len(runs)}, {mean(run.seconds for run in runs):.1f} s{published}")
        first.append(cells)
        if repairs := [each["repair"] for each in group if "repair" in each]:
            gap = mean(1.0 if run.answer["gap"] is None else run.answer["gap"] for run in repairs)
            seconds = f"{mean(run.seconds for run in repairs):.1f} ({SECONDS['repair'][at]})"
            second.append([activities, seconds, f"{gap:.1%} ({REPAIR_GAPS[at]}%)"])
    print("Table 1: instances brought within the gap, and mean time.\n")
    print_table(["activities", *methods], first)
    print("Table 2: the hybrid's first two phases alone.\n")
    print_table(["activities", "mean s", "mean gap"], second)
    print(CAVEAT)


if __name__ == "__main__":
    parser = options(__doc__)
    parser.set_defaults(solvers=["orbitalshrink", "regular", "hybrid", "grammar", "repair"], gap=0.01, per_class=1)
    compare("shifts", parser.parse_args(), show)
