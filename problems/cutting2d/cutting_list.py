"""A cutting list in the user's own sizes: parts, the sheets that they are cut from, and the saw's kerf."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from orbitalshrink.toolbox import Floats, Ints

_FINEST_FRACTION = 64


class Stock(NamedTuple):
    """One kind of sheet. `material` includes the thickness, and is empty if the list names neither."""

    material: str
    width: float
    height: float


@dataclass(frozen=True, eq=False)
class CuttingList:
    """Widths run along x and heights along y; `sides` has the list's own words for the two.

    `stock_of` has each item's place among the `stocks`. With `fractions`, sizes are shown like 23 1/2.
    """

    widths: Floats
    heights: Floats
    quantities: Floats
    names: Sequence[str]
    stocks: Sequence[Stock]
    stock_of: Ints
    kerf: float = 0.0
    unit: str | None = None
    sides: tuple[str, str] = ("width", "height")
    fractions: bool = False

    @property
    def has_materials(self) -> bool:
        return any(stock.material for stock in self.stocks)

    @property
    def kerf_text(self) -> str:
        return f"kerf {self.measure(self.kerf)}" if self.kerf else "no kerf"

    def stock(self, item: int) -> Stock:
        return self.stocks[int(self.stock_of[item])]

    def name(self, item: int) -> str:
        return self.names[item] if self.names and self.names[item] else str(item)

    def number(self, size: float) -> str:
        if not (self.fractions and size % 1 and size * _FINEST_FRACTION % 1 == 0):
            return f"{size:.10g}"
        return f"{size // 1:.0f} {Fraction(size % 1)}".removeprefix("0 ")

    def measure(self, *sizes: float) -> str:
        """Such as "2440 x 1220 mm"."""
        return " x ".join(map(self.number, sizes)) + (f" {self.unit}" if self.unit else "")
