"""The release's two example slaves. The copies in plugins/ must stay as they are."""

import csv
import runpy

import numpy as np
import pytest

from orbitalshrink import Refuted, SlaveError, find_violation, read, solve
from orbitalshrink.testing import check_slave

from .running import FILES, PLUGINS, run_json
from .surface import assert_fields_kept

INDEPENDENT_SET = PLUGINS / "independent_set.py"
COLOURING = PLUGINS / "orbital_colouring.py"

# The independence number of the Petersen graph, and the chromatic number of the Grötzsch graph.
PETERSEN, GROETZSCH = 4, 4


def assert_colours_groetzsch(colours):
    lines = [line.split() for line in (FILES / "groetzsch.col").read_text().splitlines()]
    edges = [(int(words[1]), int(words[2])) for words in lines if words[0] == "e"]
    colour_of = {vertex: colour for colour, vertices in enumerate(colours) for vertex in vertices}
    assert (len(colours), len(colour_of), len(edges)) == (GROETZSCH, 11, 20)
    assert all(colour_of[one] != colour_of[other] for one, other in edges)


def test_independent_set_by_the_command(tmp_path):
    outputs = ["--output", tmp_path / "best.sol", "--output", tmp_path / "best.csv"]
    result = run_json("solve", "petersen.lp", "--slave", f"{INDEPENDENT_SET}:IndependentSet", *outputs, fresh=True)
    assert_fields_kept("solve", result)
    assert (result["status"], result["objective"], result["bound"]) == ("optimal", PETERSEN, PETERSEN)

    objective_line, *lines = (tmp_path / "best.sol").read_text().splitlines()
    assert objective_line == "=obj= 4"
    assert {name: float(value) for name, value in map(str.split, lines)} == result["solution"]
    _, *rows = csv.reader((tmp_path / "best.csv").read_text("utf-8-sig").splitlines())
    assert {row[0]: float(row[1]) for row in rows} == result["solution"]


def test_independent_set_from_python():
    slave, model = runpy.run_path(str(INDEPENDENT_SET))["IndependentSet"], read(FILES / "petersen.lp")
    for choice in (slave, slave()):
        result = solve(model, choice)
        assert (result.status, result.objective, result.route) == ("optimal", PETERSEN, "IndependentSet")
        assert find_violation(model, [result.solution.get(name, 0) for name in model.column_names]) is None
    # The master allows 0 to 5 vertices.
    assert check_slave(slave, model) == {"lifted": 5, "refuted": 1, "undecided": 0}


def test_colouring_by_the_command():
    plugin = ["--problem", f"{COLOURING}:read_graph", "--slave", f"{COLOURING}:Colouring"]
    result = run_json("solve", "groetzsch.col", *plugin, fresh=True)
    assert (result["status"], result["objective"]) == ("optimal", GROETZSCH)
    assert_colours_groetzsch(result["colours"])


def test_colouring_from_python():
    example = runpy.run_path(str(COLOURING))
    (problem,) = example["read_graph"](FILES / "groetzsch.col")
    result = solve(problem, example["Colouring"])
    assert (result.status, result.objective) == ("optimal", GROETZSCH)
    assert_colours_groetzsch(result.colours)


def test_the_tutorials_use_of_the_test_kit():
    example = runpy.run_path(str(COLOURING))
    pentagon = example["colouring_model"](5, np.array([[0, 1], [1, 2], [2, 3], [3, 4], [0, 4]]), colours=4)
    assert check_slave(example["Colouring"], pentagon) == {"lifted": 2, "refuted": 1, "undecided": 0}

    class Hasty(example["Colouring"]):
        def lift(self, point, context):
            return Refuted() if point[-1] < 4 else super().lift(point, context)

    with pytest.raises(SlaveError, match="a false refutation"):
        check_slave(Hasty, pentagon)
