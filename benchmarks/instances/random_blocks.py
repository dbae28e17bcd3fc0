"""Small random models with interchangeable blocks, and near misses of them, to compare with a plain solve."""

from dataclasses import replace

import numpy as np

from benchmarks.instances.changes import near_miss
from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints


def random_blocks(seed: int) -> Model:
    """Even seeds give blocks of arbitrary rows, odd ones an assignment with trimmings. Every third is a near miss."""
    random, draft = np.random.default_rng(seed), Draft()
    (_assignment if seed % 2 else _arbitrary)(draft, random)
    model = draft.shuffled(random)
    if random.random() < 0.3:
        model = replace(model, costs=-model.costs, maximize=True, offset=7)
    if random.random() < 0.3:
        scale = random.choice([1, -1, 2, -3, 0.1, 1 / 3, -0.7317, 1000], model.rows)
        lower, upper = np.sort([model.row_lower * scale, model.row_upper * scale], axis=0)
        model = replace(model, matrix=model.matrix * scale[:, None], row_lower=lower, row_upper=upper)
    return near_miss(model, random) if seed % 3 == 0 else model


def _sides(random: Random, middle: np.ndarray) -> dict[str, np.ndarray]:
    kind = random.integers(5, size=np.shape(middle))
    lower = np.choose(kind, [-np.inf, -np.inf, middle - 1, middle - 2, middle])
    return {"lower": lower, "upper": np.choose(kind, [middle, middle + 1.5, np.inf, middle + 1, middle])}


def _arbitrary(draft: Draft, random: Random) -> None:
    """Mixed signs, equations, general integers, continuous and shared columns. Sides lie near a random point's rows."""
    links, unit = int(random.integers(1, 5)), random.choice([1, 1, 0.25, np.pi])
    shared = draft.columns(1, cost=random.integers(-2, 5), upper=4, integer=random.random() < 0.7)
    terms, middle = (
        [(random.integers(-1, 2, (links, 1)) * (random.random() < 0.3), shared.repeat(links))],
        np.zeros(links),
    )
    for _ in range(random.integers(1, 3)):
        count, width = int(random.integers(2, 5)), int(random.integers(2, 6))
        lower, span = -1 * (random.random(width) < 0.15), random.choice([1, 1, 1, 2, 4], width)
        integer = random.random(width) > random.choice([0, 0, 0.4])
        costs = unit * random.integers(-5, 6, width) * (random.random(width) < random.random())
        columns = draft.columns(count, width, cost=costs, lower=lower, upper=lower + span, integer=integer)
        points = lower + random.integers(span + 1, size=(count, width))
        for _ in range(random.integers(1, 4)):
            row = random.integers(-3, 7, width) * (random.random(width) < 0.8)
            sharing = random.integers(-2, 2) * (random.random() < 0.2)
            draft.rows((row, columns), (sharing, shared.repeat(count)), **_sides(random, np.array(row @ points[0])))
        rows = random.integers(-1, 3, (links, width)) * (random.random((links, width)) < 0.5)
        terms.append((np.tile(rows, count), np.tile(columns.ravel(), (links, 1))))
        middle += rows @ np.where(random.random((count, 1)) < 0.7, points[0], points).sum(axis=0)
    draft.rows(*terms, **_sides(random, middle))


def _assignment(draft: Draft, random: Random) -> None:
    """Items, often identical, go into bins or onto machines, under some of the rows that modellers add."""
    items, most = int(random.integers(3, 8)), random.choice([1, 1, 1, 3])
    drawn = random.integers(items, size=items)
    weights, demands = (
        random.integers(2, 12, items)[drawn] * random.choice([1, 1, 0.1]),
        random.integers(1, most + 1, items)[drawn],
    )
    style = random.choice(["bins", "bins", "makespan", "profit"])
    end = draft.columns(int(style == "makespan"), cost=1, upper=np.inf, integer=random.random() < 0.3)
    placements = []
    for _ in range(random.integers(1, 3)):
        count, costs = int(random.integers(2, 5)), random.integers(0, 4, items)[drawn] * (random.random() < 0.2)
        if style == "profit":
            costs = -random.integers(1, 9, items)[drawn]
        placed = draft.columns(count, items, cost=costs, upper=random.choice([most, most, np.inf]))
        used = draft.columns(count, cost=random.integers(1, 4))
        capacity = weights.max() * random.choice([1, 1.5, 2, 3])
        limit = (-1, end.repeat(count)) if style == "makespan" else (-capacity, used)
        if random.random() < 0.25:
            load = draft.columns(count, upper=np.inf, integer=False)
            draft.rows((weights, placed), (-1, load), lower=0, upper=0)
            draft.rows((1, load), limit, upper=0)
        else:
            draft.rows((weights, placed), limit, upper=0)
        _trimmings(draft, random, placed, used, weights)
        placements.append(placed)
    lower, upper = (-np.inf, demands) if style == "profit" else (demands, demands + random.choice([0, 0, 1, np.inf]))
    draft.rows((1, np.vstack(placements).T), lower=lower, upper=upper)


def _trimmings(draft: Draft, random: Random, placed: Ints, used: Ints, weights: np.ndarray) -> None:
    chance = random.random(7)
    if chance[0] < 0.2:
        draft.rows((1, used[:-1]), (-1, used[1:]), lower=0)
    if chance[1] < 0.2:
        draft.rows((weights, placed[:-1]), (-weights, placed[1:]), lower=0)
    if chance[2] < 0.1:
        draft.rows((1, placed[:-1, 0]), (-1, placed[1:, 0]), upper=0)
    if chance[3] < 0.2:
        draft.rows((1, placed), upper=random.integers(2, 4))
    if chance[4] < 0.15:
        draft.rows((1, placed), (-2, used), lower=0)
    if chance[5] < 0.15:
        draft.rows((1, placed[0, :1]), lower=1)
    if chance[6] < 0.3:
        first, second = random.integers(placed.shape[1], size=(2, 4))
        draft.rows((1, placed[:, first].ravel()), (1, placed[:, second].ravel()), upper=random.integers(1, 3))
