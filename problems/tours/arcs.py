"""Finding the vehicles' arcs in a matrix.

A vehicle passes through a customer by a balance row, whose two sides are its arcs in and its arcs out. With a column
for "this vehicle comes here", there are two such rows. A customer's own row adds up one such side over all vehicles.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Floats, Ints, Matrix, components, owners, row_maxima

from .misfit import Misfit

_FEWEST_CUSTOMERS = 3
_MOST_CELLS = 20_000_000  # Vehicles times nodes squared.
_HASH_BITS = 36  # The sum of 100,000 such numbers is still exact.


@dataclass(frozen=True, eq=False)
class Arcs:
    """Each arc has a column, a vehicle, a tail and a head. A vehicle's direction is arbitrary. Node 0 is the depot.

    A column that only names a sum of arcs, such as "this vehicle comes here", has that sum as its line of `sums`.
    An arc's line has the arc itself. A visit is a sum of arcs out, and in `sums_backwards` of arcs in.
    """

    columns: Ints
    vehicles: Ints
    tails: Ints
    heads: Ints
    sums: Matrix
    sums_backwards: Matrix
    customer_rows: Ints
    is_required: Bools

    @property
    def nodes(self) -> int:
        return len(self.is_required)

    @property
    def vehicle_count(self) -> int:
        return int(self.vehicles.max()) + 1

    def share_one_pair(self, lines: Matrix) -> Bools:
        """For each line, whether it has arcs, and all of them between the same two nodes."""
        pairs = np.minimum(self.tails, self.heads) * self.nodes + np.maximum(self.tails, self.heads)
        pair = pairs[lines.indices]
        return np.asarray(row_maxima(lines.indptr, pair, -1.0) == -row_maxima(lines.indptr, -pair, -1.0))

    def turned(self, vehicles: Bools) -> "Arcs":
        """These vehicles drive the other way."""
        turns = vehicles[self.vehicles]
        kept, turned = sparse.diags_array(1.0 * ~turns), sparse.diags_array(1.0 * turns)
        return replace(
            self,
            tails=np.where(turns, self.heads, self.tails),
            heads=np.where(turns, self.tails, self.heads),
            sums=sparse.csr_array(self.sums @ kept + self.sums_backwards @ turned),
            sums_backwards=sparse.csr_array(self.sums_backwards @ kept + self.sums @ turned),
        )


@dataclass(frozen=True)
class _Stop:
    """One vehicle's passage through one node: its two sides, and the column between them, or -1."""

    customer_row: int
    vehicle: int
    sides: tuple[int, int]
    through: int


