"""Coloured graphs with labelled edges, and their reduction to what a group back end has to look at."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Ints, classes, components, entries, first_members, owners


@dataclass(frozen=True)
class SimpleGraph:
    """No labels and no repeated edges. `edges` has two columns."""

    colours: Ints
    edges: Ints


@dataclass(frozen=True)
class Graph:
    """Adjacency lists. `vertices` gives each vertex's number in the model's whole graph, in ascending order."""

    start: Ints
    neighbour: Ints
    label: Ints
    colours: Ints
    vertices: Ints

    def __len__(self) -> int:
        return len(self.vertices)

    def refined(self) -> "Graph":
        return replace(self, colours=kernels.refine(self.start, self.neighbour, self.label, self.colours))

    def fixing(self, vertices: Ints) -> "Graph":
        """Give each of these vertices a colour of its own, in this order, and refine. The graph must be equitable."""
        at = np.searchsorted(self.vertices, vertices)
        is_present = np.append(self.vertices, -1)[at] == vertices
        at = at[is_present]
        colours = self.colours.copy()
        colours[at] = -1 - np.arange(len(at))
        colours = kernels.refine(self.start, self.neighbour, self.label, colours, was_equitable=True)
        return replace(self, colours=colours)

    def movable_subgraph(self) -> "Graph":
        """Without the vertices that are alone in their colour. The colouring is equitable, so the group is the same."""
        kept = np.flatnonzero(np.bincount(self.colours)[self.colours] > 1)
        edges = self.start, self.neighbour, self.label
        if len(kept) < len(self):
            edges = kernels.subgraph(*edges, kept)
        return Graph(*edges, self.colours[kept], self.vertices[kept])

    def independent_components(self) -> list["Graph"]:
        """The subgraphs of an equitable graph that have neither an edge nor a colour in common."""
        # All vertices of a colour see the same colours, so one of each tells which colours are joined.
        leaders = first_members(self.colours)
        tails = np.repeat(self.colours[leaders], np.diff(self.start)[leaders])
        heads = self.colours[self.neighbour[entries(self.start, leaders)]]
        component = components(self.colours.max(initial=0) + 1, tails, heads)[self.colours]

        # In this order each component is a range of vertices.
        order = np.argsort(component, kind="stable")
        start, neighbour, label = kernels.subgraph(self.start, self.neighbour, self.label, order)
        colours = self.colours[order]
        vertices = self.vertices[order]
        subgraphs = []
        for low, high in pairwise([*first_members(component[order]).tolist(), len(self)]):
            edges = slice(start[low], start[high])
            lists = start[low : high + 1] - start[low], neighbour[edges] - low, label[edges]
            subgraphs.append(Graph(*lists, colours[low:high], vertices[low:high]))
        return subgraphs

    def simple(self) -> SimpleGraph:
        """The same group without edge labels. New vertices, which carry the labels, come after the old ones."""
        tail = owners(self.start)
        once = tail > self.neighbour
        row, column, label = tail[once], self.neighbour[once], self.label[once]
        # Between two colours one label can go without saying: take the most frequent.
        pair = classes(self.colours[row], self.colours[column])
        kind = classes(pair, label)
        by_frequency = np.lexsort((kind, -np.bincount(kind)[kind]))
        most_frequent = kind[by_frequency[first_members(pair[by_frequency])]]
        plain = kind == most_frequent[pair]
        # The other edges pass through one new vertex for each row and label.
        carrier = classes(row[~plain], label[~plain])
        first = first_members(carrier)
        edges = [
            (row[plain], column[plain]),
            (carrier + len(self), column[~plain]),
            (np.arange(len(first)) + len(self), row[~plain][first]),
        ]
        colours = np.append(self.colours, -1 - label[~plain][first])
        return SimpleGraph(classes(colours), np.concatenate(edges, axis=1).T)
