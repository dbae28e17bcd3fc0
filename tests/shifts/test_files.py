"""Rules and demand in, rosters out."""

import csv
import json
import re
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest
from orbitalshrink.problems.shifts import shift_scheduling

from orbitalshrink import InputError, solve
from orbitalshrink.cli.main import main

CAFE = Path(__file__).parents[2] / "examples/cafe.toml"
PLAN = {"activities": ["a", "b"], "demand": [[1, 0], [2, 1], [2, 1], [1, 1]], "shifts": [{"pattern": "stretch{2,}"}]}


def shifts(**rules):
    return {"shifts": [{"name": "late", "pattern": "work+ break work+", **rules}]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (shifts(length=[5, 8]), r"shift 'late': no shift meets length = \[5, 8\]: .* allow 3 to 4"),
        (shifts(counts={"a": 2, "b": 2}), r"'late': no shift .* counts.a = \[2, 2\] and counts.b"),
        (shifts(pattern="work{5}"), "'late': no shift of its pattern fits into the 4 periods"),
        (shifts(window=[2, 3]), "fits into the 2 periods"),
        (shifts(window=[3, 9]), "window must run forwards"),
        (shifts(pattern="work nap"), "pattern: 'nap' stands where a word should"),
        (shifts(pattern="(work"), "never closed"),
        (shifts(pattern="work)"), "closes nothing"),
        (shifts(pattern="work{3,2}"), "is not a count"),
        (shifts(pattern="work*"), "must begin and end"),
        (shifts(pattern="((work{99}){99}){99}"), "more than 20,000 words"),
        (shifts(lenght=3), "is 'length' meant"),
        (shifts(length=[4, 3]), "length: the least, 4"),
        ({"demand": [[1, 0], [2], [1, 1]]}, "demand: row 2 has 1 numbers, but there are 2 activities"),
        ({"demand": [[1, 0], [2, -1]]}, "demand: row 2 must be a number from 0"),
        ({"demand": [[1, float("nan")]]}, "demand: row 1 must be"),
        ({"demand": {"a": [1, 2], "b": [1]}}, "demand of 'b' has 1 rows, but there are 2 periods"),
        ({"demand": {"a": [1, 2]}}, "nothing for 'b'"),
        ({"demand": "nowhere.csv"}, "nowhere.csv: No such file"),
        ({"demand": []}, "1 to 2000 periods"),
        ({"periods": 5}, "demand has 4 rows, but there are 5 periods"),
        ({"costs": {"under": True}}, "costs.under must be a number"),
        ({"activities": ["a", "rest"]}, "'rest' cannot name an activity"),
        ({"shifts": {"pattern": "work"}}, "shifts must be a list"),
        ({"format": 2}, "format 2 is not known"),
    ],
)
def test_the_message_names_the_rule_or_the_row(change, message):
    with pytest.raises(InputError, match=message):
        shift_scheduling(PLAN | change)