def find_arcs(model: Model, is_off: Bools) -> Arcs:
    """Columns that are `is_off` can only be 0."""
    rows = _UnitRows(model, is_off)
    stops = _without_the_depot(rows.stops(), rows, model)
    customer_rows, customers = np.unique([stop.customer_row for stop in stops], return_inverse=True)
    _, vehicles = np.unique([stop.vehicle for stop in stops], return_inverse=True)
    if len(customer_rows) < _FEWEST_CUSTOMERS:
        raise Misfit("it has no balance rows of arcs that pass through customers")
    if (vehicles.max() + 1) * len(customer_rows) ** 2 > _MOST_CELLS:
        raise Misfit("it has too many customers and vehicles")

    # Side 2 s + t is side t of stop s.
    sides = rows.sides[np.array([stop.sides for stop in stops]).ravel()]
    side, column = owners(sides.indptr), sides.indices.astype(np.int64)
    is_out = _directions(sides)[side]
    columns, arc = np.unique(column, return_inverse=True)
    ends = np.zeros((2, len(columns)), dtype=np.int64)
    ends[1 - is_out, arc] = customers[side // 2] + 1
    arc_vehicles = np.zeros(len(columns), dtype=np.int64)
    arc_vehicles[arc] = vehicles[side // 2]

    through = np.array([stop.through for stop in stops])[side // 2]
    if np.isin(through, columns).any():
        raise Misfit("a column is both an arc and a visit")
    at_the_depot = rows.named_depot_sums(columns, arc_vehicles, ends)

    def sums(is_visit: Bools) -> Matrix:
        named = [(columns, np.arange(len(columns))), (through[is_visit], arc[is_visit]), *at_the_depot]
        at = np.concatenate([line for line, _ in named]), np.concatenate([arcs for _, arcs in named])
        return sparse.csr_array((np.ones(len(at[0])), at), (model.columns, len(columns)))

    forwards, backwards = sums(is_out & (through >= 0)), sums(~is_out & (through >= 0))
    is_required = np.append(False, rows.least[customer_rows] > 0)
    return Arcs(columns, arc_vehicles, ends[0], ends[1], forwards, backwards, customer_rows, is_required)


class _UnitRows:
    """The rows of binaries whose entries are all of one size. Side 2 r + t has the columns of one sign in row r."""

    def __init__(self, model: Model, is_off: Bools) -> None:
        matrix, row = model.matrix, owners(model.matrix.indptr)
        is_binary = model.binary
        sizes = row_maxima(matrix.indptr, np.abs(matrix.data), 1.0)
        is_unit = np.bincount(row, ~is_binary[matrix.indices] | (np.abs(matrix.data) != sizes[row]), model.rows) == 0
        rising, falling = (np.bincount(row, signs, model.rows) > 0 for signs in (matrix.data > 0, matrix.data < 0))
        self.is_balance = is_unit & rising & falling & (model.row_lower == 0) & (model.row_upper == 0)
        self.least = np.where(rising, model.row_lower, -model.row_upper) / sizes
        most = np.where(rising, model.row_upper, -model.row_lower) / sizes
        is_visit = is_unit & (rising != falling) & (most == 1) & (self.least <= 1)

        in_balance = self.is_balance[row]
        row_of, column = row[in_balance], matrix.indices[in_balance]
        at = 2 * row_of + (matrix.data[in_balance] < 0), column
        self.sides = sparse.csr_array((np.ones(len(column)), at), (2 * model.rows, model.columns))
        pieces = components(model.columns + model.rows, column, model.columns + row_of)
        self._vehicle_of_column, self._vehicle_of_row = np.split(pieces, [model.columns])
        self._hashes = np.random.default_rng(0).integers(2**_HASH_BITS, size=model.columns).astype(float)

        # A loop from a node to itself cancels in its balance row. If it is forbidden, it can be left out.
        is_loose = np.bincount(column, minlength=model.columns) == 0
        in_visit = is_visit[row] & ~(is_loose & is_off)[matrix.indices]
        self._visit_row, self._visit_column = row[in_visit], matrix.indices[in_visit]

    def stops(self) -> list[_Stop]:
        """Of each row whose part in every vehicle is a side of a balance row. A customer's second row is left out."""
        side_hashes, lengths = self.sides @ self._hashes, np.diff(self.sides.indptr)
        sides_with: dict[float, list[int]] = {}
        for side in np.flatnonzero(lengths).tolist():
            sides_with.setdefault(side_hashes[side], []).append(side)

        keys = self._visit_row * len(self._hashes) + self._vehicle_of_column[self._visit_column]
        parts, part = np.unique(keys, return_inverse=True)
        part_rows, part_hashes = parts // len(self._hashes), np.bincount(part, self._hashes[self._visit_column])
        is_unmatched = ~np.isin(part_hashes, list(sides_with))
        is_kept = ~np.isin(part_rows, part_rows[is_unmatched])
        by_row: dict[int, list[list[int]]] = {}
        for row, part_hash in zip(part_rows[is_kept].tolist(), part_hashes[is_kept].tolist(), strict=True):
            by_row.setdefault(row, []).append(sides_with[part_hash])

        stops, taken = list[_Stop](), set[int]()
        for row in sorted(by_row, key=lambda row: (-len(by_row[row]), -self.least[row])):
            balance_rows = {side // 2 for sides in by_row[row] for side in sides}
            if not balance_rows & taken and all(self._is_a_passage(row, sides) for sides in by_row[row]):
                taken |= balance_rows
                stops += [self._stop(row, sides) for sides in by_row[row]]
        return stops

    def _is_a_passage(self, row: int, sides: list[int]) -> bool:
        """Equal hashes only suggest it."""
        columns = [self._columns_of(side) for side in sides]
        first, last = self._visit_row.searchsorted([row, row + 1])
        own = self._visit_column[first:last]
        own = own[self._vehicle_of_column[own] == self._vehicle_of_row[sides[0] // 2]]
        is_equal = all(np.array_equal(each, own) for each in columns)
        return is_equal and (len(sides) == 1 or (len(sides) == 2 and len(own) == 1))

    def _stop(self, row: int, sides: list[int]) -> _Stop:
        vehicle = int(self._vehicle_of_row[sides[0] // 2])
        if len(sides) == 1:
            return _Stop(row, vehicle, (sides[0], sides[0] ^ 1), -1)
        return _Stop(row, vehicle, (sides[0] ^ 1, sides[1] ^ 1), int(self._columns_of(sides[0])[0]))

    def _columns_of(self, side: int) -> Ints:
        return self.sides.indices[self.sides.indptr[side] : self.sides.indptr[side + 1]].astype(np.int64)

    def named_depot_sums(self, columns: Ints, vehicles: Ints, ends: Ints) -> list[tuple[Ints, Ints]]:
        """Columns such as "this vehicle is used", which a balance row equates with its arcs from the depot or to it."""
        named: dict[int, Ints] = {}
        is_lone = np.diff(self.sides.indptr) == 1
        opposites = np.flatnonzero(is_lone) ^ 1
        hashes: Floats = self.sides[opposites] @ self._hashes
        for vehicle in range(vehicles.max() + 1):
            for end in ends:
                arcs = np.flatnonzero((vehicles == vehicle) & (end == 0))
                for side in opposites[hashes == self._hashes[columns[arcs]].sum()].tolist():
                    column = int(self._columns_of(side ^ 1)[0])
                    if column not in columns and np.array_equal(self._columns_of(side), columns[arcs]):
                        named[column] = arcs
        return [(np.full(len(arcs), column), arcs) for column, arcs in named.items()]


def _without_the_depot(stops: list[_Stop], rows: _UnitRows, model: Model) -> list[_Stop]:
    """A depot with a balance row and "leave at most once" looks like a customer that only one vehicle may visit.

    Every arc of that vehicle then has two stops. The depot is the one whose arcs stand in the fewest other rows.
    """
    visitors = np.bincount([stop.customer_row for stop in stops])
    degrees = np.bincount(model.matrix.indices, minlength=model.columns)
    by_vehicle: dict[int, list[_Stop]] = {}
    for stop in stops:
        by_vehicle.setdefault(stop.vehicle, []).append(stop)
    kept = []
    for own in by_vehicle.values():
        sides = rows.sides[np.array([stop.sides for stop in own]).ravel()]
        has_open_ends = (np.bincount(sides.indices) == 1).any()
        could_be = visitors[[stop.customer_row for stop in own]] == 1
        if not has_open_ends and could_be.any():
            mean_degrees = (sides @ degrees / np.diff(sides.indptr)).reshape(-1, 2).sum(axis=1)
            del own[int(np.where(could_be, mean_degrees, np.inf).argmin())]
        kept += own
    return kept


def _directions(sides: Matrix) -> Bools:
    """Which sides are arcs out. The two sides of a stop differ, and so do the two that hold one arc."""
    count, by_column = sides.shape[0], sides.tocsc()
    holders = np.diff(by_column.indptr)
    if holders.max() > 2:
        raise Misfit("an arc stands in more than two balance rows")
    first = by_column.indptr[:-1][holders == 2]
    one = np.append(np.arange(0, count, 2), by_column.indices[first])
    other = np.append(np.arange(1, count, 2), by_column.indices[first + 1])
    # Vertex s says that side s is out, and vertex s + count that it is in.
    pieces = components(2 * count, np.append(one, one + count), np.append(other + count, other))
    if (pieces[:count] == pieces[count:]).any():
        raise Misfit("its balance rows give the arcs no direction")
    return pieces[:count] < pieces[count:]
