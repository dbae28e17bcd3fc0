"""Pictures of a matrix."""

from itertools import groupby

import numpy as np

from orbitalshrink.base.arrays import Ints
from orbitalshrink.formats.pictures import Drawing
from orbitalshrink.model.model import Model
from orbitalshrink.structure.blocks import Blocks

_WIDTH, _HEIGHT, _LARGEST_CELL = 278, 240, 16
_MOST_CELLS = 120, 139  # Down and across. In a larger matrix a cell stands for several entries.
_GREY = "#666"
_EMPTY = -2  # In the place of a colour, for a cell without entries.


def by_classes(model: Model, row_classes: Ints, column_classes: Ints, colours: Ints) -> str:
    """Rows and columns in the order of their classes. Each column has one of the `colours`, or -1 for grey."""
    rows, columns = (np.argsort(np.argsort(each, kind="stable")) for each in (row_classes, column_classes))
    down, across = (max(1, min(size, most)) for size, most in zip(model.matrix.shape, _MOST_CELLS, strict=True))
    entries, cells = model.matrix.tocoo(), np.full((down, across), _EMPTY)
    places = rows[entries.row] * down // max(model.rows, 1), columns[entries.col] * across // max(model.columns, 1)
    cells[places] = colours[entries.col]
    width, height, drawing = min(_WIDTH / across, _LARGEST_CELL), min(_HEIGHT / down, _LARGEST_CELL), Drawing()
    drawing.box(1, 1, width * across, height * down, "#f6f6f6", edge="#bbb")
    for y, line in enumerate(cells.tolist()):
        x = 0
        for colour, run in groupby(line):
            length = len(list(run))
            if colour > _EMPTY:
                fill = _GREY if colour < 0 else Drawing.colour(colour)
                drawing.box(1 + x * width, 1 + y * height, length * width, height, fill)
            x += length
    return drawing.svg(width * across + 2, height * down + 2)


def by_blocks(model: Model, blocks: Blocks) -> str:
    """Linking rows at the top, and columns outside the blocks on the left."""
    rows, columns, number = np.full(model.rows, -1), np.full(model.columns, -1), 0
    for kind in blocks.kinds:
        numbers = number + np.arange(kind.count)[:, None]
        rows[kind.rows], columns[kind.columns], number = numbers, numbers, number + kind.count
    partition = blocks.partition
    return by_classes(model, rows * model.rows + partition.rows, columns * model.columns + partition.columns, columns)
