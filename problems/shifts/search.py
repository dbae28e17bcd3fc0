"""The default method: local search for rosters, column generation for the bound, and an engine for what is left."""

from collections.abc import Sequence

from .annealing import Annealing
from .graph import Graph
from .layouts import Flows
from .record import Record
from .relaxation import Relaxation


def prove(record: Record, graphs: Sequence[Graph], engine: str) -> None:
    annealing = Annealing(record.staffing, graphs, record.context.seed)
    record.offer(annealing.run(record.context.deadline))
    (relaxation := Relaxation(record, graphs)).solve()
    for _ in range(5):
        if not record.over:
            record.offer(annealing.run(record.context.deadline))
    if not record.over:
        flows = Flows(record.staffing, relaxation.within(record.best_cost - relaxation.bound))
        record.delegate(flows.model(), flows.solution, engine)


def keep_improving(record: Record, graphs: Sequence[Graph]) -> None:
    annealing = Annealing(record.staffing, graphs, record.context.seed + 1)
    while not record.over:
        record.offer(annealing.run(record.context.deadline))
