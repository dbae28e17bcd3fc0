"""MAX, MIN, ABS, AND and OR, against their definitions."""

import itertools
import random
from pathlib import Path

import numpy as np
import pytest

from orbitalshrink import InputError, find_violation, read, solve, write
from orbitalshrink.cli.main import main
from orbitalshrink.formats.models import read_with_selectors

CASES = Path(__file__).parent / "cases"
FUNCTIONS = {"MAX": max, "MIN": min, "ABS": lambda values: abs(values[0]), "AND": all, "OR": any}
NUMBERS, BINARIES = ("x", "y", "z"), ("a", "b", "c")


class Case:
    """Three integers in short ranges, three binaries, and up to three general constraints among them.

    Numbers are multiples of `unit`. A `hidden` column is free, and an indicator that is always on holds its range.
    """

    def __init__(self, seed):
        rng = random.Random(seed)
        self.unit = rng.choice([1, 1, 0.5, 20_000])
        lows = {name: rng.randint(-3, 1) for name in NUMBERS}
        self.ranges = {name: range(low, low + rng.randint(1, 4)) for name, low in lows.items()}
        self.hidden = [name for name in NUMBERS if rng.random() < 0.2]
        self.costs = {name: rng.randint(-3, 3) for name in NUMBERS + BINARIES}
        self.general = [self._constraint(rng) for _ in range(rng.randint(1, 3))]

    def _constraint(self, rng):
        function = rng.choice(list(FUNCTIONS))
        if function in ("AND", "OR"):
            operands = [rng.choice(["", "", "!"]) + rng.choice(BINARIES) for _ in range(rng.randint(0, 3))]
            return function, rng.choice(BINARIES), operands
        count = 1 if function == "ABS" else rng.randint(1, 3)
        operands = [rng.choice(["", "", "-"]) + rng.choice(NUMBERS) for _ in range(count)]
        if function != "ABS" and rng.random() < 0.5:
            operands.append(str(rng.randint(-2, 2) * self.unit))
        return function, rng.choice(NUMBERS), operands

    def points(self):
        for steps in itertools.product(*self.ranges.values()):
            for bits in itertools.product((0, 1), repeat=3):
                point = {"on": 1, **dict(zip(BINARIES, bits, strict=True))}
                for name, step in zip(NUMBERS, steps, strict=True):
                    point |= {name: step * self.unit, f"n{name}": step}
                yield point

    def holds(self, point):
        def value(word):
            if word[-1] not in point:
                return float(word)
            return {"": point[word[-1]], "-": -point[word[-1]], "!": 1 - point[word[-1]]}[word[:-1]]

        return all(point[result] == FUNCTIONS[f](list(map(value, words))) for f, result, words in self.general)

    def objective(self, point):
        return sum(cost * point[name] for name, cost in self.costs.items())

    def lp(self):
        lines = ["Minimize", " ".join(f"{cost:+} {name}" for name, cost in self.costs.items()), "Subject To"]
        lines += [
            f" t{name}: {'on = 1 -> ' * (name in self.hidden)}{name} - {self.unit} n{name} = 0" for name in NUMBERS
        ]
        lines += ["Bounds", " on = 1", *(f" {name} free" for name in NUMBERS)]
        lines += [f" {steps[0]} <= n{name} <= {steps[-1]}" for name, steps in self.ranges.items()]
        lines += ["Binaries", " a b c on", "Generals", " nx ny nz", "General Constraints"]
        lines += [f" {result} = {f} ( {' , '.join(words)} )" for f, result, words in self.general]
        return "\n".join([*lines, "End\n"])

    def mps(self):
        lines = ["NAME", "ROWS", " N cost", *(f" E t{name}" for name in NUMBERS), "COLUMNS", " on cost 0"]
        lines += [f" {name} cost {self.costs[name]} t{name} 1\n n{name} t{name} {-self.unit}" for name in NUMBERS]
        lines += [f" {name} cost {self.costs[name]}" for name in BINARIES]
        lines += ["BOUNDS", " LI B on 1", " UI B on 1", *(f" BV B {name}" for name in BINARIES)]
        for name, steps in self.ranges.items():
            lines += [f" FR B {name}", f" LI B n{name} {steps[0]}", f" UI B n{name} {steps[-1]}"]
        lines += ["INDICATORS", *(f" IF t{name} on 1" for name in self.hidden), "GENCONS"]
        for function, result, words in self.general:
            lines += [f" {function} g", *(f"    {word}" for word in [result, *words])]
        return "\n".join([*lines, "ENDATA\n"])


