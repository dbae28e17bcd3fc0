"""Models with interchangeable blocks, as people write them: seeded, shuffled, and with meaningless names."""

import argparse
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import orbitalshrink
from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

CAPACITY = 1000
# Weights come from one of these ranges: two to five items fill a bin.
WEIGHT_RANGES = [(130, 670), (200, 500), (250, 500), (100, 400)]


def packing(draft: Draft, weights: ArrayLike, capacity: float, bins: int) -> tuple[Ints, Ints]:
    """The tutorial model. It returns the columns: bins by items, and one for each bin's use."""
    placed, used = draft.columns(bins, np.size(weights)), draft.columns(bins, cost=1)
    draft.rows((1, placed.T), lower=1, upper=1)
    draft.rows((weights, placed), (-capacity, used), upper=0)
    return placed, used


def _weights(random: Random, items: int) -> Ints:
    low, high = WEIGHT_RANGES[random.integers(len(WEIGHT_RANGES))]
    return random.integers(low, high + 1, items)


def _edges(random: Random, items: int, density: float) -> tuple[Ints, ...]:
    return np.nonzero(np.triu(random.random((items, items)) < density, 1))


def bin_packing(draft: Draft, random: Random, items: int, blocks: int, order: str = "") -> None:
    weights = _weights(random, items)
    placed, used = packing(draft, weights, CAPACITY, blocks)
    if order == "use":
        draft.rows((1, used[:-1]), (-1, used[1:]), lower=0)
    if order == "load":
        draft.rows((weights, placed[:-1]), (-weights, placed[1:]), lower=0)


def decimal_weights(draft: Draft, random: Random, items: int, blocks: int) -> None:
    packing(draft, np.round(_weights(random, items) * 0.0245 + random.random(items) / 40, 3), 24.5, blocks)


def resources(draft: Draft, random: Random, items: int, blocks: int) -> None:
    placed, used = packing(draft, _weights(random, items), CAPACITY, blocks)
    for _ in range(random.integers(1, 3)):
        draft.rows((_weights(random, items), placed), (-CAPACITY, used), upper=0)


def conflicts(draft: Draft, random: Random, items: int, blocks: int) -> None:
    placed, _ = packing(draft, _weights(random, items), CAPACITY, blocks)
    first, second = _edges(random, items, random.uniform(4, 16) / items)
    draft.rows((1, placed[:, first].ravel()), (1, placed[:, second].ravel()), upper=1)


def item_limit(draft: Draft, random: Random, items: int, blocks: int) -> None:
    placed, _ = packing(draft, _weights(random, items), CAPACITY, blocks)
    draft.rows((1, placed), upper=random.integers(3, 5))


def class_limit(draft: Draft, random: Random, items: int, blocks: int) -> None:
    placed, _ = packing(draft, _weights(random, items), CAPACITY, blocks)
    present = draft.columns(blocks, classes := items // 5)
    draft.rows((1, placed.ravel()), (-1, present[:, random.integers(classes, size=items)].ravel()), upper=0)
    draft.rows((1, present), upper=2)


def cartons(draft: Draft, random: Random, items: int, blocks: int) -> None:
    weights, each = _weights(random, items), blocks // 3
    capacities = np.repeat([700, 1000, 1400], each)
    costs = np.repeat(np.array([70, 96, 130]) + random.integers(0, 8, 3), each)
    placed, used = draft.columns(3 * each, items), draft.columns(3 * each, cost=costs)
    draft.rows((1, placed.T), lower=1, upper=1)
    draft.rows((weights, placed), (-capacities[:, None], used), upper=0)


def cutting_stock(draft: Draft, random: Random, items: int, blocks: int) -> None:
    lengths, demands = random.integers(300, 1800, items), random.integers(1, 6, items)
    cut, used = draft.columns(blocks, items, upper=np.inf), draft.columns(blocks, cost=1)
    draft.rows((1, cut.T), lower=demands)
    draft.rows((lengths, cut), (-6500, used), upper=0)


def makespan(draft: Draft, random: Random, items: int, blocks: int) -> None:
    machines = max(2, round(items / random.uniform(2.5, 4)))
    placed, end = draft.columns(machines, items), draft.columns(1, cost=1, upper=np.inf, integer=False)
    draft.rows((1, placed.T), lower=1, upper=1)
    draft.rows((_weights(random, items), placed), (-1, end.repeat(machines)), upper=0)


def colouring(draft: Draft, random: Random, items: int, blocks: int) -> None:
    first, second = _edges(random, items, random.uniform(15, 35) / max(items, 40))
    colours = min(blocks, int(np.bincount(np.append(first, second), minlength=1).max()) + 1)
    placed, used = draft.columns(colours, items), draft.columns(colours, cost=1)
    draft.rows((1, placed.T), lower=1, upper=1)
    draft.rows((1, placed[:, first].ravel()), (1, placed[:, second].ravel()), (-1, used.repeat(len(first))), upper=0)


def fixed_items(draft: Draft, random: Random, items: int, blocks: int) -> None:
    placed, _ = packing(draft, _weights(random, items), CAPACITY, blocks)
    draft.rows((1, placed.diagonal()[: random.integers(2, 6)]), lower=1, upper=1)


SHAPES: dict[str, Callable[[Draft, Random, int, int], None]] = {
    "bin_packing": bin_packing,
    "ordered_by_use": partial(bin_packing, order="use"),
    "ordered_by_load": partial(bin_packing, order="load"),
    **{
        shape.__name__: shape
        for shape in (
            *(decimal_weights, resources, conflicts, item_limit, class_limit),
            *(cartons, cutting_stock, makespan, colouring, fixed_items),
        )
    },
}


def generate(shape: str, seed: int, items: int | None = None, blocks: int | None = None) -> Model:
    """By default 40 to 60 items, and as many blocks where the shape leaves that open."""
    random, draft = np.random.default_rng([seed, zlib.crc32(shape.encode())]), Draft()
    items = items or int(random.integers(40, 61))
    SHAPES[shape](draft, random, items, blocks or items)
    return draft.shuffled(random)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write one MPS file of each shape")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for shape in SHAPES:
        orbitalshrink.write(generate(shape, arguments.seed), arguments.folder / f"{shape}_{arguments.seed}.mps")


if __name__ == "__main__":
    main()
