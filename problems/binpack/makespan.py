"""The slave for the makespan of jobs on identical machines. Each value of it is a question of bin packing."""

import numpy as np

from orbitalshrink import Context, Model, Partition

from .recognise import Misfit
from .recognise_makespan import MakespanLayout, recognise_makespan


class Makespan:
    """Jobs shared out among identical machines, so that the largest load is least."""

    preliminary = True  # Where the packings are not settled soon, the block slave has more ways to go on.
    _layout: MakespanLayout

    def declines(self, model: Model) -> str | None:
        if np.count_nonzero(model.costs) != 1:
            return "its objective is not one column"
        try:
            self._layout = recognise_makespan(model)
        except Misfit as misfit:
            return str(misfit)
        return None

    def partition(self, model: Model) -> Partition:
        return self._layout.partition

    def own_search(self, context: Context) -> None:
        from .makespan_search import MakespanSearch  # Every solve asks this slave, and few need its search.

        MakespanSearch(self._layout, context).run()
