"""Models in whole numbers, each built around a solution that fills its blocks exactly."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.instances.draft import Draft, Random, one_of
from benchmarks.instances.oracles import assert_in_polyhedron
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

# From the number of blocks and of items in each, a builder writes a model and returns its capacity rows.
Builder = Callable[[Draft, Random, int, int], Ints]


@dataclass(frozen=True)
class Planted:
    """The model is minimised, and has a solution of this `value`. The `capacities` are rows with only an upper side."""

    model: Model
    capacities: Ints
    value: float


def plant(builder: Builder, random: Random, blocks: int, each: int) -> Planted:
    capacities = builder(draft := Draft(), random, blocks, each)
    model = draft.in_order()
    assert_in_polyhedron(draft.planted, model, tolerance=0)
    return Planted(model, capacities, float(model.costs @ draft.planted))


def _split(random: Random, total: int, parts: int) -> Ints:
    cuts = np.sort(random.choice(total - 1, parts - 1, replace=False)) + 1
    return np.diff([0, *cuts, total])


def _filling(random: Random, capacities: Ints, each: int) -> Ints:
    """Weights of which the first `each` add up to the first capacity, and so on."""
    return np.concatenate([_split(random, capacity, each) for capacity in capacities])


def _capacity(random: Random) -> int:
    return int(random.integers(12, one_of(random, [40, 1000])))


def _homes(blocks: int, each: int, spare_blocks: int = 0, spare_items: int = 0) -> Ints:
    """Blocks by items: where the planted solution puts them."""
    homes = np.repeat(np.eye(blocks, dtype=np.int64), each, axis=1)
    return np.pad(homes, ((0, spare_blocks), (0, spare_items)))


def _assigned(draft: Draft, homes: Ints) -> Ints:
    placed = draft.columns(*homes.shape, planted=homes)
    draft.rows((1, placed.T), lower=1, upper=1)
    return placed


def _strangers(random: Random, homes: Ints, density: float) -> tuple[Ints, ...]:
    """Pairs of items that the planted solution keeps apart."""
    apart = homes.T @ homes == 0
    return np.nonzero(np.triu(apart & (random.random(apart.shape) < density)))


def bins(draft: Draft, random: Random, blocks: int, each: int, extra: str = "") -> Ints:
    """Bin packing, perhaps with one of the `EXTRAS`."""
    capacity, homes = _capacity(random), _homes(blocks, each, spare_blocks=int(random.integers(3)))
    weights = _filling(random, np.full(blocks, capacity), each)
    placed, used = _assigned(draft, homes), draft.columns(len(homes), cost=1, planted=homes.any(axis=1))
    rows = draft.rows((weights, placed), (-capacity, used), upper=0)
    match extra:
        case "ordered by use":
            draft.rows((1, used[:-1]), (-1, used[1:]), lower=0)
        case "ordered by load":
            draft.rows((weights, placed[:-1]), (-weights, placed[1:]), lower=0)
        case "resources":
            volumes = _filling(random, np.full(blocks, room := _capacity(random)), each)
            rows = np.append(rows, draft.rows((volumes, placed), (-room, used), upper=0))
        case "conflicts":
            first, second = _strangers(random, homes, 0.2)
            draft.rows((1, placed[:, first].ravel()), (1, placed[:, second].ravel()), upper=1)
        case "item limit":
            draft.rows((1, placed), upper=each)
        case "class limit":
            classes = (homes.argmax(axis=0) + random.integers(2, size=len(weights))) % 3
            present = draft.columns(len(homes), 3, planted=homes @ np.eye(3)[classes] > 0)
            draft.rows((1, placed.ravel()), (-1, present[:, classes].ravel()), upper=0)
            draft.rows((1, present), upper=2)
        case "fixed items":
            draft.rows((1, placed[[0, 1], [0, each]]), lower=1, upper=1)
    return rows


EXTRAS = "ordered by use", "ordered by load", "resources", "conflicts", "item limit", "class limit", "fixed items"


def bins_with_an_extra(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    return bins(draft, random, blocks, each, one_of(random, EXTRAS))


def bins_with_sides(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    """The capacity is the row's side, and another row pays for the bin."""
    capacity, homes = _capacity(random), _homes(blocks, each, spare_blocks=int(random.integers(2)))
    placed = _assigned(draft, homes)
    used = draft.columns(len(homes), cost=random.integers(2), planted=homes.any(axis=1))
    draft.rows((1, placed), (-blocks * each, used), upper=0)
    return draft.rows((_filling(random, np.full(blocks, capacity), each), placed), upper=capacity)


