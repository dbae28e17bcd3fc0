"""Splitting a master into boxes that share no integer point and leave none out."""

import hashlib
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.model import Model
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.state import Status

_CANDIDATES = 20


@dataclass(frozen=True)
class Part:
    """Each of the `limits` is a column of the master with this `fingerprint`, and its two bounds."""

    fingerprint: str
    limits: tuple[tuple[int, float, float], ...] = ()

    def narrow(self, master: Model) -> Model:
        """Another master stays whole: a search of more than the part still bounds the part."""
        if fingerprint(master) != self.fingerprint:
            return master
        lower, upper = self.bounds(master)
        return replace(master, lower=lower, upper=upper)

    def bounds(self, master: Model) -> tuple[np.ndarray, np.ndarray]:
        lower, upper = master.lower.copy(), master.upper.copy()
        for column, low, high in self.limits:
            lower[column], upper[column] = max(lower[column], low), min(upper[column], high)
        return lower, upper


def fingerprint(master: Model) -> str:
    """The names tell which of the model's columns each one sums up."""
    matrix = master.matrix
    arrays = matrix.indptr, matrix.indices, matrix.data, master.costs, master.lower, master.upper, master.integer
    digest = hashlib.sha256(repr(master.column_names).encode())
    for array in (*arrays, master.row_lower, master.row_upper):
        digest.update(array.astype("<f8").tobytes())
    return digest.hexdigest()


def split(master: Model, count: int, deadline: Deadline) -> list[Part]:
    """At most `count` parts, best bound first. The LP only picks the branches; no part is dropped on its word."""
    program, order = LinearProgram(master), itertools.count()

    def solved(part: Part) -> tuple[float, int, Part, np.ndarray] | None:
        program.set_bounds(*part.bounds(master))
        if program.solve(deadline) != Status.OPTIMAL:
            return None
        solution = program.solution()
        return master.sense * solution.objective, next(order), part, solution.values[: master.columns]

    whole = Part(fingerprint(master))
    if (root := solved(whole)) is None:
        return [whole]
    waiting, final = [root], list[Part]()
    while waiting and len(waiting) + len(final) < count:
        *_, part, values = waiting.pop(0)
        for halves in itertools.islice(_branches(master, part, values), _CANDIDATES):
            if len(children := [child for half in halves if (child := solved(half))]) == 2:
                waiting = sorted(waiting + children)
                break
        else:
            final.append(part)
    return final + [part for *_, part, _ in waiting]


def _branches(master: Model, part: Part, values: np.ndarray) -> Iterator[tuple[Part, Part]]:
    """Fractional columns first, and among those the costly ones."""
    lower, upper = part.bounds(master)
    promise = (np.abs(values - np.rint(values)) + 1e-3) * (np.abs(master.costs) + 1e-3)
    columns = np.flatnonzero(master.integer & (lower < upper))

    def halves(column: int) -> tuple[Part, Part]:
        side = float(np.clip(math.floor(values[column] + 1e-6), lower[column], upper[column] - 1))
        down, up = (column, -math.inf, side), (column, side + 1, math.inf)
        return replace(part, limits=(*part.limits, down)), replace(part, limits=(*part.limits, up))

    return map(halves, columns[np.argsort(-promise[columns], kind="stable")].tolist())
