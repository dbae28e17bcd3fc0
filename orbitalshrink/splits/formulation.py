"""The model in terms of sets: a function for each block, and the way from a choice of sets back to all columns."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from orbitalshrink._native.sets import SetCost
from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, first_members, members, row_maxima, scaled
from orbitalshrink.model.propagation import tightened
from orbitalshrink.model.tolerances import safe_sum
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.work import spend
from orbitalshrink.splits.block_rows import BlockRows, Parts, Tabulated, always_met
from orbitalshrink.splits.inequalities import Inequalities
from orbitalshrink.splits.polynomials import Polynomials
from orbitalshrink.splits.quadratic import Distances, products_of
from orbitalshrink.splits.reading import Reading
from orbitalshrink.splits.roles import Role
from orbitalshrink.splits.set_cost import NoSetCostError, compiled
from orbitalshrink.structure.split import OUTSIDE

_MOST_ITEMS = 2000  # Each block has a table of their pairs,
_MOST_PAIRS = 60_000_000  # and all unlike blocks together so many entries.
_MOST_SHARED = 16
_LARGEST = 1e7  # Beside larger numbers, a row's tolerance comes near a whole unit.
_WORK_A_BLOCK, _WORK_A_NONZERO = 2e-3, 1e-6


@dataclass(frozen=True, eq=False)
class Kind:
    """The `blocks` that have one function. The block after the model's last takes the optional items that are left."""

    cost: SetCost
    blocks: Ints


