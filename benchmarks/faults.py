"""What is known of a case, and the ways in which a result can contradict that."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from benchmarks.instances import oracles
from orbitalshrink import Bounds, Model, Problem, Result


@dataclass(frozen=True)
class Known:
    """`optimum` is None if there is no solution, and infinite if the model is unbounded.

    `verify` asserts that a result's solution holds and has its value.
    """

    given: Model | Problem
    optimum: float | None
    verify: Callable[[Result], object]
    # Without this, `optimum` is only the value of some solution, or None if none is known.
    proven: bool = True
    # The model before a change that keeps the optimum. A solution of either limits the bounds of both.
    original: Model | None = None
    # With large numbers, a solution may use the documented tolerance, and SciPy's LP value is no reference.
    large_numbers: bool = False
    may_withhold_proof: bool = False
    accuracy: float = 1e-5  # Of an objective value.

    @property
    def model(self) -> Model:
        return self.given.model if isinstance(self.given, Problem) else self.given

    def beats(self, value: float | None, other: float | None) -> bool:
        if value is None or other is None:
            return False
        return self.model.sense * (other - value) > self.accuracy + 1e-9 * min(abs(value), abs(other))


def faults(known: Known, result: Result, gap: float | None = 0.0) -> Iterator[str]:
    """What is wrong with a result. It must come within `gap` of a proof, unless that is None."""
    optimum, status = known.optimum, result.status
    if status == "unbounded" and optimum not in (math.inf, -math.inf):
        yield "a false claim of unbounded"
    if status == "infeasible" and optimum is not None:
        yield "a false claim of infeasible"
    if status == "optimal" and (result.objective is None or known.beats(optimum, result.objective)):
        yield "a false claim of optimal"
    if known.beats(optimum, result.bound):
        yield "the bound cuts off the optimum"
    if result.objective is not None and result.solution is not None:
        too_good = known.proven and (optimum is None or known.beats(result.objective, optimum))
        if too_good and not (known.large_numbers and oracles.needs_tolerance(result, known.model)):
            yield "the objective is better than any solution's"
        try:
            known.verify(result)
        except AssertionError:
            yield "the solution breaks a rule, or has another value"
    if gap is not None and not known.may_withhold_proof and not _comes_within(result, gap):
        yield "no proof"


def _comes_within(result: Result, gap: float) -> bool:
    if result.status in ("optimal", "infeasible", "unbounded"):
        return True
    return gap > 0 and result.gap is not None and result.gap <= gap


def bound_faults(known: Known, bounds: Bounds) -> Iterator[str]:
    if known.optimum is None:
        return
    if bounds.master_status == "infeasible" or known.beats(known.optimum, bounds.shrunk_bound):
        yield f"the shrunk bound {bounds.shrunk_bound} cuts off the optimum"
    if known.beats(known.optimum, bounds.lp_bound):
        yield f"the LP bound {bounds.lp_bound} cuts off the optimum"
    if known.large_numbers or math.isinf(known.optimum):
        return
    plain = oracles.plain_optimum(known.model, relax=True)
    assert plain is not None
    if bounds.lp_bound is None or not math.isclose(bounds.lp_bound, plain, rel_tol=1e-6, abs_tol=1e-5):
        yield f"the LP bound is {bounds.lp_bound}, not {plain}"
    if known.beats(bounds.shrunk_bound, plain):
        yield f"the shrunk bound {bounds.shrunk_bound} is weaker than the LP's {plain}"
