"""The automorphisms of a simple graph, from nauty or from bliss. Neither can be interrupted."""

import importlib.util
import math
import pickle
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orbitalshrink.base.arrays import Ints, members
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.symmetry.coloured_graph import SimpleGraph

NAUTY_VERTICES = 1000  # pynauty's graphs are dense: hundredths of a second at this size, seconds at 5,000.
_LONGEST_WAIT = 1e6  # Seconds. A timeout must be finite.


@dataclass(frozen=True)
class Automorphisms:
    """A generator is a pair of arrays: the vertices that it moves, and their images."""

    backend: str
    log10_order: float
    generators: list[tuple[Ints, Ints]]


def suits_nauty(graph: SimpleGraph) -> bool:
    return len(graph.colours) <= NAUTY_VERTICES and importlib.util.find_spec("pynauty") is not None


def automorphisms(graph: SimpleGraph, deadline: Deadline) -> Automorphisms | None:
    """None if time or memory ran out."""
    if len(graph.colours) == 0:
        return Automorphisms("refinement", 0.0, [])
    if deadline.expired:
        return None
    return _nauty(graph) if suits_nauty(graph) else _bliss(graph, deadline)


def _nauty(graph: SimpleGraph) -> Automorphisms:
    import pynauty

    adjacent: dict[int, list[int]] = {}
    for tail, head in graph.edges.tolist():
        adjacent.setdefault(tail, []).append(head)
    cells = [set(cell.tolist()) for cell in members(graph.colours)]
    dense = pynauty.Graph(len(graph.colours), adjacency_dict=adjacent, vertex_coloring=cells)
    generators, mantissa, exponent, *_ = pynauty.autgrp(dense)
    vertices = np.arange(len(graph.colours))
    sparse = []
    for image in map(np.array, generators):
        moved = image != vertices
        sparse.append((vertices[moved], image[moved]))
    return Automorphisms("nauty", math.log10(mantissa) + exponent, sparse)


def _bliss(graph: SimpleGraph, deadline: Deadline) -> Automorphisms | None:
    command = [sys.executable, "-P", str(Path(__file__).with_name("bliss_child.py"))]
    request = pickle.dumps((graph.colours.tolist(), graph.edges.ravel().tolist()))
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        try:
            with deadline.interrupting(child.kill):
                answer, _ = child.communicate(request, min(deadline.remaining, _LONGEST_WAIT))
        except subprocess.TimeoutExpired:
            return None
        finally:
            child.kill()
    if child.returncode != 0:
        return None
    log10_order, generators = pickle.loads(answer)
    return Automorphisms("bliss", log10_order, [(np.array(moved), np.array(images)) for moved, images in generators])
