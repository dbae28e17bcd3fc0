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
                near, far = (self._master.lower[column], self._master.upper[column])[::sign]
                if sign * limit >= sign * far:
                    continue
                limit = sign * math.floor(sign * limit)
                reached = limit + (sign > 0)
                if limit == near and (column, reached) not in self._binaries:
                    term, inside = column, limit
                elif (column, reached) in self._binaries or (grow and abs(far - near) <= _WIDEST):
                    term, inside = self._binary(column, reached), int(sign < 0)
                else:
                    return None
                terms[term] = terms.get(term, 0.0) + sign
                side += sign * inside
        return Cut(terms, lower=side)

    def _binary(self, column: int, value: int) -> int:
        """The column that is 1 exactly if `y[column] >= value`."""
        if (column, value) not in self._binaries:
            binary = self._binaries[column, value] = self._master.columns + len(self._binaries)
            lower, upper = self._master.lower[column], self._master.upper[column]
            self._rows.append(Cut({column: 1.0, binary: lower - value}, lower=lower))
            self._rows.append(Cut({column: 1.0, binary: value - 1 - upper}, upper=value - 1))
        return self._binaries[column, value]
