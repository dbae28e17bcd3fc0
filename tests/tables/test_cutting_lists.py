"""Cutting lists as workshops write them."""

import csv
import itertools
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from orbitalshrink.problems.cutting2d import sheet_cutting

from benchmarks.instances.cutting import fewest_sheets, instance
from orbitalshrink import InputError, read, solve
from orbitalshrink.cli.main import main

WORKSHOP = """Sheet: 2440 x 1220 mm
Saw kerf (mm),3
Part,Length (cm),Width (cm),Thickness,Material,Pcs
<side>,180,60,18,Oak,2
shelf,60,60,18,oak,1
back,180,60,6,Oak,1
"""


def groupings(pieces):
    """Every partition of a tuple."""
    if not pieces:
        yield []
        return
    for rest in groupings(pieces[1:]):
        yield [pieces[:1], *rest]
        for at, group in enumerate(rest):
            yield [*rest[:at], pieces[:1] + group, *rest[at + 1 :]]


def fewest_sawn(widths, heights, width, height, kerf):
    """By enumeration, with a kerf between each two neighbours and no change to any size."""

    def in_line(sizes):
        return sum(sizes) + kerf * (len(sizes) - 1)

    @cache
    def stripe_height(pieces):
        choices = [
            max(in_line([heights[piece] for piece in stack]) for stack in stacks)
            for stacks in groupings(pieces)
            if all(len({widths[piece] for piece in stack}) == 1 for stack in stacks)
            and in_line([widths[stack[0]] for stack in stacks]) <= width
        ]
        return min(choices, default=np.inf)

    @cache
    def fits(pieces):
        return any(in_line(list(map(stripe_height, stripes))) <= height for stripes in groupings(pieces))

    return min(len(sheets) for sheets in groupings(tuple(range(len(widths)))) if all(map(fits, sheets)))


def test_the_kerf_against_enumeration(seeds):
    for seed in seeds(15):
        (widths, heights, width, height), kerf = instance(seed, 6), (0.5, 1, 0.125)[seed % 3]
        result = solve(sheet_cutting(widths, heights, width, height, kerf=kerf))
        assert (result.status, result.objective) == ("optimal", fewest_sawn(widths, heights, width, height, kerf)), seed
        for sheet in result.sheets:
            boxes = [(p["x"], p["y"], p["x"] + widths[p["item"]], p["y"] + heights[p["item"]]) for p in sheet]
            assert all(right <= width and bottom <= height for _, _, right, bottom in boxes)
            for one, other in itertools.combinations(boxes, 2):
                assert max(one[0] - other[2], other[0] - one[2], one[1] - other[3], other[1] - one[3]) >= kerf


@pytest.mark.parametrize(
    ("settings", "cases"),
    [({}, 10), ({"threads": 2}, 3), ({"method": "branch-and-price"}, 3), ({"method": "unrestricted"}, 3)],
)
def test_materials_against_enumeration(settings, cases, seeds):
    for seed in seeds(cases):
        widths, heights, width, height = instance(seed, 14)
        materials = np.array(["oak", "mdf"])[np.arange(14) % 2]
        lots = [(widths[start::2], heights[start::2]) for start in (0, 1)]
        optimum = sum(fewest_sheets(*lot, width, height) for lot in lots)
        result = solve(sheet_cutting(widths, heights, width, height, materials=materials), **settings)
        assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum), seed
        assert sorted(piece["item"] for sheet in result.sheets for piece in sheet) == list(range(14))
        assert [{materials[piece["item"]] for piece in sheet} for sheet in result.sheets] == [
            {m} for m in result.materials
        ]


def test_materials_without_a_proof_keep_a_valid_bound():
    """Two of these never share a sheet, but their area says that they might."""
    result = solve(sheet_cutting([6, 5] * 2, [5, 6] * 2, 10, 10, materials="aabb"), method="first-fit")
    assert (result.status, result.objective, result.bound) == ("feasible", 4, 2)
    assert solve(sheet_cutting([6, 5] * 2, [5, 6] * 2, 10, 10, materials="aabb")).bound == 4


