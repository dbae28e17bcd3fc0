"""A cutting plan as text, as a table and as a picture."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from orbitalshrink.toolbox import Drawing, Floats

_PAGE, _GAP, _LETTER, _SHOWN = 880, 20, 7, 30


@dataclass(frozen=True)
class View:
    widths: Floats
    heights: Floats
    width: float
    height: float
    names: Sequence[str]

    def text(self, answer: Mapping[str, Any]) -> list[str]:
        lines = []
        for label, sheet in (runs := _runs(answer))[:_SHOWN]:
            pieces = [f"{self._name(each['item'])} ({each['x']}, {each['y']})" for each in sheet[:_SHOWN]]
            lines.append(f"{label}: {', '.join(pieces + ['...'] * (len(sheet) > _SHOWN))}")
        return lines + ["... and more; --output has them all"] * (len(runs) > _SHOWN)

    def table(self, answer: Mapping[str, Any]) -> list[list[object]]:
        rows: list[list[object]] = [["sheet", "item", *["name"] * bool(self.names), "x", "y", "width", "height"]]
        for number, sheet in enumerate(answer["sheets"]):
            for item, x, y in (each.values() for each in sheet):
                sizes = (f"{each[item]:.14g}" for each in (self.widths, self.heights))
                rows.append([number, item, *self.names[item : item + 1], x, y, *sizes])
        return rows

    def picture(self, answer: Mapping[str, Any]) -> str:
        """Equal sheets are drawn once."""
        runs, drawing = _runs(answer), Drawing()
        across = 2 if len(runs) <= 4 else 3 if len(runs) <= 9 else 4
        scale = (_PAGE / across - _GAP) / max(self.width, self.height)
        down = self.height * scale + 2 * _GAP
        for at, (label, sheet) in enumerate(runs):
            left, top = at % across * _PAGE / across + 2, at // across * down + _GAP
            drawing.text(left, top - 10, label, colour="#555")
            drawing.box(left, top, self.width * scale, self.height * scale, "#eee", edge="#999")
            for item, x, y in (each.values() for each in sheet):
                name, wide, high = self._name(item), self.widths[item] * scale, self.heights[item] * scale
                title = f"{name}: {self.widths[item]:g} x {self.heights[item]:g} at ({x}, {y})"
                drawing.box(left + x * scale, top + y * scale, wide, high, Drawing.colour(item), title, "white")
                if len(name) * _LETTER < wide and high > 12:
                    drawing.text(left + x * scale + wide / 2, top + y * scale + high / 2, name, "middle", "#111")
        return drawing.svg(_PAGE, max(1, -(-len(runs) // across)) * down)

    def _name(self, item: int) -> str:
        return self.names[item] if self.names else str(item)


def _runs(answer: Mapping[str, Any]) -> list[tuple[str, Any]]:
    runs, first = [], 0
    for sheet, equal in groupby(answer["sheets"]):
        count = len(list(equal))
        runs.append((f"sheet {first}" if count == 1 else f"sheets {first} to {first + count - 1}", sheet))
        first += count
    return runs
