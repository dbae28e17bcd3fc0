"""Textbook models with interchangeable blocks: seeded, feasible, shuffled, and with meaningless names."""

import zlib
from collections.abc import Callable
from typing import Protocol

import numpy as np

from benchmarks.instances.draft import Random
from benchmarks.instances.textbook import groups, machines, meetings, nurses, packing, periods, routing
from orbitalshrink import Model


class Instance(Protocol):
    """The data of one problem."""

    def model(self, random: Random) -> Model:
        """The formulation. `random` decides only the order of rows and columns."""


# Each draws an instance. The second argument asks for a small one.
SHAPES: dict[str, Callable[[Random, bool], Instance]] = {
    "seating": groups.Seating.draw,
    "graph_parts": groups.GraphParts.draw,
    "centres": groups.Centres.draw,
    "trucks": packing.Trucks.draw,
    "ranked_rolls": packing.RankedRolls.draw,
    "late_jobs": machines.LateJobs.draw,
    "release_dates": machines.ReleaseDates.draw,
    "time_slots": machines.TimeSlots.draw,
    "vehicles": routing.Vehicles.draw,
    "time_windows": routing.TimeWindows.draw,
    "few_stops": routing.FewStops.draw,
    "nurses": nurses.Nurses.draw,
    "generators": periods.Generators.draw,
    "lots": periods.Lots.draw,
    "golfers": meetings.Golfers.draw,
    "fewest_repeats": meetings.FewestRepeats.draw,
}


def instance(shape: str, seed: int, small: bool = False) -> Instance:
    """The data behind the model that `generate` gives for the same arguments."""
    random = np.random.default_rng([seed, zlib.crc32(shape.encode())])
    return SHAPES[shape](random, small)


def generate(shape: str, seed: int, small: bool = False) -> Model:
    """A small model is solved at once, and still has three blocks or more."""
    return instance(shape, seed, small).model(np.random.default_rng(seed))
