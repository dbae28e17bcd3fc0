"""The slave: recognises the model, and runs the chosen method."""

import logging
from typing import TYPE_CHECKING, NamedTuple

from orbitalshrink import Context, InputError, Model, Partition, Strengthening, Verdict
from orbitalshrink.toolbox import ENGINES, Floats, one_of, origin_of

from .layouts import Layout, explicit
from .recognise import Misfit, recognise
from .reporter import Reporter

if TYPE_CHECKING:  # Every solve asks this slave, so the rules and the searches are loaded only once it fits.
    from .automata import Compiled
    from .hybrid import Hybrid

log = logging.getLogger(__name__)

METHODS = "default", "hybrid", "repair", "regular", "grammar"

_MOST_OUTER = 0.9  # Of the columns, those that belong to no employee.


class Origin(NamedTuple):
    """Where a model that was built from rules comes from."""

    source: "Compiled"
    layout: Layout


class Regular:
    """Shift scheduling: a flow for each employee, with side rows.

    The hybrid is the master and slave loop. It goes on where another method leaves the model open.
    """

    _layout: Layout
    _hybrid: "Hybrid"

    def __init__(self, method: str = "default", engine: str = "highs") -> None:
        self._method = one_of("method", method, METHODS)
        self._engine = one_of("engine", engine, ENGINES)
        self._source: Compiled | None = None

    def declines(self, model: Model) -> str | None:
        if origin := origin_of(model, Origin):
            self._source, self._layout = origin
        elif self._method == "grammar":
            return "the method 'grammar' needs the rules, which a model file does not have"
        else:
            try:
                self._layout = recognise(model)
            except Misfit as misfit:
                return str(misfit)
        staffing, is_default = self._layout.staffing, self._method == "default"
        # Where a few flows hang on a model of something else, every roster leaves that whole model to solve.
        is_mostly_outer = staffing.outer.columns > _MOST_OUTER * model.columns
        self.preliminary = is_default and origin is None and is_mostly_outer
        if is_default and not self.preliminary and staffing.exact is not None:
            self.companion = self._companion
        return None

    def partition(self, model: Model) -> Partition:
        return self._layout.partition

    def own_search(self, context: Context) -> None:
        from .parsing import TooLargeError

        if self.preliminary or self._is_left_to_the_engine(context):
            return
        try:
            self._run_method(Reporter(self._layout, context))
        except (InputError, TooLargeError):
            if not context.over:
                log.warning("the model of method %r would be too large, so the hybrid takes over", self._method)

    def strengthen(self, context: Context) -> Strengthening:
        from .hybrid import Hybrid

        if self.preliminary:
            return Strengthening()
        self._hybrid = Hybrid(Reporter(self._layout, context), self._engine)
        if not (context.over or self._is_left_to_the_engine(context)):
            self._hybrid.solve_and_repair()
            if self._method == "repair":
                context.deadline.cancel()
        return self._hybrid.strengthening()

    def lift(self, point: Floats, context: Context) -> Verdict:
        return self._hybrid.lift(point, context)

    def _is_left_to_the_engine(self, context: Context) -> bool:
        """With an improving ray there is no bound and no best roster. The loop sees that too, and hands over."""
        return self._layout.staffing.has_improving_ray(context.deadline)

    def _run_method(self, reporter: Reporter) -> None:
        staffing, context = reporter.staffing, reporter.context
        if self._method == "default" and staffing.exact is not None:
            from .default_method import prove

            prove(reporter, staffing.exact, self._engine)
        elif self._method == "regular":
            from .sizes import useful_sizes

            with context.working_as("explicit model"):
                model, employees = explicit(staffing, useful_sizes(staffing, context.deadline))
                reporter.delegate(model, employees.solution, self._engine)
        elif self._method == "grammar" and self._source is not None:
            from .grammar import Grammar

            with context.working_as("grammar model"):
                grammar = Grammar(self._source, context.deadline)
                reporter.delegate(grammar.model(), grammar.solution, self._engine)

    def _companion(self, context: Context) -> None:
        from .default_method import keep_annealing

        graphs = self._layout.staffing.exact
        if graphs is not None and not self._is_left_to_the_engine(context):
            keep_annealing(Reporter(self._layout, context), graphs)
