"""Models that split items into blocks, each in several usual formulations: seeded, shuffled, with meaningless names."""

import zlib
from collections.abc import Callable
from itertools import product
from typing import Protocol

import numpy as np

from benchmarks.instances.draft import Random
from benchmarks.instances.splits import balance, clusters, pairs, priced
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints


class Instance(Protocol):
    """The data of one problem."""

    @property
    def blocks(self) -> int: ...

    def model(self, formulation: str, random: Random) -> Model:
        """`random` decides only the order of rows and columns."""

    def value(self, block_of: Ints) -> float | None:
        """The objective, from the data alone. None if the split is not allowed."""


# Each draws so many items for blocks of about some size, and has these formulations.
SHAPES: dict[str, tuple[Callable[[Random, int, int], Instance], tuple[str, ...]]] = {
    "liking": (pairs.Liking.draw, ("products", "pairs", "quadratic")),
    "worst_pair": (pairs.WorstPair.draw, ("big_m", "products")),
    "graph_parts": (pairs.GraphParts.draw, ("cuts", "products")),
    "max_k_cut": (pairs.MaxCut.draw, ("cuts", "products")),
    "balance_sum": (balance.BySum.draw, ("sides", "equations")),
    "balance_max": (balance.ByMaximum.draw, ("sides", "equations")),
    "balance_tiers": (balance.InTiers.draw, ("rates",)),
    "diameter": (clusters.Diameter.draw, ("shared", "own")),
    "k_means": (clusters.Means.draw, ("places", "points")),
    "tools": (priced.Tools.draw, ("each", "summed")),
    "trucks": (priced.Trucks.draw, ("rows", "bounds")),
    "rolls": (priced.Rolls.draw, ("plain", "ordered")),
    "exams": (priced.Exams.draw, ("places", "slots")),
}
NAMES = [f"{shape}-{formulation}" for shape, (_, formulations) in SHAPES.items() for formulation in formulations]


def instance(name: str, seed: int, items: int, size: int) -> Instance:
    """The data behind the model that `generate` gives. The formulations of one shape have the same."""
    shape = name.partition("-")[0]
    return SHAPES[shape][0](np.random.default_rng([seed, zlib.crc32(shape.encode())]), items, size)


def generate(name: str, seed: int, items: int, size: int) -> Model:
    return instance(name, seed, items, size).model(name.partition("-")[2], np.random.default_rng(seed))


def sizes(name: str, seed: int, large: bool) -> tuple[int, int]:
    """30 to 50 items in blocks of four to six, or 200 to 500 in blocks of ten or more."""
    random = np.random.default_rng([seed, zlib.crc32(name.encode())])
    if not large:
        size = int(random.integers(4, 7))
        return size * int(random.integers(-(-30 // size), 50 // size + 1)), size
    if name.startswith("diameter"):  # It has a row for each pair in each block.
        return 200, 40
    size = int(random.choice([10, 20, 25]))
    return 100 * int(random.integers(2, 6)), size


def enumerated_optimum(data: Instance, items: int, maximize: bool) -> float | None:
    """Over all ways to give each item a block."""
    values = (data.value(np.array(block_of)) for block_of in product(range(data.blocks), repeat=items))
    return (max if maximize else min)((value for value in values if value is not None), default=None)
