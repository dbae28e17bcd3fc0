"""Choosing and running the route: an exact master, a slave on the master, or else the engine."""

import logging
from dataclasses import dataclass, field, replace

from orbitalshrink.decomposition.loop import decompose
from orbitalshrink.decomposition.referee import blaming_the_slave
from orbitalshrink.decomposition.slave import Slave
from orbitalshrink.engines.choice import run_engine
from orbitalshrink.engines.settings import Settings
from orbitalshrink.model.partition import Partition
from orbitalshrink.model.standing import Standing
from orbitalshrink.result import Tally
from orbitalshrink.shrinking.bounds import solve_master
from orbitalshrink.shrinking.exact import exact_partition, solve_exactly, way_back
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.quadratic import NoMasterError
from orbitalshrink.shrinking.shrunk import shrunk
from orbitalshrink.symmetry.group import formulation_group
from orbitalshrink.symmetry.subgroup import WHOLE, Subgroup

log = logging.getLogger(__name__)

ENGINE, EXACT = "engine", "exact"
_EXACT_SIZE = 0.9  # A master with more of the columns than this saves nothing, and would shut out the other routes.
_SHARE = 0.1  # Of the time left, what a preparatory step may take.
_GROUP_SECONDS = 10.0
_BOUND_SECONDS = 1.0  # For each of group and master, when they only serve to give the engine a bound.


@dataclass
class Run:
    """One solve. Its fields can be read at any time from another thread."""

    standing: Standing
    settings: Settings
    engine: str
    subgroup: Subgroup = WHOLE
    route: str = ENGINE
    tally: Tally = field(default_factory=Tally)

    def exactly(self) -> bool:
        """Solve an exact master and lift. False if there is none, or if it has left the model open."""
        model, subgroup = self.standing.model, self.subgroup
        partition = None if subgroup.dropped else exact_partition(model, subgroup.fixed, _EXACT_SIZE * model.columns)
        if partition is None or (restore := way_back(shrinking := shrunk(model, partition))) is None:
            return False
        self.route = EXACT
        self._note(shrinking)
        solve_exactly(shrinking.master, restore, self.standing, self.engine, self.settings)
        return self.standing.done or self.settings.deadline.expired

    def with_slave(self, name: str, slave: Slave) -> None:
        if hasattr(slave, "partition"):
            self.ignore_subgroup(f"slave {name!r} chooses its own partition")
            with blaming_the_slave():
                shrinking = self._shrink(slave.partition(self.standing.model))
        else:
            shrinking = self._shrink_orbits(_GROUP_SECONDS)
        if shrinking is not None:
            self.route = name
            self._note(shrinking)
            if decompose(slave, shrinking, self.standing, self.tally, self.settings, self.engine):
                return
            log.info("the master may have no last point, so the engine takes over")
        self.plain()

    def with_shrunk_bound(self) -> None:
        shrinking = self._shrink_orbits(_BOUND_SECONDS)
        # A master that is nearly the model is as hard as the model.
        if shrinking is not None and 2 * shrinking.master.columns <= shrinking.model.columns:
            self._note(shrinking)
            master = Standing(shrinking.master)
            solve_master(master, replace(self._step(_BOUND_SECONDS), effort=1))
            self.standing.raise_bound(min(master.dual, master.primal))
        self.plain()

    def plain(self) -> None:
        self.route = ENGINE
        run_engine(self.engine, self.standing, self.settings)

    def ignore_subgroup(self, reason: str) -> None:
        if self.subgroup != WHOLE:
            log.warning("%s, so stabilising columns and dropping rows have no effect", reason)

    def _shrink_orbits(self, seconds: float) -> Shrinking | None:
        model = self.standing.model
        symmetry = formulation_group(model, self._step(seconds).deadline, self.subgroup)
        self.tally.log10_order = symmetry.log10_order
        smaller = symmetry.column_orbits < model.columns or self.subgroup.dropped
        return self._shrink(symmetry.partition) if smaller else None

    def _shrink(self, partition: Partition) -> Shrinking | None:
        try:
            return shrunk(self.standing.model, partition)
        except NoMasterError:
            return None

    def _step(self, seconds: float) -> Settings:
        deadline = self.settings.deadline
        return replace(self.settings, deadline=deadline.within(min(seconds, _SHARE * deadline.remaining)))

    def _note(self, shrinking: Shrinking) -> None:
        self.tally.master_columns, self.tally.master_rows = shrinking.master.columns, shrinking.master.rows
