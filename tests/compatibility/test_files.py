"""Files that the release shipped, read or wrote. Those in files/ must stay as they are.

The release wrote petersen.sol, petersen-master.mps, bins.mps, knapsacks.mps, projects.lp, results.csv and solutions/.
loads.csv follows its manual. The others were its examples.
"""

import csv
import itertools
import json
import re
import shutil
import tomllib
from collections import Counter

import pytest
from orbitalshrink.problems.shifts import shift_scheduling

from orbitalshrink import read, solve

from .running import FILES, run, run_json
from .surface import assert_fields_kept, solve_problem


def rows_in(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_solution_file_is_read_whole(tmp_path):
    # The objective line is not trusted, so without it the value can only come from the four columns.
    objective_line, columns = (FILES / "petersen.sol").read_text().split("\n", 1)
    assert (objective_line, len(columns.splitlines())) == ("=obj= 4", 4)
    finished = run("check", "petersen.lp", "petersen.sol")
    assert finished.returncode == 0
    assert "4" in re.findall(r"\d+", finished.stdout)

    # No independent set of the Petersen graph has a fifth vertex.
    (tmp_path / "five.sol").write_text(f"{objective_line}\n{columns}v0 1\n")
    assert run("check", "petersen.lp", tmp_path / "five.sol").returncode == 1


@pytest.mark.parametrize(
    ("file", "size", "slave", "optimum"),
    [
        ("petersen-master.mps", (1, 1), "none", 5),
        ("bins.mps", (6, 9), "blocks", 15),
        ("knapsacks.mps", (11, 18), "binpack", 239),
        ("projects.lp", (3, 8), "multidim", 89),
    ],
)
def test_written_models(file, size, slave, optimum):
    model = read(FILES / file)
    result = solve(model, slave)
    assert (model.matrix.shape, result.status, result.objective) == (size, "optimal", optimum)


def test_shift_rules_with_their_demand():
    result = solve_problem("shifts", "cafe.toml")
    assert (result["status"], result["objective"]) == ("optimal", 538)
    assert len(result["shifts"]) == len(result["shift_types"]) <= 8

    # The roster's cost, by the rules' numbers and the demand's file.
    cost = 5 * result["shift_types"].count("short")
    for labels, demand in zip(zip(*result["shifts"], strict=True), rows_in(FILES / "cafe.csv"), strict=True):
        for label, activity, shortage_cost in [("0", "till", 40), ("1", "kitchen", 25)]:
            staff, needed = labels.count(label), int(demand[activity])
            cost += 7 * staff + max(0, staff - needed) + shortage_cost * max(0, needed - staff)
    assert cost == 538


def test_shift_rules_as_a_plan():
    plan = tomllib.loads((FILES / "cafe.toml").read_text())
    assert solve(shift_scheduling(plan | {"format": 1}, folder=FILES)).objective == 538


def test_a_bin_packing_list():
    result, rows = solve_problem("binpacking", "parcels.csv"), rows_in(FILES / "parcels.csv")
    assert (result["status"], result["objective"], len(result["bins"])) == ("optimal", 7, 7)
    assert Counter(itertools.chain(*result["bins"])) == {item: int(row["quantity"]) for item, row in enumerate(rows)}
    assert all(sum(int(rows[item]["weight"]) for item in items) <= 100 for items in result["bins"])


def test_a_knapsack_list_with_a_title_semicolons_and_decimal_commas():
    result = solve_problem("mkp", "loads.csv")
    # Only the valve fits the knapsack of 3. Two pumps of 4.5 are the best load for that of 10.
    assert (result["status"], result["objective"], result["bins"]) == ("optimal", 19, [[0, 0], [2]])


def test_a_cutting_list():
    result = solve_problem("cutting2d", "shelves.csv")
    sizes = [(1800, 400), (760, 380), (1780, 780), (890, 390), (760, 80)]
    pieces = list(itertools.chain(*result["sheets"]))
    assert (result["status"], result["objective"], len(result["sheets"])) == ("optimal", 7, 7)
    assert Counter(piece["item"] for piece in pieces) == {0: 6, 1: 15, 2: 3, 3: 6, 4: 3}
    for piece in pieces:
        width, height = sizes[piece["item"]]
        assert 0 <= piece["x"] <= 2440 - width and 0 <= piece["y"] <= 1220 - height


def test_files_of_numbers():
    result = solve_problem("multidim", "projects.txt")
    profits = [40, 35, 18, 4, 10, 2, 28, 33]
    assert (result["status"], result["objective"]) == ("optimal", 89)
    assert sum(profits[item] for item in result["items"]) == 89
    assert solve(FILES / "knapsacks.txt", problem="mkp").objective == 239


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FILES, tmp_path / "files")


def assert_resumed(result, row):
    """A file that was solved again would have other seconds."""
    for name, cell in row.items():
        assert result[name] == (float(cell) if name in ("objective", "bound", "gap", "seconds") else cell), name


def test_a_batch_resumes_from_its_table_and_solutions(folder):
    released = {row["file"]: row for row in rows_in(FILES / "results.csv")}
    files = ["petersen.lp", "knapsacks.mps"]
    options = ["--time-limit", 60, "--output", "results.csv", "--solutions", "solutions"]
    batch = run_json("batch", *files, *options, folder=folder)
    assert_fields_kept("batch", batch)
    assert sorted(result["file"] for result in batch["results"]) == sorted(files)
    for result in batch["results"]:
        assert_resumed(result, released[result["file"]])

    def solutions_in(place):
        return {path.name: json.loads(path.read_text()) for path in (place / "solutions").iterdir()}

    assert solutions_in(folder) == solutions_in(FILES)


def test_a_batch_keeps_the_old_rows_when_it_adds_one(folder):
    released = rows_in(FILES / "results.csv")
    options = ["--problem", "shifts", "--output", "results.csv", "--solutions", "solutions"]
    batch = run_json("batch", "cafe.toml", "missing.toml", *options, folder=folder, status=1)
    results = {result["file"]: result for result in batch["results"]}
    assert_resumed(results["cafe.toml"], released[-1])

    rows = {row["file"]: row for row in rows_in(folder / "results.csv")}
    assert rows.pop("missing.toml")["status"] == results["missing.toml"]["status"] == "error"
    assert [{name: rows[old["file"]][name] for name in old} for old in released] == released
