"""Shifted and summed sides, against exact arithmetic."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from orbitalshrink import Model, find_violation, shrink
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.toolbox import integer_rows, substituted, tolerances


def test_a_big_m_that_moves_into_the_side_leaves_exactly_the_same_points(seeds):
    points = np.array(list(itertools.product((0, 1), repeat=4)))
    for seed, power, sign in itertools.product(seeds(30), range(3, 10), (1, -1)):
        random = np.random.default_rng(seed)
        thousandths = random.integers(1, 10_000, 4)
        room = int(thousandths @ random.integers(2, size=4)) - seed % 2
        side = sign * float(10**power + Fraction(room, 1000))
        sides = {"row_upper": side} if sign > 0 else {"row_lower": side}
        block = Model([sign * thousandths / 1000], upper=1, integer=True, **sides)
        rows = integer_rows(substituted(block, sparse.csr_array([[sign * 10.0**power]]), np.ones(1)))
        activity = points @ rows.matrix.toarray()[0]
        allowed = (rows.lower[0] <= activity) & (activity <= rows.upper[0])
        assert (allowed == (points @ thousandths <= room)).all(), (seed, power, sign)


def test_columns_with_a_range_leave_the_most_room_and_whole_numbers_stay_whole():
    model = Model([[1]], row_lower=10**15, row_upper=10**15, integer=True)
    left = substituted(model, sparse.csr_array([[2.0, -1.0]]), np.array([1.0, 0.0]), np.array([3.0, np.inf]))
    assert (left.row_lower[0], left.row_upper[0]) == (10**15 - 6, np.inf)


@pytest.mark.parametrize("hundredths", [7, 807, 99_999])
def test_thousands_of_summed_rows_keep_an_exact_fit(hundredths):
    count, weight = 3000, hundredths / 100
    matrix = sparse.hstack([weight * sparse.eye_array(count), np.full((count, 1), 0.07)])
    model = Model(matrix, row_upper=(hundredths + 7) / 100, upper=1, integer=True)
    master = shrink(model).master
    rows = integer_rows(master)
    assert rows.exact.all() and rows.matrix @ master.upper == rows.upper


@pytest.mark.parametrize("power", range(3, 10))
@pytest.mark.parametrize("integer", [True, [True, True, True, False]])
def test_a_big_m_does_not_widen_the_solution_check(power, integer):
    model = Model([[10**power, 4.94, 3.13, 0.01]], row_upper=10**power + 8.07, upper=1, integer=integer)
    assert find_violation(model, np.array([1, 1, 1, 0])) is None
    assert "above its limit" in find_violation(model, np.array([1, 1, 1, 1]))


def test_a_row_that_was_printed_with_ten_digits_still_holds():
    model = Model([[100000, 0.3333333333]], row_upper=100000.3333, upper=1, integer=True)
    assert find_violation(model, np.ones(2)) is None


def test_bounds_are_rounded_to_a_step_but_never_past_their_error():
    assert tolerances.round_up(7.2, 0.5, tolerances.LP_ERROR) == 7.5
    assert tolerances.round_up(7.00001, 1, tolerances.LP_ERROR) == 7
    assert tolerances.round_up(1e9 + 5, 1, tolerances.LP_ERROR) < 1e9
    assert tolerances.round_down(7.99, 1, tolerances.SUM_ERROR) == 7
    assert tolerances.round_down(7.99, 1, tolerances.SUM_ERROR, size=1e13) == 8
    assert tolerances.round_up(7.2, 0, tolerances.LP_ERROR) == 7.2


@pytest.mark.parametrize("size", [10**7, 10**8, 10**9])
@pytest.mark.parametrize("places", [2, 3, 6])
def test_large_entries_that_cancel_keep_their_last_digits(size, places):
    small = 10.0**-places
    model = Model([[size + small, size + 3 * small, -2 * size - 12 * small]], row_upper=-small, upper=1, integer=True)
    rows = integer_rows(model)
    assert rows.matrix @ np.ones(3) <= rows.upper


def test_an_lps_bound_survives_a_huge_fixed_column(seeds):
    for seed in seeds(60):
        random = np.random.default_rng(seed)
        matrix, costs = random.integers(1, 9, (6, 10)), random.integers(1, 900, 10)
        sides, entries = matrix @ random.integers(2, size=10), 999 * random.choice([-2, -1, 0.5, 1], 6)
        plain = Model(matrix, costs, row_lower=sides, upper=1)
        limits = {"lower": [*[0] * 10, 1e6], "upper": [*[1] * 10, 1e6], "row_lower": sides + 1e6 * entries}
        shifted = Model(np.column_stack([matrix, entries]), np.append(costs, 0), **limits)
        true, claimed = (LinearProgram(model).bound(Deadline()) for model in (plain, shifted))
        assert true - 0.5 < claimed <= true + 1e-9 * abs(true), seed
