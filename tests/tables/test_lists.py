"""Lists of items: what is read from them, and what the run says about it."""

import json
from pathlib import Path

import pytest
from orbitalshrink.problems.binpack import bin_packing

from orbitalshrink import InputError, solve
from orbitalshrink.cli.main import main
from orbitalshrink.toolbox import read_table

FILES, EXAMPLES = Path(__file__).parent / "files", Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("name", "route", "objective"),
    [
        ("pieces", "binpack", 3),
        ("units", "binpack", 2),
        ("sum_row", "binpack", 1),
        ("grouped_digits", "cutting2d", 3),
        ("three_sizes", "cutting2d", 3),
        ("kerf", "cutting2d", 4),
        ("materials", "cutting2d", 2),
        ("length_width", "cutting2d", 2),
        ("inches", "cutting2d", 1),
    ],
)
def test_lists_are_recognised_and_get_their_optimum(name, route, objective):
    result = solve(FILES / f"{name}.csv")
    assert (result.status, result.objective) == ("optimal", objective) and route in result.route


def test_the_terminal_the_report_and_the_json_say_what_was_read(saved, tmp_path, capsys):
    path = saved("capacity,100\nmax items,3\nname,weight,Qty.,<b>,colour\nanvil,48,6,12,red\n")
    assert main(["solve", str(path), "--quiet", "--report", str(tmp_path / "page.html")]) == 0
    (out, err), page = capsys.readouterr(), (tmp_path / "page.html").read_text()
    assert "list.csv: 6 items in 1 row; capacity 100" in out and "6 items in 1 row" in page
    assert "name, weight, Qty. as quantity; ignored: <b>, colour" in out and "ignored: &lt;b&gt;, colour" in page
    for text in (err, page):
        assert "holds numbers but is ignored" in text and "line 2 looks like a setting" in text
    assert main(["solve", str(path), "--json"]) == 0
    (read,) = json.loads(capsys.readouterr().out)["tables_read"]
    assert read["used"] == {"name": "name", "weight": "weight", "quantity": "Qty."}
    assert (read["ignored"], read["items"], read["capacities"]) == (["<b>", "colour"], 6, [100])
    assert len(read["warnings"]) == 2


def test_an_item_that_fits_nowhere_is_named(capsys, account):
    assert main(["solve", str(FILES / "too_large.csv"), "--problem", "binpacking"]) == 0
    assert "infeasible\nbecause    'piano' on line 3 fits nowhere: it needs 130" in capsys.readouterr().out
    assert solve(bin_packing([3, 12, 11], 10)).infeasible_because.startswith("item 1 fits nowhere")
    (warning,) = account("name,weight,profit,capacity\na,3,1,10\npiano,13,5\n", "mkp")["warnings"]
    assert "'piano'" in warning and "left out" in warning


@pytest.mark.parametrize(
    "heading", ["pcs", "Qty.", "Amount", "pieces", "Number", "Order Qty", "qty_required", "No. of pieces", "Stück"]
)
def test_spellings_of_a_quantity(heading, account):
    read = account(f"capacity,100\nname,weight,{heading}\na,10,6\nb,20,2\n")
    assert (read["items"], read["warnings"]) == (8, [])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("number", "1 2 3"),
        ("No.", "10 20 30"),
        ("number", "4711 1203 9000"),
        ("amount", "1.5 20 3"),
        ("pcs per box", "2 2 2"),
    ],
)
def test_other_numbers_are_not_taken_for_quantities(heading, cells, account):
    read = account(f"capacity,100\nweight,{heading}\n" + "".join(f"10,{cell}\n" for cell in cells.split()))
    assert read["items"] == 3 and read["warnings"] == [f"column {heading!r} holds numbers but is ignored"]


@pytest.mark.parametrize(
    ("line", "warned"),
    [("trim,10", True), ("Trim: 10 mm", True), ("rotate,yes", True), ("Order 2024", False), ("Date,2024-01-02", False)],
)
def test_lines_that_look_like_settings(line, warned, account):
    assert bool(account(f"{line}\ncapacity,100\nname,weight\na,1\n")["warnings"]) == warned


@pytest.mark.parametrize(
    ("text", "weights", "capacity"),
    [
        ("weight (g),capacity [kg]\n500,1.5\n", [500], 1500),
        ("length_cm,capacity in m\n7,0.07\n", [7], 7),
        ("capacity,6,m\nlength\n400 mm\n1.2 m\n", [400, 1200], 6000),
        ('Capacity: 8 ft\nlength\n"2\' 6"""\n23½ in\n', [30, 23.5], 96),
        ("weight,capacity\nlb,kg\n10,4.5359237\n", [10], 10),
        ("capacity (t),1\nweight,unit\n2,kg\n300,g\n", [2000, 300], 10**6),
        ("weight (kg),capacity\n5,10\n", [5], 10),
        ("capacity,6000 mm\nlength\n2 m\n3 metres\n400 mm\n", [2000, 3000, 400], 6000),
        ("weight,capacity\n2 kilo,5 kg\n300 g\n", [2000, 300], 5000),
        ("capacity,8 ft\nlength\n2 feet\n30 in\n", [24, 30], 96),
    ],
)
def test_units_are_converted(text, weights, capacity, packed, account):
    assert [row[-1] for row in packed(text)] == weights
    assert (account(text)["capacities"], account(text)["warnings"]) == ([capacity], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("weight (kg),capacity (m)\n1,2\n", "cannot be converted"),
        ("weight (kg),capacity (tons)\n1,2\n", "cannot be converted"),
        ("capacity,6000\nlength\n400\n1.2 m\n", "line 3, column 'length': '400' has no unit"),
        ("capacity,6000\nlength\n400 mm\n1.2 m\n", "line 1.*'6000' has no unit"),
        ("capacity,96\nlength\n231/2\n", "is not a number"),
        ("capacity;90000\nweight\n12.500\n760\n300\n", "line 3.*'12.500' is ambiguous: write 12.5 or 12500"),
    ],
)
def test_what_cannot_be_decided_is_refused(text, message, account):
    with pytest.raises(InputError, match=message):
        account(text.replace("weight\n", "weight;name\n") if ";" in text else text)


