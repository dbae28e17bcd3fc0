"""Instance files: the usual ones, of numbers separated by white space, and tables."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from orbitalshrink import InputError, Problem
from orbitalshrink.toolbox import Floats, Lazily, read_numbers, recognised_by

from .item_tables import MAX_ITEMS, bins_in, knapsacks_in, open_item_tables, shows_bin_packing, shows_knapsacks
from .lists import bin_packing, multiple_knapsack


@recognised_by(shows_knapsacks)
def read_mkp(path: Path) -> Sequence[Problem]:
    """The number of knapsacks and of items, each capacity, and each item's weight and profit."""
    tables, lines = open_item_tables(path)
    if tables:
        return Lazily([partial(knapsacks_in, table) for table in tables])
    numbers = read_numbers(lines)
    bins, items = _counts(numbers, "knapsacks", "items")
    _require_length(numbers, 2 + bins + 2 * items, f"{bins:,} capacities and {items:,} pairs of a weight and a profit")
    return [multiple_knapsack(numbers[2 + bins :: 2], numbers[3 + bins :: 2], numbers[2 : 2 + bins])]


@recognised_by(shows_bin_packing)
def read_bin_packing(path: Path) -> Sequence[Problem]:
    """The number of lines, the capacity, and on each line a weight; for cutting stock, a weight and a count."""
    tables, lines = open_item_tables(path)
    if tables:
        return Lazily([partial(bins_in, table) for table in tables])
    numbers = read_numbers(lines)
    (items,) = _counts(numbers, "items")
    if items and len(numbers) == 2 + 2 * items and {len(line.split()) for line in filter(str.strip, lines)} <= {1, 2}:
        counts = numbers[3::2]
        if sum(len(line.split()) == 2 for line in lines) >= items and (counts == np.abs(np.rint(counts))).all():
            if counts.sum() > MAX_ITEMS:
                raise InputError(f"the counts add up to more than the limit of {MAX_ITEMS:,} items")
            return [bin_packing(np.repeat(numbers[2::2], counts.astype(np.int64)), numbers[1])]
    _require_length(numbers, 2 + items, f"the capacity and {items:,} weights")
    return [bin_packing(numbers[2:], numbers[1])]


def _counts(numbers: Floats, *names: str) -> list[int]:
    counts = numbers[: len(names)]
    if len(counts) < len(names) or not ((counts == np.abs(np.rint(counts))) & (counts < 1e15)).all():
        raise InputError(f"the file must start with the number of {' and the number of '.join(names)}")
    return [int(count) for count in counts]


def _require_length(numbers: Floats, length: int, what: str) -> None:
    if len(numbers) != length:
        raise InputError(f"the file has {len(numbers):,} numbers, but with {what} it needs {length:,}")
