"""Swaps along one axis within the slices of another, for groups that rotate."""

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.standing import Standing, standing_of_the_group

NAME = "swaps in slices"


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return standing_of_the_group(run, decomposition) == Standing.LEADING


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return Promise(1.0, head_start=1.0 + 1e-4 * run.model.matrix.nnz, fades_to=0.5, assists=True)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.heuristics.slices import slices_of, swap_in_slices

    group, engines = run.whole_group, run.choices.engines
    if (slices := slices_of(run.model, group.axes, group.symmetry.partition.row_factors)) is None:
        return
    for _ in swap_in_slices(slices, state, "cpsat" if "cpsat" in engines else engines[0], settings):
        if state.done or settings.deadline.expired:
            return
