from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.instances.changes import disguised, with_row
from benchmarks.instances.examples import binary, sts7, sts9
from benchmarks.instances.oracles import assert_solves, brute_force_group, enumerated_optimum, plain_optimum
from benchmarks.instances.symmetric import symmetric_model
from benchmarks.spanner import spanner
from orbitalshrink import InputError, bound, bound_chain, find_symmetry, shrink, solve
from orbitalshrink.symmetry import backends


def spoilt(model, rng):
    """Two more rows, without symmetry."""
    for name in ("side[1]", "side[2]"):
        model = with_row(model, rng.integers(-2, 4, model.columns), upper=rng.integers(0, 4), name=name)
    return model


@pytest.mark.parametrize("nauty_vertices", [1000, 0])
def test_stabilisers_against_brute_force(nauty_vertices, monkeypatch, seeds):
    monkeypatch.setattr(backends, "NAUTY_VERTICES", nauty_vertices)
    cube = binary(np.kron(np.eye(2), np.ones(3)), 1, row_upper=1)
    models = [cube, *(symmetric_model(np.random.default_rng(seed)) for seed in seeds(12 if nauty_vertices else 2))]
    for model in (model for model in models if model.columns <= 6):
        group = [order for order in brute_force_group(model) if order[1] == 1]
        found = find_symmetry(model, stabilise=["x1"])
        assert 10**found.log10_order == pytest.approx(len(group))
        assert found.partition.columns.tolist() == np.unique(np.min(group, axis=0), return_inverse=True)[1].tolist()


def test_the_equitable_partition_also_respects_fixed_columns():
    found = find_symmetry(sts9(), budget=0, stabilise="x4")
    assert (found.backend, found.partition.columns.tolist()) == ("equitable", [0, 0, 0, 0, 1, 0, 0, 0, 0])


def test_dropping_a_row_gains_symmetry_and_keeps_the_model_s_numbering():
    model = with_row(sts7(), np.arange(7), upper=5)
    order = np.roll(np.arange(8), 1)
    model = replace(model, matrix=model.matrix[order], row_lower=model.row_lower[order])
    model = replace(model, row_upper=[5, *[np.inf] * 7], row_names=["extra", *"abcdefg"])
    found = find_symmetry(model, drop_rows="extra")
    assert find_symmetry(model).log10_order == 0
    assert (round(10**found.log10_order), found.rows, found.row_orbits) == (168, 8, 1)
    for generator in found.generators:
        rows, columns = np.arange(8), np.arange(7)
        rows[generator.rows], columns[generator.columns] = generator.row_images, generator.column_images
        assert (model.matrix.toarray()[rows][:, columns] == model.matrix.toarray())[1:].all()
    shrinking = shrink(model, found.partition)
    assert (shrinking.model, shrinking.master.row_names) == (model, ("a",))


@pytest.mark.parametrize(
    ("patterns", "dropped"),
    [(["c[1]"], [0]), (["c[12]"], [1, 2]), (["c*"], [0, 1, 2]), (["c?", "d", "c1"], [1, 2, 3]), ("*", [0, 1, 2, 3])],
)
def test_an_exact_name_goes_before_a_pattern(patterns, dropped):
    model = binary(np.eye(4), 1, row_lower=1, row_names=["c[1]", "c1", "c2", "d"])
    assert np.flatnonzero(find_symmetry(model, drop_rows=patterns).partition.dropped).tolist() == dropped


@pytest.mark.parametrize("function", [find_symmetry, shrink, bound, bound_chain, solve])
def test_what_matches_nothing_is_bad_input(function):
    with pytest.raises(InputError, match="no column matches 'r0'"):
        function(sts7(), stabilise=["x0", "r0"])
    with pytest.raises(InputError, match=r"no row matches 'R\*'"):
        function(sts7(), drop_rows="R*")
    with pytest.raises(InputError, match="not by 3"):
        function(sts7(), stabilise=[3])


def test_a_partition_leaves_no_room_for_a_subgroup():
    with pytest.raises(InputError, match="cannot be combined"):
        shrink(sts7(), find_symmetry(sts7()).partition, stabilise="x0")


@pytest.mark.parametrize("slave", ["auto", "mip", "cpsat"])
def test_dropped_rows_still_hold_in_the_solution(slave, seeds):
    mattered = 0
    for seed in seeds(24):
        rng = np.random.default_rng(seed)
        loose = symmetric_model(rng)
        model = spoilt(disguised(loose, rng), rng)
        optimum = enumerated_optimum(model)
        result = solve(model, slave, drop_rows="side*", stabilise=["x0"] * (seed % 3 == 0))
        assert_solves(result, model, optimum, seed)
        mattered += optimum != pytest.approx(enumerated_optimum(loose))
    assert mattered > 5


def test_the_lp_bound_is_that_of_the_whole_model():
    model = with_row(sts7(), [1, 1, 0, 0, 0, 0, 0], lower=2)
    bounds = bound(model, enumerated_optimum(model), drop_rows="extra")
    assert (bounds.lp_bound, bounds.shrunk_bound) == pytest.approx((plain_optimum(model, relax=True), 3))


@pytest.mark.parametrize("slave", ["binpack", "none"])
def test_a_subgroup_without_effect_is_pointed_out(slave, caplog):
    model = spanner(8, 2, seed=0).model
    assert_solves(solve(model, slave, drop_rows="capacity*"), model, plain_optimum(model))
    assert "have no effect" in caplog.text


def test_the_chain_of_sts9():
    links = list(bound_chain(sts9(), 5))
    assert [round(10**link.log10_order) for link in links] == [432, 48, 6, 1]
    assert [link.master_columns for link in links] == [1, 2, 4, 9]
    assert (links[0].gap_closed, links[-1].gap_closed) == pytest.approx((0, 1))


def test_each_link_is_the_bound_of_its_stabiliser_and_the_last_is_the_optimum(seeds):
    for seed in seeds(10):
        model = symmetric_model(np.random.default_rng(seed))
        links = list(bound_chain(model))
        assert all(one.master_columns < other.master_columns for one, other in pairwise(links)), seed
        assert links[-1].shrunk_bound == pytest.approx(enumerated_optimum(model)), seed
        for link in links:
            master = shrink(model, stabilise=link.stabilised).master
            assert link.shrunk_bound == pytest.approx(plain_optimum(master), abs=1e-5), seed


def test_a_chain_without_time_has_one_valid_link():
    (link,) = bound_chain(sts9(), time_limit=0)
    assert link.shrunk_bound <= 5 and link.master_status == "unknown"
