"""How long it takes to recognise tours, jobs and rosters in a large model, and to see that a model is none of them."""

import argparse
import time
from collections.abc import Callable, Iterator

import numpy as np
from orbitalshrink.problems.machines import Machines
from orbitalshrink.problems.tours import Tours

from benchmarks import reading
from benchmarks.instances import shops, staff, tours
from benchmarks.report import print_table
from orbitalshrink import Model
from orbitalshrink.blocks.finding import blocks_over_time

_TESTS: dict[str, Callable[[Model], bool]] = {
    "tours": lambda model: Tours().declines(model) is None,
    "machines": lambda model: Machines().declines(model) is None,
    "rosters": lambda model: blocks_over_time(model) is not None,
}


def models(nonzeros: int) -> Iterator[tuple[str, Model]]:
    random = np.random.default_rng(0)
    routing = tours.Routing.draw(random, 100, max(2, nonzeros // 65_000))
    yield "vehicles", tours.model(routing, tours.STYLES["ranks"], random)
    yield "jobs", shops.generate("tardiness-one", 0, int((nonzeros / 50) ** 0.5), 10)
    yield "nurses", staff.model(staff.Ward.draw(random, nonzeros // 4000, 56, 3), "windows", random)
    yield from reading.models(nonzeros)


def timed(test: Callable[[Model], bool], model: Model) -> str:
    started = time.monotonic()
    return f"{'found' if test(model) else 'no'}, {time.monotonic() - started:.2f} s"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nonzeros", type=int, default=1_000_000)
    drawn = models(parser.parse_args().nonzeros)
    rows = ([name, f"{model.matrix.nnz:,}", *(timed(test, model) for test in _TESTS.values())] for name, model in drawn)
    print_table(["model", "nonzeros", *_TESTS], rows)
