"""What a pricer is, what it is asked, and what it answers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Protocol

from orbitalshrink.base.arrays import Bools, Floats
from orbitalshrink.model.model import Model
from orbitalshrink.search.deadline import Deadline


class Effort(Enum):
    """How hard a pricer must try."""

    QUICK = "quick"  # It may miss that a pattern beats the threshold.
    THOROUGH = "thorough"  # It finds a pattern that beats the threshold, or shows that there is none.
    EXACT = "exact"  # It finds the best pattern, if that beats the threshold.

    def is_met(self, found: bool, complete: bool) -> bool:
        """By a search that has `found` a pattern above the threshold or not, and that was `complete` or cut short."""
        return complete or self is Effort.QUICK or (self is Effort.THOROUGH and found)


@dataclass(frozen=True, eq=False)
class PricingRequest:
    """Find patterns between `lower` and `upper` whose profit, `profits @ pattern`, is above the `threshold`.

    In column generation, a pattern's reduced cost is the threshold less its profit.
    The caller has use for about `wanted` patterns, which should differ in the columns that are marked as `items`.
    """

    profits: Floats
    lower: Floats
    upper: Floats
    threshold: float = -math.inf
    effort: Effort = Effort.EXACT
    wanted: int = 1
    items: Bools | None = None
    deadline: Deadline = field(default_factory=Deadline)
    seed: int = 0

    def improving(self, patterns: Iterable[Floats]) -> list[Floats]:
        """Those that beat the threshold, best first, and each once."""
        distinct = {pattern.tobytes(): pattern for pattern in patterns if self.profits @ pattern > self.threshold}
        return sorted(distinct.values(), key=lambda pattern: -(self.profits @ pattern))


@dataclass(frozen=True, eq=False)
class Priced:
    """Patterns that beat the threshold, best first, and a bound on the profit of every pattern that beats it.

    A pricer that could not do what the effort asks says that it `gave_up`. Its patterns and its bound still count.
    """

    patterns: Sequence[Floats] = ()
    bound: float = math.inf
    gave_up: bool = False


class Pricer(Protocol):
    """One object serves one block. A pattern is a solution of that block, whose own costs play no part."""

    def supports(self, block: Model) -> bool:
        """Whether this pricer accounts for every row, bound and type of the block.

        It is asked first and once. It should be cheap, and may keep what it learns.
        """

    def price(self, request: PricingRequest) -> Priced:
        """The request's bounds lie within the block's, do not cross, and are whole for integer columns."""
