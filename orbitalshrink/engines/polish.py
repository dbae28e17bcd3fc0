"""Completing the integer values of a candidate by an LP over the continuous columns."""

from orbitalshrink.base.arrays import Floats
from orbitalshrink.engines.highs import lp_optimum
from orbitalshrink.model.check import rounded
from orbitalshrink.model.model import Model
from orbitalshrink.model.restriction import with_columns_fixed
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.state import SearchState


def polished(model: Model, values: Floats, deadline: Deadline) -> Floats:
    """The best solution with these integer values, or the values themselves if the LP finds none.

    An engine's binary may be 10^-7 for 0. Beside a big M, its solution then fails the check once that is rounded.
    """
    if model.integer.all() or not model.linear:
        return values
    rest = with_columns_fixed(model, model.integer, rounded(model, values))
    optimum = lp_optimum(rest.model, deadline)
    return values if optimum is None else rest.restore(optimum.values)


def offer_or_polish(state: SearchState, values: Floats, deadline: Deadline) -> None:
    if state.offer(values) is not None and state.score(values) < state.cutoff:
        with unpaused():
            state.offer(polished(state.model, values, deadline.overall()))
