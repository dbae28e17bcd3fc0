"""The toolbox and the package's functions, used as the release's manual describes."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from orbitalshrink import Cut, InputError, Model, Nogood, bound, bound_chain, shrink, solve, toolbox
from orbitalshrink.toolbox import ColumnGeneration, Columns, Deadline

from .samples import three_bins, triangle

# Cutting stock: pieces of these widths are cut from rolls of 10.
WIDTHS, DEMAND = np.array([3, 4, 5]), np.array([7.0, 5, 3])
PATTERNS = np.array([each for each in itertools.product(range(4), repeat=3) if WIDTHS @ each <= 10], dtype=float)


def master(sense=1):
    """It starts with one piece to a roll. If `sense` is -1, it maximises the negated number of rolls."""
    return Model(np.eye(3), costs=sense, row_lower=DEMAND, maximize=sense < 0)


def pricing(sense=1, demand=DEMAND):
    def price(duals):
        prices = np.maximum(sense * duals, 0)
        best = PATTERNS[(PATTERNS @ prices).argmax()]
        # Farley's bound: scaled down by the best pattern's price, the duals are feasible.
        farley = demand @ prices / max(1, best @ prices)
        return Columns(best[None], np.array([float(sense)]), [tuple(best)], bound=farley)

    return price


def fewest_rolls(demand):
    """The LP with all patterns, solved without column generation."""
    return solve(Model(PATTERNS.T, costs=1, row_lower=demand), "none").objective


@pytest.mark.parametrize("sense", [1, -1])
def test_column_generation_reaches_the_lp_of_all_columns(sense):
    generation = ColumnGeneration(master(sense))
    solution = generation.run(pricing(sense), Deadline(), lambda solution: False)
    assert solution.objective == pytest.approx(sense * fewest_rolls(DEMAND))
    assert solution.duals @ DEMAND == pytest.approx(solution.objective)

    # The values are those of the model's columns, and then of the tags in their order.
    patterns = np.vstack([np.eye(3), generation.tags])
    assert (solution.values @ patterns >= DEMAND - 1e-6).all()
    (most_useful,) = generation.most_useful(1)
    assert most_useful in generation.tags
    assert sense * solution.duals @ most_useful == pytest.approx(1)


def test_column_generation_takes_columns_limits_and_an_early_end():
    generation = ColumnGeneration(master())
    generation.add(Columns(np.array([[0.0, 0, 2]]), np.ones(1), ["two fives"]))
    assert list(generation.tags) == ["two fives"]
    assert generation.run(pricing(), Deadline(), enough=lambda solution: True).objective == pytest.approx(13.5)

    doubled, unlimited = 2 * DEMAND, np.full(3, np.inf)
    generation.limit(np.zeros(3), unlimited, doubled, unlimited)
    assert generation.run(pricing(demand=doubled), Deadline()).objective == pytest.approx(fewest_rolls(doubled))


def test_column_generation_prices_a_hint_next():
    hint, priced = np.array([0.3, 0.4, 0.5]), []

    def price(duals):
        priced.append(duals.tolist())
        return replace(pricing()(duals), hint=hint if len(priced) == 1 else None)

    assert ColumnGeneration(master()).run(price, Deadline()).objective == pytest.approx(fewest_rolls(DEMAND))
    assert priced[1] == hint.tolist()


def test_column_generation_gives_none_for_an_lp_without_optimum():
    assert ColumnGeneration(replace(master(), upper=0)).run(pricing(), Deadline()) is None


def test_the_knapsack_takes_its_arguments_by_place_and_by_name():
    """It is native, so surface.json has no signature for it."""
    weights, values, counts = np.array([[3, 4, 5], [4, 5, 7], [2, 1, 1]], dtype=np.int64)
    arguments = {"weights": weights, "values": values, "counts": counts, "capacity": 10, "deadline": Deadline()}
    for taken, best in (toolbox.knapsack(*arguments.values()), toolbox.knapsack(**arguments, max_states=1000)):
        assert (list(taken), best) == ([2, 1, 0], 13)


def test_deadlines():
    deadline = Deadline()
    step, counted = deadline.within(1000), deadline.after_work(1000)
    deadline.spend(400)
    assert (deadline.remaining, counted.work_left) == (np.inf, pytest.approx(600))
    assert 0 < step.remaining <= 1000
    deadline.cancel()
    assert deadline.expired and step.expired


def test_building_and_taking_apart_models():
    draft = toolbox.Draft()
    x, y = draft.column("x", 0, 4, True), draft.column("y", 0, 4, True)
    draft.row("room", [x, y], [0.5, 1.5], -np.inf, 3.75)
    model = draft.model([(x, 1), (y, 4)], 10, True)
    assert solve(model).objective == 19

    rows = toolbox.integer_rows(model)
    assert (rows.matrix.toarray().tolist(), list(rows.upper), list(rows.exact)) == ([[1, 3]], [7], [True])
    form = toolbox.integer_form(np.array([0.5, 1.5]))
    assert (list(form.integers), form.unit, form.at_most(3.75), form.at_least(3.75)) == ([1, 3], 0.5, 7, 8)

    (row,) = toolbox.rows_of(model)
    assert row.excludes(np.array([4.0, 4.0])) and not row.excludes(np.array([1.0, 2.0]))
    assert Nogood(at_least={x: 2}).excludes(np.array([2.0, 0.0]))
    assert solve(toolbox.with_rows(model, [Cut({y: 1}, upper=0)])).objective == 14
    assert toolbox.part_of(model, np.array([0]), np.array([y])).matrix.toarray().tolist() == [[1.5]]

    toolbox.note_origin(model, draft)
    assert toolbox.origin_of(model, toolbox.Draft) is draft
    assert toolbox.origin_of(model, str) is None
    assert toolbox.origin_of(replace(model, offset=0), toolbox.Draft) is None


def test_finding_structure():
    blocks = toolbox.find_blocks(three_bins())
    (kind,) = blocks.kinds
    assert (kind.count, kind.columns.shape, list(blocks.linking_rows())) == (3, (3, 3), [3, 4, 5])
    assert toolbox.lp_optimum(triangle(), Deadline()).objective == pytest.approx(1.5)
    assert toolbox.as_network(triangle()) is None
    numbers = toolbox.classes(np.array([5, 7, 5, 5]), np.array([1, 1, 1, 2]))
    assert sorted(map(list, toolbox.members(numbers))) == [[0, 2], [1], [3]]


def test_reading_files(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("capacity;100\nName;Weight (kg);qty\nanvil;4,5;2\ndrum;27;\n", "utf-16")
    table = toolbox.read_table(toolbox.read_lines(path), ["name", "weight"])
    assert (table.header, table.rows[0], table.lines) == (["Name", "Weight (kg)", "qty"], ["anvil", "4,5", "2"], [3, 4])
    assert (table.column("size", "weight"), table.column("profit")) == (1, None)
    assert list(table.numbers(*toolbox.QUANTITY_COLUMNS, blank=1)) == [2, 1]
    assert list(table.numbers_above("capacity")) == [100]
    assert list(table.only(lambda row: row[0] == "anvil").numbers("weight")) == [4.5]
    assert toolbox.read_table(["1 2 3"], ["weight"]) is None

    assert list(toolbox.read_numbers(["1 2", "3.5"])) == [1, 2, 3.5]
    assert toolbox.is_number("1e3") and not toolbox.is_number("x")
    with pytest.raises(InputError, match=r"list\.csv.*line 2"), toolbox.naming(path):
        toolbox.read_numbers(["1", "x"])


def test_small_helpers():
    assert toolbox.one_of("method", "First_Fit", ("first-fit", "exact")) == "first-fit"
    with pytest.raises(ValueError, match="guess"):
        toolbox.one_of("method", "guess", ("exact",))
    assert [repr(toolbox.plain_number(number)) for number in (3.0, 0.1 + 0.2)] == ["3", "0.3"]
    problems = toolbox.Lazily([lambda: 1 / 0, lambda: "second"])
    assert (len(problems), problems[1]) == (2, "second")


def test_the_manuals_calls_of_the_main_functions():
    bounds = bound(triangle(), optimum=2)
    assert [bounds.lp_bound, bounds.shrunk_bound, bounds.gap_closed] == pytest.approx([1.5, 2, 1])
    assert [link.master_columns for link in bound_chain(triangle())] == [1, 2, 3]

    copies = shrink(Model([[2, 2, 2]], costs=1, row_lower=3, upper=1, integer=True))
    assert copies.exact
    assert sorted(copies.lift([2])) == [0, 1, 1]

    result = solve([-3, -1], integrality=1, bounds=(0, 4), constraints=([[2, 1]], 0, 9))
    assert (result.objective, list(result.x)) == (-13, [4, 1])
