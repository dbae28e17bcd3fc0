"""The steps from a model to its answer."""

from functools import partial

from orbitalshrink.search.lanes import Entry, run_together
from orbitalshrink.search.ledger import latest_gain_by
from orbitalshrink.solver.analysis import Decomposition, analyse
from orbitalshrink.solver.exact_master import reduce_exactly
from orbitalshrink.solver.run import ENGINE, Run
from orbitalshrink.solver.searches import CANDIDATES, engine


def carry_out(run: Run) -> None:
    """Where a step leaves the model open, the next goes on from its incumbent and bound."""
    reduce_exactly(run)
    if run.shrinking is not None and run.over:
        return
    decomposition = analyse(run)
    if not run.over:
        search(run, decomposition)


def search(run: Run, decomposition: Decomposition | None) -> None:
    candidates = [candidate for candidate in CANDIDATES if candidate.supports(run, decomposition)]
    entries = [
        Entry(each.NAME, each.promise(run, decomposition), partial(each.search, run, decomposition))
        for each in candidates
    ]
    if decomposition is None:
        run.route = ENGINE
    run_together(entries, run.state, run.settings)
    if run.state.unbounded or (run.state.done and latest_gain_by() == engine.NAME):
        run.route = ENGINE
