"""The generic slave's cuts: valid for every solution, and worth having."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import sparse

from benchmarks.instances.changes import disguised, flipped, with_row
from benchmarks.instances.examples import odd_cycles, sts9
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.symmetric import symmetric_model
from orbitalshrink import Cut, InputError, Lifted, Model, Nogood, SlaveError, solve
from orbitalshrink.decomposition.generic import MipSlave
from orbitalshrink.model.cuts import strengthened
from orbitalshrink.model.faces import Faces


def depots(rng, regions, sites=5):
    """Each region is a ring of sites. A site that is not next to a depot pays for its shortfall; one budget for all."""
    near = np.eye(sites) + np.roll(np.eye(sites), 1, axis=1)
    rings = [np.block([[-np.eye(sites), np.eye(sites), 0 * near], [0 * near, near, np.eye(sites)]])] * regions
    costs = np.column_stack([rng.uniform(2, 3, regions), rng.uniform(0, 0.3, regions), rng.uniform(4, 6, regions)])
    depot = np.tile(np.repeat([True, False, False], sites), regions)
    model = Model(
        sparse.block_diag(rings) @ sparse.diags_array(np.where(depot, 2.0, 1.0)),
        np.repeat(costs.ravel(), sites),
        row_lower=np.tile(np.repeat([-np.inf, 1], sites), regions),
        row_upper=np.tile(np.repeat([0, np.inf], sites), regions),
        upper=np.where(depot, 1, np.inf),
        integer=depot,
    )
    return with_row(model, depot, upper=(sites // 2) * regions + 1, name="budget")


def mixed_with_side_rows(rng):
    model = symmetric_model(rng, continuous=True)
    for name in ("side1", "side2"):
        model = with_row(model, rng.integers(-2, 4, model.columns), upper=rng.integers(0, 4), name=name)
    return model


class Recording(MipSlave):
    def strengthen(self, context):
        self.shrinking, self.rules = context.shrinking, []
        self.extra = super().strengthen(context)
        return self.extra

    def lift(self, point, context):
        verdict = super().lift(point, context)
        self.rules += [*verdict.cuts, *filter(None, [getattr(verdict, "nogood", None)])]
        return verdict


@pytest.mark.parametrize("build", [mixed_with_side_rows, lambda rng: depots(rng, 2, 3)], ids=["duals", "L-shaped"])
def test_no_cut_or_nogood_excludes_any_solution(build, seeds):
    """Each cut is minimised over the model itself, tied to the master's columns and their binaries."""
    checked = 0
    for seed in seeds(60 if build is mixed_with_side_rows else 4):
        rng = np.random.default_rng(seed)
        model, slave = flipped(build(rng)) if seed % 2 else build(rng), Recording()
        result = solve(model, slave, drop_rows=[name for name in model.row_names if name.startswith("side")])
        assert_solves(result, model, plain_optimum(model), seed)
        master = strengthened(slave.shrinking.master, slave.extra)
        summing = np.eye(master.columns)[:, slave.shrinking.partition.columns][: slave.shrinking.master.columns]
        blocks = [[master.matrix, None], [None, model.matrix], [-np.eye(len(summing), master.columns), summing]]
        sides = {
            name: np.concatenate([getattr(master, name), getattr(model, name), [0] * len(summing) * ("row" in name)])
            for name in ("row_lower", "row_upper", "lower", "upper", "integer")
        }
        joint = Model(sparse.block_array(blocks), **sides)
        for rule in slave.rules:
            lower, upper, costs = joint.lower.copy(), joint.upper.copy(), np.zeros(joint.columns)
            if isinstance(rule, Nogood):
                lower[list(rule.at_least)], upper[list(rule.at_most)] = (
                    [*rule.at_least.values()],
                    [*rule.at_most.values()],
                )
                assert plain_optimum(replace(joint, lower=lower, upper=upper)) is None, seed
            else:
                costs[rule.columns] = list(rule.coefficients.values())
                least, most = (
                    plain_optimum(replace(joint, costs=costs, maximize=up)) for up in (False, rule.upper < np.inf)
                )
                assert least is None or (rule.lower - 1e-7 <= least and most <= rule.upper + 1e-7), seed
                checked += 1
    assert checked > 8


