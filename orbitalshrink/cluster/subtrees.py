"""Splitting a master into subtrees: boxes that hold each integer point exactly once."""

import hashlib
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import INTEGRALITY
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.state import Status

_CANDIDATES = 20  # Columns to try for a branch with two feasible halves.
_LEAST_PROMISE = 1e-3  # Added to fractions and to costs, so that where one is 0 the other still counts.


@dataclass(frozen=True)
class Subtree:
    """Each of the `limits` is a column of the master with this `fingerprint`, and its two bounds."""

    fingerprint: str
    limits: tuple[tuple[int, float, float], ...] = ()

    def narrow(self, master: Model) -> Model:
        """Another master stays whole: a search of more than the subtree still bounds the subtree."""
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


class _Node(NamedTuple):
    """A subtree and its LP's optimum. Nodes sort by score, and then by age."""

    score: float
    number: int
    subtree: Subtree
    values: np.ndarray


def split(master: Model, count: int, deadline: Deadline) -> list[Subtree]:
    """At most `count` subtrees, best bound first. The LP only picks the branches; none is dropped on its word."""
    program = LinearProgram(master)
    numbers = itertools.count()

    def solved(subtree: Subtree) -> _Node | None:
        program.set_bounds(*subtree.bounds(master))
        if program.solve(deadline) != Status.OPTIMAL:
            return None
        solution = program.solution()
        return _Node(master.sense * solution.objective, next(numbers), subtree, solution.values[: master.columns])

    whole = Subtree(fingerprint(master))
    root = solved(whole)
    if root is None:
        return [whole]
    waiting = [root]
    unsplit: list[Subtree] = []
    while waiting and len(waiting) + len(unsplit) < count:
        node = waiting.pop(0)
        for halves in itertools.islice(_branches(master, node.subtree, node.values), _CANDIDATES):
            down, up = map(solved, halves)
            if down is not None and up is not None:
                waiting = sorted([*waiting, down, up])
                break
        else:
            unsplit.append(node.subtree)
    return unsplit + [node.subtree for node in waiting]


def _branches(master: Model, subtree: Subtree, values: np.ndarray) -> Iterator[tuple[Subtree, Subtree]]:
    """Fractional columns first, and among those the costly ones."""
    lower, upper = subtree.bounds(master)
    fractions = np.abs(values - np.rint(values))
    promise = (fractions + _LEAST_PROMISE) * (np.abs(master.costs) + _LEAST_PROMISE)
    columns = np.flatnonzero(master.integer & (lower < upper))

    def halves(column: int) -> tuple[Subtree, Subtree]:
        side = float(np.clip(math.floor(values[column] + INTEGRALITY), lower[column], upper[column] - 1))
        down = column, -math.inf, side
        up = column, side + 1, math.inf
        return replace(subtree, limits=(*subtree.limits, down)), replace(subtree, limits=(*subtree.limits, up))

    return map(halves, columns[np.argsort(-promise[columns], kind="stable")].tolist())