@pytest.mark.parametrize(
    "text",
    [
        "time,a,b\n8:00,1,0\n9:00,1.5,1\n10:00,2,0.25\n11:00,1,1\nTotal,5.5,2.25\n",
        "\ufeffDemand for a;;\r\n\r\nTime;B;A\r\n8:00;0;1\r\n9:00;1;1,5\r\n;;\r\n10:00;0,25;2\r\n11:00;1;1\r\n\r\n",
        'sep=,\n"a","b (people)",note\n1,0\n"1,5",1,"busy,\nvery"\n2,"0,25"\n 1 , 1 ,,\n',
        "a\tb\n1\t0\n1,5\t1\n2\t0.25\n1\t1",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_demand_as_spreadsheets_save_it(text, encoding, tmp_path):
    (tmp_path / "d.csv").write_bytes(text.lstrip("\ufeff" * (encoding == "utf-16")).encode(encoding))
    read = shift_scheduling(PLAN | {"demand": "d.csv"}, tmp_path).model
    assert read.row_lower.tolist() == shift_scheduling(PLAN).model.row_lower.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,0\n\n2\n", "line 4, column 'b': the cell is empty"),
        ("a,b\n1,0\n2,1,5\n", "line 3 has 3 cells, but the header has 2"),
        ("a;b\n1;many\n", "line 2, column 'b': 'many' is not a number"),
        ("a,c\n1,0\n", "no column 'b'"),
        ("a,b,a\n1,0,1\n", "two columns are named 'a'"),
        ("1,0\n", "no line names the activities"),
        ('a,b\n1,"0\n', "is not CSV"),
    ],
)
def test_a_table_of_the_wrong_shape(text, message, tmp_path):
    (tmp_path / "d.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        shift_scheduling(PLAN | {"demand": "d.csv"}, tmp_path)


def test_json_and_toml_say_the_same(tmp_path):
    plan = tomllib.loads(CAFE.read_text()) | {"demand": str(CAFE.with_suffix(".csv"))}
    (tmp_path / "rules").write_text(json.dumps(plan))
    assert solve(tmp_path / "rules", problem="shifts").objective == solve(CAFE, problem="shifts").objective
    for text, message in (('{"staff": 1, "staff": 2}', "twice"), ("staff = ", "not valid TOML"), ("{", "valid JSON")):
        (tmp_path / "rules").write_text(text)
        with pytest.raises(InputError, match=message):
            solve(tmp_path / "rules", problem="shifts")


def store_file(demand):
    tables = {"demand": demand, "overcost": [2] * len(demand), "undercost": ["1.0e+06"] * len(demand)}
    texts = (f"{name} [\n" + ",\n".join(f"\t[{cell}]" for cell in table) + " ]" for name, table in tables.items())
    return "\n".join(["17", "SHOE", "ACT\t1", "SHIFT\t96", *texts])


def test_a_store_file(tmp_path):
    """One shift would leave its break uncovered, and the day is too short for a full-time one."""
    (path := tmp_path / "store").write_text(store_file([0] * 30 + [0.25] * 20 + [0] * 46))
    result = solve(path, problem="shifts")
    days = ["".join(label[0] for label in shift) for shift in result.shifts]
    for day in days:
        assert re.fullmatch("r{30,}(?=[^r]{13,24}r)0{4,}b0{4,}r{46,}", day)
    assert (result.status, len(days), result.objective) == ("optimal", 2, 2 * 12 + 2 * 4)
    path.write_text(store_file([0] * 95))
    with pytest.raises(InputError, match="demand has 95 rows, but there are 96 periods"):
        solve(path, problem="shifts")


def test_names_stay_text_in_the_table_and_the_chart(tmp_path, capsys):
    names = ["=1+2", "<b>&;@x"]
    plan = PLAN | {"activities": names, "start": "23:00", "shifts": [{"name": "-\x1b", "pattern": "stretch{2,}"}]}
    (tmp_path / "rules.json").write_text(json.dumps(plan))
    outputs = [f"--output={tmp_path / name}" for name in ("roster.csv", "roster.svg")]
    assert main(["solve", str(tmp_path / "rules.json"), "--problem", "shifts", *outputs]) == 0
    assert "\x1b" not in capsys.readouterr().out
    header, *rows = csv.reader((tmp_path / "roster.csv").read_text("utf-8-sig").splitlines())
    assert header == ["employee", "shift", "23:00", "00:00", "01:00", "02:00"]
    assert {cell for row in rows for cell in row[1:]} == {"'-\x1b", "'=1+2", "<b>&;'@x", ""}
    assert set(names) <= {element.text for element in ElementTree.parse(tmp_path / "roster.svg").iter()}


def test_the_export_is_solved_from_the_file(tmp_path, capsys):
    assert main(["export", str(CAFE), "--problem", "shifts", "--output", str(tmp_path / "cafe.mps")]) == 0
    result = solve(tmp_path / "cafe.mps")
    assert (result.route, result.objective) == ("regular", solve(CAFE, problem="shifts").objective)
    assert main(["solve", str(tmp_path / "cafe.mps"), "--output", str(tmp_path / "cafe.svg")]) == 2
    assert "has a picture" in capsys.readouterr().err
