"""A packing as text, as a table and as a picture."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from orbitalshrink.toolbox import Drawing, Floats, Ints, plain_number

_LEFT, _WIDTH, _LINE, _LETTER = 44, 720, 22, 7
_MOST_BINS = 200


@dataclass(frozen=True)
class View:
    """An item without a name goes by its number. One capacity stands for all."""

    weights: Floats
    capacities: Floats
    names: Sequence[str] = ()
    unit: str | None = None

    def measure(self, size: float) -> str:
        return f"{size:.12g} {self.unit or ''}".rstrip()

    def misfit(self, items: Ints, lines: Sequence[int] = ()) -> str | None:
        """A sentence on the first of these items that no bin can hold. `lines` has each item's line in a file."""
        room = self.capacities.max(initial=0)
        too_large = np.unique(items[self.weights[items] > room]).tolist()
        if not too_large:
            return None
        item, others = too_large[0], len(too_large) - 1
        name = repr(self.names[item]) if self.names and self.names[item] else f"item {item}"
        place = f" on line {lines[item]}" if lines else ""
        sizes = f"it needs {self.measure(self.weights[item])}, but there is room for {self.measure(room)}"
        return f"{name}{place} fits nowhere: {sizes}" + (f" (and {others:,} more likewise)" if others else "")

    def text(self, answer: Mapping[str, Any]) -> list[str]:
        """Only for items with names."""
        lines = []
        for at, items in enumerate(answer["bins"]):
            copies = (f"{count} x " * (count > 1) + self.names[item] for item, count in Counter(items).items())
            lines.append(f"{at:>5}: {', '.join(copies)}  ({self.measure(self.weights[items].sum())})")
        return ["bins", *lines[:_MOST_BINS], *["  ... and more; --output has them all"] * (len(lines) > _MOST_BINS)]

    def table(self, answer: Mapping[str, Any]) -> list[list[object]]:
        rows = [
            [at, item, *self.names[item : item + 1], plain_number(self.weights[item])]
            for at, items in enumerate(answer["bins"])
            for item in items
        ]
        return [["bin", "item", *["name"] * bool(self.names), "weight"], *rows]

    def picture(self, answer: Mapping[str, Any]) -> str:
        bins, drawing = answer["bins"], Drawing()
        scale = _WIDTH / (self.capacities.max(initial=0) or 1)
        for at, items in enumerate(bins[:_MOST_BINS]):
            capacity, x, y = self.capacities[at % len(self.capacities)], float(_LEFT), 6 + at * _LINE
            drawing.text(_LEFT - 8, y + 9, str(at), "end", "#555")
            drawing.box(x, y, capacity * scale, _LINE - 4, "#eee")
            drawing.text(
                _LEFT + _WIDTH + 8,
                y + 9,
                f"{self.weights[items].sum():.10g} of {self.measure(capacity)}",
                colour="#555",
            )
            if len(items) > _WIDTH / 4:
                drawing.box(
                    x, y, self.weights[items].sum() * scale, _LINE - 4, Drawing.colour(0), f"{len(items)} items"
                )
                continue
            for item in sorted(items, key=lambda item: -self.weights[item]):
                name, width = self.names[item] if self.names else str(item), self.weights[item] * scale
                drawing.box(x, y, width, _LINE - 4, Drawing.colour(item), f"{name}: {self.weights[item]:.10g}", "white")
                if len(name) * _LETTER < width:
                    drawing.text(x + width / 2, y + 9, name, "middle", "#111")
                x += width
        bottom = 6 + min(len(bins), _MOST_BINS) * _LINE
        if len(bins) > _MOST_BINS:
            drawing.text(_LEFT, (bottom := bottom + _LINE) - 12, f"and {len(bins) - _MOST_BINS:,} more bins")
        return drawing.svg(_LEFT + _WIDTH + 130, bottom + 2)
