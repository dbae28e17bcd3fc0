"""Small instances of three-stage cutting, and their optima by enumeration over all subsets of the pieces."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np

from orbitalshrink import Result


def splits(pieces: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Each part that holds the first piece, with the rest."""
    for size in range(len(pieces)):
        for others in itertools.combinations(pieces[1:], size):
            yield (pieces[0], *others), tuple(piece for piece in pieces[1:] if piece not in others)


def fitter(widths: Sequence[int], heights: Sequence[int], width: int, height: int) -> Callable[[tuple[int, ...]], bool]:
    """Whether a tuple of pieces fits one sheet."""

    @cache
    def stripe(pieces: tuple[int, ...], room: int) -> float:
        stacks = ((part, rest) for part, rest in splits(pieces) if len({widths[at] for at in part}) == 1)
        options = (
            max(sum(heights[at] for at in part), stripe(rest, room - widths[part[0]]))
            for part, rest in stacks
            if widths[part[0]] <= room
        )
        return min(options, default=math.inf) if pieces else 0

    @cache
    def sheet(pieces: tuple[int, ...]) -> float:
        return min(stripe(part, width) + sheet(rest) for part, rest in splits(pieces)) if pieces else 0

    return lambda pieces: sheet(pieces) <= height


def fewest_sheets(widths: Sequence[int], heights: Sequence[int], width: int, height: int) -> int:
    fits = fitter(widths, heights, width, height)

    @cache
    def fewest(pieces: tuple[int, ...]) -> int:
        return min(1 + fewest(rest) for part, rest in splits(pieces) if fits(part)) if pieces else 0

    return fewest(tuple(range(len(widths))))


def instance(seed: int, size: int = 8) -> tuple[list[int], list[int], int, int]:
    rng = np.random.default_rng(seed)
    width, height = rng.integers(6, 14, 2).tolist()
    sizes = np.column_stack([rng.choice(rng.integers(2, width, 3), size), rng.integers(1, height * 0.8, size)])
    return *sizes[rng.integers(size, size=size) if seed % 3 == 0 else slice(None)].T.tolist(), width, height


def assert_cuts(result: Result, widths: Sequence[int], heights: Sequence[int], width: int, height: int) -> None:
    """By painting, and by the enumeration's own idea of three stages."""
    assert sorted(piece["item"] for sheet in result.sheets for piece in sheet) == list(range(len(widths)))
    assert len(result.sheets) == result.objective
    for sheet in result.sheets:
        paint = np.zeros((width, height))
        for item, x, y in (piece.values() for piece in sheet):
            paint[x : x + widths[item], y : y + heights[item]] += 1
        assert paint.max() == 1 and paint.sum() == sum(widths[p["item"]] * heights[p["item"]] for p in sheet)
        assert len(sheet) > 8 or fitter(widths, heights, width, height)(tuple(piece["item"] for piece in sheet))
