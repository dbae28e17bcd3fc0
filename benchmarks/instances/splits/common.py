"""What the formulations share."""

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.instances.draft import Draft, Random
from orbitalshrink.toolbox import Ints


def places(
    draft: Draft, blocks: int, items: int, size: int | None = None, cost: ArrayLike = 0, upper: ArrayLike = 1
) -> Ints:
    """Each item is in one block, and each block has at most `size`. It returns the columns: blocks by items."""
    member = draft.columns(blocks, items, cost=cost, upper=upper)
    draft.rows((1, member.T), lower=1, upper=1)
    if size is not None:
        draft.rows((1, member), upper=size)
    return member


def some_pairs(random: Random, items: int, degree: float) -> Ints:
    """Two lines, with the two items of each pair. An item is in so many pairs on average."""
    pairs = np.array(np.triu_indices(items, 1))
    return random.permutation(pairs, axis=1)[:, : max(1, round(degree * items / 2))]


def at_least_both(draft: Draft, together: Ints, member: Ints, pairs: Ints) -> None:
    """`together` has a line for each block."""
    one, other = member[:, pairs[0]].ravel(), member[:, pairs[1]].ravel()
    draft.rows((1, one), (1, other), (-1, together.ravel()), upper=1)


def at_most_each(draft: Draft, together: Ints, member: Ints, pairs: Ints) -> None:
    for items in pairs:
        draft.rows((1, together.ravel()), (-1, member[:, items].ravel()), upper=0)


def fits(block_of: Ints, size: int) -> bool:
    return bool(np.bincount(block_of).max() <= size)
