"""A cutting list from a table, as workshops write it."""

import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from orbitalshrink import InputError, Problem
from orbitalshrink.toolbox import Floats, Table, open_tables, plain_number

from .cutting_list import CuttingList, Stock
from .problem import cutting_problem

_SIDES = {"length": ("length", "l", "len"), "width": ("width", "w"), "height": ("height", "h")}
_THICKNESS = "thickness", "thick", "thk", "t", "depth"
_MATERIAL = "material", "materials", "mat", "material name", "board", "species", "decor"
_NAME = "name", "part", "item", "id", "label", "part name", "description"
_KERF = "kerf", "saw kerf", "kerf width", "blade", "saw blade", "blade width", "blade thickness", "saw width"
_SHEET_ROWS = "sheet", "sheet size"
_SHEET_ABOVE = r"(?:stock[ _])?sheet(?:[ _]size)?"
_SHEET_ABOVE_OTHERWISE = r"(?:stock|board|panel)(?:[ _]size)?"
_NO_SHEET = "give the sheet's one size: in a row named 'sheet', or as 'sheet,WIDTH,HEIGHT' above the header"
_STOCKS_SHOWN = 6


class _Kind(NamedTuple):
    """What parts must share to share a sheet. An empty text is for a cell that says nothing."""

    material: str = ""
    thickness: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


_Sheet: TypeAlias = tuple[_Kind, float, float]  # What it is for, its width and its height.


def open_part_tables(path: Path) -> tuple[list[Table], list[str]]:
    return open_tables(path, ["width", *(name for names in _SIDES.values() for name in names)])


def shows_cutting(path: Path) -> bool:
    """Parcels have widths and heights too, but a capacity and no sheet."""
    for table in open_part_tables(path)[0]:
        has_capacity = table.column("capacity") is not None or len(table.cells_above(r"(?:\w+ )?capacit(?:y|ies)"))
        return len(_sides_present(table)) > 1 and not has_capacity
    return False


def cutting_in(table: Table) -> Problem:
    parts, cutting_list = _cutting_list(table)
    problem = cutting_problem(cutting_list)
    _report(parts, cutting_list)
    return problem


def _cutting_list(table: Table) -> tuple[Table, CuttingList]:
    """With the table of the parts alone."""
    sides, thickness = _sides_and_thickness(table)
    kind_on = dict(zip(table.lines, _kinds(table, thickness), strict=True))
    parts, sheet_rows = _parts_and_sheet_rows(table)

    # A sheet's sides have names in a row, in columns or on a line for each; on one line for both they have none.
    across, down = (sheet_rows.cells(*_SIDES[side]) for side in sides)
    across_names, down_names = _sheet_columns(sides)
    across, down = across + _setting(table, across_names), down + _setting(table, down_names)
    if len(across) != len(down):
        raise InputError(_NO_SHEET)
    unnamed = table.cells_above(_SHEET_ABOVE)
    if not len(across) and not len(unnamed):
        unnamed = table.cells_above(_SHEET_ABOVE_OTHERWISE)

    part_cells = [parts.cells(*_SIDES[side]) for side in sides]
    (rooms, widths, heights, kerfs), unit = table.measures(across + down + unnamed, *part_cells, _setting(table, _KERF))
    if len(set(kerfs.tolist())) > 1:
        raise InputError("the kerf must be one number")
    sheet_widths, sheet_heights, pair = np.split(rooms, [len(across), 2 * len(across)])
    sheets = _named_sheets(zip(across.lines, sheet_widths, sheet_heights, strict=True), kind_on, set(parts.lines))
    if len(pair):
        first, second = _one_pair(table, pair, unnamed.lines)
        if sides == ("width", "length") and not sheets and _length_is_first(table, widths, heights, first, second):
            sides, widths, heights = ("length", "width"), heights, widths
        sheets.append((_Kind(), first, second))

    kinds = [kind_on[line] for line in parts.lines]
    place = {kind: at for at, kind in enumerate(dict.fromkeys(kinds or [_Kind()]))}
    return parts, CuttingList(
        widths,
        heights,
        parts.quantities(),
        parts.texts(*_NAME),
        stocks=[_stock_for(kind, sheets) for kind in place],
        stock_of=np.array([place[kind] for kind in kinds], dtype=np.int64),
        kerf=float(kerfs[0]) if len(kerfs) else 0.0,
        unit=unit,
        sides=sides,
        fractions=unit == "in" or any("/" in text for cells in part_cells for text in cells.texts),
    )


def _sides_present(table: Table) -> list[str]:
    return [side for side, names in _SIDES.items() if table.column(*names) is not None]


def _sides_and_thickness(table: Table) -> tuple[tuple[str, str], tuple[str, ...]]:
    """The sides along x and y, and the names of the column for the thickness."""
    present, thickness = _sides_present(table), tuple[str, ...](_THICKNESS)
    if len(present) == len(_SIDES) and table.column(*_THICKNESS) is None:
        thinnest = _thinnest(table)
        present.remove(thinnest)
        thickness = _SIDES[thinnest]
    if "height" in present and len(present) > 1:
        return ("width" if "width" in present else "length", "height"), thickness
    return ("width", "length" if "length" in present else "height"), thickness


def _thinnest(table: Table) -> str:
    """Of three sizes, the one that is the smallest of every part. The height goes first."""
    parts, _ = _parts_and_sheet_rows(table.aside())
    sizes, _ = parts.measures(*(parts.cells(*names) for names in _SIDES.values()))
    smallest = np.min(sizes, axis=0)
    for side, column in reversed(list(zip(_SIDES, sizes, strict=True))):
        if (column == smallest).all():
            return side
    raise InputError("there are a length, a width and a height, and none is always the smallest: name one 'thickness'")


