"""What the searches that use the whole group share. Each part is found by the first search that asks for it."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from orbitalshrink.model.model import Model
from orbitalshrink.search.deadline import Deadline, short_step
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.work import spend
from orbitalshrink.symmetry.group import Symmetry, formulation_group

if TYPE_CHECKING:
    from orbitalshrink.symmetry.axes import Axis
    from orbitalshrink.symmetry.literals import LiteralGroup

Part = TypeVar("Part")

_SHARE = 0.3  # Of the time left, what each part may take.
_WORK_A_NONZERO = 2e-6


def spend_on_the_group(model: Model) -> None:
    spend(_WORK_A_NONZERO * model.matrix.nnz)


class WholeGroup:
    """Each part may take so many `seconds`."""

    def __init__(self, model: Model, deadline: Deadline, seconds: float) -> None:
        self._model, self._deadline, self._seconds = model, deadline, seconds
        self._parts: dict[str, Any] = {}
        self._lock = threading.RLock()

    @property
    def symmetry(self) -> Symmetry:
        return self._once("symmetry", lambda deadline: formulation_group(self._model, deadline))

    @property
    def literals(self) -> "LiteralGroup":
        from orbitalshrink.symmetry.literals import literal_group

        symmetry = self.symmetry
        return self._once("literals", lambda deadline: literal_group(self._model, symmetry, deadline))

    @property
    def axes(self) -> "list[Axis]":
        from orbitalshrink.symmetry.axes import find_axes

        symmetry = self.symmetry
        return self._once("axes", lambda deadline: find_axes(self._model, symmetry, deadline))

    def _once(self, name: str, find: Callable[[Deadline], Part]) -> Part:
        with unpaused(), self._lock:  # A search that paused here would block the others.
            if name not in self._parts:
                spend_on_the_group(self._model)
                self._parts[name] = find(short_step(self._deadline, self._seconds, _SHARE))
            part: Part = self._parts[name]
            return part
