"""A slave's optional hooks and its context do what the release's manual says."""

import base64
import re
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from orbitalshrink import (
    Cut,
    ExtraColumn,
    InputError,
    Lifted,
    Model,
    Partition,
    Problem,
    QuadraticRow,
    Refuted,
    SlaveError,
    Strengthening,
    Undecided,
    read,
    solve,
)
from orbitalshrink.toolbox import Drawing

from .running import FILES
from .samples import triangle

# A largest independent set of the Petersen graph. The master of its orbits allows five vertices.
FOUR = np.isin(np.arange(10), [1, 4, 7, 8]).astype(float)


@pytest.fixture
def petersen():
    model = read(FILES / "petersen.lp")
    assert list(model.column_names) == [f"v{vertex}" for vertex in range(10)]
    return model


class Plain:
    """Has only the two methods that are needed, and notes its calls."""

    def __init__(self):
        self.calls, self.points = [], []

    def declines(self, model):
        self.calls.append("declines")

    def lift(self, point, context):
        self.calls.append("lift")
        self.points.append(point.tolist())
        return context.decide(context.shrinking.restriction(point))


def assert_optimal(result, optimum):
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)


def test_the_hooks_are_called_in_order_and_the_picture_reaches_the_report(petersen, tmp_path):
    class Whole(Plain):
        def partition(self, model):
            self.calls.append("partition")
            return Partition(np.zeros(model.columns, dtype=int), np.zeros(model.rows, dtype=int))

        def strengthen(self, context):
            self.calls.append("strengthen")
            return Strengthening()

        def picture(self, values):
            self.calls.append("picture")
            drawing = Drawing()
            drawing.text(0, 10, f"{sum(values):g} chosen vertices")
            return drawing.svg(200, 20)

    slave = Whole()
    assert_optimal(solve(petersen, slave, report=tmp_path / "page.html"), 4)
    assert list(dict.fromkeys(slave.calls)) == ["declines", "partition", "strengthen", "lift", "picture"]
    assert slave.calls[-1] == "picture"
    assert "4 chosen vertices" in text_of_report(tmp_path / "page.html")


def text_of_report(path):
    """The page, and the pictures that it holds as data addresses."""
    page = path.read_text()
    pictures = re.findall(r"data:image/svg\+xml;base64,([\w+/=]+)", page)
    return page + "".join(base64.b64decode(picture).decode() for picture in pictures)