def test_an_unknown_unit_gets_a_warning(account):
    assert "'stone'" in account("weight (stone),capacity (kg)\n1,20\n")["warnings"][0]


@pytest.mark.parametrize(
    ("text", "weight", "warned"),
    [
        ("weight;capacity\n1.800;6000\n2,5\n", 1800, False),
        ("weight;capacity\n1.800;6000\n2.5\n", 1.8, False),
        ("weight;capacity\n1,800;6000\n2.5\n", 1800, False),
        ("weight;capacity\n1.800;1.000.000\n", 1800, False),
        ("weight;capacity\n1.800;6000\n760\n", 1800, True),
        ("weight;capacity\n1.800;6.000\n760\n", 1800, True),
        ("weight;capacity\n1.800;100\n2.250\n", 1.8, True),
        ("weight\tcapacity\n1,800\t10\n", 1.8, True),
        ("weight,capacity\n1.800,10\n", 1.8, False),
        ("weight,capacity\n1.800,6000\n760\n", 1.8, True),
        ('weight,capacity\n"1,800",6000\n760\n', 1800, False),
    ],
)
def test_three_digits_after_a_mark(text, weight, warned, packed, account):
    assert packed(text)[0] == [weight]
    read = account(text)
    assert bool(read["warnings"]) == warned and "is read as" in (read["warnings"] + read["notes"])[0]


@pytest.mark.parametrize(
    ("body", "rows", "said"),
    [
        ("name,weight\na,30\nb,20\n,50", 2, "left out"),
        ("name,weight,qty\na,30,2\nb,10,1\n,70,3", 2, "left out"),
        ("name,weight,qty\na,30,1\nb,20,1\n,50,1", 2, "left out"),
        ("name,weight,qty\na,30,1\nb,30,1\n,30,2", 3, ""),
        ("weight,name\n30,a\n20,b\n50,Total weight", 2, "left out"),
        ("weight\n30\n20\n\n50", 2, "left out"),
        ("weight\n30\n20\n50", 3, "read as an item"),
        ("name,weight\na,30\nSubtotal,30\nb,20", 3, "read as an item"),
        ("name,weight\na,30\nb,20\nc,50", 3, ""),
        ("name,weight\na,30\nb,20\n,40", 3, ""),
        ("name,weight\na,30\nb,20\nTotal station,5", 3, ""),
    ],
)
def test_lines_of_sums(body, rows, said, account):
    read = account(f"capacity,100\n{body}\n")
    remarks = " ".join(read["warnings"] + read["notes"])
    assert read["rows"] == rows and (said in remarks if said else not remarks)


def test_bars_are_cut_with_their_kerf(saved):
    """Three pieces need two cuts."""
    bins = [solve(saved(f"capacity,306\nkerf,{kerf}\nlength,qty\n100,3\n")).objective for kerf in (3, 3.5)]
    assert bins == [1, 2]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Größe", "crème"]),
        ("cp1252", ["côté", "étagère"]),
        ("cp1252", ["Ø 20", "5 €"]),
        ("cp1250", ["półka", "ściana tylna"]),
        ("cp1251", ["полка", "дверь"]),
        ("cp850", ["Tür", "Rückwand"]),
        ("cp1253", ["ράφι", "πόρτα"]),
        ("cp932", ["たな板", "とびら"]),
        ("gb18030", ["侧板", "层板", "门板"]),
    ],
)
def test_code_pages(page, names, packed, account):
    content = ("capacity,9\nname,weight\n" + "".join(f"{name},1\n" for name in names)).encode(page)
    assert [row[0] for row in packed(content)] == names
    assert account(content)["assumed_encoding"] == page and repr(names[0]) in account(content)["warnings"][0]


def test_a_stray_byte_leaves_the_rest_utf8(packed):
    assert packed("capacity,9\nname,weight\nGröße,1\n".encode() + b"caf\xe9,2\n") == [["Größe", 1], ["café", 2]]


def test_files_without_the_option(saved):
    assert solve(saved("name\tweight\tprofit\tcapacity\na\t4\t7\t5\nb\t3\t2\n", "items.txt")).objective == 7
    assert solve(saved((EXAMPLES / "petersen.lp").read_text(), "model.csv")).solution
    with pytest.raises(InputError, match="add --problem binpacking or --problem mkp"):
        solve(saved("weight,value,capacity\n4,7,5\n"))
    with pytest.raises(InputError, match="line 2 has 3 cells"):
        solve(saved("weight,capacity\n4,7,5\n"))
    for path in (EXAMPLES / "cafe.csv", EXAMPLES / "knapsacks.txt", saved("a = 1", "other.toml")):
        with pytest.raises(InputError, match="--problem: binpacking, "):
            solve(path)


def test_a_table_from_lines():
    table = read_table(["limit: 5", "Name;Size (m)", "a;1,5", "b;"], ["size"])
    assert (table.header, table.lines, table.above) == (["Name", "Size (m)"], [3, 4], [(1, ["limit: 5"])])
    assert (table.numbers("size", blank=0).tolist(), table.numbers_above("limit").tolist()) == ([1.5, 0], [5])
