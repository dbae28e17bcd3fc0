"""Seeded cases on every route, method, engine and thread count, against what is known of them independently.

The seed alone decides a case and its options: `--seed N --cases 1` runs one again.
"""

import argparse
import fnmatch
import logging
import sys
import time
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice
from typing import Any

import numpy as np
from orbitalshrink.problems.multidim.slave import HEURISTICS

import orbitalshrink
from benchmarks.alone import solved_by
from benchmarks.families import FAMILIES, FIRST_FAMILIES
from benchmarks.faults import Known, bound_faults, faults
from benchmarks.instances import oracles
from benchmarks.report import print_table
from benchmarks.workers import in_workers
from orbitalshrink import InputError, Model, Problem, Result

_ENGINES = "scip", "highs", "cpsat", "cbc"
_WITH_AN_ENGINE = "regular", "multidim", "cutting2d"
_UNPROVEN = *HEURISTICS, "repair", "first-fit", "restricted"
_LIMIT, _HEURISTIC_LIMIT = 60.0, 0.1  # Seconds.
_GRACE, _HUNG = 5.0, 150.0  # Seconds by which a run may pass its limit, and after which a case's process is ended.
_STOPPED, _LOOSE = 0.1, 0.1  # The shares of runs that a limit or a gap ends early, so that their bounds are on the way.
_UNPINNED = 0.8  # Of the automatic runs on SCIP, the share that may use the other engines too.
_ALONE_LIMIT = 0.1  # Seconds.
FIRST_SEED = 1_000_000  # Lower seeds draw from the first families only, so that those of known faults keep their cases.

Options = dict[str, Any]


def _families(seed: int) -> list[str]:
    return list(FAMILIES if seed >= FIRST_SEED else FIRST_FAMILIES)


def family_of(seed: int) -> str:
    families = _families(seed)
    return families[seed % len(families)]


