"""Arrays that `scipy.optimize.milp` does not take either."""

import pytest
from scipy import optimize

from orbitalshrink import InputError, solve


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"constraints": optimize.NonlinearConstraint(sum, 0, 1)}, "NonlinearConstraint"),
        ({"constraints": [optimize.NonlinearConstraint(sum, 0, 1)]}, "NonlinearConstraint"),
        ({"constraints": optimize.Bounds(0, 1)}, "Bounds among"),
        ({"bounds": [(0, 1), (0, 2), (0, 3)]}, "not a pair for each variable"),
    ],
)
def test_they_are_refused_by_name(arrays, message):
    with pytest.raises(InputError, match=message):
        solve([1, 2, 3], **arrays)
