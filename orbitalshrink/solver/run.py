"""What the steps of one solve share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition.registry import SlaveChoice
from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Tally
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.symmetry.subgroup import WHOLE, Subgroup

ENGINE, EXACT, BLOCKS = "engine", "exact", "blocks"


@dataclass(frozen=True)
class Choices:
    """What the user has asked for. With these, a cluster's worker takes the same route as its client."""

    slave: SlaveChoice = "auto"
    slave_options: Mapping[str, Any] = field(default_factory=dict)
    engine: str = "scip"
    subgroup: Subgroup = WHOLE

    @property
    def automatic(self) -> bool:
        return self.slave == "auto"


@dataclass
class Run:
    """One solve. Its fields can be read at any time from another thread.

    On a cluster, `narrow` cuts a master down to the subtree that this run is to search.
    """

    state: SearchState
    settings: Settings
    choices: Choices
    narrow: Callable[[Model], Model] = field(default=lambda master: master)
    route: str = ENGINE
    shrinking: Shrinking | None = None
    picture: Callable[[Floats], str] | None = None
    tally: Tally = field(default_factory=Tally)

    @property
    def model(self) -> Model:
        return self.state.model

    @property
    def over(self) -> bool:
        return self.state.done or self.settings.deadline.expired

    def take_route(self, route: str, shrinking: Shrinking) -> None:
        self.route, self.shrinking = route, shrinking
        self.tally.master_columns = shrinking.master.columns
        self.tally.master_rows = shrinking.master.rows
