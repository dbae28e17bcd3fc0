"""The picture of incumbent and bound over time."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low

from orbitalshrink.formats.pictures import Drawing
from orbitalshrink.search.result import Moment

_LEFT, _TOP, _WIDTH, _HEIGHT = 100, 34, 740, 200
_ZOOM = 3  # The axis shows no more than so many times the median gap, as the first figures are far off.


def timeline(history: Sequence[Moment], seconds: float) -> str | None:
    """None if there never was a figure."""
    if (axis := _axis(history)) is None:
        return None
    low, high = axis
    drawing = Drawing()

    def place(moment: float, value: float) -> tuple[float, float]:
        share = min(max((high - value) / (high - low), 0), 1)
        return _LEFT + _WIDTH * min(moment / max(seconds, 1e-9), 1), _TOP + _HEIGHT * share

    for value in _ticks(low, high):
        drawing.line([place(0, value), place(seconds, value)], "#e4e4e4")
        drawing.text(_LEFT - 8, place(0, value)[1], f"{value:.10g}", "end", "#555")
    for moment in _ticks(0, max(seconds, 1e-3)):
        drawing.text(place(moment, low)[0], _TOP + _HEIGHT + 14, f"{moment:g} s", "middle", "#555")
    for at, name in enumerate(("best solution", "bound")):
        steps = [(moment, figure) for moment, *both in history if (figure := both[at]) is not None]
        steps += [(seconds, value) for _, value in steps[-1:]]
        corners = []
        for (start, value), (end, following) in pairwise(steps):
            if low <= value <= high:
                corners += [place(start, value), place(end, value)]
            elif low <= following <= high:
                # While a figure is off the axis, its line only shows from which side it comes.
                corners.append(place(end, value))
        drawing.line(corners, Drawing.colour(at), 3 - at)
        drawing.box(_LEFT + 130 * at, 10, 18, 4, Drawing.colour(at))
        drawing.text(_LEFT + 130 * at + 24, 12, name)
    return drawing.svg(_LEFT + _WIDTH + 40, _TOP + _HEIGHT + 28)


def _axis(history: Sequence[Moment]) -> tuple[float, float] | None:
    """The lowest and the highest value that are shown."""
    if not (figures := [value for _, *both in history for value in both if value is not None]):
        return None
    low, high = min(figures), max(figures)
    if pairs := [(best, bound) for _, best, bound in history if best is not None and bound is not None]:
        gaps = [abs(best - bound) for best, bound in pairs if best != bound]
        last_best = pairs[-1][0]
        reach = _ZOOM * median_low(gaps) if gaps else high - low
        low, high = max(low, last_best - reach), min(high, last_best + reach)
    margin = max((high - low) / 20, 1e-9 * abs(high)) if high > low else max(1.0, abs(high) / 100)
    return low - margin, high + margin


def _ticks(low: float, high: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(factor * power for factor in (1, 2, 5, 10) if (high - low) / (factor * power) <= 6.01)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
