"""Resources from columns that hold a level at each customer: a rank, a load or a time.

A row of two such columns and an arc says how much the level rises on that arc, as Miller, Tucker and Zemlin's do.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Floats, Ints, components, owners, row_maxima

from .arcs import Arcs
from .fleet import Resource
from .rows import Rows, room


@dataclass(frozen=True)
class Found:
    """It `is_falling` if it is minus the model's columns. With `least_rise` above 0, it forbids subtours."""

    resource: Resource
    least_rise: float
    is_falling: bool

    @property
    def total_rise(self) -> float:
        return float(np.maximum(self.resource.use[1:, 1:], 0).sum())


class Potentials:
    """Each entry says: if the `arc` is driven, the column `high` is at least the column `low` plus the `rise`."""

    def __init__(self, model: Model, arcs: Arcs, rows: Rows) -> None:
        self._arcs, self._rows = arcs, rows
        chosen, low, high, scale = _rows_of_two_levels(arcs, rows)
        on_arcs = rows.on_arcs[chosen]
        row, arc = owners(on_arcs.indptr), on_arcs.indices
        ends = np.array([arcs.tails[arc], arcs.heads[arc]])
        self._node_of = nodes_of_columns(low[row], high[row], ends, model.columns)
        nodes = self._node_of[np.array([low[row], high[row]])]
        is_falling = (nodes == ends[::-1]).all(axis=0)
        is_kept = ((nodes == ends).all(axis=0) | is_falling) & (on_arcs.data > 0) & (ends[0] != ends[1])

        # A second arc between two customers would close a subtour. A lifted row has that arc too, so its entry counts
        # where subtours are not yet ruled out, and at the depot.
        rise = (on_arcs.data - rows.limits[chosen][row]) / scale[row]
        sure_rise = rise - np.maximum(0, row_maxima(on_arcs.indptr, -on_arcs.data) / scale)[row]
        rise = np.where((ends == 0).any(axis=0), sure_rise, rise)
        self._room = room(arcs.nodes * np.abs(on_arcs.data / scale[row]).max(initial=0) / 50)
        is_whole = (model.integer[low] & model.integer[high])[row]
        rise = np.where(is_whole, np.ceil(rise - 10 * self._room), rise)
        self._arc, self._low, self._high = arc[is_kept], low[row][is_kept], high[row][is_kept]
        self._rise, self._sure_rise, self._is_falling = rise[is_kept], sure_rise[is_kept], is_falling[is_kept]

        self._limiting = np.flatnonzero((rows.others == 1) & (rows.lengths > 0))
        self._limited = rows.first_other(self._limiting)[0]

    def of_vehicle(self, vehicle: int, is_arc: Bools) -> Iterator[Found]:
        """One for each family of columns that the rows connect."""
        own = np.flatnonzero(self._arcs.vehicles[self._arc] == vehicle)
        families = components(len(self._node_of), self._low[own], self._high[own])[self._low[own]]
        for family in np.unique(families).tolist():
            entries = own[families == family]
            columns = np.union1d(self._low[entries], self._high[entries])
            columns = columns[self._node_of[columns] > 0]
            if len(np.unique(self._node_of[columns])) < len(columns) or 2 * len(columns) < is_arc.any(axis=0).sum():
                continue
            # A lifted row also limits the rise from above, which is left out.
            gains = np.bincount(self._is_falling[entries], np.maximum(self._rise[entries], 0), 2)
            is_falling = bool(gains[1] > gains[0])
            yield self._resource(entries[self._is_falling[entries] == is_falling], columns, vehicle, is_arc, is_falling)

    def _resource(self, entries: Ints, columns: Ints, vehicle: int, is_arc: Bools, is_falling: bool) -> Found:
        arcs, rows = self._arcs, self._rows
        tails, heads = arcs.tails[self._arc[entries]], arcs.heads[self._arc[entries]]
        lower, upper = (-rows.upper, -rows.lower) if is_falling else (rows.lower, rows.upper)
        at_tail, at_head = (self._high, self._low) if is_falling else (self._low, self._high)
        at_depot = np.where(tails == 0, lower[at_tail[entries]], 0) - np.where(heads == 0, upper[at_head[entries]], 0)
        use, sure_use = np.full((2, arcs.nodes, arcs.nodes), -np.inf)
        np.maximum.at(use, (tails, heads), self._rise[entries] + at_depot)
        np.maximum.at(sure_use, (tails, heads), self._sure_rise[entries])

        earliest, latest = np.full(arcs.nodes, -np.inf), np.full(arcs.nodes, np.inf)
        earliest[self._node_of[columns]], latest[self._node_of[columns]] = lower[columns], upper[columns]
        for row in self._limiting[np.isin(self._limited, columns)].tolist():
            self._limit_by(row, vehicle, Resource(use, earliest, latest), is_arc, -1.0 if is_falling else 1.0)
        use[:, 0] -= self._room
        least_rise = Resource(sure_use, earliest, latest).least_use(is_arc) - 10 * self._room
        return Found(Resource(use, earliest, latest + self._room), least_rise, is_falling)

    def _limit_by(self, row: int, vehicle: int, resource: Resource, is_arc: Bools, sign: float) -> None:
        """A row of one level and of arcs into its customer, or out of it. A visit has exactly one of each."""
        arcs, rows = self._arcs, self._rows
        (column,), (factor,) = rows.first_other(np.array([row]))
        node, span = self._node_of[column], slice(*rows.on_arcs.indptr[row : row + 2])
        arc, values = rows.on_arcs.indices[span], rows.on_arcs.data[span]
        is_in, is_out = arcs.heads[arc] == node, arcs.tails[arc] == node
        # Another vehicle's arcs may point the other way. They are 0 when this one visits.
        is_own = arcs.vehicles[arc] == vehicle
        if not (is_in | is_out).all() or not (is_in[is_own].all() or is_out[is_own].all()):
            return
        goes_in = bool(is_in[is_own].all())
        terms = np.zeros(arcs.nodes)
        terms[(arcs.tails if goes_in else arcs.heads)[arc[is_own]]] = values[is_own]
        limits = (rows.limits[row] - terms) / (sign * factor)  # By the arc's other end.
        possible = limits[is_arc[:, node] if goes_in else is_arc[node]]
        if sign * factor > 0:
            resource.latest[node] = min(resource.latest[node], possible.max(initial=-np.inf))
            if not goes_in:
                resource.use[node, 0] = max(resource.use[node, 0], -limits[0])
        else:
            resource.earliest[node] = max(resource.earliest[node], possible.min(initial=np.inf))
            if goes_in:
                resource.use[0, node] = max(resource.use[0, node], limits[0])


