"""Tables in .xlsx files."""

import datetime
import io
import random
import zipfile

import pytest

from orbitalshrink import InputError, solve

ITEMS = [["name", "weight", "qty", "capacity"], ["anvil", 48, 6, 100]]


def edited(path, old, new):
    """openpyxl cannot write what a spreadsheet stores beside a formula."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    return zipped({name: content.replace(old, new) for name, content in members.items()})


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def test_a_workbook_is_recognised_and_solved(workbook):
    result = solve(workbook(Notes=[["name"]], Parts=ITEMS))
    assert (result.objective, result.tables_read[0]["worksheet"]) == (3, "Parts")


def test_a_table_away_from_the_corner(workbook, packed, account):
    path = workbook(A=[[], [None, "Capacity", 6000], [], [None, "name", "weight"], [None, 12, 1.125], [None, "b", 760]])
    assert packed(path) == [["12", 1.125], ["b", 760]]
    assert account(path)["warnings"] == account(path)["notes"] == []


def test_several_worksheets_are_instances(workbook, account, saved):
    path = workbook(A=ITEMS, B=[ITEMS[0], ["crate", 1, 2, 10]])
    assert [account(path, instance=at)["items"] for at in (0, 1)] == [6, 2]
    assert "--instance is 0 for 'A', 1 for 'B'" in account(path)["warnings"][0]
    hidden = edited(path, b'sheetId="1" state="visible"', b'sheetId="1" state="hidden"')
    assert (account(hidden)["items"], account(hidden)["warnings"]) == (2, [])


def test_formulas(workbook, account):
    path = workbook(A=[ITEMS[0], ["anvil", 48, "=2*3", 100], ["Total", "=SUM(B2:B2)"]])
    with pytest.raises(InputError, match=r"line 2, column 'qty': the formula '=2\*3' has no stored value"):
        account(path)
    assert account(edited(path, b"<f>2*3</f><v />", b"<f>2*3</f><v>6</v>"))["items"] == 6
    assert "every formula has the value 0" in account(edited(path, b"<v />", b"<v>0</v>"))["warnings"][0]


def test_a_wrong_stated_size_loses_no_row(workbook, account):
    assert account(edited(workbook(A=[*ITEMS, ["crate", 1, 2]]), b"A1:D3", b"A1:B2"))["items"] == 8


@pytest.mark.parametrize("cell", [datetime.date(2024, 1, 2), datetime.time(1, 30), True, "#DIV/0!"])
def test_dates_and_errors_are_no_numbers(cell, workbook, account):
    with pytest.raises(InputError, match=r"line 2, column 'weight': .* is not a number"):
        account(workbook(A=[ITEMS[0], ["anvil", cell, 6, 100]]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), r"an \.xls workbook.*save it as \.xlsx"),
        (zipped({"mimetype": "", "content.xml": ""}), r"\.ods: save it as \.xlsx"),
        (zipped({"a.csv": ""}), "zip archive"),
        (zipped({"xl/workbook.xml": "<"}), "damaged"),
    ],
    ids=range(4),
)
def test_other_formats_are_named(content, message, saved):
    with pytest.raises(InputError, match=message):
        solve(saved(content, "book.xls"))


def test_damage_gets_a_message(workbook, account, seeds):
    whole = workbook(A=ITEMS).read_bytes()
    for seed in seeds(20):
        at = random.Random(seed).randrange(4, len(whole) - 30)
        with pytest.raises(InputError, match="cut off or damaged"):
            account(whole[:at])
