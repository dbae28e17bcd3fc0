"""Local search on its own: whatever it offers must be a solution, and on small models it should reach the best."""

from itertools import islice

import pytest

from benchmarks.instances.oracles import plain_optimum
from benchmarks.instances.shapes import generate
from orbitalshrink.blocks.slave import BlockSlave
from orbitalshrink.heuristics.local_search import LocalSearch
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState


class Strict(SearchState):
    def offer(self, values):
        assert super().offer(values) is None


@pytest.mark.parametrize("shape", ["resources", "conflicts", "cutting_stock", "makespan", "colouring", "fixed_items"])
def test_it_reaches_the_optimum_from_nothing(shape, seeds):
    for seed in seeds(2):
        model, slave = generate(shape, seed, items=9, blocks=8), BlockSlave()
        assert slave.declines(model) is None
        state = Strict(slave.reduction.model)
        list(islice(LocalSearch(slave.structure, state, Settings(seed=seed)).steps(), 4))
        assert state.objective == pytest.approx(plain_optimum(model)), seed
