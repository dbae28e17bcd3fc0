from collections.abc import Sequence

from orbitalshrink._native.kernels import Program
from orbitalshrink.base.arrays import Bools, Floats, Ints
from orbitalshrink.search.deadline import Deadline

class Stabiliser:
    """A permutation group, held as a few random elements. Rarely, they generate only a subgroup."""

    def __init__(self, degree: int, start: Ints, moved: Ints, images: Ints, seed: int, /) -> None:
        """The generators are compressed lists of the points that they move, and of their images."""

    def fixing(self, point: int, /) -> Stabiliser:
        """The next link of the chain. The point is its base."""

    def orbits(self) -> Ints:
        """The least point in the orbit of each."""

    def random_element(self, seed: int, /) -> Ints: ...
    @property
    def is_trivial(self) -> bool: ...

def implied_by_images(
    chain: Sequence[Stabiliser], excluded: Sequence[Bools], is_true: Bools, most_steps: int, deadline: Deadline, /
) -> tuple[Ints, Ints] | None:
    """Each level says: where the bases so far are true, these points are not. So does each image of that statement.

    The answer is a 1 for each point that those exclude, and the orbits of the elements that send true points to all
    bases. It is None if they exclude a true point. With too few steps, some images are left out.
    """

def search_by_weights(program: Program, start: Ints, seed: int, deadline: Deadline, /) -> Ints | None:
    """The best solution that local search finds. The columns are free binaries, and the first row is the objective."""

class Swaps:
    """Slices add loads to rows. A swap of two members exchanges some of one slice's loads."""

    def __init__(self, rows: Floats, members: Ints, start: Ints, pairs: Ints, loads: Floats, seed: int, /) -> None:
        """A row has two sides, and the prices of a violation and of its square. A swap has two members, and a
        compressed list of pairs of rows. `loads` has a line for each slice.
        """

    def advance(self, deadline: Deadline, /) -> bool:
        """True if it has stopped at a penalty that is the least so far."""

    def arrangement(self) -> Ints:
        """A line for each slice: whose part each member now has."""

    @property
    def penalty(self) -> float: ...
