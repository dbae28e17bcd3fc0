"""HiGHS on the whole model."""

from dataclasses import replace

import numpy as np

from orbitalshrink.engines.dispatch import is_trusted, try_engine
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.relaxed import SolutionsOnly
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import takes_all_searches

NAME = "HiGHS"
WEIGHT = Weight(symmetric=0.22, plain=0.05, fades_to=0.5)

_LARGEST_TRUSTED = 1e5  # Beside larger entries, its tolerance of 10^-6 on a binary is a tenth of a unit.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return takes_all_searches(run) and run.model.linear and len(run.choices.engines) > 1


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    model = state.model
    proves = is_trusted("highs", model) and np.abs(model.matrix.data).max(initial=0) < _LARGEST_TRUSTED
    # HiGHS tells nothing of the work of its own neighbourhoods, so a run that goes by counted work does without.
    settings = replace(settings, threads=1, tactic=Tactic.BRIEF if settings.repeatable else Tactic.DEFAULT)
    try_engine("highs", state if proves else SolutionsOnly(state), settings, proves)
