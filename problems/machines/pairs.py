"""The rows that keep two jobs apart on a machine.

They are not matched against known forms. Both jobs go on each machine, and all values of the pair's binaries are tried.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Floats, Ints, classes, components, members, owners, tolerances

from ..tours.misfit import Misfit
from ..tours.potentials import nodes_of_columns
from .slave import FEWEST_JOBS

_MOST_SWITCHES = 10  # Of a pair.
_SWITCHES_A_ROW = 2  # A row with more, as for transitivity, belongs to no pair.
_DIGITS = 6  # A gap is what is left of a big M, and so has lost its last digits.

_NO_PAIRS = "it has no rows that keep the times of two jobs apart"
_MAY_OVERLAP = "some two jobs may run on one machine at once"
_UNLIKE_MACHINES = "its jobs do not all have the same machines"


@dataclass(frozen=True, eq=False)
class Pairs:
    job_rows: Ints
    times: Ints
    places: Ints
    gaps: Floats
    is_sequencing: Bools
    is_switch: Bools


def find_pairs(model: Model) -> Pairs:
    matrix, row = model.matrix, owners(model.matrix.indptr)
    is_binary = model.binary

    def count(columns: Bools) -> Ints:
        return np.bincount(row[columns[matrix.indices]], minlength=model.rows)

    is_one = (matrix.data == model.row_lower[row]) & (model.row_lower == model.row_upper)[row]
    is_job_row = np.bincount(row, ~(is_one & is_binary[matrix.indices]), model.rows) == 0
    is_job_row &= np.diff(matrix.indptr) > 1
    has_two_times = (count(~is_binary) == 2) & (matrix @ ~is_binary == 0) & (count(is_binary) > 0)
    if is_job_row.sum() < FEWEST_JOBS or not has_two_times.any():
        raise Misfit(_NO_PAIRS)

    # "One of the two comes first" looks like a job's row, but its binaries meet only two times.
    is_job_row &= ~_is_about_one_pair(model, is_job_row, has_two_times, is_binary)
    job_rows = np.flatnonzero(is_job_row)
    job_of = np.full(model.columns, -1)
    job_of[matrix[job_rows].indices] = owners(matrix[job_rows].indptr)
    is_switch = is_binary & (job_of < 0)
    is_pairs = (has_two_times | (count(~is_binary) == 0)) & ~is_job_row & (count(is_switch) <= _SWITCHES_A_ROW)
    is_pairs &= (count(is_switch) > 0) & (count(job_of >= 0) <= 2)
    if len(job_rows) < FEWEST_JOBS or not is_pairs.any():
        raise Misfit(_NO_PAIRS)

    places = _places(model, job_rows, job_of, is_pairs & (count(job_of >= 0) == 2))
    rows = np.flatnonzero(is_pairs)
    joins = is_pairs[row] & is_switch[matrix.indices]
    piece_of = components(model.columns + model.rows, matrix.indices[joins], model.columns + row[joins])
    pieces = _by_pair(model, [rows[at] for at in members(classes(piece_of[model.columns + rows]))], job_of, is_binary)
    times = _times(pieces, len(job_rows), model.columns)

    gaps = np.zeros((len(job_rows), len(job_rows)))
    for piece in pieces:
        one, other = piece.jobs
        gaps[one, other], gaps[other, one] = _gaps(model, piece, times[piece.jobs], places[:, piece.jobs])
    if (gaps + np.eye(len(gaps)) <= 0).any():
        raise Misfit(_MAY_OVERLAP)
    is_sequencing = is_job_row.copy()
    is_sequencing[np.concatenate([piece.rows for piece in pieces])] = True
    is_used = np.bincount(matrix.indices, is_sequencing[row], model.columns) > 0
    return Pairs(job_rows, times, places, gaps, is_sequencing, is_binary & is_used)


def _is_about_one_pair(model: Model, is_job_row: Bools, has_two_times: Bools, is_binary: Bools) -> Bools:
    holds = abs(model.matrix)
    meets = holds[is_job_row] @ holds[has_two_times].T @ holds[has_two_times][:, ~is_binary]
    found = np.zeros(model.rows, dtype=bool)
    found[is_job_row] = meets.count_nonzero(axis=1) == 2
    return found


def _places(model: Model, job_rows: Ints, job_of: Ints, has_two_places: Bools) -> Ints:
    """Two places in one row of a pair are on one machine."""
    columns = model.matrix[np.flatnonzero(has_two_places)].indices
    ends = columns[job_of[columns] >= 0].reshape(-1, 2).T
    own = np.flatnonzero(job_of >= 0)
    machine = classes(components(model.columns, *ends)[own])
    if not len(own) == model.matrix[job_rows].nnz == (machine.max() + 1) * len(job_rows):
        raise Misfit(_UNLIKE_MACHINES)
    places = np.full((machine.max() + 1, len(job_rows)), -1)
    places[machine, job_of[own]] = own
    if (places < 0).any():
        raise Misfit(_UNLIKE_MACHINES)
    return places


@dataclass(frozen=True, eq=False)
class _Piece:
    jobs: Ints
    times: Ints
    switches: Ints
    rows: Ints


def _by_pair(model: Model, row_groups: list[Ints], job_of: Ints, is_binary: Bools) -> list[_Piece]:
    """Each machine may have its own binaries for a pair. Groups that are about no one pair are left out."""
    start, indices = model.matrix.indptr.tolist(), model.matrix.indices
    by_pair: dict[bytes, _Piece] = {}
    for rows in row_groups:
        columns = np.unique(np.concatenate([indices[start[row] : start[row + 1]] for row in rows.tolist()]))
        jobs, times = np.unique(job_of[columns][job_of[columns] >= 0]), columns[~is_binary[columns]]
        if len(jobs) == len(times) == 2:
            switches = columns[is_binary[columns] & (job_of[columns] < 0)]
            if (known := by_pair.get(key := jobs.tobytes() + times.tobytes())) is not None:
                switches, rows = np.append(known.switches, switches), np.append(known.rows, rows)
            by_pair[key] = _Piece(jobs, times, switches, rows)
    return list(by_pair.values())


def _times(pieces: list[_Piece], jobs: int, columns: int) -> Ints:
    if 2 * len(pieces) != jobs * (jobs - 1):
        raise Misfit(_MAY_OVERLAP)
    ends, (low, high) = np.transpose([piece.jobs for piece in pieces]), np.transpose([piece.times for piece in pieces])
    job_of, used = nodes_of_columns(low, high, ends, columns), np.union1d(low, high)
    if len(used) != jobs or (np.sort([job_of[low], job_of[high]], axis=0) != ends).any():
        raise Misfit("its jobs do not have one time each")
    return used[np.argsort(job_of[used])]


def _gaps(model: Model, piece: _Piece, times: Ints, places: Ints) -> tuple[float, float]:
    """The least by which the second time follows the first on one machine, and the reverse. 0 if neither need."""
    if len(piece.switches) > _MOST_SWITCHES:
        raise Misfit("a pair of jobs has too many binaries")
    table = model.matrix[piece.rows][:, np.concatenate([times[:1], piece.switches, places.ravel()])].toarray()
    table = np.vstack([table, -table])
    limits = np.append(model.row_upper[piece.rows], -model.row_lower[piece.rows])
    factors, on_switches, on_places = table[:, 0], *np.split(table[:, 1:], [len(piece.switches)], axis=1)

    values = np.array(list(product((0.0, 1.0), repeat=len(piece.switches))))
    on_machines = on_places.reshape(len(table), -1, 2).sum(axis=2).T
    excess = ((values @ on_switches.T)[:, None] + on_machines - limits).reshape(-1, len(table))
    excess = excess[(excess[:, factors == 0] <= tolerances.FEASIBILITY).all(axis=1)]
    # A row says `factor * (first - second) + excess <= 0`.
    forwards, backwards = (
        (excess[:, sign * factors > 0] / np.abs(factors[sign * factors > 0])).max(axis=1, initial=-np.inf)
        for sign in (1, -1)
    )
    is_forwards, is_possible = forwards > backwards, forwards + backwards <= tolerances.FEASIBILITY
    least = (
        forwards[is_possible & is_forwards].min(initial=np.inf),
        backwards[is_possible & ~is_forwards].min(initial=np.inf),
    )
    if np.isinf(least).any():
        raise Misfit("two jobs cannot share a machine in either order")
    return _cleaned(least[0]), _cleaned(least[1])


def _cleaned(gap: float) -> float:
    return round(gap, _DIGITS) if abs(gap - round(gap, _DIGITS)) < tolerances.FEASIBILITY / 10 else gap