def test_the_plan_shows_sizes_names_and_waste(saved, tmp_path, capsys):
    outputs = [f"--output={tmp_path / name}" for name in ("plan.csv", "plan.svg")]
    assert main(["solve", str(saved(WORKSHOP)), *outputs]) == 0
    picture = " ".join(filter(None, (each.text for each in ElementTree.parse(tmp_path / "plan.svg").iter())))
    waste = f"{1 - 180 * 60 / (244 * 122):.1%} waste"
    for text in (capsys.readouterr().out, picture):
        for words in ("<side>", "180 x 60", f"Oak 6 thick, 244 x 122 cm, {waste}", "kerf 0.3 cm", "not turned"):
            assert words in text
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == 4 and {row["sheet"] for row in rows} == {"0", "1"}
    wanted = {"name": "back", "length": "180", "width": "60", "material": "Oak 6 thick", "turned": "no"}
    assert (wanted | {"sheet waste %": "63.7", "unit": "cm"}).items() <= rows[-1].items()


def test_the_export_keeps_kerf_and_materials(saved, tmp_path):
    path = saved(WORKSHOP.replace("(mm),3", "(mm),50"))
    assert main(["export", str(path), "--output", str(tmp_path / "plan.mps")]) == 0
    assert solve(read(tmp_path / "plan.mps")).objective == solve(path).objective == 4


@pytest.mark.parametrize(
    ("text", "along_x", "stock"),
    [
        ("sheet,1220,2440\nlength,width\n600,400", "width", [(None, 1220, 2440)]),
        ("sheet,2440,1220\nlength,width\n600,400", "length", [(None, 2440, 1220)]),
        ("sheet,2440,1220\nwidth,length\n600,400", "width", [(None, 2440, 1220)]),
        ("sheet,2440,1220\nwidth,length\n400,1800", "length", [(None, 2440, 1220)]),
        ("sheet length,2440\nsheet width,1220\nL,W,T\n600,400,18", "width", [("18 thick", 1220, 2440)]),
        ("sheet,8 x 4 ft\nlength (in),width (in),height\n20,10,3/4", "length", [("0.75 thick", 96, 48)]),
        ("sheet,9,8\nstock,12\nWidth (W),Height (H),Length (L)\n3,2,1", "width", [("1 thick", 9, 8)]),
        ("Board size: 9 x 8\nw,h\n3,2", "width", [(None, 9, 8)]),
        ("sheet,90,80\nlength,width,height\n20,2,30", "length", [("2 thick", 90, 80)]),
        ("name,w,h,material\nsheet,9,8\nsheet,7,6,mdf\na,1,1,oak\nb,1,1,MDF", "width", [("oak", 9, 8), ("mdf", 7, 6)]),
        ("w,h,material,sheet width,sheet height\n1,1,oak,9,8\n1,1,mdf", "width", [("oak", 9, 8), ("mdf", 9, 8)]),
    ],
)
def test_sides_and_sheets(text, along_x, stock, account):
    found = account(text, "cutting2d")
    assert (found["along_x"], [tuple(each.values()) for each in found["stock"]]) == (along_x, stock)


def test_fractions_of_inches_fit_exactly(saved):
    """Four parts and three cuts take 96 inches."""
    text = "sheet,96,12\nkerf,{}\nwidth,height,qty\n23-29/32,11¼,4\n"
    assert [solve(saved(text.format(kerf))).objective for kerf in ("1/8", "9/64")] == [1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sheet,9,9\nlength,width,height\n1,2,3\n3,2,1", "name one 'thickness'"),
        ("sheet,9,9\nkerf,1,2\nw,h\n1,1", "the kerf must be one number"),
        ("sheet,9,9\nkerf,-1\nw,h\n1,1", "the kerf must be 0 or more"),
        ("sheet,9,5\nw,h\n4,8", "it would fit if turned"),
        ("name,w,h,material\nsheet,9,8,a\nsheet,7,6,b\np,1,1,c", "for 'c', give the sheet's one size"),
        ("name,w,h,material\nsheet,9,8,a\np,1,1,c", "for 'c', give the sheet's one size"),
    ],
)
def test_unclear_lists_are_refused(text, message, account):
    with pytest.raises(InputError, match=message):
        account(text, "cutting2d")