def points(model, **options):
    results = [solve(model, "mip", slave_options={"cuts": cuts}, **options) for cuts in ("on", "off")]
    for result in results:
        assert_solves(result, model, plain_optimum(model))
    return [result.stats.points for result in results]


def test_l_shaped_cuts_save_most_points():
    with_cuts, without = points(depots(np.random.default_rng(0), regions=3))
    assert 4 * with_cuts < without


def test_dual_cuts_save_most_points_where_rows_are_dropped():
    """Units of five kinds cover five demands, and what is left uncovered costs more than any of them."""
    rng = np.random.default_rng(0)
    matrix = np.hstack([np.repeat(rng.uniform(0, 3, (5, 3)), 3, axis=1) + rng.uniform(0, 1, (5, 9)), np.eye(5)])
    costs, integer = np.append(np.repeat([2, 3, 4], 3), [9] * 5), np.arange(14) < 9
    model = Model(matrix, costs, row_lower=9, upper=np.where(integer, 2, np.inf), integer=integer)
    with_cuts, without = points(model, drop_rows="*")
    assert 5 * with_cuts < without


def test_monotone_nogoods_save_points():
    model = odd_cycles(6)
    with_cuts, without = points(replace(model, costs=np.repeat([5, 6, 7], 6)))
    assert 2 * with_cuts < without


def test_the_bound_is_true_after_every_point(seeds):
    class Watching(MipSlave):
        def lift(self, point, context):
            bounds.append(context._state.bound)
            return super().lift(point, context)

    for seed in seeds(2):
        rng, bounds = np.random.default_rng(seed), []
        model = disguised(depots(rng, regions=3), rng)
        optimum = plain_optimum(model)
        assert_solves(solve(model, Watching), model, optimum, seed)
        assert bounds[0] < bounds[-1] <= optimum + 1e-6, seed


@pytest.mark.parametrize("scale", [1e-9, 1e6])
def test_the_scale_of_the_costs_does_not_matter(scale):
    model = depots(np.random.default_rng(1), regions=2)
    result = solve(replace(model, costs=model.costs * scale), "mip")
    assert (result.status, result.objective / scale) == ("optimal", pytest.approx(plain_optimum(model)))


def test_a_cut_on_a_lifted_point_is_checked_like_any_other():
    class Overreaching(MipSlave):
        def lift(self, point, context):
            verdict = super().lift(point, context)
            return Lifted(verdict.values, [Cut({0: 1}, lower=6)]) if isinstance(verdict, Lifted) else verdict

    with pytest.raises(SlaveError, match="excludes a feasible solution"):
        solve(sts9(), Overreaching)


def test_the_option_is_on_or_off():
    with pytest.raises(InputError, match="cuts must be on or off"):
        solve(sts9(), "mip", slave_options={"cuts": "many"})


def test_a_nogood_as_a_disjunction_removes_its_box_and_nothing_else(seeds):
    master = Model(np.zeros((0, 2)), lower=[-1, 0], upper=[2, 1], integer=True)
    for seed in seeds(12):
        rng, faces = np.random.default_rng(seed), Faces(master)
        if seed % 2:
            faces.add_all(0)
        corner = rng.integers([-1, 0], [3, 2])
        box = Nogood(
            *({k: corner[k] + way * rng.random() * 2 for k in (0, 1) if rng.random() < 0.8} for way in (-1, 1))
        )
        row, extra = faces.outside(box), faces.strengthening
        whole = strengthened(master, replace(extra, cuts=[*extra.cuts, row]))
        for point in product(range(-1, 3), range(2)):
            held = replace(whole, lower=[*point, *whole.lower[2:]], upper=[*point, *whole.upper[2:]])
            assert (plain_optimum(held) is None) == box.excludes(point), seed
