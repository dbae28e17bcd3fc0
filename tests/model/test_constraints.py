import itertools
import pickle
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.nonlinear import nonlinear_model, objectives, solutions, unconstrained
from orbitalshrink import Indicator, InputError, Model, QuadraticRow, SemiContinuous, Sos, find_violation
from orbitalshrink.search.state import SearchState


def test_products_and_constraints_are_copied_and_survive_replace_and_pickle():
    products = {(1, 0): 2, (0, 1): 1, (1, 1): 0}
    model = Model([[1, 1]], products=products, constraints=[Sos(1, [0, 1])])
    products[0, 0] = 9
    for same in (model, replace(model, offset=1), pickle.loads(pickle.dumps(model))):
        assert (same.products, same.constraints, same.linear) == ({(0, 1): 3}, (Sos(1, [0, 1]),), False)
    with pytest.raises(TypeError):
        model.products[0, 0] = 1
    assert replace(model, products={(0, 0): 0}, constraints=[]).linear


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda: {"products": {0: 1}}, "pair of the model's columns"),
        (lambda: {"products": {(0, 2): 1}}, "pair of the model's columns"),
        (lambda: {"products": {(0, -1): 1}}, "index of a column"),
        (lambda: {"products": {"x": 1}}, "index of a column"),
        (lambda: {"products": {(0, 1): np.nan}}, "NaN"),
        (lambda: {"constraints": ["x = 0"]}, "is not a QuadraticRow"),
        (lambda: {"constraints": [Sos(1, [0, 2])]}, "has column 2"),
        (lambda: {"constraints": [Sos(3, [0, 1])]}, "kind 1 or 2"),
        (lambda: {"constraints": [Sos(2, [0, 1, 0])]}, "twice"),
        (lambda: {"constraints": [Indicator(0, 1, {1: 1}, upper=0)]}, "'x0' is an indicator but not binary"),
        (lambda: {"constraints": [Indicator(0, 1, {(1, 1): 1}, upper=0)]}, "linear row"),
        (lambda: {"constraints": [SemiContinuous(0, np.nan)]}, "NaN"),
    ],
)
def test_nonsense_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Model([[1, 2]], **arguments())


@pytest.mark.parametrize(
    ("constraint", "good", "bad", "message"),
    [
        (
            QuadraticRow({(1, 2): 1, 0: 1}, upper=2, name="q"),
            [1, 2, 0.5],
            [1, 2, 0.51],
            "constraint 'q' is 2.02, above",
        ),
        (Indicator(0, 0, {1: 1}, lower=2), [1, 1, 0], [0, 1, 0], "constraint 0 is 1, below its limit 2"),
        (Sos(1, [1, 2]), [1, 1e-8, 3], [0, 1e-4, 3], "'x1' and 'x2' are both nonzero"),
        (Sos(2, [1, 0, 2]), [1, 0, 3], [0, 1, 3], "SOS2"),
        (SemiContinuous(1, 2, 3), [0, 1e-8, 0], [0, 1.99, 0], "'x1' is 1.99, neither 0 nor between 2 and 3"),
    ],
)
def test_the_check_names_what_is_broken(constraint, good, bad, message):
    model = unconstrained(3, upper=[1, 5, 5], integer=[True, False, False], constraints=[constraint])
    assert find_violation(model, good) is None
    assert message in find_violation(model, bad)


def test_check_scores_step_and_first_bound_against_enumeration(seeds):
    for seed in seeds(60):
        rng = np.random.default_rng(seed)
        model = nonlinear_model(rng)
        box = np.array(list(itertools.product(*map(np.arange, model.lower, model.upper + 1))))
        feasible, state = set(map(tuple, solutions(model))), SearchState(model)
        scores = model.sense * (objectives(model, box) - model.offset)
        assert state.dual <= scores.min() + 1e-9, seed
        assert np.allclose(scores / state.step, np.rint(scores / state.step)), seed
        for at in rng.permutation(len(box))[:20]:
            assert (find_violation(model, box[at]) is None) == (tuple(box[at]) in feasible), seed
            assert state.score(box[at]) == pytest.approx(scores[at]), seed
            assert model.objective(box[at]) == pytest.approx(model.sense * scores[at] + model.offset), seed


def test_a_product_with_a_continuous_column_leaves_no_step():
    assert SearchState(unconstrained(2, [1, 0], integer=[True, False], products={(0, 1): 1})).step == 0
