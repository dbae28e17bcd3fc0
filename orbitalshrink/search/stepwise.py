"""A search that is written as a generator."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.protocol import Promise, Turn
from orbitalshrink.search.work import spend, spent

_STEP = 3e-3  # Seconds of work that a step costs besides its LPs and kernels. So no step is free, and every turn ends.


@dataclass(frozen=True)
class Stepwise:
    """Its `steps` yield after each small piece of work, such as a node."""

    name: str
    steps: Iterator[object]
    promise: Promise = field(default_factory=Promise)

    def advance(self, turn: Turn) -> bool:
        with working_as(self.name):
            before = spent()
            for _ in self.steps:
                spend(_STEP)
                turn.count((spent() - before) / 1e9)
                before = spent()
                if turn.over:
                    return True
        return False
