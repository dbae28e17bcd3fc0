"""Items from CSV files, as spreadsheets save them."""

import csv

import pytest

from orbitalshrink import InputError, solve
from orbitalshrink.cli.main import main

PLAIN = "name,weight,profit,quantity,capacity\nA,4.5,5,2,9\n=B,6,7,1,3\nC,3,9,1\n"


@pytest.fixture
def sheet(tmp_path):
    def sheet(text):
        (tmp_path / "items.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / "items.csv"

    return sheet


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        "Orders,,\n\n" + PLAIN + "\nTotal,13.5,21,4\n",
        'Capacities (kg),9,3\nValue,Qty,"Weight (kg)"\n5,2,4.5\n7,1,6\n9,1,3\n',
        "capacity,weight,value,count\n9,4.5,5,2\n,6,7,1\n,3,9,1\n3,,,\n",
    ],
    ids=range(6),
)
def test_every_spelling_gives_the_same_packing(sheet, text):
    result = solve(sheet(text), problem="mkp")
    assert (result.objective, result.bins) == (19, [[0, 0], [2]])


def test_bin_packing_and_its_table(sheet, tmp_path):
    path = sheet("Bin capacity: 9\n" + PLAIN.replace(",capacity", "").replace(",2,9", ",2").replace(",1,3\n", ",1\n"))
    assert main(["solve", str(path), "--problem", "binpacking", "--output", str(tmp_path / "bins.csv")]) == 0
    header, *rows = csv.reader((tmp_path / "bins.csv").read_text("utf-8-sig").splitlines())
    assert (header, len({row[0] for row in rows})) == (["bin", "item", "name", "weight"], 2)
    assert sorted(row[1:] for row in rows) == [["0", "A", "4.5"]] * 2 + [["1", "'=B", "6"], ["2", "C", "3"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("4.5", "heavy"), "line 2, column 'weight': 'heavy' is not a number"),
        (PLAIN.replace("4.5", "-1"), "line 2: the weight must be 0 or more"),
        (PLAIN.replace("7,1", "7,1.5"), "line 3: the quantity must be a whole number"),
        (PLAIN.replace("7,1", "7,1e9"), "more than the limit"),
        (PLAIN.replace("profit", "colour"), "no column 'profit'"),
        (PLAIN.replace("capacity", "note"), "there is no capacity"),
        (PLAIN + "Sum,1,1,1\n", "line 5 starts with 'Sum'"),
        ("a,b\n1,2\n", "no column is named 'weight'"),
    ],
)
def test_a_bad_sheet_gets_its_line_and_cause(sheet, text, message):
    with pytest.raises(InputError, match=message):
        solve(sheet(text), problem="mkp")
