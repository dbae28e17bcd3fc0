"""Checking a cutting plan from its coordinates alone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


def fault_in(boxes: Sequence[Box], width: int, height: int) -> str | None:
    """Cut across wherever no part is in the way, then down, then across. Each part must then be alone.

    Parts that overlap are never parted, so this finds them too.
    """
    if any(min(box.x, box.y) < 0 or box.x + box.width > width or box.y + box.height > height for box in boxes):
        return "a part lies outside the sheet"
    for stripe in _cut(boxes, across=True):
        for stack in _cut(stripe, across=False):
            if len({(box.x, box.width) for box in stack}) > 1:
                return "parts overlap, or a stack has several widths"
            if any(len(piece) > 1 for piece in _cut(stack, across=True)):
                return "parts overlap"
    return None


def _cut(boxes: Sequence[Box], across: bool) -> Iterator[list[Box]]:
    piece: list[Box] = []
    reach = 0
    for start, size, box in sorted((box.y, box.height, box) if across else (box.x, box.width, box) for box in boxes):
        if piece and start >= reach:
            yield piece
            piece = []
        piece.append(box)
        reach = max(reach, start + size)
    if piece:
        yield piece
