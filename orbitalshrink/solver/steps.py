"""The steps from a model to its answer."""

from dataclasses import replace
from functools import partial

from orbitalshrink.search.lanes import Entry, run_together
from orbitalshrink.search.ledger import latest_gain_by
from orbitalshrink.solver.analysis import Decomposition, analyse, is_plug_in
from orbitalshrink.solver.reducing import reduced_after_analysis, reduced_at_once, standing_in, with_blocks_made_alike
from orbitalshrink.solver.run import ENGINE, Run
from orbitalshrink.solver.searches import CANDIDATES, companion, cpsat, engine, highs
from orbitalshrink.solver.telling import tell_of_the_reduction, tell_of_the_structure


def carry_out(run: Run) -> None:
    """Where a step leaves the model open, the next goes on from its incumbent and bound."""
    if _is_settled_by(reduced_at_once(run), run):
        return
    decomposition = analyse(run)
    if _is_settled_by(with_blocks_made_alike(run, decomposition), run):
        return
    if _is_settled_by(reduced_after_analysis(run, decomposition), run):
        return
    if not run.over:
        search(run, decomposition)


def _is_settled_by(inner: Run | None, run: Run) -> bool:
    if inner is None:
        return False
    tell_of_the_reduction(inner, run)
    with standing_in(inner, run):
        carry_out(inner)
    return run.over


def search(run: Run, decomposition: Decomposition | None) -> None:
    wanted = [each for each in CANDIDATES if run.choices.searches is None or each.NAME in run.choices.searches]
    candidates = [each for each in wanted if each.supports(run, decomposition)]
    if not candidates:
        return
    entries = [
        Entry(each.NAME, each.promise(run, decomposition), partial(each.search, run, decomposition))
        for each in candidates
    ]
    entries += run.guests
    tell_of_the_structure(run, decomposition, entries)
    run.route = ENGINE if decomposition is None else decomposition.name
    # A plug-in's searches count all of their work, and their shares are set for that clock.
    settings = replace(run.settings, repeatable=True) if is_plug_in(decomposition) else run.settings
    # Slave and companion would lose more by a third thread's loading than their last resorts could win.
    run_together(entries, run.state, settings, most_lanes=2 if companion in candidates else len(entries))
    if run.state.unbounded or (run.state.done and latest_gain_by() in (engine.NAME, cpsat.NAME, highs.NAME)):
        run.route = ENGINE
