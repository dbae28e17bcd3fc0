"""Three-stage cutting, against enumeration over all subsets of the pieces."""

import csv
import itertools
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from orbitalshrink.problems.cutting2d import _sheets, sheet_cutting
from orbitalshrink.problems.cutting2d.branch_and_price import Node, TreeSettings, branch_and_price
from orbitalshrink.problems.cutting2d.branches import Branch
from orbitalshrink.problems.cutting2d.check import Box, fault_in
from orbitalshrink.problems.cutting2d.compact import Compact
from orbitalshrink.problems.cutting2d.diving import dive_for_plan
from orbitalshrink.problems.cutting2d.heuristics import first_fit
from orbitalshrink.problems.cutting2d.parts import Parts
from orbitalshrink.problems.cutting2d.plans import Plans
from orbitalshrink.problems.cutting2d.pricing import Pricing
from orbitalshrink.problems.cutting2d.ring import ring_partition

from benchmarks.instances.cutting import assert_cuts, fewest_sheets, fitter, instance
from orbitalshrink import Context, InputError, read, shrink, solve
from orbitalshrink.cli.main import main
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.toolbox import Deadline, ItemPairs, origin_of

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("options", "exact", "count"),
    [
        ({}, True, 60),
        ({"method": "branch-and-price", "pricing": "exact", "subsets": "off"}, True, 40),
        ({"method": "branch-and-price"}, True, 10),
        ({"method": "unrestricted"}, True, 25),
        ({"method": "restricted"}, False, 10),
        ({"method": "first-fit"}, False, 25),
    ],
    ids=str,
)
def test_every_method_against_enumeration(options, exact, count, seeds):
    for seed in seeds(count):
        optimum, result = fewest_sheets(*(given := instance(seed))), solve(sheet_cutting(*given), slave_options=options)
        assert_cuts(result, *given)
        assert result.bound <= optimum <= result.objective and (result.status == "optimal" or not exact), seed


def test_the_model_alone_has_the_same_optimum(seeds):
    for seed in seeds(6):
        given = instance(seed, 5)
        result = solve(sheet_cutting(*given).model, "none")
        assert (result.status, result.objective) == ("optimal", fewest_sheets(*given)), seed


def test_pricing_under_branches_against_enumeration(seeds):
    for seed in seeds(60):
        widths, heights, width, height = instance(seed, 7)
        parts = Parts(np.array(heights), np.array(widths), np.ones(7, dtype=np.int64), height, width)
        together, apart = [((0, 1), (1, 2)), ((3, 4),), ()][seed % 3], [((0, 5), (4, 6)), ()][seed % 2]
        branch = replace(Branch.root(parts), pairs=ItemPairs(together, apart))
        values, fits = np.random.default_rng(seed).integers(0, 9, 7) * 1.0, fitter(widths, heights, width, height)
        best = max(
            values[list(chosen)].sum()
            for size in range(8)
            for chosen in itertools.combinations(range(7), size)
            if all((a in chosen) == (b in chosen) for a, b in together)
            and not any(a in chosen and b in chosen for a, b in apart)
            and fits(chosen)
        )
        given = parts, values, branch.groups, branch.conflicts, 0
        found, bound, _ = _sheets.exact(*given, 10**7, Deadline())
        _, loose, counts = _sheets.exact(*given, 0, Deadline())
        assert bound == best <= loose == pytest.approx(counts @ values), seed
        sheets = [each.reshape(-1, 3) for each in found + _sheets.heuristic(*given, True, seed, Deadline())]
        assert len(branch.allowed(sheets)) == len(sheets) and all(fits(tuple(each[:, 0].tolist())) for each in sheets)
        if seed < 12:
            assert solve(Compact(parts, False).pricing_model(values, branch.pairs), "none").objective == best, seed


def test_exact_pricing_gives_up_on_a_sheet_of_too_many_parts():
    model = sheet_cutting([1], [1], 4000, 1, quantities=4000).model
    parts = origin_of(model, Parts)
    context = Context(None, SearchState(model), Settings(Deadline(60)))
    assert Pricing(context, ["exact"]).exactly(Branch.root(parts), np.ones(1), 3500) == ([], math.inf)
    assert not context.over


