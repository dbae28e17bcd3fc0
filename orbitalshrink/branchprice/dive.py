"""Diving with limited discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, 2019).

A dive fixes patterns of the master's solution, solves the master for what is left, and so on. Taking the second
choice at some step is one discrepancy, the third two.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeAlias, TypeVar

Partial = TypeVar("Partial")  # A solution with some patterns fixed.
Solution = TypeVar("Solution")  # The master's solution for the rest of it.
Tabu: TypeAlias = frozenset[Hashable]


class Diver(Protocol[Partial, Solution]):
    """What a dive needs to know of a problem."""

    def relax(self, partial: Partial) -> Solution | None:
        """None if the descent ends here: all is fixed, or the rest cannot beat the incumbent."""

    def choices(self, partial: Partial, solution: Solution, tabu: Tabu) -> Iterator[tuple[Partial, Tabu]]:
        """Ways on, best first, without the `tabu` patterns. Each comes with the keys of the patterns that it chose."""


@dataclass
class _Fork(Generic[Partial]):
    choices: Iterator[tuple[Partial, Tabu]]
    tabu: Tabu
    discrepancies: int
    retries: int


def dive(
    diver: Diver[Partial, Solution], root: Partial, discrepancies: int = 0, retries: int = 0
) -> Iterator[tuple[Partial, Solution | None]]:
    """Yields each partial solution that it visits, with the master's solution if the descent goes on from there.

    A descent has so many `discrepancies` at most. At each step, so many `retries` after a choice that fails at once
    count as none. A pattern that was passed over is tabu below, since the descent that took it has been made.
    """
    forks: list[_Fork[Partial]] = []

    def visit(partial: Partial, tabu: Tabu, discrepancies: int) -> Solution | None:
        if (solution := diver.relax(partial)) is not None:
            forks.append(_Fork(diver.choices(partial, solution, tabu), tabu, discrepancies, retries))
        return solution

    yield root, visit(root, frozenset(), discrepancies)
    while forks:
        fork = forks[-1]
        if fork.discrepancies < 0 or (choice := next(fork.choices, None)) is None:
            forks.pop()
            continue
        child, chosen = choice
        solution = visit(child, fork.tabu, fork.discrepancies)
        fork.tabu |= chosen
        if solution is None and fork.retries:
            fork.retries -= 1
        else:
            fork.discrepancies -= 1
        yield child, solution
