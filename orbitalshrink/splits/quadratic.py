"""The quadratic parts of a model that a set's cost can hold: products of places, squares, and distances to a centre."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, classes, first_members
from orbitalshrink.model.constraints import QuadraticRow
from orbitalshrink.model.model import Model
from orbitalshrink.splits.inequalities import Inequalities
from orbitalshrink.splits.polynomials import Polynomials
from orbitalshrink.splits.set_cost import NoSetCostError
from orbitalshrink.structure.split import OUTSIDE, Split


@dataclass(frozen=True, eq=False)
class Products:
    """The objective's products. `pairs` has a line for each block, and `squares` an entry for each column."""

    pairs: Polynomials
    squares: Floats


def products_of(model: Model, rows: Inequalities, split: Split) -> Products:
    first, second, values = model.products.first, model.products.second, model.sense * model.products.coefficients
    block, item = split.block_of_column, split.item_of_column
    is_of_places = rows.is_place[first] & rows.is_place[second]
    is_pair = is_of_places & (block[first] == block[second])
    is_never = is_of_places & ~is_pair & (item[first] == item[second])
    # From 0 on, a square grows with its column.
    is_square = (first == second) & ~is_of_places & (values > 0) & (rows.lower[first] >= 0) & (block[first] != OUTSIDE)
    is_square &= rows.lower[first] < rows.upper[first]
    if not (is_pair | is_never | is_square).all():
        raise NoSetCostError("a product of the objective is neither of two places in a block nor a growing square")
    ones, others = np.sort([item[first], item[second]], axis=0)
    pairs = Polynomials(block[first], ones, others, values).only(is_pair)
    return Products(pairs, np.bincount(first[is_square], values[is_square], model.columns).astype(float))


class Distances:
    """Rows `q(centre) <= charge + M (1 - place)`, with q a sum of convex parabolas in the centre's coordinates.

    A set pays at least the least of its items' q over all centres. That has a closed form, so the charges and the
    centres need no values. An item that is elsewhere pays at least nothing, whatever the M.
    """

    def __init__(self, model: Model, rows: Inequalities, split: Split) -> None:
        self._model, self._split = model, split
        row, first, second, value, sides = _terms(model)
        is_square = first == second
        is_centre = np.isin(np.arange(model.columns), first[is_square])
        is_linear = second < 0
        is_place = is_linear & rows.is_place[first]
        is_charge = is_linear & ~is_place & ~is_centre[first]
        is_one_each = all(np.array_equal(row[each], np.arange(len(sides))) for each in (is_place, is_charge))
        _require(is_one_each and (is_linear | is_square).all() and (value[is_square] > 0).all())

        self.charges, self._places, self._sizes = first[is_charge], first[is_place], -value[is_charge]
        self._switches, self._sides = value[is_place], sides
        # One entry for each row and coordinate.
        on_centre = is_centre[first]
        entry = classes(row[on_centre], first[on_centre])
        heads = first_members(entry)
        self._row, self._centre = row[on_centre][heads], first[on_centre][heads]
        self._squares = np.bincount(entry, (value * is_square)[on_centre], len(heads))
        self._slopes = np.bincount(entry, (value * is_linear)[on_centre], len(heads))
        self._weights = rows.costs[self.charges] / self._sizes
        self._require_own_columns(rows)

    def _require_own_columns(self, rows: Inequalities) -> None:
        model, split, charges = self._model, self._split, self.charges
        block, item = split.block_of_column, split.item_of_column[self._places]
        _require((self._sizes > 0).all() and (self._weights >= 0).all() and (self._squares > 0).all())
        _require((model.lower[charges] == 0).all() and (rows.signs[charges] > 0).all())
        _require(
            (block[self._centre] == block[self._places][self._row]).all() and not rows.is_place[self._centre].any()
        )
        # A charge is paid once: it has one item, and one row in each block.
        _require(len(np.unique(charges)) == len(first_members(classes(charges, item))))
        _require(len(first_members(classes(charges, self._places))) == len(charges))
        is_elsewhere = (np.bincount(model.matrix.indices, minlength=model.columns) > 0) & (block != OUTSIDE)
        _require(not is_elsewhere[charges].any() and not rows.costs[self._centre].any())

    def of_block(self, block: int) -> tuple[Polynomials, Polynomials]:
        """What each item pays even at its own best centre, and the three sums of each coordinate's parabola."""
        is_here = self._split.block_of_column[self._places] == block
        item = self._split.item_of_column[self._places]
        heights = self._slopes**2 / (4 * self._squares)
        least = self._switches - self._sides - np.bincount(self._row, heights, len(item))
        paid = Polynomials.linear(np.zeros(len(item), dtype=np.int64), item, self._weights * least).only(is_here)

        here = is_here[self._row]
        row = self._row[here]
        lines = 3 * classes(self._centre[here]) + np.arange(3)[:, None]
        values = self._weights[row] * np.array([self._squares[here], self._slopes[here], heights[here]])
        return paid, Polynomials.linear(lines.ravel(), np.tile(item[row], 3), values.ravel())

    def complete(self, values: Floats) -> None:
        """Set the centres and the charges, given the places."""
        model, centre = self._model, self._centre
        weights = (self._weights * values[self._places])[self._row]
        squares, slopes = (np.bincount(centre, weights * each, model.columns) for each in (self._squares, self._slopes))
        best = -slopes[centre] / np.where(squares[centre] > 0, 2 * squares[centre], 1)
        # A block without items takes the mean of all, which is within reach of any M that was meant to be enough.
        means = np.bincount(centre, -self._slopes / (2 * self._squares))[centre] / np.bincount(centre)[centre]
        values[centre] = np.clip(np.where(squares[centre] > 0, best, means), model.lower[centre], model.upper[centre])

        at = values[centre]
        distances = np.bincount(self._row, (self._squares * at + self._slopes) * at, len(self._sides))
        values[self.charges] = 0
        np.maximum.at(
            values, self.charges, (distances + self._switches * values[self._places] - self._sides) / self._sizes
        )


def _terms(model: Model) -> tuple[Ints, Ints, Ints, Floats, Floats]:
    """The row, the columns and the value of each term, and each row's upper side."""
    rows = [each for each in model.constraints if isinstance(each, QuadraticRow) and np.isinf(each.upper - each.lower)]
    _require(len(rows) == len(model.constraints))
    signs = np.array([1.0 if np.isfinite(each.upper) else -1.0 for each in rows])
    sides = np.array([min(each.upper, -each.lower) for each in rows])
    _require(np.isfinite(sides).all())
    row = np.repeat(np.arange(len(rows)), [len(each.terms) for each in rows])
    first, second = np.concatenate([(each.terms.first, each.terms.second) for each in rows], axis=1)
    return row, first, second, signs[row] * np.concatenate([each.terms.coefficients for each in rows]), sides


def _require(holds: object) -> None:
    if not holds:
        raise NoSetCostError("a constraint is neither a linear row nor an item's distance from its block's centre")
