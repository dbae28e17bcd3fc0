"""The axes of a model: sets such as people, weeks or the tables of one week, whose members can be swapped freely.

A member is no column or row, but a part of an orbit. So the axes are sought among the group's systems of imprimitivity:
the ways to cut an orbit into parts that each symmetry keeps together. Each swap is checked against the model.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from orbitalshrink._native.groups import Stabiliser
from orbitalshrink.base.arrays import Ints, classes, components, first_members, members, row_maxima
from orbitalshrink.model.model import Model
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.symmetry.coloured_graph import Graph
from orbitalshrink.symmetry.group import Symmetry
from orbitalshrink.symmetry.literals import stabiliser_of
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.permutation import Permutation

NO_MEMBER = -1

_LARGEST_ORBIT, _MOST_ORBITS, _MOST_SUBORBITS = 5000, 8, 12  # That are looked into.
_FEWEST_MEMBERS, _MOST_MEMBERS = 3, 400
_MOST_MOVED = 10_000_000  # Columns and rows, in all swaps of an axis.
_ELEMENTS = 16  # Random ones, which stand for the generators.
_TRIES = 2  # Pairs of parts that are tried for a swap.
_MOST_TIE_BREAKS, _MORE_STAYING = 64, 8
_WORK_A_VERTEX = 3e-7  # Seconds for one refinement, for the work clock.


@dataclass(frozen=True, eq=False)
class Axis:
    """`swaps` has a symmetry for each pair of members of one family. Tables form a family in each week."""

    columns: int
    families: Ints
    swaps: dict[tuple[int, int], Permutation]

    @property
    def size(self) -> int:
        return len(self.families)

    @property
    def family_count(self) -> int:
        return int(self.families.max()) + 1

    @cached_property
    def owners(self) -> Ints:
        """The member that each column belongs to: the only one whose swaps mostly move it."""
        counts = np.zeros((self.size, self.columns), dtype=np.int16)
        for pair, swap in self.swaps.items():
            counts[np.ix_(np.array(pair), swap.columns)] += 1
        is_involved = 2 * counts.astype(np.int32) > self.size // self.family_count
        return np.where(is_involved.sum(axis=0) == 1, is_involved.argmax(axis=0), NO_MEMBER)

    def row_owners(self, model: Model) -> Ints:
        """The member that has all of a row's columns."""
        start, of_entries = model.matrix.indptr, self.owners[model.matrix.indices]
        highest, lowest = row_maxima(start, of_entries, NO_MEMBER), -row_maxima(start, -of_entries)
        return np.where(highest == lowest, highest, NO_MEMBER).astype(np.int64)


@dataclass(frozen=True)
class _System:
    """The vertices of one orbit, in ascending order, and the part of each."""

    vertices: Ints
    parts: Ints

    @property
    def size(self) -> int:
        return int(self.parts.max()) + 1

    def action_of(self, element: Ints) -> Ints:
        return self.parts[np.searchsorted(self.vertices, element[self.vertices[first_members(self.parts)]])]


def find_axes(model: Model, symmetry: Symmetry, deadline: Deadline) -> list[Axis]:
    """Of a linear model, as far as the time allows. Those with fewer members come first."""
    if not symmetry.generators:
        return []
    degree = model.columns + model.rows
    group = stabiliser_of(degree, [each.on_vertices(model.columns) for each in symmetry.generators], 0)
    elements = [group.random_element(seed) for seed in range(_ELEMENTS)]
    form, axes = NormalForm(model), list[Axis]()
    for system, others in sorted(_systems(group, elements, deadline), key=lambda found: -found[0].size):
        known = (next(iter(axis.swaps.values())).as_array(model.columns, model.rows) for axis in axes)
        if any((system.action_of(each) != np.arange(system.size)).sum() == 2 for each in known):
            continue
        for other in others[:_TRIES]:
            if not deadline.expired and (swap := _swap(form, system, other, deadline)) is not None:
                axes += _conjugates(swap, other, system, elements, model)
                break
    return axes[::-1]