class Formulation:
    """A relaxation of the model. A solution scores `constant`, plus its sets' costs, plus the `level_costs` times the
    highest level of each shared column in any block. It raises `NoSetCostError` if there is none.

    The blocks' parts of the linking rows must fit the `link_sides`. Bounds do without these rows.
    """

    def __init__(self, reading: Reading, deadline: Deadline) -> None:
        self.reading, self.split, self._deadline = reading, reading.split, deadline
        model, roles = reading.reduction.model, reading.roles
        self.shared = np.flatnonzero(roles.having(Role.SHARED))
        self._require_fit()
        self._distances = Distances(model, reading.rows, self.split) if model.constraints else None
        self._products = products_of(model, reading.rows, self.split)
        self._rows = rows = self._counted_from_zero()
        self._item_of = self.split.item_of_column

        is_apart = roles.having(Role.APART) & (rows.costs != 0)
        self.constant = rows.constant + math.fsum(rows.costs[is_apart] * rows.lower[is_apart])
        if not math.isfinite(self.constant):
            raise NoSetCostError("a column in no block can fall without end")
        self._links, self.link_sides = self._linking_rows()
        self._tabulated: list[Tabulated] = []
        self.kinds = self._kinds()
        self.level_costs = rows.costs[self.shared]

    def _require_time(self) -> None:
        if not self._deadline.remaining:  # It must not pause, since other searches may wait for its result.
            raise NoSetCostError("the time is up")

    def _require_fit(self) -> None:
        reading, rows = self.reading, self.reading.rows
        if (rows.held_counts[~reading.is_linking] > 1).any():
            raise NoSetCostError("a row of a block leaves a choice between two columns")
        if self.split.items > _MOST_ITEMS or len(self.shared) > _MOST_SHARED:
            raise NoSetCostError("there are too many items or shared columns")
        sizes = np.abs(rows.matrix.data)
        limits = np.abs(np.concatenate([rows.sides, rows.lower]))
        smallest = -row_maxima(rows.matrix.indptr, -sizes, -1.0)
        is_wide = row_maxima(rows.matrix.indptr, sizes) > _LARGEST * smallest
        if is_wide.any() or limits[np.isfinite(limits)].max(initial=0) > _LARGEST or (rows.lower > rows.upper).any():
            raise NoSetCostError("some numbers are too large")

    def _counted_from_zero(self) -> Inequalities:
        """An owned column is counted from its lower bound, so that a block without its owner can pay for 0."""
        rows = self.reading.rows
        shifts = np.where(self.reading.roles.having(Role.OWNED), rows.lower, 0.0)
        costs = rows.costs.copy()
        if self._distances is not None:
            costs[self._distances.charges] = 0
        return replace(
            rows,
            sides=rows.sides - rows.matrix @ shifts,
            lower=rows.lower - shifts,
            upper=rows.upper - shifts,
            costs=costs,
            constant=rows.constant + math.fsum(costs * shifts),
        )

    def _linking_rows(self) -> tuple["sparse.csc_array[np.float64]", Floats]:
        """Each scaled to a largest entry of 1, and then the objective. Fixed columns are moved to the sides."""
        rows, roles = self._rows, self.reading.roles
        links = np.flatnonzero(self.reading.is_linking)
        matrix, is_fixed = rows.matrix[links], rows.lower == rows.upper
        is_outside = (roles.having(Role.SHARED) | roles.having(Role.APART)) & ~is_fixed
        if is_outside[matrix.indices].any():
            raise NoSetCostError("a linking row holds a column that belongs to no block or item")
        sides = rows.sides[links] - matrix @ np.where(is_fixed & ~rows.is_place, rows.lower, 0.0)
        sizes = row_maxima(matrix.indptr, np.abs(matrix.data), 1.0)
        sums = sparse.vstack([scaled(matrix, rows=1 / sizes), sparse.csr_array(rows.costs[None])], format="csr")
        return sums.tocsc(), sides / sizes

    def _kinds(self) -> list[Kind]:
        split = self.split
        model = self.reading.reduction.model
        bounded = tightened(model, 1) or model
        self._allowed = (split.places >= 0) & (bounded.upper[split.places] >= 1)
        self._is_forced = (split.places >= 0) & (model.lower[split.places] >= 1)
        if not (self._allowed.any(axis=1) | split.is_optional).all():
            raise NoSetCostError("an item has no place")

        own_rows = _by_block(split.block_of_row[self._rows.origins], split.blocks)
        own_columns = _by_block(
            np.where(self.reading.roles.having(Role.APART), OUTSIDE, split.block_of_column), split.blocks
        )
        programs = [self._rows_of(block, own_rows[block], own_columns[block]) for block in range(split.blocks)]
        is_needed = ~always_met(
            programs, self.link_sides, np.where(split.is_optional, np.inf, self._allowed.sum(axis=1))
        )
        self.link_sides = self.link_sides[is_needed]
        functions: dict[int, SetCost] = {}
        keys = []
        for block, program in enumerate(programs):
            program.keep_links(is_needed)
            cost = self._cost_of(block, program)
            keys.append(cost.fingerprint())
            functions.setdefault(keys[-1], cost)
            if len(functions) * split.items**2 > _MOST_PAIRS:
                raise NoSetCostError("there are too many unlike blocks")
            self._require_time()
        numbers = classes(np.array(keys, dtype=np.uint64))
        kinds = [
            Kind(functions[keys[first]], at) for first, at in zip(first_members(numbers), members(numbers), strict=True)
        ]

        # What the other blocks cannot take, a block must.
        spare = sum(kind.cost.largest * len(kind.blocks) for kind in kinds) - int((~split.is_optional).sum())
        for kind in kinds:
            kind.cost.smallest = max(kind.cost.smallest, kind.cost.largest - spare)
        if split.is_optional.any():
            kinds.append(Kind(_for_free(split.is_optional, len(self.shared)), np.array([split.blocks])))
        return kinds

    def _rows_of(self, block: int, own_rows: Ints, own_columns: Ints) -> BlockRows:
        rows, products = self._rows, self._products
        owned = np.flatnonzero(self._allowed[self.reading.roles.owner[self._owned], block])
        paid = np.append(own_columns, self._owned[owned])
        entries = self._links[:, paid].tocoo()
        parts = Parts(len(self.link_sides) + 1, entries.row.astype(np.int64), paid[entries.col], entries.data)
        program = BlockRows(rows, self.split, self.reading.roles, own_rows, parts, self._item_of)
        program.tabulate(is_kept=products.squares > 0)
        self._tabulated += program.tabulated
        spend(_WORK_A_BLOCK + _WORK_A_NONZERO * len(program.sums.line))
        self._require_time()
        return program

    def _cost_of(self, block: int, program: BlockRows) -> SetCost:
        products = self._products
        forced = np.flatnonzero(self._is_forced[:, block])
        lines = np.zeros(len(forced), dtype=np.int64)
        program.violations += Polynomials.constant(lines, np.ones(len(forced)))
        program.violations += Polynomials.linear(lines, forced, -np.ones(len(forced)))
        costs = products.pairs.only(products.pairs.line == block)
        parabolas = costs.only(np.zeros(0, dtype=np.int64))
        if self._distances is not None:
            at_best, parabolas = self._distances.of_block(block)
            costs += at_best
        return compiled(program, self._allowed[:, block], costs, parabolas, products.squares, self.shared)

    @cached_property
    def _owned(self) -> Ints:
        return np.flatnonzero(self.reading.roles.having(Role.OWNED))

    @cached_property
    def blocks(self) -> list[SetCost]:
        """The function of each block, in their order."""
        by_block = {block: kind.cost for kind in self.kinds for block in kind.blocks.tolist()}
        return [by_block[block] for block in range(len(by_block))]

    @cached_property
    def level_floors(self) -> Floats:
        """No solution has a lower level, since each block has some set."""
        floors: Floats = np.max(
            [self._rows.lower[self.shared], *(kind.cost.best_case()[2] for kind in self.kinds)], axis=0
        )
        return floors

    @cached_property
    def item_floors(self) -> Floats:
        return np.asarray(np.min([kind.cost.item_floors() for kind in self.kinds], axis=0))

    @cached_property
    def least_for_sets(self) -> float:
        """Each item pays at least its own cost and half of its best pairs, and each block its best case."""
        by_blocks = [len(kind.blocks) * kind.cost.best_case()[0] for kind in self.kinds]
        return safe_sum(np.append(self.item_floors, by_blocks))

    @property
    def least_beside_sets(self) -> float:
        return safe_sum(np.append(self.level_costs * self.level_floors, self.constant))

    @cached_property
    def is_exact(self) -> bool:
        """Whether the rows show that sets which fit the linking rows are a solution of the model, at the same score."""
        reading, roles = self.reading, self.reading.roles
        rows = reading.rows
        is_copied = roles.having(Role.SHARED) | roles.having(Role.OWNED)
        raises_others = is_copied[rows.matrix.indices] & ~rows.holds & ~reading.is_linking[rows.row_of_entry]
        is_plain = self._distances is None and len(rows.sides) == len(reading.all_rows.sides)
        return is_plain and not raises_others.any() and _owners_pay_in_full(self._tabulated, self._owned, roles.owner)

    def blocks_of(self, values: Floats) -> Ints:
        """The block of each item in a solution."""
        is_there = (self.split.places >= 0) & (values[self.split.places] > 0.5)
        return np.where(is_there.any(axis=1), is_there.argmax(axis=1), self.split.blocks)

    def values_of(self, blocks: Ints) -> Floats:
        """The model's columns, given the block of each item."""
        places = np.zeros(len(self._item_of))
        placed = np.flatnonzero(blocks < self.split.blocks)
        places[self.split.places[placed, blocks[placed]]] = 1
        values = self.reading.all_rows.least_values(places)
        if self._distances is not None:
            self._distances.complete(values)
        return self.reading.reduction.restore(values)


