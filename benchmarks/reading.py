"""Time and memory to read a model and find its symmetry, as its size doubles."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import sparse

import orbitalshrink
from benchmarks.orbits import find_group
from benchmarks.report import print_table
from benchmarks.spanner import spanner
from orbitalshrink import Model
from orbitalshrink.base.arrays import Ints, Matrix


def bin_packing(weights: Ints, bins: int) -> Model:
    return assignment(sparse.csr_array([[*weights, -2 * weights.sum() // bins]]), bins)


def colouring(edges: Ints, colours: int) -> Model:
    ends = np.column_stack([edges, np.full(len(edges), edges.max() + 1)]).ravel()
    return assignment(sparse.csr_array((np.tile([1, 1, -1], len(edges)), (np.arange(len(ends)) // 3, ends))), colours)


def assignment(block: Matrix, blocks: int) -> Model:
    """Each item goes into one block. A block's rows are at most 0, and its last column tells whether it is used."""
    items = block.shape[1] - 1
    once = sparse.kron(sparse.eye_array(items, items + 1), np.ones((1, blocks)), format="csr")
    matrix = sparse.vstack([once, sparse.kron(block, sparse.eye_array(blocks), format="csr")])
    choices, used = np.arange(matrix.shape[0]) < items, np.arange(matrix.shape[1]) >= items * blocks
    return Model(matrix, used, row_lower=np.where(choices, 1, -np.inf), row_upper=choices, upper=1, integer=True)


def models(nonzeros: int) -> Iterator[tuple[str, Model]]:
    yield "knapsacks", spanner(nonzeros // 200, 100, 0).model
    rng = np.random.default_rng(0)
    yield "bin packing", bin_packing(rng.integers(1, 3000, nonzeros // 200), 100)
    yield "colouring", colouring(rng.integers(nonzeros // 300, size=(nonzeros // 100, 2)), 30)
    rows, columns = nonzeros // 20, nonzeros // 10
    places = rng.integers(rows, size=nonzeros), rng.integers(columns, size=nonzeros)
    matrix = sparse.csr_array((rng.integers(1, 100, nonzeros), places), shape=(rows, columns))
    yield "no symmetry", Model(matrix, rng.integers(1, 100, columns), row_lower=50, upper=1, integer=True)


def rows(folder: Path, sizes: list[int]) -> Iterator[list[object]]:
    for nonzeros in sizes:
        for name, model in models(nonzeros):
            cells: list[object] = [name, f"{model.matrix.nnz:,}"]
            for path in (folder / "model.mps", folder / "model.lp"):
                orbitalshrink.write(model, path)
                cells.append(f"{(run := find_group(path)).seconds:.1f} s, {run.megabytes:.0f} MB")
            yield cells


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nonzeros", type=int, nargs="+", default=[500_000, 1_000_000, 2_000_000])
    with tempfile.TemporaryDirectory() as name:
        print_table(["model", "nonzeros", "MPS", "LP"], rows(Path(name), parser.parse_args().nonzeros))
