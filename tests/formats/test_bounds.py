"""Columns whose bounds are given more than once."""

from math import inf
from pathlib import Path

import pytest

from orbitalshrink import InputError, solve


def mps(bounds):
    lines = "".join(f" {bound[:2]} B x{bound[2:]}\n" for bound in bounds.split(", "))
    return f"NAME\nROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n{lines}ENDATA\n"


def domain(model):
    return model.lower[0], model.upper[0], model.integer[0]


def test_a_binary_that_is_then_fixed():
    result = solve(Path(__file__).parent / "cases" / "fixed_binary.mps")
    assert (result.status, result.objective, result.solution) == ("optimal", 1, {"pick_a": 1, "pick_b": 1})


@pytest.mark.parametrize(
    ("bounds", "expected", "warned"),
    [
        ("BV, FX 1", (1, 1, True), True),
        ("BV, FX 0", (0, 0, True), True),
        ("BV, UP 0", (0, 0, True), True),
        ("BV, LO 1", (1, 1, True), True),
        ("BV, LO 0, UP 1", (0, 1, True), False),
        ("FX 1, BV", (1, 1, True), False),
        ("UP 0, BV", (0, 0, True), False),
        ("LO -2, UP 5, BV", (0, 1, True), True),
        ("UP 5, UP 3", (0, 3, False), True),
        ("LO 1, UP 5, FX 2.5", (2.5, 2.5, False), True),
        ("LI 1, UI 5, LO 2", (2, 5, True), True),
        ("FR, UP 3", (-inf, 3, False), True),
        ("MI, UP 3", (-inf, 3, False), False),
        ("UP 1e20, PL", (0, inf, False), False),
    ],
)
def test_mps_bounds_that_narrow_all_hold(parse, caplog, bounds, expected, warned):
    assert domain(parse(mps(bounds))) == expected
    assert ("column 'x' narrows an earlier bound" in caplog.text) == warned


@pytest.mark.parametrize(
    ("bounds", "fault"),
    [
        ("BV, UP 5", "widens"),
        ("BV, FX 3", "widens"),
        ("BV, FR", "widens"),
        ("FX 1, FX 0", "widens"),
        ("UP 3, PL", "widens"),
        ("LO 0, MI", "widens"),
        ("FX 1, UP 0", "contradicts"),
        ("BV, LO 2", "contradicts"),
        ("LO 2, BV", "contradicts"),
        ("FX 3, BV", "contradicts"),
        ("UP 9, SC 5", "repeats a bound of a semi-continuous"),
        ("SC 9, UP 5", "repeats a bound of a semi-continuous"),
    ],
)
def test_other_pairs_are_refused_by_name(parse, bounds, fault):
    later = bounds.split(", ")[1][:2]
    with pytest.raises(InputError, match=f"line 8: the {later} bound of column 'x' {fault}"):
        parse(mps(bounds))


@pytest.mark.parametrize("objective", ["2 x", "2x"], ids=["kernel", "highs"])
@pytest.mark.parametrize(
    ("bound", "expected", "warned"),
    [
        ("x = 1", (1, 1), False),
        ("x <= 0", (0, 0), False),
        ("x >= 1", (1, 1), False),
        ("x <= 5", (0, 1), True),
        ("x free", (0, 1), True),
    ],
)
def test_a_binary_of_an_lp_file_stays_binary_within_its_bounds(parse, caplog, objective, bound, expected, warned):
    model = parse(f"Min\n {objective} + y\nst\nBounds\n {bound}\n y <= 7\nBinary\n x\nGeneral\n y\nEnd\n")
    assert (domain(model), model.upper[1]) == ((*expected, True), 7)
    assert ("'x' is binary and has a bound beyond" in caplog.text) == warned


def test_a_column_named_like_a_section_does_not_lose_its_type(parse):
    text = "Min\n x\nst\n c: x + bin >= 1\nBinaries\n{}\nEnd\n"
    assert parse(text.format(" x bin")).integer.all()
    with pytest.raises(InputError, match="line 6: 'bin' may be a column or the start of a section"):
        parse(text.format(" bin x"))
