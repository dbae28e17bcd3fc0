import openpyxl
import pytest

from orbitalshrink.families.problem import read_problem


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="list.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return saved


@pytest.fixture
def workbook(tmp_path):
    """Each keyword is a worksheet, as a list of rows."""

    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return workbook


@pytest.fixture
def account(saved):
    """What a reader says of a text or a path, without a solve."""

    def account(source, family="binpacking", instance=0):
        path = saved(source) if isinstance(source, str | bytes) else source
        return read_problem(path, family, instance).answer(None)["tables_read"][0]

    return account


@pytest.fixture
def packed(saved):
    """The rows of the table that a packing of each item by itself would have: the names and weights as read."""

    def packed(source):
        problem = read_problem(saved(source) if isinstance(source, str | bytes) else source, "binpacking")
        rows = problem.answer(None)["tables_read"][0]["rows"]
        return [row[2:] for row in problem.table({"bins": [list(range(rows))]})[1:]]

    return packed
