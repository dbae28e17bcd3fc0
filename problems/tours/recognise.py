"""From a model to a fleet. Whatever is not understood is left out, so the fleet is always a relaxation."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Floats, Ints, classes, members, owners, row_maxima, tightened, tolerances

from .arcs import Arcs, find_arcs
from .fleet import Fleet, Resource, VehicleKind
from .flows import Flows
from .misfit import Misfit
from .potentials import Found, Potentials
from .rows import Rows, room

_DIGITS = 9  # Resources that agree to so many decimals are the same. Their room covers the rest.
_SKEW = 2  # A mean use above so many medians comes from a big M on a few arcs.


@dataclass(frozen=True, eq=False)
class Layout:
    """`columns` has a table of arcs for each vehicle, with -1 for none. `vehicles` lists those of each kind."""

    model: Model
    fleet: Fleet
    columns: Ints
    vehicles: list[Ints]
    customer_rows: Ints


def recognise(model: Model) -> Layout:
    is_off = (tightened(model, 1) or model).upper == 0
    arcs = find_arcs(model, is_off)
    reader = _Reader(model, arcs, ~is_off[arcs.columns])
    if (is_backwards := reader.backwards()).any():
        reader = _Reader(model, arcs.turned(is_backwards), ~is_off[arcs.columns])
    kinds, columns = zip(*map(reader.vehicle, range(arcs.vehicle_count)), strict=True)

    count_rows, count_limits = reader.count_rows()
    is_own = np.count_nonzero(count_rows, axis=1) == 1
    must_drive = (count_rows[is_own & (count_limits < -tolerances.FEASIBILITY)] < 0).any(axis=0)
    keys = [_key(kind) for kind in kinds]
    groups = members(classes(np.array([keys.index(key) for key in keys])))
    groups = [group[np.argsort(~must_drive[group], kind="stable")] for group in groups]
    merged = [_of_many(kinds[group[0]], len(group), int(must_drive[group].sum())) for group in groups]

    # A row that tells like vehicles apart, as one that orders them does, is left out.
    by_kind = count_rows[:, [group[0] for group in groups]]
    is_even = np.all([np.ptp(count_rows[:, group], axis=1) == 0 for group in groups], axis=0)
    is_kept = is_even & (np.count_nonzero(count_rows, axis=1) > 1)
    limits = count_limits[is_kept] + tolerances.NEARLY_WHOLE
    fleet = Fleet(merged, arcs.is_required, reader.constant, by_kind[is_kept], limits)
    return Layout(model, fleet, np.array(columns), groups, arcs.customer_rows)


def _of_many(kind: VehicleKind, vehicles: int, must_drive: int) -> VehicleKind:
    """One vehicle that may make a trip for each customer already has all the routes that can be needed."""
    return replace(kind, count=max(vehicles, kind.count), fewest=must_drive)


def _key(kind: VehicleKind) -> tuple[int, bytes]:
    resources = b"".join(_resource_key(resource, kind.is_arc) for resource in kind.resources)
    return kind.count, kind.costs.tobytes() + resources


def _resource_key(resource: Resource, is_arc: Bools) -> bytes:
    numbers = np.concatenate([resource.use[is_arc], resource.earliest, resource.latest])
    return (numbers.round(_DIGITS) + 0.0).tobytes()


class _Reader:
    def __init__(self, model: Model, arcs: Arcs, is_open: Bools) -> None:
        self._model, self._arcs, self._is_open = model, arcs, is_open
        self._rows = rows = Rows.of(model, arcs)
        self._potentials, self._flows = Potentials(model, arcs, rows), Flows(arcs, rows)
        self._on_open_arcs = sparse.csr_array(rows.on_arcs @ sparse.diags_array(1.0 * is_open))
        self._least_entries = -row_maxima(self._on_open_arcs.indptr, -self._on_open_arcs.data)

        scores = model.sense * model.costs
        self._arc_costs = np.asarray(scores @ arcs.sums)
        self._other_costs = np.where(np.diff(arcs.sums.indptr) == 0, scores, 0.0)
        costly = np.flatnonzero(self._other_costs)
        self.constant = tolerances.safe_sum(scores[costly] * np.where(scores > 0, rows.lower, rows.upper)[costly])
        if not np.isfinite(self.constant):
            raise Misfit("a column that is no arc can lower the cost without end")

    def backwards(self) -> Bools:
        """The vehicles whose levels fall. Times rise the most, so with a falling load beside them, they decide."""
        is_backwards = np.zeros(self._arcs.vehicle_count, dtype=bool)
        for vehicle in range(len(is_backwards)):
            found = self._found(vehicle)
            is_backwards[vehicle] = max(found, key=lambda each: each.total_rise).is_falling
        return is_backwards

    def _found(self, vehicle: int) -> list[Found]:
        own = np.flatnonzero((self._arcs.vehicles == vehicle) & self._is_open)
        is_arc = self._table(own, np.ones(len(own)), 0.0) > 0
        found = [*self._potentials.of_vehicle(vehicle, is_arc), *self._flows.of_vehicle(vehicle, is_arc)]
        if is_arc.diagonal().any() or not any(each.least_rise > 0 for each in found):
            raise Misfit("no rows of ranks, loads, times or flows are known to forbid subtours")
        return found

    def vehicle(self, vehicle: int) -> tuple[VehicleKind, Ints]:
        """And its table of columns."""
        arcs = self._arcs
        own = np.flatnonzero(arcs.vehicles == vehicle)
        columns = np.full((arcs.nodes, arcs.nodes), -1)
        columns[arcs.tails[own], arcs.heads[own]] = arcs.columns[own]
        if (columns >= 0).sum() < len(own):
            raise Misfit("a vehicle has two arcs between the same nodes, or more than one depot")
        own = own[self._is_open[own]]
        own_rows = np.flatnonzero(self._rows.with_all_arcs_among(arcs.vehicles == vehicle))
        if not (has_one_route := self._has_one_route(own, own_rows)):
            # A trip keeps to a sum by itself only if no other trip can lower that sum.
            own_rows = own_rows[self._least_entries[own_rows] >= 0]

        costs = self._table(own, self._arc_costs[own], np.inf)
        fixed_cost, sums = self._fixed_cost(own, own_rows), self._sums(own, own_rows)
        if not has_one_route:
            self._require_separate_trips(fixed_cost, sums)
        costs[0] += fixed_cost
        resources = [each.resource for each in self._found(vehicle)] + sums
        rising = tuple(each for each in resources if each.least_use(np.isfinite(costs)) >= 0)
        kind = VehicleKind(costs, rising, count=1 if has_one_route else arcs.nodes - 1)
        return _with_the_best_first(kind.tightened()), columns

    def _table(self, own: Ints, values: Floats, elsewhere: float) -> Floats:
        table = np.full((self._arcs.nodes, self._arcs.nodes), elsewhere)
        table[self._arcs.tails[own], self._arcs.heads[own]] = values
        return table

    def _has_one_route(self, own: Ints, own_rows: Ints) -> bool:
        """Some row has no room for two of its arcs from the depot, or for two of those to it."""
        rows = own_rows[self._least_entries[own_rows] > 0]
        for ends in self._arcs.tails, self._arcs.heads:
            at_depot = self._on_open_arcs[rows][:, own[ends[own] == 0]].tocsr()
            limits = self._rows.loosest[rows][owners(at_depot.indptr)]
            is_large = 2 * at_depot.data > limits + tolerances.FEASIBILITY * np.maximum(1, np.abs(limits))
            if (np.bincount(owners(at_depot.indptr), is_large, len(rows)) == at_depot.shape[1]).any():
                return True
        return False

    def _require_separate_trips(self, fixed_cost: float, sums: list[Resource]) -> None:
        """Each trip counts as a route of its own, which says too little if trips must share a cost or a limit."""
        has_one_for_each_trip = self._arcs.vehicle_count >= self._arcs.nodes - 1
        if fixed_cost or (sums and not has_one_for_each_trip):
            raise Misfit("a vehicle may leave the depot more than once, and its trips share a cost or a limit")

    def _fixed_cost(self, own: Ints, own_rows: Ints) -> float:
        """That of the binaries without which the vehicle has no route. Each is charged to one vehicle only."""
        model, rows, arcs = self._model, self._rows, self._arcs
        chosen = own_rows[(rows.others[own_rows] == 1) & (self._least_entries[own_rows] > 0)]
        columns, total = rows.first_other(chosen)[0], 0.0
        is_binary = model.integer & (rows.lower == 0) & (rows.upper <= 1)
        for switch in np.unique(columns[is_binary[columns] & (self._other_costs[columns] > 0)]).tolist():
            switched = chosen[columns == switch]
            needs = self._on_open_arcs[switched]
            is_too_much = needs.data > rows.limits[switched][owners(needs.indptr)] + tolerances.FEASIBILITY
            left = np.setdiff1d(own, needs.indices[is_too_much])
            if not _has_a_round_trip(arcs.tails[left], arcs.heads[left], arcs.nodes):
                total += self._other_costs[switch]
                self._other_costs[switch] = 0
        return total

    def _sums(self, own: Ints, own_rows: Ints) -> list[Resource]:
        """Rows over most of the vehicle's arcs, such as its capacity or the length of its route."""
        rows, lengths = self._rows, np.diff(self._on_open_arcs.indptr)[own_rows]
        is_long = (2 * lengths >= len(own)) | (lengths > 2 * self._arcs.nodes)
        resources = []
        for row in own_rows[is_long & np.isfinite(rows.loosest[own_rows])].tolist():
            use, limit = self._on_open_arcs[[row]].toarray()[0, own], rows.loosest[row]
            size = max(abs(limit), np.abs(use).max(initial=0))
            resources.append(Resource.of_a_sum(self._table(own, use, 0.0), limit + room(size)))
        return resources

    def count_rows(self) -> tuple[Floats, Floats]:
        """Those that only count routes, by the arcs from the depot or to it: a factor for each vehicle, and a limit."""
        arcs, rows = self._arcs, self._rows
        at_depot = self._is_open & ((arcs.tails == 0) | (arcs.heads == 0))
        side_of_arc, sides = 2 * arcs.vehicles + (arcs.heads == 0), 2 * arcs.vehicle_count
        sizes = np.bincount(side_of_arc[at_depot], minlength=sides)
        is_candidate = rows.with_all_arcs_among(at_depot | ~self._is_open) & np.isfinite(rows.loosest)
        chosen = np.flatnonzero(is_candidate & (rows.lengths >= sizes.min()))
        entries = self._on_open_arcs[chosen]
        cells = owners(entries.indptr), side_of_arc[entries.indices]
        factors, counts = np.full((len(chosen), sides), np.inf), np.zeros((len(chosen), sides))
        np.minimum.at(factors, cells, entries.data)
        np.add.at(counts, cells, 1)
        # A route has one arc of each side, which adds at least the side's least entry.
        factors = np.where((counts == sizes) & (counts > 0), factors, np.minimum(factors, 0))
        return factors[:, ::2] + factors[:, 1::2], rows.loosest[chosen]


def _has_a_round_trip(tails: Ints, heads: Ints, nodes: int) -> bool:
    is_reached = np.zeros(nodes, dtype=bool)
    while (new := heads[(is_reached[tails] | (tails == 0)) & ~is_reached[heads]]).size:
        is_reached[new] = True
    return bool(is_reached[0])


def _with_the_best_first(kind: VehicleKind) -> VehicleKind:
    """Labels go by the first resource. It must rise, and should be the one that leaves a route the fewest customers."""

    def rank(resource: Resource) -> tuple[bool, float, bytes]:
        is_arc = kind.is_arc[1:, 1:]
        widths = (resource.latest - resource.earliest)[kind.is_visited]
        uses = resource.use[1:, 1:][is_arc]
        usual = min(uses.mean(), _SKEW * np.median(uses)) if len(uses) else 0
        stops = float(widths.mean() / usual) if usual > 0 else np.inf
        return resource.least_use(kind.is_arc) <= 0, round(stops, 4), _resource_key(resource, kind.is_arc)

    return replace(kind, resources=tuple(sorted(kind.resources, key=rank)))
