import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.nonlinear import moved, moved_constraint, nonlinear_model, unconstrained
from benchmarks.instances.oracles import brute_force_group
from orbitalshrink import Indicator, QuadraticRow, SemiContinuous, Sos, find_symmetry
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.permutation import Permutation


def meaning(constraint):
    """Equal for constraints that differ only in scale, sign, or an order that does not matter."""
    if isinstance(constraint, Sos):
        columns = constraint.columns
        return constraint.kind, frozenset(columns if constraint.kind == 1 else [columns, columns[::-1]])
    if isinstance(constraint, SemiContinuous):
        return constraint
    size = max(map(abs, constraint.terms.values()), default=1)
    forms = [
        (
            frozenset((key, a / scale) for key, a in constraint.terms.items()),
            *sorted([constraint.lower / scale, constraint.upper / scale]),
        )
        for scale in (size, -size)
    ]
    return getattr(constraint, "column", None), getattr(constraint, "value", None), frozenset(forms)


def whole_group(model):
    def content(image):
        constraints = Counter(meaning(moved_constraint(constraint, image)) for constraint in model.constraints)
        return replace(model, products=moved(model.products, image)).products, constraints

    original = content(np.arange(model.columns))
    return [image for image in brute_force_group(model) if content(np.array(image)) == original]


def test_groups_against_brute_force(seeds):
    for seed in seeds(36):
        rng = np.random.default_rng(seed)
        model = nonlinear_model(rng)
        # Without the rows the constraints decide; without one of those the rotation is a near miss.
        model = replace(model, matrix=0 * model.matrix, constraints=model.constraints[seed % 3 == 0 :])
        group, found = whole_group(model), find_symmetry(model)
        assert 10**found.log10_order == pytest.approx(len(group)), seed
        assert found.column_orbits == len(set(np.min(group, axis=0))), seed
        for generator in found.generators:
            image = np.arange(model.columns)
            image[generator.columns] = generator.column_images
            assert image.tolist() in group and (generator.rows < model.rows).all(), seed


def square(column, factor=1, side=4):
    return QuadraticRow({(column, column): factor, column: factor}, upper=side * factor)


@pytest.mark.parametrize(
    ("extras", "order"),
    [
        ({"products": {(0, 1): 1, (1, 2): 1, (0, 2): 1}}, 6),
        ({"products": {(0, 1): 1, (1, 2): 1, (0, 2): 1 + 1e-9}}, 2),
        ({"products": {(0, 0): 1, (1, 2): 1}}, 2),
        ({"constraints": [square(0), square(1, 3), square(2, 0.1)]}, 6),
        ({"constraints": [square(0), square(1), square(2, side=4.000001)]}, 2),
        ({"constraints": [square(0), square(0), square(1), square(1), square(2)]}, 2),
        ({"constraints": [Sos(1, [0, 1, 2])]}, 6),
        ({"constraints": [Sos(2, [0, 1, 2])]}, 2),
        ({"constraints": [Indicator(0, 1, {2: 1}, upper=0), Indicator(1, 1, {2: -2}, lower=0)]}, 2),
        ({"constraints": [Indicator(0, 1, {2: 1}, upper=0), Indicator(1, 0, {2: 1}, upper=0)]}, 1),
        ({"constraints": [Indicator(0, 1, {0: 1, 1: 1, 2: 1}, upper=1)]}, 2),
        ({"constraints": [SemiContinuous(0, 1, 2), SemiContinuous(1, 1, 2), SemiContinuous(2, -2, -1)]}, 2),
    ],
)
def test_near_misses_break_symmetry(extras, order):
    assert 10 ** find_symmetry(unconstrained(3, upper=1, integer=True, **extras)).log10_order == pytest.approx(order)


@pytest.mark.parametrize("extras", [{"products": {(0, 1): 1}}, {"constraints": [Sos(1, [0, 1])]}])
def test_verification_sees_products_and_constraints(extras):
    form, none = NormalForm(unconstrained(3, **extras)), np.array([], dtype=int)
    swaps = [
        Permutation(np.array(pair), np.array(pair[::-1]), none, none) for pair in itertools.combinations(range(3), 2)
    ]
    assert list(map(form.is_symmetry, swaps)) == [True, False, False]


def test_a_graph_that_is_too_large_for_nauty():
    """Interchangeable blocks, each with a path of products that can be reversed."""
    starts = range(0, 600, 3)
    rows = [QuadraticRow({(at, at + 1): 1, (at + 1, at + 2): 1}, upper=1) for at in starts]
    found = find_symmetry(unconstrained(600, constraints=rows))
    assert found.column_orbits == 2
    assert found.log10_order == pytest.approx(math.log10(math.factorial(200) * 2**200))