def written(case, seed, folder):
    (folder / "model").write_text(case.mps() if seed % 2 else case.lp())
    return folder / "model"


def test_the_model_has_exactly_the_points_of_the_definitions(tmp_path, seeds):
    linear = set()
    for seed in seeds(30):
        case = Case(seed)
        model, selectors = read_with_selectors(written(case, seed, tmp_path))
        linear.add(model.linear)
        for point in case.points():
            values = np.array([point.get(name, 0) for name in model.column_names], dtype=float)
            for each in selectors:
                each.fill_in(values)
            assert (find_violation(model, values) is None) == case.holds(point), (seed, point)
    assert linear == {True, False}


def test_optima_against_enumeration(tmp_path, seeds):
    for seed in seeds(40):
        case = Case(1000 + seed)
        best = min((case.objective(point) for point in case.points() if case.holds(point)), default=None)
        result = solve(written(case, seed, tmp_path))
        expected = ("infeasible", None) if best is None else ("optimal", pytest.approx(best, abs=1e-5))
        assert (result.status, result.objective) == expected, seed


@pytest.mark.parametrize("name", ["gurobi_max.lp", "gurobi_max.mps"])
def test_gurobis_makespan_is_linear_and_keeps_its_symmetry(name, tmp_path):
    model = read(CASES / name)
    result = solve(model)
    assert (model.linear, result.status, result.objective) == (True, "optimal", 9)
    assert result.stats.blocks > 1
    write(model, tmp_path / name)
    assert solve(tmp_path / name).objective == 9


@pytest.mark.parametrize("name", ["gurobi_all.lp", "gurobi_all.mps"])
def test_every_section_at_once_as_gurobi_14_writes_and_solves_it(name):
    result = solve(CASES / name)
    assert (result.status, result.objective) == ("optimal", pytest.approx(6))


def lp(general, bounds="", objective="r + 0 x + 0 y"):
    return f"Maximize\n {objective}\nSubject To\nBounds\n {bounds}\nGeneral Constraints\n {general}\nEnd\n"


def mps(general):
    return f"NAME\nROWS\n N c\nCOLUMNS\n r c 1\n x c 1\n y c 1\nGENCONS\n{general}\nENDATA\n"


@pytest.mark.parametrize(
    ("general", "best"),
    [
        ("g: r = MAX ( x , y , 2 )", 5),
        ("g : r=max(x,y,\n 2) \\ a comment", 5),
        ("r = MAX ( 7.5 , x , 6 )", 7.5),
        ("r = MAX ( x , -1e+100 )", 3),
        ("r = MIN ( x , y , inf )", 3),
        ("r = MIN ( 2 )", 2),
        ("r = ABS ( x )", 4),
        ("r = MIN(- x, y)", 4),
        ("r = MIN ( t[1,2] , 9 )\n t[1,2] = ABS(x)", 4),
        ("r = ABS ( t,1 )\n t,1 = MAX ( x , y )", 5),
        ("r = ABS ( bin )\n bin = MAX ( x , y )", 5),
        ("r = MAX ( x , y )\n\n  Lazy Constraints\n y <= 4\n  gencons\n t = ABS ( x )", 4),
        ("r = AND ( )", 1),
        ("r = OR ( )", 0),
    ],
)
def test_spellings(parse, general, best):
    assert solve(parse(lp(general, "-4 <= x <= 3\n y <= 5"))).objective == best


def test_operands_without_bounds(parse):
    assert solve(parse(lp("r = MAX ( x , y )"))).status == "unbounded"
    model = parse(lp("r = ABS ( x )", "x free\n y free", "- r + 2 y").replace("To", "To\n x + y = 1\n y <= 3e6"))
    assert (model.linear, solve(model).objective) == (False, pytest.approx(3e6 + 1, abs=1e-3))


def test_an_operand_of_known_sign_needs_no_selector(parse):
    for general in ("r = ABS ( x )", "r = MAX ( x , 0 )", "r = MAX ( x , x )"):
        model = parse(lp(general))
        assert (model.column_names, model.linear) == (("r", "x", "y"), True)


def test_operands_of_or_become_binary(parse, caplog):
    model = parse(lp("r = OR ( x , y )", "x <= 5", "r + x + y"))
    assert (solve(model).objective, model.integer.all()) == (3, True)
    assert "'x' is an operand of AND or OR" in caplog.text


