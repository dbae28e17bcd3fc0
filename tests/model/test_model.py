from dataclasses import FrozenInstanceError

import numpy as np
import pytest

from orbitalshrink import InputError, Model, find_violation
from orbitalshrink.toolbox import integer_form


def test_a_model_cannot_change_or_be_changed_through_its_arguments():
    costs = np.array([1.0, 2.0])
    model = Model([[1, 2]], costs)
    costs[0] = 9
    assert model.costs[0] == 1
    with pytest.raises(FrozenInstanceError):
        model.offset = 1
    for array in (model.costs, model.upper, model.matrix.data):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"costs": [1, 2, 3]}, "costs needs 2"),
        ({"costs": [1, np.nan]}, "'x1' has a NaN"),
        ({"matrix": [[np.inf, 1]]}, "'x0' has a NaN or infinite"),
        ({"lower": np.inf}, "wrong sign"),
        ({"row_upper": np.nan}, "NaN"),
        ({"column_names": ["a", "a"]}, "two columns are named 'a'"),
    ],
)
def test_nonsense_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Model(**{"matrix": [[1, 2]], **arguments})


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, 1.5], None),
        ([1 + 1e-8, 1.5], None),
        ([0.5, 2], "'x0' is 0.5, which is not an integer"),
        ([4, 0], "column 'x0' is 4, above"),
        ([0, 1], "row 'r0' is 1, below its limit 2"),
        ([3, 1.1], "row 'r0' is 4.1, above its limit 4"),
        ([1, np.nan], "not a finite number"),
        ([1], "1 values were given for 2 columns"),
    ],
)
def test_the_check_names_what_is_broken(values, message):
    violation = find_violation(Model([[1, 1]], row_lower=2, row_upper=4, upper=3, integer=[True, False]), values)
    assert violation is None if message is None else message in violation


@pytest.mark.parametrize("scale", [1, 1e-12])
def test_one_unit_too_much_is_seen_at_any_scale(scale):
    weight = 10**12 if scale == 1 else 10
    model = Model([[weight * scale, scale]], row_upper=weight * scale, upper=1, integer=True)
    assert find_violation(model, [1, 0]) is None
    assert "above" in find_violation(model, [1, 1])


@pytest.mark.parametrize("digits", [10, 15, 17])
def test_integers_are_recovered_from_scaled_and_printed_rows(digits, seeds):
    for seed in seeds(100):
        rng = np.random.default_rng(seed)
        integers, capacity = np.append(rng.integers(-999, 1000, 12), [101, 103]), int(rng.integers(1, 5000))
        scale = rng.choice([1, 7, 0.01, 1 / 3, rng.random() + 0.01])
        *numbers, side = (float(f"{value * scale:.{digits}g}") for value in (*integers, capacity))
        form = integer_form(np.array(numbers))
        assert form.integers.tolist() == integers.tolist(), seed
        assert (form.at_most(side), form.at_least(side)) == (capacity, capacity), seed


def test_unrelated_numbers_have_no_integer_form():
    assert integer_form(np.sqrt([2.0, 3, 5, 7, 11])) is None
