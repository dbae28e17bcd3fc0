"""Damaged copies of the examples: each is read, or refused in one line."""

import random
import re
import shutil
from pathlib import Path

import pytest

from orbitalshrink import InputError
from orbitalshrink.api.functions import read_given

EXAMPLES = Path(__file__).parents[2] / "examples"
WORDS = [
    "",
    "0",
    "-1",
    "1.5",
    "1e30",
    "1e400",
    "nan",
    "9" * 20,
    "1e-30",
    "x",
    '"',
    ",",
    ";",
    "\n",
    "[",
    ":",
    "<=",
    "Total",
    "sheet",
]
TEXTS = {
    "small.mps": "NAME\nROWS\n N c\n L r\nCOLUMNS\n x c 1 r 2\n y c 1 r 1\nRHS\n R r 4\nRANGES\n S r 2\n"
    "BOUNDS\n SC B x 4\n"
    " LO B x 1\nQUADOBJ\n x y 1\nCSECTION k 0 QUAD\n x\n y\nSOS\n S1 s\n x 1\n y 2\nENDATA\n",
    "small.lp": "Max\n x + [ y^2 ] / 2\nst\n r: x + 1 + y <= 4\n b = 1 -> x <= 1\nBounds\n y <= 3\nBinary\n b\nEnd\n",
    "small.2bp": "1 CLASS\n2\n1 1\n4 10\n4 6\n2 4\n",
}


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("small.mps", None),
        ("small.lp", None),
        ("small.2bp", "cutting2d"),
        ("shelves.csv", "cutting2d"),
        ("parcels.csv", "binpacking"),
        ("knapsacks.txt", "mkp"),
        ("projects.txt", "multidim"),
        ("cafe.toml", "shifts"),
    ],
)
def test_damage_never_crashes_a_reader(name, family, tmp_path, seeds):
    shutil.copy(EXAMPLES / "cafe.csv", tmp_path)
    refused = 0
    for seed in seeds(60):
        rng, words = random.Random(seed), re.split(r"([\s,]+)", TEXTS.get(name) or (EXAMPLES / name).read_text())
        for _ in range(1 + seed % 3):
            words[rng.randrange(len(words))] = rng.choice(WORDS if seed % 4 else words)
        (tmp_path / name).write_text("".join(words))
        try:
            read_given(tmp_path / name, family, 0)
        except InputError as error:
            assert "\n" not in str(error), seed
            refused += 1
    assert refused


@pytest.mark.parametrize("text", ["2\n10\n4\n@\n", "capacity,10\nname,weight\na,4\nb,@\n"], ids=["numbers", "table"])
@pytest.mark.parametrize(
    ("word", "fault"),
    [("1e-320", "out of range"), ("1e308", "out of range"), ("9" * 10**5 + "x", "not a number")],
    ids=range(3),
)
def test_extreme_numbers_neither_overflow_nor_take_long(text, word, fault, tmp_path):
    (tmp_path / "items").write_text(text.replace("@", word))
    with pytest.raises(InputError, match=f"line 4.* is {fault}"):
        read_given(tmp_path / "items", "binpacking", 0)
