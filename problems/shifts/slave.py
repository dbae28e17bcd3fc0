"""The slave: recognises the model, and runs the chosen method."""

import logging
from typing import TYPE_CHECKING, NamedTuple

from orbitalshrink import Context, InputError, Model, Partition, Strengthening, Verdict
from orbitalshrink.toolbox import ENGINES, Floats, one_of, origin_of

from .layouts import Layout, explicit
from .recognise import Misfit, recognise
from .record import Record

if TYPE_CHECKING:  # Every solve asks this slave, so the rules and the searches are loaded only once it fits.
    from .automata import Compiled
    from .hybrid import Hybrid

log = logging.getLogger(__name__)

METHODS = "default", "hybrid", "repair", "regular", "grammar"

_MOST_OUTER = 0.9  # Of the columns, those that belong to no employee.


class Plan(NamedTuple):
    """The origin of a model that was built from rules."""

    source: "Compiled"
    layout: Layout


class Regular:
    """Shift scheduling: a flow for each employee, with side rows.

    Where another method leaves the model open, the hybrid goes on.
    """

    _layout: Layout
    _hybrid: "Hybrid"

    def __init__(self, method: str = "default", engine: str = "highs") -> None:
        self._method, self._engine = one_of("method", method, METHODS), one_of("engine", engine, ENGINES)
        self._source: Compiled | None = None

    def declines(self, model: Model) -> str | None:
        if plan := origin_of(model, Plan):
            self._source, self._layout = plan
        elif self._method == "grammar":
            return "the method 'grammar' needs the rules, which a model file does not have"
        else:
            try:
                self._layout = recognise(model)
            except Misfit as misfit:
                return str(misfit)
        # Where a few flows hang on a model of something else, every roster leaves that whole model to solve.
        outer_share = self._layout.staffing.outer.columns / max(model.columns, 1)
        self.preliminary = self._method == "default" and plan is None and outer_share > _MOST_OUTER
        if self._method == "default" and not self.preliminary and self._layout.staffing.exact is not None:
            self.companion = self._companion
        return None

    def partition(self, model: Model) -> Partition:
        return self._layout.partition

    def strengthen(self, context: Context) -> Strengthening:
        from .hybrid import Hybrid
        from .parsing import TooLargeError

        if self.preliminary:
            return Strengthening()
        record = Record(self._layout, context)
        try:
            self._run(record)
        except (InputError, TooLargeError):
            if not record.over:
                log.warning("the model of method %r would be too large, so the hybrid takes over", self._method)
        self._hybrid = Hybrid(record, self._engine)
        extra = Strengthening() if record.over else self._hybrid.start()
        if self._method == "repair":
            context.deadline.cancel()
        return extra

    def lift(self, point: Floats, context: Context) -> Verdict:
        return self._hybrid.lift(point, context)

    def _run(self, record: Record) -> None:
        from .grammar import Grammar
        from .search import prove
        from .sizes import useful_sizes

        staffing, deadline = record.staffing, record.context.deadline
        if self._method == "default" and staffing.exact is not None:
            prove(record, staffing.exact, self._engine)
        elif self._method == "regular":
            model, employees = explicit(staffing, useful_sizes(staffing, deadline))
            record.delegate(model, employees.solution, self._engine)
        elif self._method == "grammar" and self._source is not None:
            grammar = Grammar(self._source, deadline)
            record.delegate(grammar.model(), grammar.solution, self._engine)

    def _companion(self, context: Context) -> None:
        from .search import keep_improving

        keep_improving(Record(self._layout, context), self._layout.staffing.exact or ())
