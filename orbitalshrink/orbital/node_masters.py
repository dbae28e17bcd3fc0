"""Bounding a node by its shrunk master. Down the chain of stabilisers, the master grows and gets stronger."""

from collections import Counter
from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, first_members
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.model.model import Model
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.shrinking.master import shrink_by
from orbitalshrink.symmetry.normal_form import NormalForm

_MOST_ORBITS, _LEAST_SHRINKING = 50, 4  # Of the open columns, and how many each must have on average.
_SECONDS = 0.05
_FREE_TRIES, _TRIES_A_SUCCESS = 2, 4  # At each depth.


class NodeMasters:
    """A master takes as long as dozens of nodes, so each depth gets few tries unless they pay."""

    def __init__(self, state: SearchState, settings: Settings) -> None:
        self._state, self._settings = state, settings
        self._spent: Counter[int] = Counter()

    def refute(self, model: Model, lower: Floats, upper: Floats, orbits: Ints, depth: int) -> bool:
        """Whether the master shows that no better solution lies within these bounds."""
        if self._spent[depth] >= _FREE_TRIES:
            return False
        open_orbits = orbits[: model.columns][lower < upper]
        if len(first_members(open_orbits)) > min(_MOST_ORBITS, len(open_orbits) / _LEAST_SHRINKING):
            return False
        node = replace(model, lower=lower, upper=upper)
        form = NormalForm(node)
        master = SearchState(shrink_by(node, form.partition(np.asarray(form.graph().colours))).master)
        with unpaused():
            run_engine("highs", master, replace(self._settings.for_seconds(_SECONDS), tactic=Tactic.BRIEF))
        is_refuted = master.least_score >= self._state.cutoff
        self._spent[depth] += 1 - _TRIES_A_SUCCESS * is_refuted
        return is_refuted