def test_mps_operands_may_be_named_like_sections_and_functions(parse):
    text = mps(" MIN\n  r\n  x\n  y").replace(" x", " rows").replace(" y", " max")
    assert parse(text).row_names[:2] == ("GC0_rows", "GC0_max")


def test_new_names_give_way_to_the_files(parse):
    text = lp("g: r = MAX ( x , y )", "x <= 3\n y <= 5", "r + g_skips_x").replace("To", "To\n g_x: g_skips_x <= 7")
    model = parse(text)
    assert (model.column_names[1], model.row_names[0], model.row_upper[0]) == ("g_skips_x", "g_x", 7)
    assert solve(model).objective == 12


@pytest.mark.parametrize("bounds", ["x <= 3\n y <= 5", "x <= 3e6\n y <= 5e6"], ids=["rows", "indicators"])
def test_solutions_check_with_and_without_the_selectors(tmp_path, capsys, bounds):
    model, solution = tmp_path / "model.lp", tmp_path / "model.sol"
    model.write_text(lp("top: r = MAX ( x , y )", f"{bounds}\n Constant = 1", "r + 2 Constant"))
    assert main(["solve", str(model), "--output", str(solution)]) == 0
    assert "top_skips_x 1" in solution.read_text()
    assert main(["check", str(model), str(solution)]) == 0
    for result, status, verdict in [(3, 0, "objective 5"), (4, 1, "'top_equals_x'"), (2, 1, "'top_x'")]:
        solution.write_text(f"# Objective value = 5\nr {result}\nx 3\ny 1\n")
        capsys.readouterr()
        assert main(["check", str(model), str(solution)]) == status
        assert verdict in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp("p: r = PWL ( x ) : (0, 1) (1, 2)"), "line 7: general constraints of type 'PWL'"),
        (lp("r = ABS ( y )\n r = POLY ( 2 x ^ 2 + 1 )"), "line 8: general constraints of type 'POLY'"),
        (lp("r = NORM ( 1 ) ( x , y )"), "line 7: general constraints of type 'NORM'"),
        (lp("r = LOG_3 ( x )"), "line 7: general constraints of type 'LOG_3'"),
        (lp("r = MAX ( x y )"), "line 7: the MAX constraint 'GC0' needs columns or numbers"),
        (lp("r = MAX ( x , y ) + 1"), "line 7: expected a general constraint"),
        (lp("x + y <= 1"), "line 7: expected a general constraint"),
        (lp("3 = MAX ( x , y )"), "line 7: .* needs a column as its result"),
        (lp("r = MAX ( x , why )"), "line 7: .* operand 'why'"),
        (lp("r = MAX ( x,y )"), "line 7: .* operand 'x,y'"),
        (lp("r = MAX ( )"), "line 7: .* no operands"),
        (lp("r = MAX ( x , 1e30 )"), "line 7: .* infinite result"),
        (lp("r = ABS ( x , y )"), "line 7: .* takes one column"),
        (lp("r = AND ( x , 1 )"), "line 7: .* not numbers"),
        (lp("r = AND ( x , y )", "x >= -1"), "line 7: .* 'x', which may be negative"),
        (lp("r = ABS ( x )\nBounds\n x 3"), "line 9"),
        (lp("", "\nPWLObj\n x: (0, 1) (1, 3)"), "line 6: piecewise linear objectives"),
        (lp("\nScenario dear\nBounds\n x <= 1"), "line 8: scenarios"),
        (lp("").replace("Maximize", "Maximize multi-objectives"), "line 1: multiple objectives"),
        (mps(" PWL p\n  x r\n  0 1"), "line 9: general constraints of type 'PWL'"),
        (mps(" ABS a\n  r\n  x\n NORM 1 n\n  r\n  x"), "line 12: general constraints of type 'NORM'"),
        (mps("  r"), "line 9: a general constraint starts with its function"),
        (mps(" MAX m"), "line 9: the MAX constraint 'm' has no result"),
        (mps(" MAX m\n  s"), "line 10: column 's' is not listed"),
        (mps(" MAX m\n  r\n  x y"), "line 11: a line of GENCONS"),
        (mps(" MAX m\n  r\n  w"), "line 9: .* operand 'w'"),
    ],
    ids=range(26),
)
def test_what_stays_refused_is_named_with_its_line(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize("text", [Case(3).lp(), Case(3).mps()], ids=["lp", "mps"])
def test_a_file_that_is_cut_off_in_its_general_constraints_is_refused(parse, text):
    for length in range(len(text) - 70, len(text) - 1):
        with pytest.raises(InputError):
            parse(text[:length])
