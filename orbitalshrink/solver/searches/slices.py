"""Swaps along one axis within the slices of another, for groups that rotate."""

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, has_few_classes, standing_of_the_group

NAME = "swaps in slices"
WEIGHT = Weight(symmetric=0.3, plain=0.3, fades_to=0.2, is_urgent=True)

_GROUP_A_NONZERO = 6e-5  # Seconds that it takes to find the group and its axes.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return standing_of_the_group(run, decomposition) != Standing.ABSENT and has_few_classes(run)


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    if standing_of_the_group(run, decomposition) == Standing.LEADING:
        return Promise(1.0, head_start=1.0 + _GROUP_A_NONZERO * run.model.matrix.nnz, fades_to=0.2, assists=True)
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.heuristics.slices import slices_of, swap_in_slices

    group = run.whole_group
    if (slices := slices_of(run.model, group.axes, group.symmetry.partition.row_factors)) is None:
        return
    for _ in swap_in_slices(slices, state, run.choices.integer_engine, settings):
        if state.done or settings.deadline.expired:
            return
