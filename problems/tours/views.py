"""A solution's tours as a picture. A model has no coordinates, so each tour is a line of stops."""

from orbitalshrink.toolbox import Drawing, Floats

from .lifting import tours_in
from .recognise import Layout

_WIDTH, _LEFT, _LINE = 900, 90, 44  # Pixels.
_LETTER = 7
_LONGEST_NAME = 16


def tours_picture(layout: Layout, values: Floats) -> str:
    """A stop goes by the name of its customer's row."""
    names = [layout.model.row_names[row] for row in layout.customer_rows.tolist()]
    pitch = _LETTER * min(_LONGEST_NAME, max(map(len, names))) + 16
    per_line = (_WIDTH - _LEFT) // pitch
    drawing, y = Drawing(), _LINE / 2
    for vehicle, tour in enumerate(filter(None, tours_in(layout, values))):
        colour, stops = Drawing.colour(vehicle), ["depot", *(names[customer - 1] for customer in tour), "depot"]
        drawing.text(0, y, f"vehicle {vehicle + 1}")
        for first in range(0, len(stops), per_line):
            line = stops[first : first + per_line]
            drawing.line([(_LEFT, y), (_LEFT + pitch * (len(line) - 1), y)], colour, 2)
            for place, name in enumerate(line):
                drawing.box(_LEFT + pitch * place - 4, y - 4, 8, 8, colour, name)
                drawing.text(_LEFT + pitch * place, y + 14, name[:_LONGEST_NAME], "middle")
            y += _LINE
    return drawing.svg(_WIDTH, y)