def options_of(seed: int) -> Options:
    """For `solve`. A family's routes take turns, and the rest is drawn."""
    family, random = FAMILIES[family_of(seed)], np.random.default_rng([seed, 1])
    slave, method = family.routes[seed // len(_families(seed)) % len(family.routes)]
    engine = str(random.choice(_ENGINES, p=family.engine_shares))
    if engine == "scip" and slave == "auto" and random.random() < _UNPINNED:
        engine = "auto"
    limit = _HEURISTIC_LIMIT if method in HEURISTICS else family.seconds
    if random.random() < _STOPPED:
        limit = round(random.uniform(0, 0.05), 3)
    return {
        "slave": slave,
        "method": method,
        "engine": engine,
        "slave_options": {"engine": engine} if slave in _WITH_AN_ENGINE else {},
        "threads": int(random.integers(1, 3)),
        "seed": seed % 2**31,
        "gap": 0.2 * (random.random() < _LOOSE),
        "time_limit": limit,
    }


def solved_where_it_fits(given: Model | Problem, slave: str, **options: Any) -> Result:
    """By this slave, so that no other route hides its faults; or automatically, if it declines."""
    try:
        return orbitalshrink.solve(given, slave, **options)
    except InputError as error:
        if "does not fit" not in str(error):
            raise
        options.update(method=None, slave_options=None)
        return orbitalshrink.solve(given, **options)


solved_by_blocks = partial(solved_where_it_fits, slave="blocks", time_limit=_LIMIT)


@dataclass(frozen=True)
class Examined:
    route: str
    faults: list[str]
    seconds: float = 0.0


def _runs(known: Known, solve: Callable[[Model | Problem], Result]) -> list[tuple[Known, Result]]:
    """The case's run, and that of its original if it has one. Both are then held against the best solution of all."""
    cases = [known]
    if (original := known.original) is not None:
        cases.append(replace(known, given=original, verify=partial(oracles.assert_holds_as_documented, model=original)))
    runs = [(case, solve(case.given)) for case in cases]
    if original is None:
        return runs
    values = [] if known.optimum is None else [known.optimum]
    for case, result in runs:
        if result.objective is not None and not oracles.needs_tolerance(result, case.model):
            values.append(result.objective)
    best = (max if original.maximize else min)(values, default=None)
    return [(replace(case, optimum=best), result) for case, result in runs]


def examine(seed: int) -> tuple[str, list[str]]:
    """The route that the case took, and its faults."""
    family, options = FAMILIES[family_of(seed)], options_of(seed)
    known = family.draw(np.random.default_rng(seed))
    solve = orbitalshrink.solve if family.fits else solved_where_it_fits
    proves = family.proves and options["method"] not in _UNPROVEN and options["time_limit"] == family.seconds
    runs, messages = _runs(known, partial(solve, **options)), []
    for case, result in runs:
        found = list(faults(case, result, options["gap"] if proves else None))
        if result.seconds > options["time_limit"] + _GRACE:
            found.append(f"the run took {result.seconds:.1f} s")
        if options["slave"] == "auto" and family.proves and isinstance(case.given, Model) and case.model.linear:
            found += bound_faults(case, orbitalshrink.bound(case.model, time_limit=family.seconds))
        model = "the original: " if case.given is known.original else ""
        answer = f"{result.status} by {result.route}, objective {result.objective}, bound {result.bound}"
        reference = f"the optimum is {case.optimum}" if case.proven else f"the best known is {case.optimum}"
        messages += [f"{fault} ({model}{answer}; {reference})" for fault in found]
    if options["slave"] == "auto" and isinstance(known.given, Model):
        messages += _faults_of_a_search_alone(runs[0][0], seed)
    return runs[0][1].route, messages


def _faults_of_a_search_alone(known: Known, seed: int) -> list[str]:
    """On small models the first search of the portfolio wins, and would hide a wrong one."""
    names = FAMILIES[family_of(seed)].alone
    name = names[np.random.default_rng([seed, 2]).integers(len(names))]
    result = solved_by(known.model, name, _ALONE_LIMIT, seed % 2**31)
    answer = f"{result.status}, objective {result.objective}, bound {result.bound}; expected {known.optimum}"
    return [f"{fault} ({name} alone: {answer})" for fault in faults(known, result, None)]


def _examined(seed: int) -> Examined:
    started = time.perf_counter()
    try:
        route, found = examine(seed)
    except Exception:
        route, found = "error", [traceback.format_exc()]
    return Examined(route, found, time.perf_counter() - started)


def _quietly(seed: int) -> Examined:
    logging.disable(logging.WARNING)  # Many cases are badly scaled on purpose.
    return _examined(seed)


def run(seeds: Iterable[int], verbose: bool, workers: int = 0) -> list[int]:
    """The seeds that fail. Without workers, the cases run in this process."""
    counts, engines, failed = defaultdict[tuple[str, str, str], Counter[object]](Counter), Counter[str](), list[int]()
    seconds = defaultdict[str, list[float]](list)
    cases = in_workers(_quietly, seeds, workers, _HUNG) if workers else ((seed, _examined(seed)) for seed in seeds)
    for done, (seed, outcome) in enumerate(cases, 1):
        case = outcome or Examined("error", [f"the process crashed, or did not end in {_HUNG:.0f} s"])
        family, options = family_of(seed), options_of(seed)
        title = f"seed {seed}, {family}, {options}"
        if case.faults:
            failed.append(seed)
            print(title, *case.faults, sep="\n    ", flush=True)
        if verbose:
            print(f"case {done}, {case.seconds:.2f} s: {title}", file=sys.stderr)
        elif done % 100 == 0:
            print(f"{done} cases, {len(failed)} differ", file=sys.stderr)
        tally = counts[family, case.route, options["method"] or "-"]
        tally[options["threads"]] += 1
        tally["differ"] += bool(case.faults)
        engines[options["engine"]] += 1
        seconds[family].append(case.seconds)
    rows = ([*key, tally[1], tally[2], tally["differ"]] for key, tally in sorted(counts.items()))
    print_table(["family", "route", "method", "1 thread", "2 threads", "differ"], rows)
    times = ([name, f"{np.mean(each):.3f}", f"{max(each):.2f}"] for name, each in sorted(seconds.items()))
    print_table(["family", "mean seconds", "most seconds"], times)
    print_table(["engine", "cases"], engines.most_common())
    print(f"{engines.total()} cases, {len(failed)} differ")
    return sorted(failed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=FIRST_SEED, help=f"the first seed (default {FIRST_SEED})")
    parser.add_argument("--cases", type=int, default=5000, help="default 5000")
    parser.add_argument("--families", nargs="+", default=["*"], help="names or patterns, such as 'big-m-*'")
    parser.add_argument("--workers", type=int, default=1, help="processes (default 1); with 0, cases run in this one")
    parser.add_argument("--verbose", action="store_true", help="name each case and its time")
    arguments = parser.parse_args()
    if min(arguments.seed, arguments.cases, arguments.workers) < 0:
        parser.error("--seed, --cases and --workers cannot be negative")
    chosen: set[str] = set()
    for pattern in arguments.families:
        if not (names := fnmatch.filter(FAMILIES, pattern)):
            parser.error(f"no family matches {pattern!r}: choose from {', '.join(FAMILIES)}")
        chosen.update(names)
    seeds = (seed for seed in count(arguments.seed) if family_of(seed) in chosen)
    if failed := run(islice(seeds, arguments.cases), arguments.verbose, arguments.workers):
        again = f"python -m benchmarks.differential --seed {failed[0]} --cases 1"
        raise SystemExit(f"these seeds differ: {' '.join(map(str, failed))}\nto run one again: {again}")


if __name__ == "__main__":
    main()
