"""Recognising a makespan model: with a column of its own in each machine's row, it reads as bin packing."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink import Model, Partition
from orbitalshrink.toolbox import Floats, Ints, tolerances

from .layout import Layout
from .recognise import Misfit
from .recognise_bins import recognise_bins

UNIT_ERROR = 1e-12  # Relative: how far the jobs' times may be from whole multiples of their unit.
_MOST_UNITS = 25_000_000  # A machine's mean load times the distinct times. Beyond it, pricing has no table.
_FEWEST_MACHINES = 3


@dataclass(frozen=True)
class MakespanLayout:
    """`bins` has the machines, and is for the model without its column `end`. A unit of weight takes `unit` of time."""

    model: Model
    bins: Layout
    end: int
    unit: float

    @property
    def partition(self) -> Partition:
        of_bins = self.bins.partition
        of_jobs = of_bins.columns[: self.model.columns - 1]
        return Partition(np.insert(of_jobs, self.end, -1), of_bins.rows, of_bins.row_factors)

    def values(self, packing: Ints) -> Floats | None:
        """None if the makespan is above its bound."""
        model, end = self.model, self.end
        values = np.insert(self.bins.values(packing)[: model.columns - 1], end, 0)
        factors = _entries_of(model, end)
        time = (-np.asarray(model.matrix @ values)[factors != 0] / factors[factors != 0]).max(initial=model.lower[end])
        values[end] = math.ceil(time * (1 - tolerances.SUM_ERROR)) if model.integer[end] else time
        return values if values[end] <= model.upper[end] else None


def recognise_makespan(model: Model) -> MakespanLayout:
    """The model has one column with a cost."""
    end = int(np.flatnonzero(model.costs)[0])
    name, jobs = model.column_names[end], np.delete(np.arange(model.columns), end)
    factors = _entries_of(model, end)
    machines = np.flatnonzero(factors)
    is_in_few_rows = model.matrix.nnz <= 2 * len(jobs) + len(machines)
    if model.sense * model.costs[end] < 0 or len(machines) < _FEWEST_MACHINES or not is_in_few_rows:
        raise Misfit(f"column {name!r} is not the largest load of three or more machines")

    matrix = model.matrix[:, jobs]
    times = np.asarray(abs(matrix[machines]).T @ (1 / np.abs(factors[machines])))  # Of each column, on its machine.
    bins = recognise_bins(_with_a_bin_for_each_machine(model, end, times))
    knapsacks = bins.knapsacks
    weights = np.broadcast_to(knapsacks.weights[bins.item_type, None], bins.column.shape)
    unit = float(times.max()) / max(1, knapsacks.weights.max())
    is_whole = np.allclose(times[bins.column], unit * weights, rtol=UNIT_ERROR, atol=0)
    total = int(knapsacks.weights @ knapsacks.counts)
    if not is_whole or (bins.column < 0).any() or not 0 < total == knapsacks.capacities[0]:
        raise Misfit(f"the times in the rows of column {name!r} are not whole multiples of one unit on every machine")
    if total // len(machines) * len(knapsacks.weights) > _MOST_UNITS:
        raise Misfit(f"the times in the rows of column {name!r} have too many digits")
    return MakespanLayout(model, bins, end, unit)


def _with_a_bin_for_each_machine(model: Model, end: int, times: Floats) -> Model:
    """Each bin has room for all jobs. Its column for being used comes last, and stands in for the makespan."""
    jobs = np.delete(np.arange(model.columns), end)
    matrix, factors = model.matrix[:, jobs], _entries_of(model, end)
    rows, sides = np.flatnonzero(factors), np.abs(np.append(model.row_lower, model.row_upper))
    most_copies = sides[np.isfinite(sides)].max(initial=1) / np.abs(matrix.data).min(initial=1)
    room = 2.0 ** math.frexp(2 * times.sum() / len(rows) * most_copies)[1]
    used = sparse.diags_array(room * factors, format="csr")[:, rows]
    machines, names = np.ones(len(rows)), model.column_names
    return replace(
        model,
        matrix=sparse.hstack([matrix, used]),
        costs=np.append(np.zeros(len(jobs)), model.sense * machines),
        lower=np.append(model.lower[jobs], 0 * machines),
        upper=np.append(model.upper[jobs], machines),
        integer=np.append(model.integer[jobs], machines > 0),
        column_names=(*(names[job] for job in jobs), *(f"{names[end]} in {model.row_names[row]}" for row in rows)),
    )


def _entries_of(model: Model, column: int) -> Floats:
    return np.asarray(model.matrix[:, [column]].toarray().ravel())
