"""The numbers that steer the loop and the generic slaves. None of them bears on the validity of a bound or a cut."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LoopSettings:
    points_if_endless: int = 300  # A master with an unbounded integer column may have no last point to refute.
    most_undecided: int = 1000  # A slave that leaves this many points open is not going to end in a proof.
    effort_growth: float = 2.0  # Each undecided point multiplies the slave's effort by this,
    most_effort_growths: int = 40  # but only so often.
    seconds_a_point: float = 1e-3  # The work of stopping the engine and of asking, besides what the slave counts.


@dataclass(frozen=True)
class GenericSlaveSettings:
    heuristics_at_point: int = 5  # If there is no solution by this point, SCIP's heuristics get a try at the model,
    heuristics_effort: float = 0.001  # with the effort of one node.
    most_binaries: int = 500  # What the master may gain so that L-shaped cuts can speak of general integers.
    most_components: int = 32  # Each costs an engine's start at every point, so any more are solved in bundles.


LOOP = LoopSettings()
GENERIC_SLAVE = GenericSlaveSettings()
