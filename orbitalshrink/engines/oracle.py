"""What a search of the master needs from whoever answers its points."""

from typing import Protocol

from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.cuts import Boxes, Cut, Nogood


class Oracle(Protocol):
    """The engine keeps no solution. It searches for points that score less than `cutoff`, until none is left."""

    @property
    def cutoff(self) -> float: ...

    @property
    def finished(self) -> bool: ...

    @property
    def nogoods(self) -> Boxes: ...

    def ask(self, point: Floats) -> Nogood:
        """Deal with a point, and return a box around it that needs no further search."""

    def take_cuts(self) -> list[Cut]:
        """The cuts found since the last call."""

    def note_progress(self, bound: float, nodes: int) -> None:
        """No point that is still to be asked about scores less than `bound`."""
