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


def models(nonzeros: int) -> Iterator[tuple[str, Model]]:
    yield "knapsacks", spanner(nonzeros // 200, 100, 0).model
    rng, rows, columns = np.random.default_rng(0), nonzeros // 20, nonzeros // 10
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
