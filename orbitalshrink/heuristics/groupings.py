"""The ways to cut a model's columns into groups, a few of which a neighbourhood frees."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Ints, classes, owners
from orbitalshrink.model.model import Model
from orbitalshrink.structure.assignment import item_rows
from orbitalshrink.structure.blocks import Blocks
from orbitalshrink.symmetry.axes import Axis

NO_GROUP = -1
_FEWEST_GROUPS = 3


@dataclass(frozen=True, eq=False)
class Grouping:
    """The group of each column, numbered from 0. A column of no group is freed with any that shares a row with it.

    A grouping that `keeps_only_nonzeros` fixes no column at 0: the rows do that, as far as it is necessary.
    One that `follows_the_lp` frees first what the LP relaxation would set otherwise, as RINS does.
    """

    name: str
    groups: Ints
    keeps_only_nonzeros: bool = False
    follows_the_lp: bool = False

    @property
    def count(self) -> int:
        return int(self.groups.max(initial=NO_GROUP)) + 1

    def with_more_columns(self, count: int) -> "Grouping":
        return replace(self, groups=np.append(self.groups, np.full(count, NO_GROUP)))


def groupings_of(model: Model, blocks: Blocks | None, dependent: Bools) -> list[Grouping]:
    """The likeliest to pay come first. Dependent columns are always free, so they are in no group."""
    labels = {} if blocks is None else {"blocks": _block_of(model, blocks), "like columns": _class_of(model, blocks)}
    labels["items"] = _item_of(model)
    labels["columns"] = np.arange(model.columns)
    found = [Grouping(name, _numbered(np.where(dependent, NO_GROUP, each))) for name, each in labels.items()]
    found.insert(-1, Grouping("nonzeros", found[-1].groups, keeps_only_nonzeros=True))
    distinct: dict[tuple[bytes, bool], Grouping] = {}
    for each in found:
        distinct.setdefault((each.groups.tobytes(), each.keeps_only_nonzeros), each)
    guided = [Grouping("relaxation", found[-1].groups, follows_the_lp=True)] * bool(model.linear and model.costs.any())
    return [each for each in [*distinct.values(), *guided] if each.count >= _FEWEST_GROUPS]


def groupings_by_axes(axes: list[Axis], dependent: Bools) -> list[Grouping]:
    """Some people in all weeks, some weeks, or some tables."""
    found = [Grouping("axis", _numbered(np.where(dependent, NO_GROUP, axis.owners))) for axis in axes]
    return [each for each in found if each.count >= _FEWEST_GROUPS]


def _block_of(model: Model, blocks: Blocks) -> Ints:
    labels = np.full(model.columns, NO_GROUP)
    for block, columns in enumerate(columns for kind in blocks.kinds for columns in kind.columns):
        labels[columns] = block
    return labels


def _class_of(model: Model, blocks: Blocks) -> Ints:
    """The same column of all like blocks, such as one item or one shift. Related ones make a window of linking rows."""
    return np.where(_block_of(model, blocks) == NO_GROUP, NO_GROUP, blocks.partition.columns)


def _item_of(model: Model) -> Ints:
    labels = np.full(model.columns, NO_GROUP)
    rows = model.matrix[np.flatnonzero(item_rows(model))]
    labels[rows.indices] = owners(rows.indptr)
    return labels


def _numbered(labels: Ints) -> Ints:
    numbers = np.full(len(labels), NO_GROUP)
    numbers[labels != NO_GROUP] = classes(labels[labels != NO_GROUP])
    return numbers
