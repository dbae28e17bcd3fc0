"""Small random models that split items into blocks, with columns in every role, and some that only seem to have one."""

from collections.abc import Callable

import numpy as np

from benchmarks.instances.changes import flipped
from benchmarks.instances.draft import Draft, Random, one_of
from orbitalshrink import Model
from orbitalshrink.toolbox import Ints


def random_split(random: Random) -> Model:
    blocks, items, draft = int(random.integers(2, 4)), int(random.integers(4, 7)), Draft()
    costs = random.integers(-3, 4, (one_of(random, [1, 1, blocks]), items)) * (random.random() < 0.6)
    member = draft.columns(
        blocks, items, cost=costs, upper=random.random((blocks, items)) > one_of(random, [0, 0, 0.15])
    )
    draft.rows((1, member.T), lower=random.random(items) >= one_of(random, [0, 0, 0.4, 1]), upper=1)
    draft.rows((1, member), lower=random.integers(0, 2), upper=-(-items // blocks) + random.integers(0, 3))
    for _ in range(random.integers(1, 4)):
        one_of(random, _PARTS)(draft, member, random)
    model = draft.shuffled(random)
    return flipped(model) if random.random() < 0.3 else model


def _follower(draft: Draft, count: int, random: Random, cost: float | None = None) -> Ints:
    """Its bounds may bind, and its cost may have either sign."""
    cost = one_of(random, [1, 2, 0.5, 3, 0, -1]) if cost is None else cost
    lower, upper = one_of(random, [0, 0, 0, -2, 1]), one_of(random, [1, 4, 12, 40, 40])
    return draft.columns(count, cost=cost, lower=lower, upper=upper, integer=random.random() < 0.5)


def _own_or_common(draft: Draft, blocks: int, random: Random) -> Ints:
    """A column for each block, or one for all."""
    return _follower(draft, blocks, random) if random.random() < 0.5 else _follower(draft, 1, random).repeat(blocks)


def _pair_rows(draft: Draft, member: Ints, random: Random) -> None:
    """A column in rows of two items, with any signs: a product, a cut edge, or neither."""
    for _ in range(random.integers(1, 5)):
        pair = member[:, random.choice(member.shape[1], 2, replace=False)]
        column = _own_or_common(draft, len(member), random)
        for _ in range(random.integers(1, 3)):
            factor = one_of(random, [-1, -1, -1, -2, 1])
            draft.rows((random.choice([-2, -1, 1, 1, 3], 2), pair), (factor, column), upper=random.integers(0, 3))


def _largest_pair(draft: Draft, member: Ints, random: Random) -> None:
    """A diameter, or with one item in every row, that item's own radius."""
    column, has_a_hub = _own_or_common(draft, len(member), random), random.random() < 0.5
    for one, other in np.column_stack(np.triu_indices(member.shape[1], 1)).tolist():
        if one == 0 or not has_a_hub:
            distance = random.integers(1, 9)
            draft.rows((distance, member[:, [one, other]]), (-1, column), upper=distance - (random.random() < 0.1))


def _overtime(draft: Draft, member: Ints, random: Random) -> None:
    """Perhaps a second column follows from the first, or competes with it."""
    blocks, weights = len(member), random.integers(-2, 9, member.shape[1]) / one_of(random, [1, 1, 4])
    column = _own_or_common(draft, blocks, random)
    terms = [(weights, member), (-one_of(random, [1, 1, 3, 10]), column)]
    if random.random() < 0.2:
        terms.append((-1, _follower(draft, blocks, random)))
    draft.rows(*terms, upper=random.integers(0, 9, one_of(random, [1, 1, blocks])))
    if random.random() < 0.4:
        draft.rows((one_of(random, [1, 2, -1]), column), (-1, _own_or_common(draft, blocks, random)), upper=1)


def _deviation(draft: Draft, member: Ints, random: Random) -> None:
    blocks, target = len(member), random.integers(3, 10)
    above, below = _follower(draft, blocks, random), _follower(draft, blocks, random)
    terms = (random.integers(1, 7, member.shape[1]), member), (-one_of(random, [1, 1, 2]), above), (1, below)
    draft.rows(*terms, lower=target, upper=target)


def _spread(draft: Draft, member: Ints, random: Random) -> None:
    """The largest load less the smallest, perhaps through a column of its own."""
    blocks, weights, is_named = len(member), random.integers(1, 7, member.shape[1]), random.random() < 0.5
    most, least = draft.columns(2, 1, cost=0 if is_named else [[1], [-1]], upper=40, integer=False)
    draft.rows((weights, member), (-1, most.repeat(blocks)), upper=0)
    draft.rows((weights, member), (-1, least.repeat(blocks)), lower=0)
    if is_named:
        draft.rows((1, most), (-1, least), (-1, _follower(draft, 1, random, cost=1)), upper=random.integers(0, 2))


def _linked_products(draft: Draft, member: Ints, random: Random) -> None:
    """Whether two items meet in any block, in a linking row with or without a column of its own."""
    blocks, pair = len(member), member[:, random.choice(member.shape[1], 2, replace=False)]
    together = draft.columns(blocks, cost=random.integers(-1, 2))
    if random.random() < 0.7:
        draft.rows((1, pair), (-1, together), upper=1)
    if random.random() < 0.7:
        draft.rows((1, together.repeat(2)), (-1, pair.ravel()), upper=0)
    terms = [(1, together[None]), (one_of(random, [1, -1]), _follower(draft, 1, random))][: random.integers(1, 3)]
    side = random.integers(0, 2)
    lower, upper = one_of(random, side + np.array([[0, 0], [0, np.inf], [-np.inf, 0]]))
    draft.rows(*terms, lower=lower, upper=upper)


def _linking_row(draft: Draft, member: Ints, random: Random) -> None:
    """One item's block comes no later than another's, or the first block has no fewer items than the second."""
    ranks = np.arange(len(member))
    if random.random() < 0.5:
        draft.rows((ranks, member[None, :, 0]), (-ranks, member[None, :, 1]), upper=-random.integers(0, 2))
    else:
        draft.rows((1, member[:-1]), (-1, member[1:]), lower=0)


def _prices(draft: Draft, member: Ints, random: Random) -> None:
    used = draft.columns(len(member), cost=random.integers(1, 9, len(member)))
    draft.rows((random.integers(1, 7, member.shape[1]), member), (-random.integers(8, 20), used), upper=0)
    if random.random() < 0.3:
        draft.rows((1, used[None]), lower=random.integers(0, 3), upper=random.integers(2, 4))


_PARTS: list[Callable[[Draft, Ints, Random], None]] = [
    *[_pair_rows, _overtime] * 2,
    *(_largest_pair, _deviation, _spread, _linked_products, _linking_row, _prices),
]
