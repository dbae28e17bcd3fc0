"""Rosters of people with their own contracts and wishes, in the format of Curtois and Qu's benchmark, or at random."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Floats, Ints

# In "days", a column says that a day is worked, the rules of runs are about those, and days off are rows.
FORMULATIONS = "windows", "days"


@dataclass(frozen=True)
class Contract:
    most_shifts: Ints  # Of each type.
    most_minutes: int
    least_minutes: int
    longest_run: int
    shortest_run: int
    shortest_rest: int
    most_weekends: int


@dataclass(frozen=True)
class Ward:
    """The first day is a Monday. `wishes` is the cost of each person, day and shift, beside the `constant`."""

    minutes: Ints
    may_not_follow: Bools  # Today's shift by tomorrow's.
    contracts: list[Contract]
    is_off: Bools  # People by days.
    wishes: Floats
    constant: float
    cover: Ints  # Three tables of days by shifts: the people wanted, the cost of one too few, and of one too many.

    @classmethod
    def read(cls, path: Path) -> Self:
        sections: dict[str, list[list[str]]] = {}
        for part in path.read_text().split("SECTION_")[1:]:
            name, *lines = part.splitlines()
            sections[name] = [line.strip().split(",") for line in lines if line.strip() and line[0] != "#"]
        days = int(sections["HORIZON"][0][0])
        shifts, people = ([line[0] for line in sections[name]] for name in ("SHIFTS", "STAFF"))
        contracts = []
        for _, limits, *numbers in sections["STAFF"]:
            most = dict(limit.split("=") for limit in limits.split("|"))
            contracts.append(Contract(np.array([int(most[shift]) for shift in shifts]), *map(int, numbers)))
        is_off, wishes = np.zeros((len(people), days), dtype=bool), np.zeros((len(people), days, len(shifts)))
        for person, *off in sections["DAYS_OFF"]:
            is_off[people.index(person), list(map(int, off))] = True
        for name, sign in ("SHIFT_ON_REQUESTS", -1), ("SHIFT_OFF_REQUESTS", 1):
            for person, day, shift, weight in sections[name]:
                wishes[people.index(person), int(day), shifts.index(shift)] += sign * int(weight)
        cover = np.zeros((3, days, len(shifts)), dtype=np.int64)
        for day, shift, *numbers in sections["COVER"]:
            cover[:, int(day), shifts.index(shift)] = numbers
        minutes = np.array([int(line[1]) for line in sections["SHIFTS"]])
        may_not_follow = np.array([[shift in line[2].split("|") for shift in shifts] for line in sections["SHIFTS"]])
        constant = sum(int(line[3]) for line in sections["SHIFT_ON_REQUESTS"])
        return cls(minutes, may_not_follow, contracts, is_off, wishes, constant, cover)

    @classmethod
    def draw(cls, random: Random, people: int, days: int, shifts: int) -> Self:
        minutes = 120 * random.integers(4, 6, shifts)
        contracts = []
        for _ in range(people):
            most = int(480 * days * random.uniform(0.55, 0.75))
            runs = int(random.integers(3, 6)), int(random.integers(1, 3)), int(random.integers(1, 3))
            contracts.append(
                Contract(random.integers(days // 3, days, shifts), most, most - 1200, *runs, days // 10 + 1)
            )
        wishes = random.integers(-3, 4, (people, days, shifts)) * (random.random((people, days, shifts)) < 0.15)
        wanted = random.integers(people // (3 * shifts), people // shifts + 1, (days, shifts))
        cover = np.array([wanted, np.full_like(wanted, 100), np.ones_like(wanted)])
        is_off = random.random((people, days)) < 0.05
        return cls(minutes, np.tri(shifts, k=-1, dtype=bool), contracts, is_off, wishes.astype(float), 0, cover)


def model(ward: Ward, formulation: str, random: Random) -> Model:
    draft, (people, *_) = Draft(), ward.wishes.shape
    rosters = draft.columns(
        *ward.wishes.shape, cost=ward.wishes, upper=~ward.is_off[:, :, None] | (formulation == "days")
    )
    wanted, *prices = ward.cover.reshape(3, -1)
    short, over = (draft.columns(len(wanted), cost=price, upper=np.inf) for price in prices)
    draft.rows((1, rosters.reshape(people, -1).T), (1, short), (-1, over), lower=wanted, upper=wanted)
    today, tomorrow = np.nonzero(ward.may_not_follow)
    for roster, contract, is_off in zip(rosters, ward.contracts, ward.is_off, strict=True):
        worked = roster
        if formulation == "days":
            worked = draft.columns(len(roster), 1)
            draft.rows((1, roster), (-1, worked), lower=0, upper=0)
            draft.rows((1, roster[is_off]), upper=0)
            for shift, banned in enumerate(ward.may_not_follow):
                draft.rows((1, roster[:-1, shift]), (1, roster[1:, banned]), upper=1)
        else:
            draft.rows((1, roster), upper=1)
            draft.rows((1, roster[:-1, today].ravel()), (1, roster[1:, tomorrow].ravel()), upper=1)
        draft.rows((1, roster.T), upper=contract.most_shifts)
        minutes = np.tile(ward.minutes, len(roster)), roster.reshape(1, -1)
        draft.rows(minutes, lower=contract.least_minutes, upper=contract.most_minutes)
        _runs(draft, worked, contract)
    return replace(draft.shuffled(random), offset=ward.constant)


def _runs(draft: Draft, worked: Ints, contract: Contract) -> None:
    """`worked` has a line of columns for each day, which add up to 1 if it is worked."""

    def windows(days: int) -> Ints:
        return sliding_window_view(worked, days, axis=0).transpose(0, 2, 1).reshape(len(worked) - days + 1, -1)

    def inside_less_ends(days: int) -> tuple[Ints, Ints]:
        return np.repeat([-1, *[1] * days, -1], worked.shape[1]), windows(days + 2)

    draft.rows((1, windows(contract.longest_run + 1)), upper=contract.longest_run)
    for days in range(1, contract.shortest_run):
        draft.rows(inside_less_ends(days), upper=days - 1)
    for days in range(1, contract.shortest_rest):
        draft.rows(inside_less_ends(days), lower=-1)
    weekends = draft.columns(len(worked) // 7)
    both_days = (1, worked[5::7][: len(weekends)]), (1, worked[6::7])
    draft.rows(*both_days, (-2, weekends), upper=0)
    draft.rows(*both_days, (-1, weekends), lower=0)
    draft.rows((1, weekends[None]), upper=contract.most_weekends)