def formulated(reading: Reading, deadline: Deadline) -> Formulation | None:
    try:
        return Formulation(reading, deadline)
    except NoSetCostError:
        return None


def _by_block(block_of: Ints, blocks: int) -> list[Ints]:
    inside = np.flatnonzero(block_of != OUTSIDE)
    order = inside[np.argsort(block_of[inside], kind="stable")]
    return np.split(order, np.cumsum(np.bincount(block_of[inside], minlength=blocks))[:-1])


def _for_free(allowed: Bools, levels: int) -> SetCost:
    none, start = np.zeros(0, dtype=np.int64), np.zeros(1, dtype=np.int64)
    return SetCost(
        allowed=allowed.astype(np.int64),
        empty=np.zeros(2),
        effects=none.reshape(0, 3),
        values=np.zeros(0),
        columns=np.zeros((0, 7)),
        column_start=start,
        row_start=start,
        slots=none,
        factors=np.zeros(0),
        parabolas=none.reshape(0, 3),
        levels=np.full(levels, -1),
        links=none.reshape(0, 2),
    )


def _owners_pay_in_full(tabulated: list[Tabulated], owned: Ints, owner: Ints) -> bool:
    """No block without the owner needs more of a column than the owner's block, wherever the pair's other item is."""
    if not (len(owned) and tabulated):
        return not len(owned)
    columns = np.concatenate([each.columns for each in tabulated])
    tables = np.concatenate([each.tables for each in tabulated])
    is_first = owner[columns] == np.concatenate([each.first for each in tabulated])
    neither, with_owner, with_other, both = np.where(is_first[:, None], tables, tables[:, [0, 2, 1, 3]]).T

    def over_blocks(extreme: np.ufunc, values: Floats, start: float) -> Floats:
        found = np.full(len(owner), start)
        extreme.at(found, columns, values)
        return found[owned]

    apart = over_blocks(np.maximum, np.maximum(neither, with_other), -np.inf) <= over_blocks(
        np.minimum, with_owner, np.inf
    )
    together = over_blocks(np.maximum, neither, -np.inf) <= over_blocks(np.minimum, both, np.inf)
    return bool(np.isin(owned, columns).all() and (apart & together).all())
