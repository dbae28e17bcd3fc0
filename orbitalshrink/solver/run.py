"""What the steps of one solve share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from orbitalshrink.base.arrays import Floats, first_members
from orbitalshrink.decomposition.registry import SlaveChoice
from orbitalshrink.model.model import Model
from orbitalshrink.search.lanes import Entry
from orbitalshrink.search.result import Tally
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.solver.whole_group import WholeGroup
from orbitalshrink.symmetry.normal_form import NormalForm
from orbitalshrink.symmetry.subgroup import WHOLE, Subgroup

if TYPE_CHECKING:
    from orbitalshrink.heuristics.layout import Layout
    from orbitalshrink.splits.formulation import Formulation
    from orbitalshrink.splits.reading import Reading

ENGINE, EXACT, BLOCKS = "engine", "exact", "blocks"
AUTO = "auto"

_SYMMETRIC = 0.75  # A model with fewer classes for each column has much symmetry.
_LARGE_GROUP = 0.01


@dataclass(frozen=True)
class Choices:
    """What the user has asked for. With these, a cluster's worker takes the same route as its client."""

    slave: SlaveChoice = AUTO
    slave_options: Mapping[str, Any] = field(default_factory=dict)
    engine: str = AUTO
    subgroup: Subgroup = WHOLE
    searches: tuple[str, ...] | None = None  # A cluster's worker may be given only some of the portfolio's.

    @property
    def automatic(self) -> bool:
        return self.slave == AUTO

    @property
    def engines(self) -> tuple[str, ...]:
        """Those that may search. The first takes masters, and a model that only one engine works on."""
        return ("scip", "cpsat", "highs") if self.engine == AUTO else (self.engine,)

    @property
    def integer_engine(self) -> str:
        """The one for small restrictions with many equations."""
        return "cpsat" if self.engine == AUTO else self.engine


@dataclass
class Run:
    """One solve. Its fields can be read at any time from another thread.

    On a cluster, `narrow` cuts a master down to the subtree that this run is to search. The `guests` join
    each portfolio, whatever model that works on.
    """

    state: SearchState
    settings: Settings
    choices: Choices
    narrow: Callable[[Model], Model] = field(default=lambda master: master)
    route: str = ENGINE
    shrinking: Shrinking | None = None
    picture: Callable[[Floats], str] | None = None
    tally: Tally = field(default_factory=Tally)
    is_presolved: bool = False
    guests: tuple[Entry, ...] = ()

    @property
    def model(self) -> Model:
        return self.state.model

    @cached_property
    def share_of_classes(self) -> float:
        """How many classes the equitable partition has for each column. Without symmetry that is 1, or nearly."""
        model = self.choices.subgroup.relaxation_of(self.model)
        colours = NormalForm(model).graph().colours[: model.columns]
        return len(first_members(colours)) / max(1, model.columns)

    @cached_property
    def whole_group(self) -> WholeGroup:
        """With few classes, the group is worth waiting for."""
        return WholeGroup(self.model, self.settings.deadline, 15.0 if self.share_of_classes <= _LARGE_GROUP else 1.0)

    @cached_property
    def layout(self) -> "Layout":
        from orbitalshrink.heuristics.layout import Layout

        return Layout.of(self.model)

    @cached_property
    def split_reading(self) -> "Reading | None":
        from orbitalshrink.splits.reading import read_split

        return read_split(self.model)

    @cached_property
    def sets(self) -> "Formulation | None":
        """The model in terms of its blocks' sets of items, if their costs are quick to compute."""
        if self.split_reading is None:
            return None
        from orbitalshrink.splits.compiling import formulation_if_any

        deadline = self.settings.deadline
        if (formulation := formulation_if_any(self.split_reading.without_choices(deadline), deadline)) is not None:
            self.tally.blocks = self.tally.blocks or formulation.split.blocks
        return formulation

    @property
    def is_symmetric(self) -> bool:
        return self.share_of_classes <= _SYMMETRIC

    @property
    def over(self) -> bool:
        return self.state.done or self.settings.deadline.expired

    def take_route(self, route: str, shrinking: Shrinking) -> None:
        self.route, self.shrinking = route, shrinking
        self.tally.master_columns = shrinking.master.columns
        self.tally.master_rows = shrinking.master.rows