def test_a_partition_replaces_the_orbits(petersen):
    class Halves(Plain):
        def partition(self, model):
            return Partition(np.arange(model.columns) // 5, np.zeros(model.rows, dtype=int))

    slave = Halves()
    result = solve(petersen, slave)
    assert_optimal(result, 4)
    assert result.stats.master_columns == 2
    assert {len(point) for point in slave.points} == {2}


def test_cuts_and_extra_columns_strengthen_the_master(petersen):
    class AtMostFour(Plain):
        def strengthen(self, context):
            # The sum is at most twice an extra column, which is at most 2.
            return Strengthening([Cut({0: 1, 1: -2}, upper=0)], [ExtraColumn(upper=2)])

    slave = AtMostFour()
    assert_optimal(solve(petersen, slave), 4)
    assert max(point[0] for point in slave.points) == 4


@pytest.mark.parametrize("threads", [1, 2])
def test_a_companion_runs_beside_the_loop_and_can_end_the_search(petersen, threads):
    thread_of = {}

    class Accompanied(Plain):
        def lift(self, point, context):
            thread_of["loop"] = threading.current_thread()
            while not context.over:
                context.deadline.spend(0.1)
                time.sleep(0.001)
            return Undecided()

        def companion(self, context):
            thread_of["companion"] = threading.current_thread()
            context.offer(FOUR)
            context.offer_bound(4)

    assert_optimal(solve(petersen, Accompanied, threads=threads, time_limit=30), 4)
    assert thread_of["companion"] is not thread_of.get("loop")


class Heuristic(Plain):
    def declines(self, model):
        self.preliminary = True

    def strengthen(self, context):
        self.calls.append("strengthen")
        context.offer(np.eye(10)[0])
        return Strengthening()


def test_a_preliminary_slave_only_strengthens_and_the_search_goes_on(petersen):
    slave = Heuristic()
    assert_optimal(solve(petersen, slave), 4)
    assert slave.calls == ["strengthen"]


def test_a_heuristic_ends_the_solve_by_cancelling_the_deadline(petersen):
    class Final(Heuristic):
        def strengthen(self, context):
            strengthening = super().strengthen(context)
            context.deadline.cancel()
            return strengthening

    result = solve(petersen, Final)
    assert (result.status, result.solution, result.stats.interrupted) == ("feasible", {"v0": 1}, False)


def test_only_a_nonlinear_slave_sees_a_model_that_is_not_linear():
    ball = QuadraticRow({(0, 0): 1, (1, 1): 1}, upper=8)
    model = Model([[1, 1]], costs=1, row_upper=9, integer=True, maximize=True, constraints=[ball])
    slave = Plain()
    with pytest.raises(InputError):
        solve(model, slave)
    assert slave.calls == []

    slave.nonlinear = True
    assert_optimal(solve(model, slave), 4)
    assert "lift" in slave.calls


def test_with_products_a_point_has_one_more_entry():
    model = Model([[1, 1]], row_lower=3, upper=3, integer=True, products={(0, 0): 1, (1, 1): 1})
    slave = Plain()
    slave.nonlinear = True
    assert solve(model, slave).objective == pytest.approx(5)
    assert {len(point) for point in slave.points} == {2}


def test_the_context_solves_models_and_shows_the_search(petersen):
    seen = {}

    class Curious(Plain):
        def strengthen(self, context):
            cover = triangle()
            seen["seed"] = context.seed
            seen["effort"] = context.with_effort(3).effort
            seen["over at an earlier deadline"] = context.until(context.deadline.within(0)).over
            seen["decided"] = sum(context.decide(cover, engine="highs").values)
            seen["refuted"] = isinstance(context.decide(replace(cover, upper=0)), Refuted)
            seen["attempted"] = sum(context.attempt(cover))
            context.offer(FOUR)
            context.offer_bound(5)
            seen["before"] = context.incumbent, context.bound, context.done, context.over
            context.delegate(context.shrinking.model, lambda values: values)
            seen["after"] = context.incumbent, context.bound, context.done, context.over
            return Strengthening()

    assert_optimal(solve(petersen, Curious, seed=7), 4)
    assert seen == {
        "seed": 7,
        "effort": 3,
        "over at an earlier deadline": True,
        "decided": 2,
        "refuted": True,
        "attempted": 2,
        "before": (4, 5, False, False),
        "after": (4, 4, True, True),
    }


def test_an_undecided_point_comes_back_with_more_effort_and_proves_nothing(petersen):
    efforts = []

    class Unsure(Plain):
        def lift(self, point, context):
            if point[0] < 5:
                return Lifted(FOUR)
            efforts.append(context.effort)
            return Undecided()

    result = solve(petersen, Unsure)
    assert (result.status, result.objective, result.bound) == ("feasible", 4, 5)
    assert efforts[0] < efforts[-1] == np.inf


def test_options_reach_the_class_and_faults_keep_their_cause(petersen):
    class Picky(Plain):
        def __init__(self, mood):
            if mood != "bad":
                raise ValueError("no such mood")

        def declines(self, model):
            return None

        def lift(self, point, context):
            raise ZeroDivisionError

    with pytest.raises(InputError, match="no such mood"):
        solve(petersen, Picky, slave_options={"mood": "good"})
    with pytest.raises(SlaveError) as caught:
        solve(petersen, Picky, slave_options={"mood": "bad"})
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_a_problems_answer_becomes_attributes_of_the_result():
    result = solve(Problem(triangle(), "mip", lambda values: {"covered": int(sum(values))}))
    assert (result.route, result.answer, result.covered) == ("mip", {"covered": 2}, 2)
