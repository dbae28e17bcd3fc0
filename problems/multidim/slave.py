"""The slave: recognises the model, and runs the chosen method."""

from typing import TYPE_CHECKING

from orbitalshrink import Context, Model, Partition
from orbitalshrink.toolbox import ENGINES, one_of, origin_of

from .knapsack import MEASURES
from .recognise import Layout, Misfit, recognise

if TYPE_CHECKING:  # Every solve asks this slave, so the searches are loaded only once it fits.
    from .methods import Method
    from .progress import KnapsackContext, Progress

HEURISTICS = "core", "memetic", "rgvns"
METHODS = "default", *HEURISTICS, "local-branching", "tree", "tree+memetic", "tree+rgvns"


class Multidim:
    """One knapsack with several resources, or several identical ones.

    One knapsack is its own master. For several, this gives a bound and a solution, and leaves the proof to others.
    """

    _layout: Layout
    _method: "Method"
    _progress: "Progress"

    def __init__(self, method: str = "default", efficiency: str = "duals", engine: str = "scip") -> None:
        self._name = one_of("method", method, METHODS)
        self._measure = one_of("efficiency", efficiency, MEASURES)
        self._engine = one_of("engine", engine, ENGINES)

    def declines(self, model: Model) -> str | None:
        try:
            self._layout = origin_of(model, Layout) or recognise(model)
        except Misfit as misfit:
            return str(misfit)
        self.preliminary = self._layout.copies > 1
        if not self.preliminary:
            self._take_one_knapsack()
        elif (self._name, self._measure) != ("default", "duals"):
            return "it has several identical knapsacks, and methods and efficiencies can be chosen only for one"
        return None

    def partition(self, model: Model) -> Partition:
        return self._layout.partition

    def own_search(self, context: Context) -> None:
        if self.preliminary:
            from .identical import prepare

            prepare(self._layout, context)
            return
        view = self._view(context)
        if view.over:
            return
        if self._name in HEURISTICS:
            self._method.run_heuristic(view)
            context.deadline.cancel()  # The user asked for a heuristic, so no engine goes on to a proof.
        else:
            self._method.run_exact(view)

    def _take_one_knapsack(self) -> None:
        from .methods import Method
        from .progress import Progress

        self._method = Method(self._name, self._measure, self._engine)
        self._progress = Progress(self._layout.knapsack)
        if self._name == "default" or self._name.startswith("tree+"):
            self.companion = self._companion

    def _companion(self, context: Context) -> None:
        view = self._view(context)
        if not view.over:
            self._method.run_beside_the_tree(view)

    def _view(self, context: Context) -> "KnapsackContext":
        from .progress import KnapsackContext

        return KnapsackContext.started(self._progress, context, self._layout)
