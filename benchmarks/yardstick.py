"""A specialist on the routing data: VRPSolverEasy, which is given the instance itself and no model file.

It needs `pip install VRPSolverEasy`. It cannot be told that all vehicles must drive, so its optimum may be lower.
"""

import argparse
import csv
import time
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

from benchmarks.instances.tours import Routing
from benchmarks.report import print_table

_OPTIMAL = 0  # Its status.


def solved(routing: Routing, seconds: float) -> tuple[float | None, bool]:
    """The best value, and whether it is proven."""
    from VRPSolverEasy.src.solver import Model

    model, nodes = Model(), len(routing.demands)
    windows: list[dict[str, float]] = [{} for _ in range(nodes)]
    services = [0.0] * nodes
    if routing.windows is not None and routing.gaps is not None:
        windows = [{"tw_begin": opens, "tw_end": closes} for opens, closes in routing.windows.T.tolist()]
        services = (routing.gaps - routing.distances)[:, 0].tolist()
    fleet = {"capacity": int(routing.capacities[0]), "max_number": len(routing.capacities)}
    model.add_vehicle_type(1, start_point_id=0, end_point_id=0, var_cost_dist=1, **fleet, **windows[0])
    model.add_depot(0, **windows[0])
    for node in range(1, nodes):
        # Its windows are for the whole service, and ours for its start.
        window = {key: value + services[node] * (key == "tw_end") for key, value in windows[node].items()}
        model.add_customer(node, demand=int(routing.demands[node]), service_time=services[node], **window)
    for one, other in combinations(range(nodes), 2):
        distance = float(routing.distances[one, other])
        model.add_link(one, other, distance=distance, time=distance * bool(windows[0]))
    model.set_parameters(time_limit=seconds, print_level=-2)
    model.solve()
    return (model.solution.value if model.solution.is_defined() else None), model.status == _OPTIMAL


def rows(folder: Path, seconds: float) -> Iterator[list[object]]:
    with (folder / "values.csv").open() as table:
        for line in csv.DictReader(table):
            routing, started = Routing.read(folder / line["file"]), time.monotonic()
            value, is_proven = solved(routing, seconds)
            yield [line["file"], line["value"], value, is_proven, f"{time.monotonic() - started:.2f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="DATA/cvrp or DATA/vrptw")
    parser.add_argument("--time-limit", type=float, default=15.0)
    arguments = parser.parse_args()
    print_table(["instance", "listed", "value", "proven", "seconds"], rows(arguments.folder, arguments.time_limit))
