"""The integer models of Puchinger and Raidl, for all sheets or for the one with the greatest dual value.

Pieces are sorted from the highest. A stack is named after its first piece, a stripe after its highest stack, and a
sheet after its first stripe. In the restricted model that highest stack is a single piece.
So each exists exactly if it holds its namesake, and no plan has two sets of names.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from orbitalshrink import InputError, Model
from orbitalshrink.toolbox import Draft, Floats, ItemPairs

from .parts import Parts, Sheet, tidied

Key: TypeAlias = tuple[Any, ...]  # The name of a column.
Terms: TypeAlias = dict[Key, float]

_MAX_PIECES = 400


class Compact:
    """Its columns are ("stack", stack, piece), ("stripe", stripe, stack) and ("sheet", sheet, stripe).

    Each is 1 if the first holds the second. An object builds one model.
    """

    def __init__(self, parts: Parts, restricted: bool) -> None:
        if parts.counts.sum() > _MAX_PIECES:
            raise InputError(f"the integer models take at most {_MAX_PIECES} parts")
        self._parts, self._restricted = parts, restricted
        highest_first = np.lexsort((-parts.widths, -parts.heights))
        self._types = np.repeat(highest_first, parts.counts[highest_first])
        self._heights = parts.heights[self._types].tolist()
        self._widths = parts.widths[self._types].tolist()
        self._pieces = pieces = range(len(self._types))
        self._columns: dict[Key, int] = {}
        self._draft = Draft()

        # For each stack, the pieces that it may hold and the height that it may reach.
        self._stackable = [[piece for piece in pieces[stack:] if self._may_stack(stack, piece)] for stack in pieces]
        self._reach = [min(parts.height, sum(self._heights[piece] for piece in each)) for each in self._stackable]
        self._is_cut: dict[int, Terms] = defaultdict(dict)  # For each piece, a sum that is 1 if some stack holds it.
        for stack, stackable in enumerate(self._stackable):
            for piece in stackable:
                self._is_cut[piece]["stack", stack, piece] = 1
        for stack in pieces:
            self._add_stack(stack)

    def model(self) -> Model:
        """Cut all pieces from the fewest sheets."""
        pieces = self._pieces
        for piece in pieces:
            self._add(self._is_cut[piece], 1, 1)
        stripes_of = [[stripe for stripe in pieces[sheet:] if self._may_hold(sheet, stripe)] for sheet in pieces]
        for stripe in pieces:
            sheets = [sheet for sheet in pieces[: stripe + 1] if self._may_hold(sheet, stripe)]
            on_a_sheet: Terms = {("sheet", sheet, stripe): 1 for sheet in sheets}
            self._add(on_a_sheet | {("stripe", stripe, stripe): -1}, 0, 0)
        for sheet, stripes in enumerate(stripes_of):
            height: Terms = {}
            for stripe in stripes:
                height |= self._stripe_height(sheet, stripe, ("sheet", sheet, stripe))
            self._add(height | {("sheet", sheet, sheet): self._heights[sheet] - self._parts.height}, upper=0)
        costs = [(self._columns["sheet", sheet, sheet], 1) for sheet in pieces]
        return self._draft.model(costs, 0, maximize=False)

    def pricing_model(self, duals: Floats, pairs: ItemPairs) -> Model:
        """Fill one sheet with the greatest dual value."""
        is_cut = self._is_cut
        for piece in self._pieces:
            self._add(is_cut[piece], upper=1)
        height: Terms = {}
        for stripe in self._pieces:
            height |= self._stripe_height(0, stripe, ("stripe", stripe, stripe))
        self._add(height, upper=self._parts.height)
        piece_of = dict(zip(self._types.tolist(), self._pieces, strict=True))  # A type in a pair has one copy.
        for one, other in pairs.apart:
            self._add(is_cut[piece_of[one]] | is_cut[piece_of[other]], upper=1)
        for one, other in pairs.together:
            self._add(is_cut[piece_of[one]] | _negated(is_cut[piece_of[other]]), 0, 0)
        costs = [(self._columns[key], duals[self._types[piece]]) for piece in self._pieces for key in is_cut[piece]]
        return self._draft.model(costs, 0, maximize=True)

    def sheets(self, values: Floats) -> list[Sheet]:
        chosen = [key for key, column in self._columns.items() if values[column] > 0.5]

        def holders(kind: str) -> dict[int, int]:
            return {key[2]: key[1] for key in chosen if key[0] == kind}

        stripe_of, sheet_of = holders("stripe"), holders("sheet")
        sheets = defaultdict(list)
        for piece, stack in holders("stack").items():
            stripe = stripe_of[stack]
            sheet = sheet_of.get(stripe, 0)  # The pricing model has only one.
            sheets[sheet].append((self._types[piece], stripe, stack))
        return [tidied(np.array(pieces)) for pieces in sheets.values()]

    def _may_stack(self, stack: int, piece: int) -> bool:
        is_as_wide = self._widths[piece] == self._widths[stack]
        return piece == stack or (is_as_wide and self._fit_above_each_other(stack, piece))

    def _may_join(self, stripe: int, stack: int) -> bool:
        may_be_lower = stripe < stack or (not self._restricted and self._heights[stack] < self._reach[stripe])
        fits_beside = self._widths[stripe] + self._widths[stack] <= self._parts.width
        return stripe == stack or (may_be_lower and fits_beside)

    def _may_hold(self, sheet: int, stripe: int) -> bool:
        return stripe == sheet or self._fit_above_each_other(sheet, stripe)

    def _fit_above_each_other(self, one: int, other: int) -> bool:
        return bool(self._heights[one] + self._heights[other] <= self._parts.height)

    def _add_stack(self, stack: int) -> None:
        """It is in one stripe if it exists, and no higher than that. The stripe of its name fits the sheet's width."""
        stripes = [stripe for stripe in self._pieces if self._may_join(stripe, stack)]
        in_a_stripe: Terms = {("stripe", stripe, stack): 1 for stripe in stripes}
        self._add(in_a_stripe | {("stack", stack, stack): -1}, 0, 0)
        self._limit_width(stripe=stack)
        if self._restricted:
            stripe_height: Terms = {("stripe", stripe, stack): self._heights[stripe] for stripe in stripes}
            self._add(self._stack_height(stack) | _negated(stripe_height), upper=0)
        else:
            self._limit_height(stack, stripes)

    def _limit_width(self, stripe: int) -> None:
        stacks = [stack for stack in self._pieces if self._may_join(stripe, stack)]
        width: Terms = {("stripe", stripe, stack): self._widths[stack] for stack in stacks}
        self._add(width | {("stripe", stripe, stripe): self._widths[stripe] - self._parts.width}, upper=0)

    def _limit_height(self, stack: int, stripes: list[int]) -> None:
        """By its reach, and by the stack that names its stripe."""
        height, reach = self._stack_height(stack), self._reach[stack]
        self._add(height | {("stack", stack, stack): self._heights[stack] - reach}, upper=0)
        for stripe in stripes:
            # Of equally high stacks the first names the stripe, so a later one must be higher by 1.
            big_m = reach + (stack < stripe)
            if stripe != stack and big_m > self._heights[stripe]:
                difference = height | _negated(self._stack_height(stripe))
                self._add(difference | {("stripe", stripe, stack): big_m}, upper=reach)

    def _stack_height(self, stack: int) -> Terms:
        return {("stack", stack, piece): self._heights[piece] for piece in self._stackable[stack]}

    def _stripe_height(self, sheet: int, stripe: int, is_there: Key) -> Terms:
        """What the stripe takes of the sheet's height. A column "both" is the product of two others."""
        height: Terms = {is_there: self._heights[stripe]}
        if not self._restricted:
            for piece in self._stackable[stripe][1:]:
                both = "both", sheet, stripe, piece
                height[both] = self._heights[piece]
                self._add({("stack", stripe, piece): 1, is_there: 1, both: -1}, upper=1)
        return height

    def _add(self, terms: Mapping[Key, float], lower: float | None = None, upper: float | None = None) -> None:
        self._draft.row("", map(self._column, terms), terms.values(), lower, upper)

    def _column(self, key: Key) -> int:
        if key not in self._columns:
            self._columns[key] = self._draft.column("_".join(map(str, key)), 0, 1, integer=True)
        return self._columns[key]


def _negated(terms: Terms) -> Terms:
    return {key: -value for key, value in terms.items()}
