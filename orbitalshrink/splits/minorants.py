"""Continuous columns that a block's set does not decide one by one, such as two rates of overtime.

For a given set they are a small LP. Its dual solution gives a linear function of the places that is below the LP's
value for every set, and meets it at this one (Benders, 1962). These functions are kept, and one column above them
takes the LP's place. An LP with few rows has few such functions, so some random sets mostly bring them all.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, Matrix, classes, components, members, owners
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import part_of
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.state import Status
from orbitalshrink.structure.split import OUTSIDE, Split

_SAMPLES = 40  # Random sets for each LP.
_MOST_PROGRAMS, _MOST_ROWS = 100, 12
_PENALTY = 100.0  # On a unit by which a row is missed, as a multiple of the dearest way to meet a unit of any.
_NOISE = 1e-12  # Relative: a dual value or a reduced cost of this size is the LP's rounding error.


@dataclass
class _Program:
    """The LP of some `rows` and `columns`. `by_places` has the rows' other entries."""

    rows: Ints
    columns: Ints
    model: Model
    by_places: Matrix
    functions: dict[bytes, tuple[Floats, float]] = field(default_factory=dict)  # The duals and the constant of each.

    def __post_init__(self) -> None:
        # With rows that may be missed at a price, every set has dual values.
        model, rows = self.model, len(self.rows)
        price = _PENALTY * max(1.0, np.abs(model.costs).max() / np.abs(model.matrix.data).min())
        slacks = sparse.eye_array(rows)
        elastic = Model(
            sparse.hstack([model.matrix, slacks, -slacks]),
            np.append(model.costs, np.full(2 * rows, price)),
            row_lower=model.row_lower,
            row_upper=model.row_upper,
            lower=np.append(model.lower, np.zeros(2 * rows)),
            upper=np.append(model.upper, np.full(2 * rows, np.inf)),
        )
        self._lp = LinearProgram(elastic)

    def learn(self, places: Floats, deadline: Deadline) -> bool:
        """Whether these places bring a new function. It holds by weak duality, whatever the duals are."""
        model, taken = self.model, self.by_places @ places
        self._lp.set_sides(model.row_lower - taken, model.row_upper - taken)
        if self._lp.solve(deadline) != Status.OPTIMAL:
            return False
        duals = self._lp.solution().duals
        duals = duals * (np.abs(duals) > _NOISE * np.abs(duals).max()) + 0.0
        reduced_costs = model.costs - duals @ model.matrix
        reduced_costs *= np.abs(reduced_costs) > _NOISE * (np.abs(model.costs) + np.abs(duals) @ abs(model.matrix))
        constant = _least(duals, model.row_lower, model.row_upper) + _least(reduced_costs, model.lower, model.upper)
        key = duals.astype(np.float32).tobytes()
        if key in self.functions or not np.isfinite(constant):
            return False
        self.functions[key] = duals, constant
        return True


class Minorants:
    def __init__(self, model: Model, programs: list[_Program]) -> None:
        self._model, self._programs = model, programs

    @classmethod
    def of(cls, model: Model, split: Split, is_choice: Bools, deadline: Deadline) -> "Minorants | None":
        """None unless each such column is in a small LP whose rows hold nothing else but places."""
        matrix, is_place = model.matrix, split.item_of_column >= 0
        is_other = ~is_place[matrix.indices]
        row, column = owners(matrix.indptr)[is_other], matrix.indices[is_other]
        piece = components(model.columns + model.rows, column, model.columns + row)
        vertices = np.flatnonzero(np.isin(piece, piece[np.flatnonzero(is_choice)]))
        is_inside = np.append(~model.integer & (split.block_of_column != OUTSIDE), split.block_of_row != OUTSIDE)
        if not model.linear or not is_inside[vertices].all():
            return None
        pieces = [vertices[at] for at in members(classes(piece[vertices]))]
        if len(pieces) > _MOST_PROGRAMS or max((each >= model.columns).sum() for each in pieces) > _MOST_ROWS:
            return None

        programs, scores = [], replace(model, costs=model.sense * model.costs, maximize=False)
        for each in pieces:
            columns, rows = each[each < model.columns], each[each >= model.columns] - model.columns
            by_places = sparse.csr_array(matrix[rows].multiply(is_place))
            programs.append(_Program(rows, columns, part_of(scores, rows, columns), by_places))
        minorants = cls(model, programs)
        random = np.random.default_rng(0)
        for share in np.linspace(0, min(1, 2.5 / split.blocks), _SAMPLES):
            # All blocks get the same set, so that like blocks get the same functions.
            is_taken = np.append(random.random(split.items) < share, False)
            minorants.learn(1.0 * is_taken[split.item_of_column], deadline)
        return minorants

    def learn(self, places: Floats, deadline: Deadline) -> bool:
        """Whether these values of the places bring a new function."""
        return sum(program.learn(places, deadline) for program in self._programs) > 0

    def relaxation(self) -> Reduction:
        """Each LP's first column stands for its value. The others are fixed, and left to an engine later."""
        model = self._model
        lower, upper, costs = model.lower.copy(), model.upper.copy(), model.costs.copy()
        cuts, constants = [], []
        for program in self._programs:
            value = program.columns[0]
            lower[program.columns] = upper[program.columns] = costs[program.columns] = 0
            lower[value], upper[value], costs[value] = -np.inf, np.inf, model.sense
            alone = sparse.csr_array(([1.0], ([0], [value])), (1, model.columns))
            for duals, constant in program.functions.values():
                cuts.append(alone + sparse.csr_array(duals[None]) @ program.by_places)
                constants.append(constant)
        kept = np.delete(np.arange(model.rows), np.concatenate([program.rows for program in self._programs]))
        return Reduction(
            Model(
                sparse.vstack([model.matrix[kept], *cuts]),
                costs,
                row_lower=np.append(model.row_lower[kept], constants),
                row_upper=np.append(model.row_upper[kept], np.full(len(cuts), np.inf)),
                lower=lower,
                upper=upper,
                integer=model.integer,
                maximize=model.maximize,
                offset=model.offset,
            )
        )


def _least(prices: Floats, lower: Floats, upper: Floats) -> float:
    """Of `prices @ x` between the limits."""
    return float(prices @ np.select([prices > 0, prices < 0], [lower, upper], 0.0))
