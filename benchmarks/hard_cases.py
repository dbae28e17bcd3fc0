"""Cases that strain the arithmetic or the limits of a route, and mid-sized ones that need no oracle."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from orbitalshrink.problems.cutting2d import sheet_cutting

from benchmarks.faults import Known
from benchmarks.instances import cutting, loads, nonlinear, nonlinear_mixed, oracles, planted, rays, rewriting, shapes
from benchmarks.instances.big_m import HEAVY_ITEMS, SWITCHES, with_big_m
from benchmarks.instances.changes import disguised, flipped, with_decimals, with_sides_moved
from benchmarks.instances.draft import Random, one_of
from benchmarks.instances.planted import Builder, Planted, plant
from benchmarks.instances.symmetric import symmetric_model
from orbitalshrink import Model

_EXACT_FACTORS = 1, 1, -1, 2, -0.5  # Scaling a row by these adds no rounding error.
_LARGE = 500  # From here on, the tolerance of a row can grow beyond 1e-6 with its terms.
_PROOF_IS_DUE_BELOW = 1e8  # See "Large and tiny numbers" in docs/method.md.
_NONLINEAR_ACCURACY = 1e-3
_REWRITINGS = rewriting.with_fixed_column, rewriting.with_fixed_column, rewriting.shifted, rewriting.complemented


def _known(model: Model, optimum: float | None, random: Random) -> Known:
    """The model is shuffled, and as often maximised as minimised."""
    model = disguised(model, random, _EXACT_FACTORS)
    if random.random() < 0.5:
        model, optimum = flipped(model), None if optimum is None else -optimum
    numbers = np.abs(np.concatenate([model.matrix.data, model.row_lower, model.row_upper, model.lower, model.upper]))
    largest = numbers[np.isfinite(numbers)].max(initial=0)
    verify = partial(oracles.assert_holds_as_documented, model=model)
    return Known(
        model, optimum, verify, large_numbers=largest >= _LARGE, may_withhold_proof=largest >= _PROOF_IS_DUE_BELOW
    )


def _small(random: Random, builders: Sequence[Builder]) -> Planted:
    blocks, each = one_of(random, [(2, 2), (2, 3), (3, 2)])
    return plant(one_of(random, builders), random, blocks, each)


def _perhaps_too_tight(case: Planted, random: Random) -> Model:
    """Some models lose a unit of each capacity, so that the exact fits just fail."""
    is_capacity = np.isin(np.arange(case.model.rows), case.capacities)
    return with_sides_moved(case.model, -1.0 * is_capacity) if random.random() < 0.2 else case.model


def big_m(random: Random, builders: Sequence[Builder], heavy_share: float) -> Known:
    case = _small(random, builders)
    style = HEAVY_ITEMS if random.random() < heavy_share else one_of(random, SWITCHES)
    model, twin = with_big_m(_perhaps_too_tight(case, random), case.capacities, style, random)
    return _known(model, oracles.plain_optimum(twin), random)


def fixed_or_free(random: Random, builders: Sequence[Builder]) -> Known:
    case = _small(random, builders)
    model = _perhaps_too_tight(case, random)
    rewritten = one_of(random, [*_REWRITINGS, *rewriting.FREEING])(model, random)
    decimal = with_decimals(rewritten, case.capacities, digits=int(random.integers(4)))
    return _known(decimal, oracles.plain_optimum(model), random)


def free_integers(random: Random) -> Known:
    model = symmetric_model(random)
    if random.random() < 0.5:  # Without binding rows, a presolver settles much of the model by itself.
        model = replace(model, row_lower=np.full(model.rows, -np.inf), row_upper=np.full(model.rows, 99.0))
    freed = one_of(random, [*rewriting.FREEING, rewriting.with_idle_rows])(model, random)
    return _known(freed, oracles.enumerated_optimum(model), random)


def unbounded(random: Random, builders: Sequence[Builder]) -> Known:
    case = _small(random, builders)
    model = rays.with_ray(case.model, case.capacities, random)
    if random.random() < 0.3:
        return _known(rays.without_integer_points(model, random), None, random)
    return _known(model, -math.inf, random)


def shared_loads(random: Random) -> Known:
    schedule = loads.random_schedule(random)
    return _known(loads.schedule_model(schedule, random), loads.least_cost(schedule), random)


def nonlinear_outputs(random: Random) -> Known:
    return _nonlinear(*nonlinear_mixed.generators(random))


def nonlinear_on_a_grid(random: Random) -> Known:
    model = nonlinear.nonlinear_model(random, continuous=True)
    return replace(_nonlinear(model, nonlinear_mixed.best_on_a_grid(model)), proven=False)


def _nonlinear(model: Model, optimum: float | None) -> Known:
    verify = partial(nonlinear.assert_point_holds, model=model, tolerance=1e-5)
    return Known(model, optimum, verify, accuracy=_NONLINEAR_ACCURACY)


def mid_sized(random: Random, builders: Sequence[Builder]) -> Known:
    """A model with a planted solution, beside the same model written in another way."""
    case = plant(one_of(random, builders), random, blocks=int(random.integers(4, 9)), each=int(random.integers(2, 5)))
    decimal = partial(with_decimals, rows=case.capacities, digits=int(random.integers(4)))
    if random.random() < 0.3:
        return _beside(decimal(case.model), disguised(decimal(case.model), random), case.value, random)
    return _beside(decimal(case.model), decimal(one_of(random, _REWRITINGS)(case.model, random)), case.value, random)


def rewritten_shape(random: Random) -> Known:
    """The benchmark's shapes have no planted solution, so the two runs check each other."""
    items = int(random.integers(10, 17))
    model = shapes.generate(one_of(random, shapes.SHAPES), int(random.integers(2**31)), items, blocks=items - 1)
    whole = not (model.matrix.data % 1).any()  # Sums of decimals would be rounded, and might lose an exact fit.
    rewritten = one_of(random, _REWRITINGS)(model, random) if whole else disguised(model, random)
    return _beside(model, rewritten, None, random)


def _beside(original: Model, rewritten: Model, value: float | None, random: Random) -> Known:
    known = _known(rewritten, value, random)
    return replace(known, proven=False, original=flipped(original) if known.model.maximize else original)


def planted_sheets(random: Random) -> Known:
    """The pieces have the area of the planted sheets, so no fewer will do."""
    given = planted.sheets(random, count := int(random.integers(2, 6)))
    return Known(sheet_cutting(*given), count, lambda result: cutting.assert_cuts(result, *given))
