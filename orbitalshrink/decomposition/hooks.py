"""The optional methods and attributes of a slave, read once."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition.slave import Context, Verdict
from orbitalshrink.model.cuts import Strengthening
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition


@dataclass(frozen=True)
class Hooks:
    """A slave's attributes of these names. It may set them in `declines`, so they are read after that."""

    partition: Callable[[Model], Partition] | None = None
    own_search: Callable[[Context], object] | None = None
    strengthen: Callable[[Context], Strengthening] | None = None
    lift: Callable[[Floats, Context], Verdict] | None = None
    companion: Callable[[Context], object] | None = None
    picture: Callable[[Floats], str] | None = None
    preliminary: bool = False
    nonlinear: bool = False

    @classmethod
    def of(cls, slave: object) -> "Hooks":
        found: dict[str, Any] = {hook.name: getattr(slave, hook.name, hook.default) for hook in fields(cls)}
        return cls(**found)
