"""Subset-row cuts on three items (Jepsen, Petersen, Spoorendonk and Pisinger, 2008).

Add up three items' rows, halve the sum, and round down. A pattern then counts once for each two of those items that
it holds, and all patterns together count half the items' demand at most, rounded down.
"""

from collections.abc import Iterator

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints

_VIOLATED = 0.03
_CUTS_AN_ITEM = 4  # In one round. More cuts on the same items mostly repeat each other.


def violated_triples(table: Floats, amounts: Floats, demands: Ints) -> Iterator[Ints]:
    """Items whose cut these `amounts` of patterns break, the worst first. `table` has a line of counts a pattern."""
    # Two of the three must share a pattern, so only such pairs are tried with every third item.
    ones, others = np.triu(table.T @ table, 1).nonzero()
    signs = 1 - 2 * (table % 2)
    products_of_signs = (signs[:, ones] * signs[:, others] * amounts[:, None]).T @ signs
    with_odd_count = (amounts.sum() - products_of_signs) / 2

    taken = amounts @ table
    totals = ((taken[ones] + taken[others])[:, None] + taken - with_odd_count) / 2
    violations = totals - ((demands[ones] + demands[others])[:, None] + demands) // 2
    pairs, thirds = (violations > _VIOLATED).nonzero()
    triples = np.sort(np.column_stack([ones[pairs], others[pairs], thirds]), axis=1)
    are_three = (np.diff(triples, axis=1) > 0).all(axis=1)
    triples, first = np.unique(triples[are_three], axis=0, return_index=True)
    worst_first = np.argsort(-violations[pairs, thirds][are_three][first].round(6), kind="stable")

    uses = np.zeros(len(demands), dtype=np.int64)
    for triple in triples[worst_first]:
        if uses[triple].max() < _CUTS_AN_ITEM:
            uses[triple] += 1
            yield triple
