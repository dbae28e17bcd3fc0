"""A step from one model to another, with its way back."""

from collections.abc import Callable
from dataclasses import dataclass

from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.model import Model


@dataclass(frozen=True)
class Reduction:
    """A model whose optimum is no worse than another's, and the way from its solutions back to that one's."""

    model: Model
    restore: Callable[[Floats], Floats] = lambda values: values

    def then(self, step: Callable[[Model], "Reduction"]) -> "Reduction":
        return self.followed_by(step(self.model))

    def followed_by(self, inner: "Reduction") -> "Reduction":
        return Reduction(inner.model, lambda values: self.restore(inner.restore(values)))
