"""The default method: local search for rosters, beside branch-and-price for the bound."""

from collections.abc import Sequence

from .annealing import Annealing
from .graph import Graph
from .record import Record
from .relaxation import Relaxation
from .tree import Tree

_RUNS_BEFORE_BRANCHING = 3


def prove(record: Record, graphs: Sequence[Graph], engine: str) -> None:
    deadline = record.context.deadline
    annealing = Annealing(record.staffing, graphs, record.context.seed)
    record.offer(roster := annealing.run(deadline))

    def enough(bound: float) -> bool:
        record.raise_bound(bound)
        return record.over

    (root := Relaxation(record.staffing, graphs, roster)).solve(deadline, enough)
    for _ in range(_RUNS_BEFORE_BRANCHING):
        if not record.over:
            record.offer(annealing.run(deadline))
    if not record.over:
        Tree(record, root, engine).search()


def keep_improving(record: Record, graphs: Sequence[Graph]) -> None:
    annealing = Annealing(record.staffing, graphs, record.context.seed + 1)
    while not record.over:
        record.offer(annealing.run(record.context.deadline))
