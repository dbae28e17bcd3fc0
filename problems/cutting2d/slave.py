"""The slave: runs the chosen method on the parts behind the model."""

from typing import TYPE_CHECKING

from orbitalshrink import Context, Model, Partition
from orbitalshrink.toolbox import ENGINES, one_of, origin_of

from .parts import Materials, Parts

if TYPE_CHECKING:  # Every solve asks this slave, so the searches are loaded only once it fits.
    from .materials import ByMaterial
    from .plans import Plans

LEVELS = "greedy", "evolution", "restricted", "exact"
METHODS = "default", "first-fit", "restricted", "unrestricted", "branch-and-price"

_DEFAULT_LEVELS = "greedy", "evolution", "exact"  # Of the default method. The restricted model is too slow for it.
_SECONDS_A_PIECE = 4e-5  # The search ends earlier by this, to check the last plan and write it out,
_MOST_RESERVED = 0.5  # but by no more than this share of the time left.


class Cutting:
    """Three-stage sheet cutting, from a list of parts.

    The master would know only the number of sheets, so the slave's own search does all the work.
    """

    _plans: "Plans"
    _by_material: "ByMaterial | None" = None

    def __init__(self, method: str = "default", pricing: str = "", subsets: str = "on", engine: str = "highs") -> None:
        self._method = one_of("method", method, METHODS)
        self._engine = one_of("engine", engine, ENGINES)
        chosen_levels = [one_of("pricing level", level, LEVELS) for level in pricing.split(",") if level]
        self._levels = chosen_levels or (_DEFAULT_LEVELS if self._method == "default" else LEVELS)
        self._with_swaps = one_of("value of subsets", subsets, ("on", "off")) == "on"
        if self._method == "default":
            self.companion = self.improve

    def declines(self, model: Model) -> str | None:
        if (materials := origin_of(model, Materials)) is not None:
            from .materials import ByMaterial

            self._by_material = ByMaterial(materials, self._for_material, goes_on=self._method == "default")
            return None
        if (parts := origin_of(model, Parts)) is None:
            return "it takes lists of parts, through --problem cutting2d, and no model files"
        from .plans import Plans

        self._plans = Plans(parts)
        return None

    def _for_material(self, model: Model, by_first_fit: bool) -> "Cutting":
        subsets = "on" if self._with_swaps else "off"
        slave = Cutting("first-fit" if by_first_fit else self._method, ",".join(self._levels), subsets, self._engine)
        if (reason := slave.declines(model)) is not None:
            raise RuntimeError(reason)
        return slave

    def partition(self, model: Model) -> Partition:
        if self._by_material is not None:
            return self._by_material.partition(model)
        from .ring import ring_partition

        return ring_partition(model, self._plans.parts)

    def own_search(self, context: Context) -> None:
        if self._by_material is not None:
            self._by_material.own_search(context)
            return
        context = self._with_reserve(context)
        self._run_method(context)
        # A default run whose tree has ended with parked nodes goes on with the companion. Any other ends the solve.
        if self._method != "default" or context.deadline.expired:
            context.deadline.cancel()

    def _run_method(self, context: Context) -> None:
        from .heuristics import start

        start(self._plans, context)
        if self._method == "first-fit" or context.over:
            return
        from . import methods
        from .pricing import Pricing

        if self._method == "default":
            methods.default(self._plans, Pricing(context, self._levels), self._with_swaps, context)
        elif self._method == "branch-and-price":
            methods.by_tree(self._plans, Pricing(context, self._levels), self._with_swaps, context)
        else:
            methods.by_model(self._plans, self._method == "restricted", self._engine, context)

    def improve(self, context: Context) -> None:
        """The companion of the default method."""
        if self._by_material is not None:
            self._by_material.improve(context)
            return
        from .heuristics import keep_improving

        keep_improving(self._plans, self._with_reserve(context))

    def _with_reserve(self, context: Context) -> Context:
        left = context.deadline.remaining
        reserve = min(_SECONDS_A_PIECE * self._plans.parts.counts.sum(), _MOST_RESERVED * left)
        return context.until(context.deadline.within(left - reserve))
