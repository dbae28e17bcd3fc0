"""A cutting plan as text, as a table and as a picture."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, TypeAlias

from orbitalshrink.toolbox import Drawing, plain_number

from .cutting_list import CuttingList, Stock

Piece: TypeAlias = dict[str, Any]  # Its item, x and y.

_PAGE, _GAP, _LETTER, _LINE, _SHOWN = 880, 20, 7, 14, 30


@dataclass(frozen=True)
class View:
    parts: CuttingList

    def stock(self, sheet: Sequence[Piece]) -> Stock:
        return self.parts.stock(sheet[0]["item"])

    def waste(self, sheets: Sequence[Sequence[Piece]]) -> float:
        """The share of their area that is in no part. Sawdust counts."""
        items = [piece["item"] for sheet in sheets for piece in sheet]
        area = sum(stock.width * stock.height for stock in map(self.stock, sheets))
        return max(0.0, 1 - float(self.parts.widths[items] @ self.parts.heights[items]) / area) if area else 0.0

    def text(self, answer: Mapping[str, Any]) -> list[str]:
        lines, runs = self._overview(answer), _runs(answer)
        for label, sheet in runs[:_SHOWN]:
            lines += ["", f"{label}: {self._about(sheet)}"]
            cells = [
                (self.parts.name(piece["item"]), self._size(piece), self._corner(piece)) for piece in sheet[:_SHOWN]
            ]
            names, sizes = (max(len(row[column]) for row in cells) for column in (0, 1))
            lines += [f"  {name:{names}}  {size:{sizes}}  at {corner}" for name, size, corner in cells]
            lines += [f"  ... and {len(sheet) - _SHOWN:,} more; --output has them all"] * (len(sheet) > _SHOWN)
        return lines + ["", "... and more; --output has them all"] * (len(runs) > _SHOWN)

    def table(self, answer: Mapping[str, Any]) -> list[list[object]]:
        parts = self.parts
        sides = parts.sides if parts.sides[0] == "length" else ("width", "height")
        optional = ["unit"] * bool(parts.unit) + ["material"] * parts.has_materials
        header = ["sheet", "item", *["name"] * bool(parts.names), "x", "y", *sides, *optional, "turned"]
        rows: list[list[object]] = [[*header, *(f"sheet {side}" for side in sides), "sheet waste %"]]
        for number, sheet in enumerate(answer["sheets"]):
            stock = self.stock(sheet)
            shared: list[object] = [*[parts.unit] * bool(parts.unit), *[stock.material] * parts.has_materials, "no"]
            shared += [plain_number(stock.width), plain_number(stock.height), round(100 * self.waste([sheet]), 1)]
            for item, x, y in (piece.values() for piece in sheet):
                sizes = (f"{each[item]:.14g}" for each in (parts.widths, parts.heights))
                rows.append([number, item, *parts.names[item : item + 1], x, y, *sizes, *shared])
        return rows

    def picture(self, answer: Mapping[str, Any]) -> str:
        """Equal sheets are drawn once, and all to one scale."""
        runs, drawing, overview = _runs(answer), Drawing(), self._overview(answer)
        for at, line in enumerate(overview):
            drawing.text(2, 10 + at * _LINE, line)
        across = 2 if len(runs) <= 6 else 3
        scale = (_PAGE / across - _GAP) / max(max(stock.width, stock.height) for stock in self.parts.stocks)
        down = max(stock.height for stock in self.parts.stocks) * scale + 2 * _GAP + _LINE
        start = len(overview) * _LINE + _GAP + 2 * _LINE
        for at, (label, sheet) in enumerate(runs):
            left, top, stock = at % across * _PAGE / across + 2, start + at // across * down, self.stock(sheet)
            drawing.text(left, top - 10 - _LINE, label)
            drawing.text(left, top - 10, self._about(sheet), colour="#555")
            drawing.box(left, top, stock.width * scale, stock.height * scale, "#eee", edge="#999")
            for piece in sheet:
                self._draw(drawing, piece, left + piece["x"] * scale, top + piece["y"] * scale, scale)
        return drawing.svg(_PAGE, start + -(-len(runs) // across) * down - _GAP - _LINE)

    def _draw(self, drawing: Drawing, piece: Piece, x: float, y: float, scale: float) -> None:
        """With as much of its name and size as there is room for."""
        item: int = piece["item"]
        name, size = self.parts.name(item), self._size(piece)
        wide, high = self.parts.widths[item] * scale, self.parts.heights[item] * scale
        drawing.box(x, y, wide, high, Drawing.colour(item), f"{name}: {size} at {self._corner(piece)}", "white")
        for lines in ([name, size], [f"{name} {size}"], [name], [size]):
            if max(map(len, lines)) * _LETTER < wide and len(lines) * _LINE - 2 < high:
                for at, line in enumerate(lines):
                    middle = y + high / 2 + (at - (len(lines) - 1) / 2) * _LINE
                    drawing.text(x + wide / 2, middle, line, "middle", "#111")
                return

    def _overview(self, answer: Mapping[str, Any]) -> list[str]:
        sheets, (along_x, along_y) = answer["sheets"], self.parts.sides
        lines = [f"{self._use(sheets)}; {self.parts.kerf_text}"]
        if len(self.parts.stocks) > 1:
            for stock, alike in groupby(sheets, self.stock):
                lines.append(f"{stock.material or 'no material'}: {self._use(list(alike))}")
        return [*lines, f"Parts are not turned. Sizes are {along_x} x {along_y}, and so are the places of the corners."]

    def _use(self, sheets: Sequence[Sequence[Piece]]) -> str:
        return f"{len(sheets):,} sheet{'s' * (len(sheets) != 1)}, {self.waste(sheets):.1%} waste"

    def _about(self, sheet: Sequence[Piece]) -> str:
        stock = self.stock(sheet)
        size = self.parts.measure(stock.width, stock.height)
        return ", ".join(filter(None, [stock.material, size, f"{self.waste([sheet]):.1%} waste"]))

    def _size(self, piece: Piece) -> str:
        item: int = piece["item"]
        sizes = self.parts.widths[item], self.parts.heights[item]
        return " x ".join(map(self.parts.number, sizes))

    def _corner(self, piece: Piece) -> str:
        return f"({self.parts.number(piece['x'])}, {self.parts.number(piece['y'])})"


def _runs(answer: Mapping[str, Any]) -> list[tuple[str, Any]]:
    runs, first = [], 0
    for sheet, equal in groupby(answer["sheets"]):
        count = len(list(equal))
        runs.append((f"sheet {first}" if count == 1 else f"sheets {first} to {first + count - 1}", sheet))
        first += count
    return runs
