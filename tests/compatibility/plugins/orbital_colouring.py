"""Graph colouring, as a plug-in. The tutorial in the manual goes through this file."""

from pathlib import Path

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Cut, InputError, Lifted, Model, Partition, Problem, Refuted, Undecided, Verdict
from orbitalshrink.toolbox import Floats, Ints, read_lines


def colouring_model(vertices: int, edges: Ints, colours: int) -> Model:
    """Each colour has a block: a column for each vertex, and a last one that pays for the colour."""
    pairs = np.vstack([edges, np.column_stack([np.arange(vertices)] * 2)])  # A vertex alone pays too.
    rows = np.arange(len(pairs))
    block = sparse.lil_array((len(pairs), vertices + 1))
    block[rows, pairs[:, 0]] = block[rows, pairs[:, 1]] = 1
    block[rows, vertices] = -1
    once = sparse.hstack([sparse.eye_array(vertices, vertices + 1)] * colours)
    sides = np.append(np.ones(vertices), np.zeros(colours * len(pairs)))
    return Model(
        sparse.vstack([once, sparse.block_diag([block] * colours)]),
        np.tile(np.arange(vertices + 1) == vertices, colours),
        row_lower=np.where(sides, 1, -np.inf),
        row_upper=sides,
        upper=1,
        integer=True,
    )


class Colouring:
    """Backtracking for the models of `colouring_model`."""

    def declines(self, model: Model) -> str | None:
        vertices, colours = int((model.row_upper == 1).sum()), int(np.count_nonzero(model.costs))
        if not (vertices and colours and model.columns == colours * (vertices + 1)):
            return "it does not have a column for each vertex and colour"
        first = model.matrix[vertices:, :vertices]
        edges = first[np.flatnonzero(np.diff(first.indptr) == 2)].indices.reshape(-1, 2).astype(np.int64)
        own = colouring_model(vertices, edges, colours)
        traits = "rows", "costs", "lower", "upper", "row_lower", "row_upper", "integer", "maximize"
        alike = all(np.array_equal(getattr(model, name), getattr(own, name)) for name in traits)
        if not alike or (model.matrix - own.matrix).count_nonzero():
            return "it differs from the colouring model of its graph"
        self.vertices, self.colours = vertices, colours
        self.adjacent = np.zeros((vertices, vertices), dtype=bool)
        self.adjacent[edges[:, 0], edges[:, 1]] = self.adjacent[edges[:, 1], edges[:, 0]] = True
        return None

    def partition(self, model: Model) -> Partition:
        block_rows = self.vertices + np.arange((model.rows - self.vertices) // self.colours)
        rows = np.append(np.arange(self.vertices), np.tile(block_rows, self.colours))
        return Partition(np.tile(np.arange(self.vertices + 1), self.colours), rows)

    def lift(self, point: Floats, context: Context) -> Verdict:
        wanted, colour = int(point[-1]), np.full(self.vertices, -1)
        clashes = np.zeros((self.vertices, wanted), dtype=int)  # Each vertex's neighbours of each colour.

        def extend() -> bool:
            if (colour >= 0).all():
                return True
            saturation = np.count_nonzero(clashes, axis=1) * self.vertices + self.adjacent @ (1 * (colour < 0))
            vertex = np.where(colour < 0, saturation, -1).argmax()
            for choice in np.flatnonzero(clashes[vertex, : colour.max() + 2] == 0):  # New colours are all alike.
                colour[vertex] = choice
                clashes[:, choice] += self.adjacent[vertex]
                if not context.deadline.expired and extend():
                    return True
                colour[vertex] = -1
                clashes[:, choice] -= self.adjacent[vertex]
            return False

        if extend():
            values = np.zeros((self.colours, self.vertices + 1))
            values[colour, np.arange(self.vertices)] = values[:wanted, -1] = 1
            return Lifted(values.ravel())
        if context.deadline.expired:
            return Undecided()
        return Refuted([Cut({self.vertices: 1}, lower=wanted + 1)])


def read_graph(path: Path) -> list[Problem]:
    """A DIMACS file: a line `p edge VERTICES EDGES`, and a line `e U V` for each edge, with vertices from 1."""
    lines = [line.split() for line in read_lines(path)]
    try:
        (vertices,) = (int(words[2]) for words in lines if words[:1] == ["p"])
        ends = np.array([words[1:3] for words in lines if words[:1] == ["e"]], dtype=np.int64).reshape(-1, 2) - 1
    except (ValueError, IndexError):
        raise InputError("this needs one line 'p edge VERTICES EDGES', and lines 'e U V'") from None
    if vertices < 1 or ((ends < 0) | (ends >= vertices)).any():
        raise InputError(f"the vertices must be numbered from 1 to {vertices}")
    edges = np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]]), axis=0)
    colours = int(np.bincount(edges.ravel(), minlength=1).max()) + 1  # Greedy colouring needs no more.

    def answer(values: Floats | None) -> dict[str, object]:
        blocks = [] if values is None else list(values.reshape(colours, -1)[:, :-1])
        return {"colours": [(np.flatnonzero(block) + 1).tolist() for block in blocks if block.any()]}

    return [Problem(colouring_model(vertices, edges, colours), "auto", answer)]