def _rows_of_two_levels(arcs: Arcs, rows: Rows) -> tuple[Ints, Ints, Ints, Floats]:
    """Rows `scale * (low - high) + arcs <= limit`, with all their arcs between the same two nodes."""
    chosen = np.flatnonzero((rows.others == 2) & arcs.share_one_pair(rows.on_arcs))
    others = rows.on_others[chosen]
    columns, factors = others.indices.reshape(-1, 2).astype(np.int64), others.data.reshape(-1, 2)
    is_difference = factors[:, 0] == -factors[:, 1]
    low, high = np.where(factors[:, :1] > 0, columns, columns[:, ::-1])[is_difference].T
    return chosen[is_difference], low, high, np.abs(factors[is_difference, 0])


def nodes_of_columns(low: Ints, high: Ints, ends: Ints, columns: int) -> Ints:
    """The node that most of a column's arcs have in common. With one neighbour, it is the end that this leaves."""
    column, partner, ends = np.append(low, high), np.append(high, low), np.tile(ends, 2)
    shape = columns, int(ends.max(initial=0)) + 1
    votes = sparse.csr_array((np.ones(ends.size), (np.tile(column, 2), ends.ravel())), shape)
    nodes = np.asarray(votes.argmax(axis=1), dtype=np.int64)
    is_tied = np.diff(votes.indptr) == 2
    told = np.flatnonzero(is_tied[column] & ~is_tied[partner])
    nodes[column[told]] = ends[:, told].sum(axis=0) - nodes[partner[told]]
    return nodes