def _systems(group: Stabiliser, elements: list[Ints], deadline: Deadline) -> Iterator[tuple[_System, list[int]]]:
    """Each with the parts that might be swapped with its first, one of each orbit of that part's stabiliser."""
    orbits = [each for each in members(classes(group.orbits())) if _FEWEST_MEMBERS <= len(each) <= _LARGEST_ORBIT]
    for vertices in sorted(orbits, key=len)[:_MOST_ORBITS]:
        if deadline.expired:
            return
        suborbits = classes(group.fixing(vertices[0]).orbits()[vertices])
        partners = first_members(suborbits)[np.argsort(np.bincount(suborbits), kind="stable")]
        moves = np.searchsorted(vertices, np.array([element[vertices] for element in elements]))
        found = (_finest_parts(moves, partner) for partner in islice(partners, _MOST_SUBORBITS))
        for parts in {each.tobytes(): each for each in found}.values():
            if _FEWEST_MEMBERS <= parts.max() + 1 <= _MOST_MEMBERS:
                yield _System(vertices, parts), [part for part in dict.fromkeys(parts[partners].tolist()) if part]


def _finest_parts(moves: Ints, partner: int) -> Ints:
    """Those in which the first point is with its partner. Points of one part must have their images in one part."""
    size = moves.shape[1]
    least = np.where(np.arange(size) == partner, 0, np.arange(size))
    while True:
        joined = components(size, np.append(moves, np.arange(size)), np.append(moves[:, least], least))
        if np.array_equal(joined, least):
            return classes(least)
        least = joined


def _swap(form: NormalForm, system: _System, other: int, deadline: Deadline) -> Permutation | None:
    """A symmetry that swaps the first part with another, and moves as little else as refinement can tell."""
    swapped = np.arange(system.size)
    swapped[[0, other]] = other, 0
    before, after = (_coloured(form.graph(), system.vertices, parts) for parts in (system.parts, swapped[system.parts]))
    shuffled = np.random.default_rng(0).permutation(len(before))
    for step in range(_MOST_TIE_BREAKS):
        deadline.spend(2 * _WORK_A_VERTEX * len(before))
        sizes = np.bincount(before.colours)
        if not np.array_equal(sizes, np.bincount(after.colours)):
            return None
        if sizes.max() == 1:
            break
        # What can stay in place does so. The first few vertices settle what the many others could not agree on.
        can_stay = (before.colours == after.colours) & (sizes[before.colours] > 1)
        sources = targets = shuffled[can_stay[shuffled]][: min(len(before), _MORE_STAYING**step)]
        if not len(sources):
            sources, targets = (np.flatnonzero(graph.colours == np.argmax(sizes > 1))[:1] for graph in (before, after))
        before, after = before.fixing(sources), after.fixing(targets)
    sources, targets = (np.argsort(graph.colours, kind="stable") for graph in (before, after))
    swap = Permutation.of_vertices(sources, targets, form.model.columns)
    if not (len(swap.columns) and form.is_symmetry(swap)):
        return None
    action = system.action_of(swap.as_array(form.model.columns, form.model.rows))
    return swap if np.array_equal(action, swapped) else None


def _coloured(graph: Graph, vertices: Ints, parts: Ints) -> Graph:
    colours = graph.colours.copy()
    colours[vertices] = len(graph) + parts
    return replace(graph, colours=colours).refined()


def _conjugates(swap: Permutation, other: int, system: _System, elements: list[Ints], model: Model) -> list[Axis]:
    """The axis of all swaps like this one, unless they are too many."""
    actions = [system.action_of(element).tolist() for element in elements]
    first = swap.on_vertices(model.columns)
    pairs, swaps = [(0, other)], {(0, other): first}
    for pair in pairs:
        if len(pairs) * len(first[0]) > _MOST_MOVED:
            return []
        for element, action in zip(elements, actions, strict=True):
            one, another = sorted(action[member] for member in pair)
            if (one, another) not in swaps:
                swaps[one, another] = element[swaps[pair][0]], element[swaps[pair][1]]
                pairs.append((one, another))
    families = classes(components(system.size, *np.transpose(pairs)))
    sizes = np.bincount(families)
    if len(pairs) < (sizes * (sizes - 1) // 2).sum() or sizes.min() < _FEWEST_MEMBERS:
        return []
    permutations = {pair: Permutation.of_vertices(*each, model.columns) for pair, each in swaps.items()}
    return [Axis(model.columns, families, permutations)]
