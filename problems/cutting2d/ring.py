"""The model that solutions are checked against: the pieces in a ring, each of which may open a stack, stripe or sheet.

It grows only with pieces times types, and turning the ring is its symmetry. Its LP says nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink import Model, Partition
from orbitalshrink.toolbox import Bools, Floats, Ints, note_origin

from .parts import Parts, Sheet, tidied

# A piece's columns, after one for each type. The first three say what it opens. The last four are the right edge and
# the height so far of its stack, and the upper edge and the lower edge so far of its stripe.
_OWN = "sheet", "stripe", "stack", "width", "height", "right", "pile", "top", "bottom"
_OPENINGS = 3
_EQUATIONS = 3  # A piece's first rows: it has one type, and that type's width and height.


def ring_model(parts: Parts) -> Model:
    pieces, types = int(parts.counts.sum()), len(parts)
    rules = _rules(parts.height, parts.width)
    own, before = _rows_of_a_piece(parts, [terms for terms, _ in rules])
    columns_each = own.shape[1]
    each = sparse.eye_array(pieces, format="csr")
    previous = each[np.arange(pieces) - 1]
    ring = sparse.kron(each, sparse.csr_array(own), "csr") + sparse.kron(previous, sparse.csr_array(before), "csr")
    lower_each = [1, 0, 0, *[-np.inf] * len(rules)]
    upper_each = [1, 0, 0, *(side for _, side in rules)]

    # Each type has its count, and some piece opens a sheet.
    totals = sparse.kron(np.ones((1, pieces)), sparse.eye_array(types + 1, columns_each), "csr")
    opens_sheet = np.arange(columns_each) == types
    most = dict.fromkeys(("width", "right"), parts.width)
    most |= dict.fromkeys(("height", "pile", "top", "bottom"), parts.height)
    model = Model(
        sparse.vstack([ring, totals]),
        np.tile(opens_sheet, pieces),
        row_lower=np.concatenate([np.tile(lower_each, pieces), parts.counts, [min(pieces, 1)]]),
        row_upper=np.concatenate([np.tile(upper_each, pieces), parts.counts, [np.inf]]),
        upper=np.tile([1] * types + [most.get(name, 1) for name in _OWN], pieces),
        integer=True,
    )
    note_origin(model, parts)
    return model


def _rules(high: int, wide: int) -> list[tuple[dict[str, int], int]]:
    """Each sum is at most its side. A name with a mark is that of the piece before."""
    return [
        # A new sheet is a new stripe, and that is a new stack.
        ({"sheet": 1, "stripe": -1}, 0),
        ({"stripe": 1, "stack": -1}, 0),
        # A stack has one width.
        ({"width": 1, "width'": -1, "stack": -wide}, 0),
        ({"width": -1, "width'": 1, "stack": -wide}, 0),
        # Within a stripe, each new stack moves the right edge by its width.
        ({"width": 1, "right": -1}, 0),
        ({"right'": 1, "right": -1, "stripe": -wide}, 0),
        ({"right'": 1, "width": 1, "right": -1, "stack": wide, "stripe": -wide}, wide),
        # Within a stack, the heights add up. It ends above its stripe's lower edge.
        ({"height": 1, "pile": -1}, 0),
        ({"pile'": 1, "height": 1, "pile": -1, "stack": -high}, 0),
        ({"top": 1, "pile": 1, "bottom": -1}, 0),
        # Within a sheet, the edges only move down, and a new stripe begins below the last.
        ({"top'": 1, "top": -1, "sheet": -high}, 0),
        ({"bottom'": 1, "bottom": -1, "sheet": -high}, 0),
        ({"bottom'": 1, "top": -1, "stripe": high, "sheet": -high}, high),
    ]


def _rows_of_a_piece(parts: Parts, rules: Sequence[dict[str, int]]) -> tuple[Floats, Floats]:
    """Their entries in its own columns, and in those of the piece before."""
    types = len(parts)
    column_of = {name: types + at for at, name in enumerate(_OWN)}
    own, before = np.zeros((2, _EQUATIONS + len(rules), types + len(_OWN)))
    own[:_EQUATIONS, :types] = np.ones(types), parts.widths, parts.heights
    own[1, column_of["width"]] = own[2, column_of["height"]] = -1
    for row, terms in enumerate(rules, _EQUATIONS):
        for name, value in terms.items():
            entries = before if name.endswith("'") else own
            entries[row, column_of[name.rstrip("'")]] = value
    return own, before


def ring_partition(model: Model, parts: Parts) -> Partition:
    """The orbits under turning the ring."""
    pieces, totals = int(parts.counts.sum()), len(parts) + 1
    rows_each, columns_each = (model.rows - totals) // pieces, len(parts) + len(_OWN)
    rows = np.append(np.tile(np.arange(rows_each), pieces), rows_each + np.arange(totals))
    return Partition(np.tile(np.arange(columns_each), pieces), rows)


@dataclass(frozen=True)
class Placed:
    """All pieces of some sheets. `opens` says whether each opens a sheet, a stripe and a stack."""

    types: Ints
    opens: Bools
    x: Ints
    y: Ints


def placed(parts: Parts, sheets: Sequence[Sheet]) -> Placed:
    """Each piece as far up and to the left as it goes."""
    pieces = np.concatenate(sheets)
    types = pieces[:, 0]
    sheet_numbers = np.repeat(np.arange(len(sheets)), list(map(len, sheets)))
    numbers = np.column_stack([sheet_numbers, pieces[:, 1:]])
    numbers_before = np.vstack([[-1, -1, -1], numbers[:-1]])
    opens = np.logical_or.accumulate(numbers != numbers_before, axis=1)
    opens_sheet, opens_stripe, opens_stack = opens.T

    heights, widths = parts.heights[types], parts.widths[types]
    piles = _running(heights, opens_stack)
    stripe_numbers = opens_stripe.cumsum() - 1
    stripe_heights = np.maximum.reduceat(piles, np.flatnonzero(opens_stripe))[stripe_numbers]
    tops = _running(stripe_heights * opens_stripe, opens_sheet) - stripe_heights
    rights = _running(widths * opens_stack, opens_stripe)
    return Placed(types, opens, x=rights - widths, y=tops + piles - heights)


def _running(numbers: Ints, opens: Bools) -> Ints:
    """Sums that start again wherever something opens."""
    sums = numbers.cumsum()
    before_openings = (sums - numbers)[opens]
    return np.asarray(sums - before_openings[opens.cumsum() - 1])


def ring_values(parts: Parts, sheets: Sequence[Sheet]) -> Floats:
    """A plan as a solution of the model."""
    pieces = placed(parts, sheets)
    heights, widths = parts.heights[pieces.types], parts.widths[pieces.types]
    opens_sheet, _, opens_stack = pieces.opens.T
    piles = _running(heights, opens_stack)
    lower_edges = pieces.y + heights
    # With each sheet laid below the last, one running maximum serves them all.
    sheet_offsets = parts.height * opens_sheet.cumsum()
    bottoms = np.maximum.accumulate(lower_edges + sheet_offsets) - sheet_offsets
    has_type = pieces.types[:, None] == np.arange(len(parts))
    own = pieces.opens, widths, heights, pieces.x + widths, piles, lower_edges - piles, bottoms
    return np.column_stack([has_type, *own]).astype(np.float64).ravel()


def ring_sheets(parts: Parts, values: Floats) -> list[Sheet]:
    """A solution of the model as a plan. The ring is turned so that it begins with a sheet."""
    types = len(parts)
    table = values.reshape(-1, types + len(_OWN))
    table = np.roll(table, -table[:, types].argmax(), axis=0)
    has_type, opens = table[:, :types], table[:, types : types + _OPENINGS]
    stripes_and_stacks = opens[:, 1:].cumsum(axis=0).astype(np.int64)
    pieces = np.column_stack([has_type.argmax(axis=1), stripes_and_stacks])
    later_sheets = np.flatnonzero(opens[1:, 0]) + 1
    return [tidied(sheet) for sheet in np.split(pieces, later_sheets)]