def _kinds(table: Table, thickness_names: tuple[str, ...]) -> list[_Kind]:
    """For each row. Spellings of a material that differ only in case, spaces or a last point are one."""
    spellings: dict[str, str] = {}
    materials = [spellings.setdefault(_folded(text), text) for text in table.texts(*_MATERIAL)]
    thickness_on: dict[int, str] = {}
    if (column := table.column(*thickness_names)) is not None:
        table.use(column, "thickness")
        filled = _filled(table, column)
        (numbers,), unit = filled.measures(filled.cells(*thickness_names))
        texts = (f"{number:.10g} {unit or 'thick'}" for number in numbers.tolist())
        thickness_on = dict(zip(filled.lines, texts, strict=True))
    materials = materials or [""] * len(table.rows)
    return [_Kind(material, thickness_on.get(line, "")) for material, line in zip(materials, table.lines, strict=True)]


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")


def _filled(table: Table, column: int) -> Table:
    return table.only(lambda row: bool(row[column]))


def _parts_and_sheet_rows(table: Table) -> tuple[Table, Table]:
    name = table.column(*_NAME)

    def is_sheet(row: list[str]) -> bool:
        return name is not None and row[name].casefold() in _SHEET_ROWS

    return table.only(lambda row: not is_sheet(row)), table.only(is_sheet)


def _sheet_columns(sides: tuple[str, str]) -> list[list[str]]:
    """Beside a width, the sheet's other side may be called a height or a length, whatever that of the parts is."""
    words = [["width"], ["height", "length"]] if sides[0] == "width" else [["length", "width"], ["height"]]
    return [[f"sheet {word}" for word in axis] for axis in words]


def _setting(table: Table, names: Sequence[str]) -> Any:
    """The cells of something that may have a column or a line above the header."""
    above = table.cells_above("|".join(names).replace(" ", "[ _]"))
    column = table.column(*names)
    return above if column is None else _filled(table, column).cells(*names) + above


def _named_sheets(
    sizes: Iterable[tuple[int, float, float]], kind_on: dict[int, _Kind], part_lines: set[int]
) -> list[_Sheet]:
    """Each is for the kind on its line. But one that is written once, beside some part, is for all."""
    sizes = list(sizes)
    sheets = [(kind_on.get(line, _Kind()), width, height) for line, width, height in sizes]
    beside_parts = {(width, height) for line, width, height in sizes if line in part_lines}
    if len(beside_parts) == 1:
        sheets.append((_Kind(), *beside_parts.pop()))
    return sheets


def _one_pair(table: Table, numbers: Floats, lines: list[int]) -> tuple[float, float]:
    """The two sides from a line such as "sheet,2440,1220"."""
    if len(numbers) == 3 and len(set(lines)) == 1:
        table.warn(f"line {lines[0]}: the sheet's third number is ignored")
    elif len(numbers) != 2:
        raise InputError(_NO_SHEET)
    return float(numbers[0]), float(numbers[1])


def _length_is_first(table: Table, widths: Floats, lengths: Floats, first: float, second: float) -> bool:
    """Whether lengths go with the first of the sheet's two numbers, which have no names.

    They do if that number is the larger and their column is the first, or if the parts fit in no other way.
    """
    fit_first = bool((lengths <= first).all() and (widths <= second).all())
    fit_second = bool((widths <= first).all() and (lengths <= second).all())
    length_column, width_column = (table.column(*_SIDES[side]) or 0 for side in ("length", "width"))
    is_first = fit_first if fit_first != fit_second else first > second and length_column < width_column
    along, across = (first, second) if is_first else (second, first)
    if along < across:
        table.warn(f"lengths run along the sheet's shorter side, {along:g}; a row named 'sheet' can say otherwise")
    return is_first


def _stock_for(kind: _Kind, sheets: list[_Sheet]) -> Stock:
    """A sheet that names the material or the thickness goes before one that does not."""
    for wanted in (kind, _Kind(material=kind.material), _Kind(thickness=kind.thickness), _Kind()):
        sizes = {(float(width), float(height)) for other, width, height in sheets if other == wanted}
        if sizes:
            break
    if len(sizes) != 1:
        raise InputError(f"for {str(kind)!r}, {_NO_SHEET}" if any(kind) else _NO_SHEET)
    return Stock(str(kind), *sizes.pop())


def _report(parts: Table, cutting_list: CuttingList) -> None:
    stocks, count = cutting_list.stocks, int(cutting_list.quantities.sum())
    for role, names in (("material", _MATERIAL), ("thickness", _THICKNESS)):
        if (column := parts.column(*names)) is not None:
            blank = [line for line, row in zip(parts.lines, parts.rows, strict=True) if not row[column]]
            if 0 < len(blank) < len(parts.rows):
                parts.warn(f"line {blank[0]} has no {role}, so such parts get sheets of their own")
    sizes = [
        cutting_list.measure(stock.width, stock.height) + f" ({stock.material})" * bool(stock.material)
        for stock in stocks
    ]
    listed = ", ".join(sizes[:_STOCKS_SHOWN] + ["..."] * (len(sizes) > _STOCKS_SHOWN))
    kerf = cutting_list.kerf_text
    rows = f"{len(parts.rows):,} row" + "s" * (len(parts.rows) != 1)
    parts.report(
        f"{count:,} part{'s' * (count != 1)} in {rows}; sheet ({' x '.join(cutting_list.sides)}): {listed}; {kerf}",
        items=count,
        stock=[
            {"material": stock.material or None, "x": plain_number(stock.width), "y": plain_number(stock.height)}
            for stock in stocks
        ],
        along_x=cutting_list.sides[0],
        kerf=plain_number(cutting_list.kerf),
        unit=cutting_list.unit,
    )