def test_the_tree_alone_agrees_with_the_default(seeds):
    for seed in seeds(12):
        problem = sheet_cutting(*instance(seed, 15))
        tree, default = (
            solve(problem, method="branch-and-price", slave_options={"pricing": "greedy,exact"}),
            solve(problem),
        )
        assert (tree.status, default.status, tree.objective) == ("optimal", "optimal", default.objective), seed


def a_sheet_for_each_piece(parts):
    return [np.array([[type_, 0, 0]]) for type_ in np.repeat(np.arange(len(parts)), parts.counts)]


def with_a_sheet_for_each_piece(given):
    """The worst plan, so that the search under test has all the work to do."""
    model = sheet_cutting(*given).model
    parts = origin_of(model, Parts)
    state = SearchState(model)
    context = Context(shrink(model, ring_partition(model, parts)), state, Settings(whole=False))
    plans = Plans(parts)
    plans.offer(a_sheet_for_each_piece(parts), context)
    return plans, context, state


def test_the_two_sides_of_a_branch_split_copies_and_lose_no_plan(seeds):
    """Each side is solved alone."""
    for seed in seeds(20):
        given = instance(3 * seed)
        parts = origin_of(sheet_cutting(*given).model, Parts)
        sheets, optima = first_fit(parts, 1, 0, Deadline()), []
        for child in Branch.root(parts).children(sheets, np.full(len(sheets), 0.5)):
            assert np.bincount(child.origins, child.parts.counts).tolist() == parts.counts.tolist()
            plans, context, _ = with_a_sheet_for_each_piece(given)
            branch_and_price(plans, Pricing(context, ["exact"]), Node(child, [], context.bound), context)
            optima.append(context.bound)
        assert not optima or min(optima) == fewest_sheets(*given), seed


def test_the_tree_branches_its_way_to_the_optimum(monkeypatch):
    """Only whole amounts are rounded, and each piece that is left takes a sheet. So plans come from the leaves."""
    module = "orbitalshrink.problems.cutting2d.branch_and_price"
    monkeypatch.setattr(f"{module}.SETTINGS", TreeSettings(rounding=1e-6))
    monkeypatch.setattr(f"{module}.first_fit", lambda parts, *_: a_sheet_for_each_piece(parts))
    nodes = []
    for seed in range(20):
        plans, context, state = with_a_sheet_for_each_piece(given := instance(seed))
        branch_and_price(plans, Pricing(context, ["exact"]), Node(Branch.root(plans.parts), [], 0), context)
        assert (state.status, state.objective) == ("optimal", fewest_sheets(*given)), seed
        nodes.append(state.nodes)
    assert max(nodes) > 2


def test_the_dive_alone_comes_close(seeds, monkeypatch):
    monkeypatch.setattr("orbitalshrink.problems.cutting2d.diving.ruin_and_recreate", lambda *_: None)
    for seed in seeds(10):
        plans, context, state = with_a_sheet_for_each_piece(given := instance(seed))
        dive_for_plan(plans, Pricing(context, ["greedy", "evolution"]), plans.best, context)
        assert 0 <= state.objective - fewest_sheets(*given) <= 1, seed


@pytest.mark.parametrize(("method", "goes_on"), [("default", True), ("branch-and-price", False)])
def test_a_parked_node_blocks_the_proof_and_only_the_default_goes_on(method, goes_on, monkeypatch):
    """Pricing gives no bound and no pair is found, so the root is parked."""
    monkeypatch.setattr(Pricing, "loosely", lambda *_: (math.inf, np.zeros(0)))
    monkeypatch.setattr(Pricing, "exactly", lambda *_: ([], math.inf))
    monkeypatch.setattr(Branch, "children", lambda *_: [])
    companions = []
    monkeypatch.setattr(
        "orbitalshrink.problems.cutting2d.heuristics.keep_improving", lambda _, context: companions.append(context.over)
    )
    result = solve(sheet_cutting([4, 5], [4, 5], 11, 11, quantities=[4, 1]), method=method, threads=1)
    assert (result.status, result.objective, result.bound) == ("feasible", 2, 1)
    assert companions == [False] * goes_on


