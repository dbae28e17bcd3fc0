"""What the formulation group has beyond its orbits: complements, and axes."""

from dataclasses import dataclass

from orbitalshrink.model.model import Model
from orbitalshrink.report.summary import group_order
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.symmetry.axes import find_axes
from orbitalshrink.symmetry.group import Symmetry
from orbitalshrink.symmetry.literals import literal_group

_MOST_NONZEROS = 300_000


@dataclass(frozen=True)
class AxisSize:
    """So many `families`, each of whose `members` can be swapped freely."""

    families: int
    members: int

    def __str__(self) -> str:
        return f"{self.members:,}" + f" in each of {self.families:,}" * (self.families > 1)


@dataclass(frozen=True)
class GroupFindings:
    log10_order_with_complements: float | None
    axes: list[AxisSize]

    def lines(self) -> dict[str, str | None]:
        order = self.log10_order_with_complements
        return {
            "complemented": None if order is None else group_order(order),
            "axes": ", ".join(map(str, self.axes)) or None,
        }


def group_findings(model: Model, symmetry: Symmetry, deadline: Deadline) -> GroupFindings | None:
    if not model.linear or symmetry.log10_order is None or model.matrix.nnz > _MOST_NONZEROS:
        return None
    literals, axes = literal_group(model, symmetry, deadline), find_axes(model, symmetry, deadline)
    sizes = [AxisSize(axis.family_count, axis.size // axis.family_count) for axis in axes]
    return GroupFindings(literals.log10_order if literals.has_complements else None, sizes)
