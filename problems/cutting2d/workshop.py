"""A cutting list from a table, as workshops write it."""

import unicodedata
from pathlib import Path
from typing import NamedTuple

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
_SHEET_ABOVE = r"(?:stock[ _])?sheet(?:[ _]size)?|(?:stock|board|panel)[ _]size|stock"
_NO_SHEET = "give the sheet's one size: in a row named 'sheet', or as 'sheet,WIDTH,HEIGHT' above the header"
_STOCKS_SHOWN = 6


class _Kind(NamedTuple):
    """What parts must share to share a sheet. An empty text is for a cell that says nothing."""

    material: str = ""
    thickness: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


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

    # Sheets whose sides have names: in rows of their own, in columns of their own, or on a line for each side.
    named = [sheet_rows.cells(*_SIDES[side]) for side in sides]
    for axis, names in enumerate(_sheet_columns(sides)):
        if (column := table.column(*names)) is not None:
            named[axis] += _filled(table, column).cells(*names)
        named[axis] += table.cells_above("|".join(names).replace(" ", "[ _]"))
    if len(named[0]) != len(named[1]):
        raise InputError(_NO_SHEET)
    unnamed = table.cells_above(_SHEET_ABOVE)
    kerf_cells = table.cells_above("|".join(_KERF).replace(" ", "[ _]"))
    if (column := table.column(*_KERF)) is not None:
        kerf_cells += _filled(table, column).cells(*_KERF)

    part_cells = [parts.cells(*_SIDES[side]) for side in sides]
    (rooms, widths, heights, kerfs), unit = table.measures(named[0] + named[1] + unnamed, *part_cells, kerf_cells)
    if len(set(kerfs.tolist())) > 1:
        raise InputError("the kerf must be one number")
    across, down, pair = np.split(rooms, [len(named[0]), 2 * len(named[0])])
    sheets = [(kind_on.get(line, _Kind()), x, y) for line, x, y in zip(named[0].lines, across, down, strict=True)]
    # A size in the columns "sheet width" and "sheet height" is often written once, beside the first part.
    part_lines = set(parts.lines)
    beside_parts = {(x, y) for line, x, y in zip(named[0].lines, across, down, strict=True) if line in part_lines}
    if len(beside_parts) == 1:
        sheets.append((_Kind(), *beside_parts.pop()))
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


def _stock_for(kind: _Kind, sheets: list[tuple[_Kind, float, float]]) -> Stock:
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
    kerf = f"kerf {cutting_list.measure(cutting_list.kerf)}" if cutting_list.kerf else "no kerf"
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
