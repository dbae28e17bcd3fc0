"""From a model's rows to the functions of its blocks' sets."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink._native.sets import SetCost
from orbitalshrink.base.arrays import Floats, Ints, row_maxima, scaled
from orbitalshrink.model.propagation import tightened
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.work import spend
from orbitalshrink.splits.block_rows import BlockRows, Parts, always_met
from orbitalshrink.splits.exactness import is_exact
from orbitalshrink.splits.formulation import Formulation, Kind
from orbitalshrink.splits.inequalities import Inequalities
from orbitalshrink.splits.polynomials import Polynomials
from orbitalshrink.splits.quadratic import Distances, products_of
from orbitalshrink.splits.reading import Reading
from orbitalshrink.splits.roles import Role
from orbitalshrink.splits.set_cost import NoSetCostError, compiled, for_free
from orbitalshrink.structure.split import OUTSIDE

_MOST_ITEMS = 2000  # Each block has a table of their pairs,
_MOST_PAIRS = 60_000_000  # and all unlike blocks together so many entries.
_MOST_SHARED = 16
_LARGEST = 1e7  # Beside larger numbers, a row's tolerance comes near a whole unit.
_WORK_A_BLOCK, _WORK_A_TERM = 2e-3, 1e-6


def formulation_of(reading: Reading, deadline: Deadline) -> Formulation:
    """It raises `NoSetCostError` if there is none."""
    _require_fit(reading)
    return _Compiler(reading, deadline).formulation()


def formulation_if_any(reading: Reading, deadline: Deadline) -> Formulation | None:
    try:
        return formulation_of(reading, deadline)
    except NoSetCostError:
        return None


def _require_fit(reading: Reading) -> None:
    rows = reading.rows
    if (rows.held_counts[~reading.is_linking] > 1).any():
        raise NoSetCostError("a row of a block leaves a choice between two columns")
    if reading.split.items > _MOST_ITEMS or reading.roles.having(Role.SHARED).sum() > _MOST_SHARED:
        raise NoSetCostError("there are too many items or shared columns")
    sizes = np.abs(rows.matrix.data)
    smallest = -row_maxima(rows.matrix.indptr, -sizes, -1.0)
    is_wide = row_maxima(rows.matrix.indptr, sizes) > _LARGEST * smallest
    limits = np.abs(np.concatenate([rows.sides / np.minimum(1, smallest), rows.lower]))
    if is_wide.any() or limits[np.isfinite(limits)].max(initial=0) > _LARGEST:
        raise NoSetCostError("some numbers are too large")
    if (rows.lower > rows.upper).any():
        raise NoSetCostError("a column's bounds cross")


class _Compiler:
    def __init__(self, reading: Reading, deadline: Deadline) -> None:
        self._reading, self._deadline = reading, deadline
        self._split, self._roles, model = reading.split, reading.roles, reading.reduction.model
        self._shared, self._owned = (np.flatnonzero(self._roles.having(role)) for role in (Role.SHARED, Role.OWNED))
        self._distances = Distances(model, reading.rows, self._split) if model.constraints else None
        self._products = products_of(model, reading.rows, self._split)
        self._rows = self._counted_from_zero()
        self._sums, self._link_sides = self._sums_over_blocks()

        places, bounded = self._split.places, tightened(model, 1) or model
        self._allowed = (places >= 0) & (bounded.upper[places] >= 1)
        self._is_forced = (places >= 0) & (model.lower[places] >= 1)
        if not (self._allowed.any(axis=1) | self._split.is_optional).all():
            raise NoSetCostError("an item has no place")

    def formulation(self) -> Formulation:
        split, rows, is_apart = self._split, self._rows, self._roles.having(Role.APART)
        is_constant = is_apart & (rows.costs != 0)
        constant = rows.constant + math.fsum(rows.costs[is_constant] * rows.lower[is_constant])
        if not math.isfinite(constant):
            raise NoSetCostError("a column in no block can fall without end")

        own_rows = _by_block(split.block_of_row[rows.origins], split.blocks)
        own_columns = _by_block(np.where(is_apart, OUTSIDE, split.block_of_column), split.blocks)
        blocks = [self._rows_of(block, own_rows[block], own_columns[block]) for block in range(split.blocks)]
        is_needed = ~always_met(
            blocks, self._link_sides, np.where(split.is_optional, np.inf, self._allowed.sum(axis=1))
        )
        for block in blocks:
            block.keep_links(is_needed)
        return Formulation(
            self._reading,
            self._kinds(blocks),
            constant,
            level_costs=rows.costs[self._shared],
            level_bounds=rows.lower[self._shared],
            link_sides=self._link_sides[is_needed],
            distances=self._distances,
            is_exact=is_exact(self._reading, blocks),
        )

    def _counted_from_zero(self) -> Inequalities:
        """An owned column is counted from its lower bound, so that a block without its owner can pay for 0."""
        rows = self._reading.rows
        shifts = np.where(self._roles.having(Role.OWNED), rows.lower, 0.0)
        costs = rows.costs.copy()
        if self._distances is not None:  # The parabolas pay for these.
            costs[self._distances.charges] = 0
        return replace(
            rows,
            sides=rows.sides - rows.matrix @ shifts,
            lower=rows.lower - shifts,
            upper=rows.upper - shifts,
            costs=costs,
            constant=rows.constant + math.fsum(costs * shifts),
        )

    def _sums_over_blocks(self) -> tuple["sparse.csc_array[np.float64]", Floats]:
        """The linking rows, each scaled to a largest entry of 1, and then the objective. And the rows' sides."""
        rows, roles = self._rows, self._roles
        links = np.flatnonzero(self._reading.is_linking)
        matrix, is_fixed = rows.matrix[links], (rows.lower == rows.upper) & ~rows.is_place
        is_outside = (roles.having(Role.SHARED) | roles.having(Role.APART)) & ~is_fixed
        if is_outside[matrix.indices].any():
            raise NoSetCostError("a linking row holds a column that belongs to no block or item")
        sides = rows.sides[links] - matrix @ np.where(is_fixed, rows.lower, 0.0)
        sizes = row_maxima(matrix.indptr, np.abs(matrix.data), 1.0)
        sums = sparse.vstack([scaled(matrix, rows=1 / sizes), sparse.csr_array(rows.costs[None])], format="csr")
        return sums.tocsc(), sides / sizes

    def _rows_of(self, block: int, own_rows: Ints, own_columns: Ints) -> BlockRows:
        self._require_time()
        may_have_the_owner = self._allowed[self._roles.owner[self._owned], block]
        paid = np.append(own_columns, self._owned[may_have_the_owner])
        entries = self._sums[:, paid].tocoo()
        parts = Parts(len(self._link_sides) + 1, entries.row.astype(np.int64), paid[entries.col], entries.data)
        rows = BlockRows(self._rows, self._split, self._roles, own_rows, parts)
        rows.tabulate(is_kept=self._products.squares > 0)
        spend(_WORK_A_BLOCK + _WORK_A_TERM * len(rows.sums.line))
        return rows

    def _kinds(self, blocks: list[BlockRows]) -> list[Kind]:
        split = self._split
        by_fingerprint: dict[int, tuple[SetCost, list[int]]] = {}
        for block, rows in enumerate(blocks):
            cost = self._cost_of(block, rows)
            by_fingerprint.setdefault(cost.fingerprint(), (cost, []))[1].append(block)
            if len(by_fingerprint) * split.items**2 > _MOST_PAIRS:
                raise NoSetCostError("there are too many unlike blocks")
        kinds = [Kind(cost, np.array(numbers)) for cost, numbers in by_fingerprint.values()]

        # What the other blocks cannot take, a block must.
        spare = sum(kind.cost.largest * len(kind.blocks) for kind in kinds) - int((~split.is_optional).sum())
        for kind in kinds:
            kind.cost.smallest = max(kind.cost.smallest, kind.cost.largest - spare)
        if split.is_optional.any():
            kinds.append(Kind(for_free(split.is_optional, len(self._shared)), np.array([split.blocks])))
        return kinds

    def _cost_of(self, block: int, rows: BlockRows) -> SetCost:
        self._require_time()
        rows.require(np.flatnonzero(self._is_forced[:, block]))
        products = self._products
        costs, parabolas = products.pairs.only(products.pairs.line == block), Polynomials.none()
        if self._distances is not None:
            at_best, parabolas = self._distances.of_block(block)
            costs += at_best
        return compiled(rows, self._allowed[:, block], costs, parabolas, products.squares, self._shared)

    def _require_time(self) -> None:
        if not self._deadline.remaining:  # It must not pause, since other searches may wait for its result.
            raise NoSetCostError("the time is up")


def _by_block(block_of: Ints, blocks: int) -> list[Ints]:
    inside = np.flatnonzero(block_of != OUTSIDE)
    order = inside[np.argsort(block_of[inside], kind="stable")]
    return np.split(order, np.cumsum(np.bincount(block_of[inside], minlength=blocks))[:-1])
