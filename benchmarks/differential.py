"""Random models with blocks, and near misses of them: our answers against a plain solve by SciPy."""

import argparse
import math
from collections import Counter

from scipy.optimize import Bounds, LinearConstraint, milp

import orbitalshrink
from benchmarks.random_blocks import random_blocks
from benchmarks.report import print_table
from orbitalshrink import InputError, Model, Result


def plain_optimum(model: Model, relax: bool = False) -> float | None:
    """None if the model is infeasible."""
    solved = milp(
        model.sense * model.costs,
        constraints=LinearConstraint(model.matrix, model.row_lower, model.row_upper),
        bounds=Bounds(model.lower, model.upper),
        integrality=(model.integer & (not relax)).astype(int),
        options={"mip_rel_gap": 0, "presolve": False},
    )
    assert solved.status in (0, 2), solved.message
    return None if solved.fun is None else model.sense * solved.fun + model.offset


def solved_by_blocks(model: Model, threads: int = 1, engine: str = "scip") -> Result:
    """By the block slave wherever it fits, so that no other route hides its faults."""
    try:
        return orbitalshrink.solve(model, "blocks", time_limit=60, threads=threads, engine=engine)
    except InputError:
        return orbitalshrink.solve(model, time_limit=60, threads=threads, engine=engine)


def agrees(result: Result, optimum: float | None) -> bool:
    if optimum is None or result.objective is None:
        return optimum is None and result.status == "infeasible"
    return result.status == "optimal" and math.isclose(result.objective, optimum, abs_tol=1e-5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1000, help="the first seed")
    parser.add_argument("--cases", type=int, default=3000)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--auto", action="store_true", help="let the solver choose the route")
    arguments = parser.parse_args()
    counts, failures = Counter[tuple[str, str]](), []
    for seed in range(arguments.seed, arguments.seed + arguments.cases):
        model, threads = random_blocks(seed), arguments.threads
        result = orbitalshrink.solve(model, threads=threads) if arguments.auto else solved_by_blocks(model, threads)
        counts[result.route, result.status] += 1
        if not agrees(result, optimum := plain_optimum(model)):
            print(f"seed {seed}: {result.status} {result.objective}, but the plain solve has {optimum}", flush=True)
            failures.append(seed)
    print_table(["route", "status", "cases"], ([*key, count] for key, count in sorted(counts.items())))
    if failures:
        raise SystemExit(f"{len(failures)} answers differ")


if __name__ == "__main__":
    main()
