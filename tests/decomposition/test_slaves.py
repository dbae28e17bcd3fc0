"""The loop must stay sound whatever a slave does, as far as that can be checked."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.examples import odd_cycles, sts9
from benchmarks.instances.oracles import assert_solves, enumerated_optimum, feasible_points
from benchmarks.instances.symmetric import symmetric_model
from orbitalshrink import (
    Cut,
    ExtraColumn,
    InputError,
    Lifted,
    Nogood,
    Refuted,
    SlaveError,
    Strengthening,
    Undecided,
    solve,
)
from orbitalshrink.decomposition import registry


class Scripted:
    def __init__(self, answer):
        self.answer, self.asked = answer, []

    def declines(self, model):
        return None

    def lift(self, point, context):
        self.asked.append(tuple(point))
        return self.answer(point, context)


def truth(point, context):
    solutions = feasible_points(context.shrinking.restriction(point))
    return Lifted(solutions[0]) if len(solutions) else Refuted()


def with_widest_nogood(point, context):
    """Grows a box around a refuted point for as long as it holds no solution."""
    if isinstance(verdict := truth(point, context), Lifted):
        return verdict
    shrinking = context.shrinking
    liftable = [shrinking.aggregate(solution) for solution in feasible_points(shrinking.model)]
    at_least, at_most = dict(enumerate(point)), dict(enumerate(point))
    for side in (at_least, at_most):
        for column in list(side):
            del side[column]
            if any(map(Nogood(at_least, at_most).excludes, liftable)):
                side[column] = point[column]
    return Refuted(nogood=Nogood(at_least, at_most))


def with_cut(point, context):
    """Cuts in the direction of the objective, which may or may not remove the point."""
    if isinstance(verdict := truth(point, context), Lifted):
        return verdict
    shrinking, direction = (context.shrinking, np.sign(context.shrinking.master.costs) * -context.shrinking.model.sense)
    reach = [direction @ shrinking.aggregate(solution) for solution in feasible_points(shrinking.model)]
    return Refuted([Cut(dict(enumerate(direction)), upper=max(reach, default=-99))])


def only_at_the_last_try(point, context):
    return truth(point, context) if context.effort == np.inf else Undecided()


@pytest.mark.parametrize("answer", [truth, with_widest_nogood, with_cut, only_at_the_last_try])
def test_every_way_to_reject_a_point_ends_in_the_optimum(answer, seeds):
    for seed in seeds(120):
        model, slave = symmetric_model(np.random.default_rng(seed)), Scripted(answer)
        assert_solves(solve(model, slave), model, enumerated_optimum(model), seed)
        if answer is not only_at_the_last_try:
            assert len(slave.asked) == len(set(slave.asked)), "verdicts are cached"


def test_a_cut_or_nogood_saves_points():
    counts = [solve(odd_cycles(4), Scripted(answer)).stats.points for answer in (truth, with_cut)]
    assert counts == [3, 2]


def test_a_slave_that_is_always_undecided_proves_nothing():
    result = solve(sts9(), Scripted(lambda *_: Undecided()))
    assert (result.status, result.objective, result.bound) == ("unknown", None, 3)


@pytest.mark.parametrize(("open_sum", "status", "bound"), [(4, "feasible", 4), (6, "optimal", 5)])
def test_an_undecided_point_blocks_optimal_unless_it_is_beaten(open_sum, status, bound):
    result = solve(sts9(), Scripted(lambda point, context: Undecided() if point == open_sum else truth(point, context)))
    assert (result.status, result.objective, result.bound) == (status, 5, bound)


def test_random_silences_never_give_a_wrong_answer(seeds):
    statuses = set()
    for seed in seeds(150):
        model = symmetric_model(np.random.default_rng(seed))
        optimum = enumerated_optimum(model)
        result = solve(model, Scripted(lambda p, context: Undecided() if p.sum() % 3 == 0 else truth(p, context)))
        statuses.add(result.status)
        if result.status in ("optimal", "infeasible"):
            assert_solves(result, model, optimum, seed)
        elif optimum is not None:
            assert model.sense * result.bound <= model.sense * optimum + 1e-9, seed
    assert statuses == {"optimal", "infeasible", "feasible", "unknown"}


def test_a_slave_that_raises_stops_the_solve_with_its_exception():
    with pytest.raises(SlaveError, match="ZeroDivisionError") as failure:
        solve(sts9(), Scripted(lambda *_: 1 / 0))
    assert isinstance(failure.value.__cause__, ZeroDivisionError)


def offers_then_refutes_everything(point, context):
    context.offer(np.ones(9))
    return Refuted([Cut({0: 1}, upper=0)])


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda *_: Lifted([1, 1, 1, 0, 0, 0, 0, 0, 0]), "not feasible: row"),
        (lambda *_: Lifted([1, 1]), "2 values were given"),
        (lambda *_: Lifted(np.ones(9)), "worse than the point"),
        (lambda *_: True, "not Lifted, Refuted or Undecided"),
        (lambda *_: Refuted([Cut({7: 1}, upper=0)]), "does not have"),
        (offers_then_refutes_everything, "excludes a feasible solution"),
    ],
)
def test_a_wrong_answer_is_an_error_and_never_a_result(answer, message):
    with pytest.raises(SlaveError, match=message):
        solve(sts9(), Scripted(answer))


def test_a_bound_that_a_solution_beats_is_an_error():
    def overclaims(point, context):
        context.offer_bound(7)
        context.offer(feasible_points(sts9())[0])
        return Undecided()

    with pytest.raises(SlaveError, match="bound"):
        solve(sts9(), Scripted(overclaims))


def test_extra_columns_strengthen_the_master():
    class EvenSum(Scripted):
        def strengthen(self, context):
            return Strengthening([Cut({0: 1, 1: -2}, lower=0, upper=0)], [ExtraColumn(upper=9, priority=1)])

    model, slave = replace(odd_cycles(2), row_lower=1), EvenSum(truth)
    assert solve(model, slave).status == "infeasible"
    assert slave.asked == []  # The rows force the sum 3.


def test_slaves_are_found_by_module_and_by_entry_point(tmp_path, monkeypatch, caplog):
    (tmp_path / "outside.py").write_text(
        "from orbitalshrink.decomposition.generic import MipSlave\n"
        "class Mine(MipSlave):\n"
        "    def __init__(self, level='1'): int(level)\n"
    )
    (tmp_path / "outside-1.dist-info").mkdir()
    (tmp_path / "outside-1.dist-info" / "METADATA").write_text("Name: outside\nVersion: 1\n")
    points = f"[{registry._GROUP}]\nmine = outside:Mine\nbroken = missing:Slave\n"
    (tmp_path / "outside-1.dist-info" / "entry_points.txt").write_text(points)
    monkeypatch.syspath_prepend(tmp_path)
    for choice, route in (("outside:Mine", "outside:Mine"), ("mine", "mine"), ("auto", "mine")):
        result = solve(sts9(), choice, slave_options={"level": "2"})
        assert (result.route, result.objective) == (route, 5)
    assert "skipping plug-in 'broken'" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"slave": "nobody"}, "there is no slave 'nobody': choose auto, binpack"),
        ({"slave": "nowhere:Slave"}, "cannot be loaded"),
        ({"slave": "math:pi"}, "is not a slave"),
        ({"slave": "mip", "slave_options": {"a": 1}}, "has no option 'a'"),
        ({"slave": "binpack", "method": "best"}, "there is no method 'best'"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"gap": -1}, "gap"),
        ({"threads": 0}, "threads"),
        ({"engine": "abacus"}, "there is no engine"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(sts9(), **arguments)
