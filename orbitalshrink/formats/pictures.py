"""SVG drawings. Every text is escaped."""

from html import escape

_COLOURS = "4e79a7 f28e2b 59a14f e15759 b07aa1 76b7b2 edc948 ff9da7 9c755f 86bcb6 a0cbe8 d4a6c8".split()  # noqa: SIM905


class Drawing:
    """Shapes on a white ground, in pixels from the top left. A `title` shows when the pointer rests on a shape."""

    def __init__(self) -> None:
        self._shapes: list[str] = []

    @staticmethod
    def colour(number: int) -> str:
        return "#" + _COLOURS[number % len(_COLOURS)]

    def box(self, x: float, y: float, width: float, height: float, fill: str, title: str = "", edge: str = "") -> None:
        place = f'x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}"'
        style = f'fill="{escaped(fill)}"' + f' stroke="{escaped(edge)}"' * bool(edge)
        self._shapes.append(f"<rect {place} {style}>" + f"<title>{escaped(title)}</title>" * bool(title) + "</rect>")

    def line(self, points: list[tuple[float, float]], colour: str = "#222", width: float = 1.0) -> None:
        path = " ".join(f"{x:.2f},{y:.2f}" for x, y in points)
        style = f'fill="none" stroke="{escaped(colour)}" stroke-width="{width:g}"'
        self._shapes.append(f'<polyline points="{path}" {style}/>')

    def text(self, x: float, y: float, text: str, anchor: str = "start", colour: str = "#222") -> None:
        """`y` is the middle of the letters. `anchor` is start, middle or end."""
        style = f'text-anchor="{escaped(anchor)}" fill="{escaped(colour)}"'
        self._shapes.append(f'<text x="{x:.2f}" y="{y + 4:.2f}" {style}>{escaped(text)}</text>')

    def svg(self, width: float, height: float) -> str:
        size = f'width="{width:.0f}" height="{height:.0f}"'
        start = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.0f} {height:.0f}"'
        ground = f'<rect {size} fill="white"/>'
        return "\n".join([f'{start} font-family="sans-serif" font-size="12">', ground, *self._shapes, "</svg>\n"])


def escaped(text: str) -> str:
    """XML has no way to write most control characters."""
    return escape("".join(character if character.isprintable() else " " for character in text))
