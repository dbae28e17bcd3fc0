"""The families of the differential check, and the plain small cases among them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, islice
from typing import Any

import numpy as np
from orbitalshrink.problems.binpack import bin_packing, multiple_knapsack
from orbitalshrink.problems.binpack.slave import METHODS as BINPACK_METHODS
from orbitalshrink.problems.cutting2d import sheet_cutting
from orbitalshrink.problems.cutting2d.slave import METHODS as CUTTING_METHODS
from orbitalshrink.problems.multidim import multidimensional_knapsack
from orbitalshrink.problems.multidim.slave import METHODS as MULTIDIM_METHODS
from orbitalshrink.problems.shifts import shift_scheduling
from orbitalshrink.problems.shifts.slave import METHODS as SHIFT_METHODS

from benchmarks import hard_cases
from benchmarks.alone import ASSISTANTS, CLUSTERED, ON_SETS, ON_THE_GROUP
from benchmarks.faults import Known
from benchmarks.instances import bin_packing as packings
from benchmarks.instances import (
    changes,
    cutting,
    examples,
    knapsacks,
    multidim,
    nonlinear,
    oracles,
    planted,
    random_sequences,
    rosters,
    shapes,
    splits,
    symmetric,
)
from benchmarks.instances.changes import near_miss
from benchmarks.instances.draft import Random, one_of
from benchmarks.instances.random_blocks import random_blocks
from benchmarks.instances.random_groups import with_a_large_group
from benchmarks.instances.random_splits import random_split
from orbitalshrink import Model, Result

_MOST_SHIFTS = 30  # Enumerating the rosters of more would take longer than all else.
# The papers' checkers refute one point at a time, which takes many seconds on tight knapsacks.
_WITH_CUTS = [name for name in BINPACK_METHODS if name not in ("BPstd", "BPcgCP", "BPcgMIP")]


Routes = list[tuple[str, str | None]]


@dataclass(frozen=True)
class Family:
    """`routes` are pairs of a slave and a method. Unless `fits`, a slave may decline a case.

    A run has so many `seconds`, in which it must end with a proof if the family `proves`.
    """

    draw: Callable[[Random], Known]
    routes: Routes
    fits: bool = True
    seconds: float = 60.0
    proves: bool = True
    alone: tuple[str, ...] = ASSISTANTS  # One of these searches also gets each automatic case to itself.
    engine_shares: tuple[float, ...] = (0.5, 0.23, 0.23, 0.04)  # SCIP, HiGHS, CP-SAT, and CBC, which needs a process.


def _linear(model: Model, optimum: float | None) -> Known:
    return Known(model, optimum, partial(oracles.assert_solution_holds, model=model))


def _plainly(model: Model) -> Known:
    return _linear(model, oracles.plain_optimum(model))


def _seed(random: Random) -> int:
    return int(random.integers(2**31))


def _exact(random: Random) -> Known:
    builds = symmetric.pure_lp, symmetric.continuous_orbits, symmetric.identical_columns, symmetric.mixture
    return _plainly(one_of(random, [*builds, symmetric.commodities, symmetric.commodities])(random))


def _integer(random: Random) -> Known:
    model = symmetric.symmetric_model(random)
    return _linear(changes.disguised(model, random), oracles.enumerated_optimum(model))


def _mixed(random: Random) -> Known:
    return _plainly(symmetric.symmetric_model(random, continuous=True))


def _nonlinear(random: Random) -> Known:
    model = nonlinear.nonlinear_model(random)
    return Known(model, nonlinear.optimum(model), partial(nonlinear.assert_point_holds, model=model))


def _blocks(random: Random) -> Known:
    return _plainly(random_blocks(_seed(random)))


def _shape(random: Random) -> Known:
    model = shapes.generate(one_of(random, shapes.SHAPES), _seed(random), items=6, blocks=6)
    return _plainly(near_miss(model, random) if random.random() < 0.3 else model)


def _split(random: Random, names: Sequence[str] = tuple(splits.NAMES)) -> Known:
    """As it was drawn, or with one or two small changes, after which a column may only seem to have its role."""
    name, seed, size = one_of(random, names), _seed(random), int(random.integers(2, 4))
    model = splits.generate(name, seed, 6, size)
    if not model.linear:
        optimum = splits.enumerated_optimum(splits.instance(name, seed, 6, size), 6, model.maximize)
        return Known(model, optimum, partial(nonlinear.assert_point_holds, model=model), accuracy=1e-4)
    model = changes.changed(model, upper=np.minimum(model.upper, 2000))  # No change makes it unbounded.
    for _ in range(random.integers(3)):
        model = changes.changed(near_miss(model, random), row_names=None)
    return _plainly(changes.disguised(model, random, factors=(1, -1, 2, -0.5)))


def _random_split(random: Random) -> Known:
    model = random_split(random)
    return _plainly(near_miss(model, random) if random.random() < 0.3 else model)


def _large_group(random: Random) -> Known:
    model = with_a_large_group(random)
    model = near_miss(model, random) if random.random() < 0.25 else model
    return _plainly(changes.disguised(model, random, factors=(1, -1, 2, -0.5)))


def _sequences(random: Random, draw: Callable[[Random], Model]) -> Known:
    return _plainly(random_sequences.spoilt(draw(random), random))


def _knapsack_data(random: Random) -> Any:
    return knapsacks.knapsack_data(random, one_of(random, [1, 1, 1, 30]))


def _knapsack_model(random: Random) -> Known:
    model, factor = knapsacks.any_formulation(data := _knapsack_data(random), random)
    return _linear(model, factor * knapsacks.knapsack_optimum(*data))


def _knapsack_lists(random: Random, draw: Callable[[Random], Any] = _knapsack_data) -> Known:
    weights, profits, capacities = data = draw(random)
    verify = partial(knapsacks.assert_packs, weights=weights, capacities=capacities, profits=profits)
    return Known(multiple_knapsack(*data), knapsacks.knapsack_optimum(*data), verify)


def _packing_model(random: Random) -> Known:
    return _linear(*packings.instance(random))


def _packing_list(random: Random) -> Known:
    weights = random.integers(18, one_of(random, [45, 70]), random.integers(5, 11)).tolist()
    verify = partial(knapsacks.assert_packs, weights=weights, capacities=[100] * len(weights))
    return Known(bin_packing(weights, 100), packings.fewest_bins(weights, 100, len(weights)), verify)


def _shift_rules(random: Random) -> Known:
    while True:
        shifts = rosters.all_shifts(plan := rosters.random_plan(random))
        if all(shifts) and sum(map(len, shifts)) <= _MOST_SHIFTS:
            cost, verify = rosters.best_roster_cost(plan, shifts), partial(rosters.assert_is_roster, plan=plan)
            return Known(shift_scheduling(plan), None if cost == math.inf else cost, verify)


def _shift_model(random: Random) -> Known:
    model = rosters.handwritten(random, one_of(random, rosters.STYLES))
    return _plainly(changes.disguised(model, random, factors=(1, -1, 2, -0.5)))


def _multidim_lists(random: Random) -> Known:
    weights, profits, capacities = data = multidim.data(_seed(random))

    def verify(result: Result) -> None:
        assert len(set(result.items)) == len(result.items) and profits[result.items].sum() == result.objective
        assert (weights[:, result.items].sum(axis=1) <= capacities).all()

    model = examples.binary(weights, profits, row_upper=capacities, maximize=True)
    return Known(multidimensional_knapsack(*data), oracles.enumerated_optimum(model), verify)


def _multidim_copies(random: Random) -> Known:
    return _plainly(multidim.identical(_seed(random), 6, int(random.integers(2, 4))))


def _cutting(random: Random) -> Known:
    given = cutting.instance(_seed(random), int(random.integers(5, 9)))
    optimum = cutting.fewest_sheets(*given)
    return Known(sheet_cutting(*given), optimum, lambda result: cutting.assert_cuts(result, *given))


def _slaves(*names: str) -> Routes:
    return [(name, None) for name in names]


def _methods(slave: str, methods: Iterable[str]) -> Routes:
    """With the automatic choice, which most users get, as often as three methods."""
    return [*_slaves("auto") * 3, *((slave, method) for method in methods)]


def _hard(draw: Callable[[Random], Known], routes: Routes) -> Family:
    return Family(draw, routes, fits=False, seconds=10.0)


def _mid_sized(draw: Callable[[Random], Known], routes: Routes) -> Family:
    """Bounds and claims are checked wherever the run gets to."""
    return Family(draw, routes, fits=False, seconds=0.25, proves=False)


def _strained(
    name: str, builders: Sequence[planted.Builder], own: Routes, heavy_share: float = 0.15
) -> dict[str, Family]:
    """One kind of model under each strain. Its `own` routes run alone as often as all others together."""
    others = _slaves("auto", "blocks", "auto", "blocks", "mip", "none")
    routes = [route for pair in zip(islice(cycle(own), 4 * len(others)), cycle(others)) for route in pair]
    return {
        f"big-m-{name}": _hard(partial(hard_cases.big_m, builders=builders, heavy_share=heavy_share), routes),
        f"fixed-free-{name}": _hard(partial(hard_cases.fixed_or_free, builders=builders), routes),
        f"unbounded-{name}": _hard(partial(hard_cases.unbounded, builders=builders), routes),
        f"planted-{name}": _mid_sized(partial(hard_cases.mid_sized, builders=builders), routes),
    }


_BLOCK_MODELS = (
    *[planted.bins_with_an_extra, planted.bins_with_sides, planted.machines] * 2,
    *(planted.cartons, planted.cutting_stock, planted.colouring),
)
# The papers' methods are slow on large weights, so the default runs more often.
_PACKERS = _slaves("binpack") * 3 + [("binpack", method) for method in _WITH_CUTS]
_ON_NETWORKS: Routes = [("regular", method) for method in SHIFT_METHODS if method != "grammar"]
_ON_RESOURCES = _slaves("multidim") * 3 + [("multidim", method) for method in MULTIDIM_METHODS]
_MUCH_CBC = 0.2, 0.2, 0.2, 0.4
_PLAIN_FAMILIES = {
    "exact": Family(_exact, _slaves("auto")),
    "integer": Family(_integer, _slaves("auto", "cpsat", "mip", "none")),
    "mixed": Family(_mixed, _slaves("auto", "mip", "none")),
    "nonlinear": Family(_nonlinear, _slaves("auto", "mip", "none")),
    "blocks": Family(_blocks, _slaves("blocks", "blocks", "auto"), fits=False),
    "shapes": Family(_shape, _slaves("blocks", "auto"), fits=False),
    "mkp-model": Family(_knapsack_model, _methods("binpack", BINPACK_METHODS) + _slaves("blocks"), fits=False),
    "mkp": Family(_knapsack_lists, _methods("binpack", BINPACK_METHODS)),
    "mkp-tight": Family(partial(_knapsack_lists, draw=knapsacks.tight_data), _methods("binpack", _WITH_CUTS)),
    "binpacking-model": Family(_packing_model, _methods("binpack", BINPACK_METHODS)),
    "binpacking": Family(_packing_list, _methods("binpack", BINPACK_METHODS)),
    "shifts-model": Family(_shift_model, _slaves("auto") * 3 + _ON_NETWORKS),
    "shifts": Family(_shift_rules, _methods("regular", SHIFT_METHODS)),
    "multidim-copies": Family(_multidim_copies, _slaves("auto", "multidim")),
    "multidim": Family(_multidim_lists, _methods("multidim", MULTIDIM_METHODS)),
    "cutting2d": Family(_cutting, _methods("cutting2d", CUTTING_METHODS)),
}
HARD_FAMILIES = {
    **_strained("blocks", _BLOCK_MODELS, _slaves("blocks")),
    **_strained("binpacking", [planted.bins], _PACKERS, heavy_share=0.5),
    **_strained("mkp", [planted.knapsacks], _PACKERS, heavy_share=0.5),
    **_strained("multidim", [planted.resources], _ON_RESOURCES, heavy_share=0.3),
    **_strained("shifts", [planted.network], _ON_NETWORKS),
    "loads": _hard(hard_cases.shared_loads, _slaves("blocks", "auto", "blocks", "auto", "mip", "none")),
    "free-integers": replace(_hard(hard_cases.free_integers, _slaves("auto", "none", "mip")), engine_shares=_MUCH_CBC),
    "nonlinear-mixed": _hard(hard_cases.nonlinear_outputs, _slaves("auto", "mip", "none")),
    "nonlinear-grid": _hard(hard_cases.nonlinear_on_a_grid, _slaves("auto", "mip", "none")),
    "planted-cutting2d": _mid_sized(hard_cases.planted_sheets, _methods("cutting2d", CUTTING_METHODS)),
    "rewritten-shapes": _mid_sized(hard_cases.rewritten_shape, _slaves("blocks", "auto")),
}
_PRICED = [name for name in splits.NAMES if name.startswith(("trucks", "rolls"))]
FIRST_FAMILIES = _PLAIN_FAMILIES | HARD_FAMILIES
FAMILIES = FIRST_FAMILIES | {
    "splits": Family(_split, _slaves("auto"), alone=ON_SETS),
    "splits-priced": Family(partial(_split, names=_PRICED), _slaves("auto"), alone=ON_SETS),
    "splits-random": Family(_random_split, _slaves("auto"), alone=ON_SETS),
    "tours": Family(partial(_sequences, draw=random_sequences.some_tours), _slaves("auto")),
    "machines": Family(partial(_sequences, draw=random_sequences.some_jobs), _slaves("auto")),
    "rosters": Family(partial(_sequences, draw=random_sequences.some_rosters), _slaves("auto", "blocks"), fits=False),
    "periods": Family(partial(_sequences, draw=random_sequences.some_periods), _slaves("auto"), alone=CLUSTERED),
    "groups": Family(_large_group, _slaves("auto"), alone=ON_THE_GROUP),
}
