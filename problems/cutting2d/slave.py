"""The slave: runs the chosen method on the parts behind the model."""

import logging
import math

from orbitalshrink import Context, InputError, Model, Partition, Strengthening, Undecided, Verdict
from orbitalshrink.toolbox import ENGINES, Floats, one_of

from . import search
from .branches import Branch
from .compact import Compact
from .pricing import LEVELS, Pricing
from .relaxation import Relaxation
from .sequence import Ring, ring_partition, ring_values

log = logging.getLogger(__name__)

METHODS = "default", "first-fit", "restricted", "unrestricted", "branch-and-price"


class Cutting:
    """Three-stage sheet cutting, from a list of parts.

    The master knows only the number of sheets, so all the work is done before its first point.
    """

    _plans: search.Plans

    def __init__(self, method: str = "default", pricing: str = "", subsets: str = "on", engine: str = "highs") -> None:
        self._method, self._engine = one_of("method", method, METHODS), one_of("engine", engine, ENGINES)
        self._levels = [one_of("pricing level", level, LEVELS) for level in pricing.split(",") if level]
        self._levels = self._levels or [level for level in LEVELS if (self._method, level) != ("default", "restricted")]
        self._swaps = one_of("value of subsets", subsets, ("on", "off")) == "on"
        if self._method == "default":
            self.companion = lambda context: search.keep_rebuilding(self._plans, context)

    def declines(self, model: Model) -> str | None:
        if not isinstance(model, Ring) or model.parts is None:
            return "it takes lists of parts, through --problem cutting2d, and no model files"
        self._plans = search.Plans(model.parts)
        return None

    def partition(self, model: Model) -> Partition:
        return ring_partition(model, self._plans.parts)

    def strengthen(self, context: Context) -> Strengthening:
        plans, pricing = self._plans, Pricing(context, self._levels)
        search.start(plans, context)
        if self._method == "default":
            self._default(pricing, context)
        elif self._method == "branch-and-price":
            search.branch_and_price(plans, pricing, plans.best, self._swaps, context)
        elif self._method != "first-fit" and not search.over(context):
            self._by_model(context.with_effort(math.inf))
        if self._method != "default":
            context.deadline.cancel()
        return Strengthening()

    def lift(self, point: Floats, context: Context) -> Verdict:
        return Undecided()

    def _default(self, pricing: Pricing, context: Context) -> None:
        plans = self._plans
        search.rebuild(plans, plans.best, search.FIRST_STEPS, context.seed, context)
        if search.over(context):
            return
        sheets = search.dive(plans, pricing, plans.best, context) if plans.parts.fine else plans.best
        root = Relaxation(context, pricing, Branch.root(plans.parts), sheets, context.bound or 0, self._swaps)
        root.solve_loosely()
        context.offer_bound(root.bound)
        sheets = search.dive(plans, pricing, [*root.useful, *plans.best], context)
        search.branch_and_price(plans, pricing, sheets, self._swaps, context)

    def _by_model(self, context: Context) -> None:
        parts = self._plans.parts
        try:
            model = (compact := Compact(parts, self._method == "restricted")).model()
        except InputError as error:
            log.warning("%s, so this is the plan of first fit", error)
            return
        if self._method == "unrestricted":
            context.delegate(model, lambda values: ring_values(parts, compact.sheets(values)), self._engine)
        elif (values := context.attempt(model, self._engine)) is not None:
            self._plans.offer(compact.sheets(values), context)
