"""How much of the gap between LP bound and optimum the master closes, beside the papers' table."""

from statistics import mean

import orbitalshrink
from benchmarks.report import print_table
from benchmarks.spanner import CLASSES, sample_parser, spanner

# Salvagnin, "Orbital shrinking: a new tool for hybrid MIP/CP methods", table 3, in the order of CLASSES.
PUBLISHED = [45.3, 46.6, 42.8, 54.4, 48.4, 67.2, 55.3, 58.6, 52.7, 64.5, 61.1, 76.7]


def bounds_of(model: orbitalshrink.Model) -> orbitalshrink.Bounds:
    result = orbitalshrink.solve(model, "binpack")
    if result.status != "optimal":
        raise SystemExit(f"an instance ended as {result.status}, so its gap is not known")
    return orbitalshrink.bound(model, result.objective)


def main() -> None:
    arguments = sample_parser(__doc__).parse_args()
    rows = []
    for (items, bins), published in zip(CLASSES, PUBLISHED, strict=True):
        found = [bounds_of(spanner(items, bins, arguments.seed, index).model) for index in range(arguments.per_class)]
        closed, seconds = (mean(bounds.gap_closed or 0 for bounds in found), mean(bounds.seconds for bounds in found))
        rows.append([items, bins, f"{closed:.1%}", f"{published}%", f"{seconds:.3f}"])
    print_table(["items", "knapsacks", "gap closed", "published", "seconds"], rows)


if __name__ == "__main__":
    main()
