"""Saying in linear terms that a point is outside a box."""

import math

from orbitalshrink.model.cuts import Cut, ExtraColumn, Nogood, Strengthening
from orbitalshrink.model.model import Model

_WIDEST = 1e5  # A binary that is integer to 1e-6 must not move a column by a whole unit.


class Faces:
    """Binary columns for a master, each of which tells whether an integer column has reached a value."""

    def __init__(self, master: Model) -> None:
        self._master = master
        self._binaries: dict[tuple[int, int], int] = {}
        self._rows: list[Cut] = []

    @property
    def strengthening(self) -> Strengthening:
        return Strengthening(tuple(self._rows), [ExtraColumn(upper=1, priority=-1)] * len(self._binaries))

    def add_all(self, column: int) -> None:
        """A binary for every value of a bounded column. Their sum ties them to it as tightly as an LP can."""
        lower, upper = int(self._master.lower[column]), int(self._master.upper[column])
        steps = {self._binary(column, value): -1.0 for value in range(lower + 1, upper + 1)}
        self._rows.append(Cut({column: 1.0, **steps}, lower=lower, upper=lower))

    def outside(self, box: Nogood, grow: bool = True) -> Cut | None:
        """A row `terms >= lower` that holds outside the box. Inside, its terms are exactly `lower - 1`.

        None if that takes a binary for too wide a column, or one that is not there yet and it may not `grow`.
        """
        terms: dict[int, float] = {}
        side = 1.0
        # The box is left by getting `sign * y` above `sign * limit`.
        for sign, limits in ((1, box.at_most), (-1, box.at_least)):
            for column, limit in limits.items():
                lower, upper = self._master.lower[column], self._master.upper[column]
                far_bound = upper if sign > 0 else lower
                if sign * limit >= sign * far_bound:
                    continue  # No point gets past this face.
                witness = self._witness(column, sign * math.floor(sign * limit), sign, grow)
                if witness is None:
                    return None
                term, value_inside = witness
                terms[term] = terms.get(term, 0.0) + sign
                side += sign * value_inside
        return Cut(terms, lower=side)

    def _witness(self, column: int, limit: int, sign: int, grow: bool) -> tuple[int, int] | None:
        """A column and the one value that it has within the limit. Past the limit, it moves by `sign` or more."""
        lower, upper = self._master.lower[column], self._master.upper[column]
        near_bound = lower if sign > 0 else upper
        threshold = limit + 1 if sign > 0 else limit
        has_binary = (column, threshold) in self._binaries
        if limit == near_bound and not has_binary:
            return column, limit  # Only one value is within the limit, so the column speaks for itself.
        if has_binary or (grow and abs(upper - lower) <= _WIDEST):
            return self._binary(column, threshold), 0 if sign > 0 else 1
        return None

    def _binary(self, column: int, value: int) -> int:
        """The column that is 1 exactly if `y[column] >= value`."""
        if (column, value) not in self._binaries:
            binary = self._master.columns + len(self._binaries)
            self._binaries[column, value] = binary
            lower, upper = self._master.lower[column], self._master.upper[column]
            # At 1 the first row says y >= value, and at 0 the second says y < value. Otherwise each repeats a bound.
            self._rows.append(Cut({column: 1.0, binary: lower - value}, lower=lower))
            self._rows.append(Cut({column: 1.0, binary: value - 1 - upper}, upper=value - 1))
        return self._binaries[column, value]