@pytest.mark.parametrize(
    ("boxes", "fault"),
    [
        ([(0, 0, 2, 1), (0, 1, 2, 2), (2, 0, 1, 2), (0, 3, 4, 1)], None),
        ([(0, 0, 2, 2), (0, 1, 2, 2)], "overlap"),
        ([(0, 0, 2, 2), (1, 1, 2, 2)], "overlap"),
        ([(3, 0, 2, 2)], "outside"),
        ([(0, 0, 2, 1), (0, 1, 1, 1), (2, 0, 1, 2)], "several widths"),
        ([(0, 0, 3, 1), (3, 0, 1, 3), (1, 3, 3, 1), (0, 1, 1, 3)], "several widths"),
    ],
)
def test_the_check_of_coordinates(boxes, fault):
    found = fault_in([Box(*box) for box in boxes], 4, 4)
    assert found is None if fault is None else fault in found


def test_large_quantities_and_decimals():
    result = solve(sheet_cutting([0.5, 0.25], [0.6, 0.4], 1, 1, quantities=[2000, 4000]))
    assert (result.status, result.objective, result.stats.master_columns) == ("optimal", 1000, 11)
    assert {piece["x"] for sheet in result.sheets for piece in sheet} == {0, 0.25, 0.5, 0.75}
    assert solve(sheet_cutting([], [], 1, 1)).sheets == []


def test_files_and_outputs(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("two.2bp").write_text("1 CLASS\n1 N\n1 1\n5 9 H W\n5 9\n\n1\n3\n2 2\n4 10\n4 6 H,W\n2 4\n2 4\n")
    assert main(["solve", "two.2bp", "--problem", "cutting2d", "--instance", "1", "--json"]) == 0
    (sheet,) = json.loads(capsys.readouterr().out)["sheets"]
    assert sorted((each["x"], each["y"]) for each in sheet) in ([(0, 0), (6, 0), (6, 2)], [(0, 0), (0, 2), (4, 0)])
    assert main(["export", "two.2bp", "--problem", "cutting2d", "--instance", "1", "--output", "two.mps"]) == 0
    assert solve(read("two.mps")).objective == 1
    text = (EXAMPLES / "shelves.csv").read_text().replace("door", "<door>")
    lines = text.splitlines()
    objectives = set()
    for form in (text.replace(",", ";"), "\n".join([*lines[1:], "Sheet,2440,1220,"])):
        Path("parts.csv").write_text(form)
        assert (
            main(
                [
                    "solve",
                    "parts.csv",
                    "--problem",
                    "cutting2d",
                    "--json",
                    "--output",
                    "plan.csv",
                    "--output",
                    "plan.svg",
                ]
            )
            == 0
        )
        objectives.add(json.loads(capsys.readouterr().out.splitlines()[-1])["objective"])
    assert len(objectives) == 1 and "&lt;door&gt;" in Path("plan.svg").read_text()
    assert len(list(csv.reader(Path("plan.csv").read_text().splitlines()))) == 1 + 33


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2\n1 1\n4 10\n4 6\n5 2\n", "part 1 is larger than the sheet: it is 2 wide and 5 high"),
        ("1\n2\n1 1\n4 10\n4 6\n", "too few numbers: it ends before part 1 of instance 0"),
        ("1\n2\n1 1\n4 10\n4\n1 1\n", "line 5: part 0 of instance 0 needs 2 numbers, but has 1"),
        ("sheet,9,9\nname,width,height\ntop,10,1\n", r"part 0 \('top'\) is larger"),
        ("sheet,9,9\nwidth,height,quantity\n1,0,1\n", "part 0 needs a width and a height above 0"),
        ("sheet,9,9\nwidth,height,quantity\n1,1,1e9\n", "more than the limit"),
        ("width,height\n1,1\n", "give the sheet's one size"),
        ("Dear reader", "line 1"),
    ],
)
def test_bad_files_get_their_cause(tmp_path, text, message):
    (tmp_path / "parts").write_text(text)
    with pytest.raises(InputError, match=message):
        solve(tmp_path / "parts", problem="cutting2d")
