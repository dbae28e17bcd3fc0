"""What `symmetry` and the report say of items, blocks and roles."""

import html
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances import splits
from benchmarks.instances.draft import Draft
from benchmarks.instances.examples import sts9
from benchmarks.instances.splits.common import places
from orbitalshrink import solve, write
from orbitalshrink.cli.main import main
from orbitalshrink.report.findings import findings_of
from orbitalshrink.search.deadline import Deadline


def bins(prices=(1, 1, 1, 1)):
    draft = Draft()
    member, used = places(draft, 4, 6), draft.columns(4, cost=prices)
    draft.rows((np.arange(3, 9), member), (-12, used), upper=0)
    return draft, member, used


@pytest.mark.parametrize(
    ("name", "role", "sets"),
    [
        ("liking-products", "following", "exact"),
        ("graph_parts-cuts", "owned", "exact"),
        ("diameter-shared", "shared", "exact"),
        ("balance_tiers-rates", "chosen", "relaxation"),
    ],
)
def test_each_role_is_found(name, role, sets):
    found = findings_of(splits.generate(name, 0, 12, 4), Deadline())
    assert (found.items, found.blocks, found.sets, found.spoiled) == (12, 3, sets, None)
    assert {key for key, names in found.roles.items() if names} - {"apart"} == {"places", role}


def test_a_column_that_another_block_may_need_more_of_is_no_exact_copy():
    """Item 0 owns the column, but a block with item 1 alone raises it higher."""
    draft = Draft()
    member, column = places(draft, 3, 6, 2), draft.columns(1, cost=1, upper=9).repeat(3)
    draft.rows(([2, 5], member[:, :2]), (-1, column), upper=0)
    assert findings_of(draft.in_order(), Deadline()).sets == "relaxation"


def test_the_odd_row_and_the_odd_cost_are_named():
    draft, member, used = bins(prices=[1, 1, 5, 1])
    ban = draft.rows((1, member[:1, 2:4]), upper=1)
    model = draft.in_order()
    spoiled = findings_of(model, Deadline()).spoiled
    assert (spoiled.blocks, spoiled.bounds) == (4, [])
    assert (spoiled.rows, spoiled.costs) == ([model.row_names[ban[0]]], [model.column_names[used[2]]])


def test_the_command_prints_the_split_or_null(tmp_path, capsys):
    for model, items in (bins()[0].in_order(), 6), (sts9(), None):
        write(model, tmp_path / "model.mps")
        assert main(["symmetry", str(tmp_path / "model.mps"), "--json"]) == 0
        split = json.loads(capsys.readouterr().out)["split"]
        assert (split and split["items"]) == items


def test_the_report_shows_each_item_in_its_block_and_names_stay_text(tmp_path):
    draft, member, _ = bins(prices=[1, 2, 3, 4])
    model = draft.in_order()
    model = replace(model, row_names=[f"<b>guest{at}" for at in range(model.rows)])
    solution = solve(model, report=tmp_path / "page.html").solution
    page = (tmp_path / "page.html").read_text("utf-8")
    shown = [html.unescape(card) for card in re.findall("<ul>(.*?)</ul>", page)]
    groups = [[at for at, place in enumerate(block) if solution.get(model.column_names[place])] for block in member]
    assert sorted(shown) == sorted("".join(f"<li><b>guest{at}</li>" for at in group) for group in groups if group)
    assert "<b>" not in page
