"""Shift rules and their tables, as planners write them."""

import datetime
import re
from pathlib import Path

import pytest

from orbitalshrink import InputError, solve
from orbitalshrink.families.problem import read_problem

CAFE = Path(__file__).parents[2] / "examples/cafe.toml"
RULES = 'activities = ["desk"]\ndemand = "{}"\n[[shifts]]\npattern = "desk+"\nwindow = ["08:30", "09:00"]\n'


def test_quoted_numbers(saved):
    saved(CAFE.with_suffix(".csv").read_text(), "cafe.csv")
    quoted = re.sub(r"(?<=[=,\[] )(\d+)|(?<=\[)(\d+)", r'"\g<0>"', "format = 1\n" + CAFE.read_text())
    assert quoted.count('"') > CAFE.read_text().count('"') + 20
    plain, model = read_problem(CAFE, "shifts").model, read_problem(saved(quoted, "rules.toml"), "shifts").model
    assert model.costs.tolist() == plain.costs.tolist() and model.row_upper.tolist() == plain.row_upper.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "desk,time\n0,08:00\n1,08:30\n2,09:00\n",
        "day,from,to,desk\nMon,08:00,08:30,0\nMon,08:30,09:00,1\nMon,09:00,09:30,2\n",
        "row,desk,when\n1,0,08:00\n2,1,08:30\n3,2,09:00\n,3,\n",
    ],
)
def test_a_clock_in_any_column(text, saved):
    saved(text, "demand.csv")
    result = solve(saved(RULES.format("demand.csv"), "rules.toml"))
    assert (result.objective, result.tables_read[0]["summary"]) == (3, "3 periods, 08:00 to 09:00")


def test_times_in_a_workbook(saved, workbook):
    times = [datetime.time(8), datetime.time(8, 29, 59, 999000), datetime.timedelta(hours=9)]
    rows = [[None, "desk", "time"], *([None, people, time] for people, time in enumerate(times))]
    rules = saved(RULES.format(workbook(Demand=rows).name), "rules.toml")
    assert solve(rules).objective == 3
    workbook(Monday=rows, Tuesday=rows)
    with pytest.raises(InputError, match="2 worksheets name the activities"):
        solve(rules)


def test_a_table_takes_the_code_page_that_gives_its_activities(saved):
    saved("time,dvířka\n08:00,1\n".encode("cp1250"), "demand.csv")
    rules = 'activities = ["dvířka"]\ndemand = "demand.csv"\n[[shifts]]\npattern = "work"\n'
    assert solve(saved(rules, "rules.toml")).tables_read[0]["assumed_encoding"] == "cp1250"


def test_a_space_that_only_looks_right_is_named(saved):
    with pytest.raises(InputError, match="line 2 has a no-break space"):
        solve(saved('activities = ["a"]\nstaff\xa0= 1\n', "rules.toml"))