def cartons(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    """Bins of two sizes, at a price that grows with the size."""
    homes = _homes(blocks, each, spare_blocks=2)
    sizes = np.resize(_capacity(random) + np.array([0, random.integers(3, 30)]), len(homes))
    placed, used = _assigned(draft, homes), draft.columns(len(homes), cost=sizes + 1, planted=homes.any(axis=1))
    return draft.rows((_filling(random, sizes[:blocks], each), placed), (-sizes[:, None], used), upper=0)


def cutting_stock(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    """Each pattern is cut twice."""
    width, patterns = _capacity(random), (blocks + 1) // 2
    homes = np.repeat(_homes(patterns, each, spare_blocks=1), 2, axis=0)
    demands = homes.sum(axis=0)
    cut = draft.columns(*homes.shape, upper=demands, planted=homes)
    used = draft.columns(len(homes), cost=1, planted=homes.any(axis=1))
    draft.rows((1, cut.T), lower=demands)
    return draft.rows((_filling(random, np.full(patterns, width), each), cut), (-width, used), upper=0)


def machines(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    """The makespan, or the spread between the largest load and the smallest."""
    load, placed = _capacity(random), _assigned(draft, _homes(blocks, each))
    times, integer = _filling(random, np.full(blocks, load), each), random.random() < 0.5
    largest = draft.columns(1, cost=2, upper=times.sum(), integer=integer, planted=load)
    if random.random() < 0.4:
        smallest = draft.columns(1, cost=-1, upper=times.sum(), integer=integer, planted=load)
        draft.rows((times, placed), (-1, smallest.repeat(blocks)), lower=0)
    return draft.rows((times, placed), (-1, largest.repeat(blocks)), upper=0)


def colouring(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    homes = _homes(blocks, each, spare_blocks=1)
    placed, used = _assigned(draft, homes), draft.columns(len(homes), cost=1, planted=homes.any(axis=1))
    first, second = _strangers(random, homes, 0.6)
    draft.rows((1, placed[:, first].ravel()), (1, placed[:, second].ravel()), (-1, used.repeat(len(first))), upper=0)
    return draft.rows((1, placed), (-blocks * each, used), upper=0)


def _profits(random: Random, weights: Ints, homes: Ints) -> Ints:
    """Planted items earn the most for their weight, so that the planted solution is optimal; or nearly so."""
    return np.asarray(2 * weights + homes.any(axis=0) - 1 + random.integers(one_of(random, [1, 4]), size=len(weights)))


def knapsacks(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    capacities = _capacity(random) + random.integers(one_of(random, [1, 1, 9]), size=blocks)
    homes = _homes(blocks, each, spare_items=each)
    weights = _filling(random, np.append(capacities, capacities[0] - 1), each)
    placed = draft.columns(*homes.shape, cost=-_profits(random, weights, homes), planted=homes)
    draft.rows((1, placed.T), upper=1)
    return draft.rows((weights, placed), upper=capacities)


def resources(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    """Identical knapsacks with several resources; or one, with as many columns."""
    if random.random() < 0.6:
        blocks, each = 1, blocks * each
    homes = _homes(blocks, each, spare_items=each)
    capacities = [_capacity(random) + each for _ in range(random.integers(2, 4))]
    weights = np.array([_filling(random, np.full(blocks + 1, capacity), each) for capacity in capacities])
    placed = draft.columns(*homes.shape, cost=-_profits(random, weights.sum(axis=0), homes), planted=homes)
    if blocks > 1:
        draft.rows((1, placed.T), upper=1)
    rows = [draft.rows((line, placed), upper=capacity) for line, capacity in zip(weights, capacities, strict=True)]
    return np.concatenate(rows)


def network(draft: Draft, random: Random, blocks: int, each: int) -> Ints:
    """Each employee is a path through the periods, resting or working in each, with a limit on the effort."""
    periods = each + 2
    works = random.integers(2, size=(blocks, periods))
    worked_before = np.pad(works[:, :-1], ((0, 0), (1, 0)))
    # An arc is an employee, a period, the state before it, and the state in it. Starting work has a price.
    taken = np.eye(4)[2 * worked_before + works].reshape(blocks, periods, 2, 2)
    arcs = draft.columns(blocks, periods, 2, 2, cost=[[0, 2], [0, 1]], planted=taken)
    if random.random() < 0.5:
        draft.rows((1, arcs[:, 0].reshape(blocks, 4)), lower=1, upper=1)
    else:
        hired = draft.columns(blocks, cost=1, planted=1)
        draft.rows((1, arcs[:, 0].reshape(blocks, 4)), (-1, hired), lower=0, upper=0)
    entering, leaving = arcs[:, :-1].swapaxes(2, 3).reshape(-1, 2), arcs[:, 1:].reshape(-1, 2)
    draft.rows((1, entering), (-1, leaving), lower=0, upper=0)

    working, demand = arcs[..., 1], works.sum(axis=0)
    missing = draft.columns(periods, cost=random.integers(3, 9, periods), upper=blocks)
    draft.rows((1, working.swapaxes(0, 1).reshape(periods, -1)), (1, missing), lower=demand)
    efforts = random.integers(1, one_of(random, [4, 300]), periods)
    return draft.rows((efforts.repeat(2), working.reshape(blocks, -1)), upper=(works @ efforts).max())


def sheets(random: Random, count: int) -> tuple[list[int], list[int], int, int]:
    """Widths and heights of pieces that fill `count` sheets in three stages, and a sheet's width and height."""
    width, height = random.integers(12, 60, 2).tolist()
    widths, heights = list[int](), list[int]()
    for stripe in _filling(random, np.full(count, height), 2):
        for stack in _split(random, width, int(random.integers(1, 4))):
            pieces = _split(random, stripe, min(stripe, int(random.integers(1, 3))))
            widths += [int(stack)] * len(pieces)
            heights += pieces.tolist()
    return widths, heights, width, height
